//! The run times that a lot's sublots cannot beat.

use crate::model::chance::Chance;
use crate::model::ids::{Id, JobId, PartId, StepId};
use crate::model::time::Time;
use crate::shop::splits::Splits;
use crate::shop::step::{Binding, Choice};
use crate::shop::tables::Tables;

/// The run times of one step of one lot on one machine.
#[derive(Clone, Copy)]
pub(super) struct Runs {
    /// No sublot is quicker.
    pub shortest: Time,
    /// The sublot with the most pieces takes at least this.
    pub largest: Time,
    /// All together take at least this of the machine's time. On a batch machine each counts with its
    /// share of the capacity, since the shares in one load add up to 1 at most.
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
        let runs = match self.splits {
            Some(splits) => self.of_sizes(splits, job, part, step, choice),
            None => self.of_any_split(part, step, choice),
        };
        // What is reported to be in an oven may be more than it holds, so it has no share to count.
        let is_in_an_oven =
            self.shop.terms(step).binding == Binding::Running && self.shop.machines[choice.machine].capacity.is_some();
        if is_in_an_oven { Runs { total: Time::ZERO, ..runs } } else { runs }
    }

    /// Each of the three takes the split that suits it best.
    fn of_any_split(&self, part: PartId, step: StepId, choice: &Choice) -> Runs {
        let part = &self.shop.parts[part];
        let step = &self.shop.steps[step];
        let smallest = if part.most_sublots == 1 { part.quantity() } else { part.min_sublot() };
        let shortest = step.run(choice, smallest);
        let total = match self.shop.machines[choice.machine].capacity {
            Some(capacity) => part.space.times(part.quantity()).share_of(shortest, capacity),
            None => choice.per_unit.times(part.quantity()) + step.per_sublot.times(part.fewest_sublots()),
        };
        Runs { shortest, largest: step.run(choice, part.quantity().div_ceil(part.most_sublots)), total }
    }

    /// The sublots in the earlier portions of a part, which have the lower numbers.
    fn sublots_before(&self, splits: &Splits, id: PartId) -> usize {
        let parts = &self.shop.parts;
        let earlier = parts
            .entries()
            .take(id.index())
            .rev()
            .take_while(|(_, other)| other.origin.index == parts[id].origin.index);
        earlier
            .filter(|(_, portion)| !portion.steps.is_empty())
            .map(|(portion, _)| splits.of(portion.index()).len())
            .sum()
    }

    fn of_sizes(&self, splits: &Splits, job: JobId, part_id: PartId, id: StepId, choice: &Choice) -> Runs {
        let part = &self.shop.parts[part_id];
        let step = &self.shop.steps[id];
        let serial = part.origin.steps_before + part.steps_done() + id.since(part.steps.start);
        let first_sublot = if part.origin.pieces_before == 0 { 0 } else { self.sublots_before(splits, part_id) };
        let vary = self.chance.zip(self.shop.variation(step));
        let mut runs = Runs { shortest: Time::NEVER, largest: Time::ZERO, total: Time::ZERO };
        let mut most_pieces = 0;
        for (sublot, &quantity) in (first_sublot..).zip(splits.of(part_id.index())) {
            let planned = step.run(choice, quantity);
            let run =
                vary.map_or(planned, |(chance, vary)| chance.run_time(vary, planned, job.index(), serial, sublot));
            // It must be the same sublot at every step, so its pieces decide and not its time.
            if quantity > most_pieces {
                most_pieces = quantity;
                runs.largest = run;
            }
            runs.shortest = runs.shortest.min(run);
            let share = |capacity| part.space.times(quantity).share_of(run, capacity);
            runs.total += self.shop.machines[choice.machine].capacity.map_or(run, share);
        }
        runs
    }
}
