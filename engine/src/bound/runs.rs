//! The run times that a lot's sublots cannot beat.

use crate::model::chance::Chance;
use crate::model::ids::{Id, JobId, PartId, StepId};
use crate::model::time::Time;
use crate::shop::splits::Splits;
use crate::shop::step::Choice;
use crate::shop::tables::Tables;

/// The run times of one step of one lot on one machine.
#[derive(Clone, Copy)]
pub(super) struct Runs {
    /// No sublot is quicker.
    pub shortest: Time,
    /// The sublot with the most pieces takes at least this.
    pub largest: Time,
    /// All together take at least this.
    pub total: Time,
}

pub(super) struct RunTimes<'a> {
    pub shop: &'a Tables,
    /// `None` for every split that an optimizer may choose.
    pub splits: Option<&'a Splits>,
    pub chance: Option<Chance>,
}

impl RunTimes<'_> {
    pub fn is_unsplit(&self, part: PartId) -> bool {
        self.splits.map_or(self.shop.parts[part].most_sublots == 1, |splits| splits.of(part.index()).len() == 1)
    }

    pub fn of(&self, job: JobId, part: PartId, step: StepId, choice: &Choice) -> Runs {
        match self.splits {
            Some(splits) => self.of_sizes(splits.of(part.index()), job, step, choice),
            None => self.of_any_split(part, step, choice),
        }
    }

    /// Each of the three takes the split that suits it best.
    fn of_any_split(&self, part: PartId, step: StepId, choice: &Choice) -> Runs {
        let part = &self.shop.parts[part];
        let step = &self.shop.steps[step];
        let smallest = if part.most_sublots == 1 { part.quantity() } else { part.min_sublot() };
        Runs {
            shortest: step.run(choice, smallest),
            largest: step.run(choice, part.quantity().div_ceil(part.most_sublots)),
            total: choice.per_unit.times(part.quantity()) + step.per_sublot.times(part.fewest_sublots()),
        }
    }

    fn of_sizes(&self, sizes: &[u32], job: JobId, id: StepId, choice: &Choice) -> Runs {
        let step = &self.shop.steps[id];
        let vary = self.chance.zip(self.shop.variation(step));
        let mut runs = Runs { shortest: Time::NEVER, largest: Time::ZERO, total: Time::ZERO };
        let mut most_pieces = 0;
        for (sublot, &quantity) in sizes.iter().enumerate() {
            let planned = step.run(choice, quantity);
            let run =
                vary.map_or(planned, |(chance, vary)| chance.run_time(vary, planned, job.index(), id.index(), sublot));
            // It must be the same sublot at every step, so its pieces decide and not its time.
            if quantity > most_pieces {
                most_pieces = quantity;
                runs.largest = run;
            }
            runs.shortest = runs.shortest.min(run);
            runs.total += run;
        }
        runs
    }
}
