//! Heads, tails and work, from routes and kits.
//!
//! The argument follows each lot along its route as if it had the shop to itself. Its sublots may
//! overtake each other, so it does not follow any one of them. It keeps three times instead, a
//! [`Front`], and shows at each step that no schedule can beat any of the three. Kits join the
//! fronts of components to the start of their subassembly, which gives the heads. The same walk
//! without calendars, from time 0, measures how long a route takes at least, which gives the tails.

use super::runs::{RunTimes, Runs};
use super::setups::UnavoidableSetups;
use crate::constraints::calendar::Calendar;
use crate::model::amount::Amount;
use crate::model::chance::Chance;
use crate::model::ids::{JobId, PartId, ResourceId, StepId, Table};
use crate::model::objective::Completion;
use crate::model::spec::{During, Kitting};
use crate::model::time::Time;
use crate::shop::product::Product;
use crate::shop::splits::Splits;
use crate::shop::step::{Binding, Choice};
use crate::shop::tables::Tables;

/// All sublots of one lot at one step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Block {
    pub job: JobId,
    pub step: StepId,
    /// No sublot arrives before this.
    pub head: Time,
    /// The same, if its step were not pinned.
    pub unpinned_head: Time,
    /// The least setup and run time that it takes in all.
    pub work: Time,
    /// After any of its operations, at least this long passes until the product is complete.
    pub tail: Time,
}

/// The least that a block takes of some resources, whichever of its machines it runs on.
pub(super) struct Demand<'a> {
    /// Its position among the blocks.
    pub block: usize,
    /// The pools that can meet it.
    pub options: &'a [ResourceId],
    pub amount: Amount,
    pub time: Time,
    /// The run that is left when it lets go.
    pub run_after: Time,
}

/// The earliest that a lot's sublots can have reached one point of its route.
#[derive(Clone, Copy)]
struct Front {
    /// Whichever comes first.
    first: Time,
    /// The one with the most pieces.
    largest: Time,
    /// Whichever comes last.
    last: Time,
}

impl Front {
    fn at(time: Time) -> Front {
        Front { first: time, largest: time, last: time }
    }

    /// The front after a step, if its sublots use this machine.
    ///
    /// Nothing runs on the machine before one setup, which cannot begin until the first sublot is
    /// there. Apart from that, the largest and the last must each arrive and then run.
    fn through(self, calendar: &Calendar, setup: Time, runs: Runs) -> Front {
        let after_setup = |run: Time| calendar.finish(self.first, setup + run);
        Front {
            first: after_setup(runs.shortest),
            largest: after_setup(runs.largest).max(calendar.finish(self.largest, runs.largest)),
            last: calendar.finish(self.last, runs.shortest),
        }
    }

    /// Each sublot may take whichever machine suits it.
    fn earlier_of(self, other: Front) -> Front {
        Front {
            first: self.first.min(other.first),
            largest: self.largest.min(other.largest),
            last: self.last.min(other.last),
        }
    }

    /// The last is no earlier than the largest, nor than `all_done`.
    fn ending_no_sooner_than(self, all_done: Time) -> Front {
        Front { last: self.last.max(self.largest).max(all_done), ..self }
    }

    fn no_sooner_than(self, time: Time) -> Front {
        Front { first: self.first.max(time), largest: self.largest.max(time), last: self.last.max(time) }
    }

    fn delayed(self, delay: Time) -> Front {
        Front { first: self.first + delay, largest: self.largest + delay, last: self.last + delay }
    }
}

/// What one step does to a lot.
struct Passage {
    /// On the schedule's clock, with calendars.
    wall: Front,
    /// From a start at 0 and without calendars, which makes it a duration that holds at any time.
    span: Front,
    /// The least setup and run time of all sublots together.
    work: Time,
    /// The least time of any one sublot.
    quickest: Time,
}

/// What is known of one lot's whole route.
#[derive(Clone, Copy, Default)]
struct Reach {
    first_delivered: Time,
    all_delivered: Time,
    /// From the moment that all its sublots are released together until all are delivered.
    span: Time,
    /// The least time that any one sublot takes.
    quickest: Time,
    /// From the delivery of any of its sublots until the product is complete.
    tail: Time,
    /// Where its blocks begin.
    first_block: usize,
}

/// The blocks of all lots, job by job, and the earliest that each job can be complete.
pub(super) struct Derived<'a> {
    pub blocks: Vec<Block>,
    pub demands: Vec<Demand<'a>>,
    pub jobs: Vec<Completion>,
}

struct Deriver<'a> {
    shop: &'a Tables,
    run_times: RunTimes<'a>,
    setups: UnavoidableSetups<'a>,
    /// Those of the job at hand.
    reaches: Table<PartId, Reach>,
    blocks: Vec<Block>,
    demands: Vec<Demand<'a>>,
}

/// Without `splits`, it holds for every split that an optimizer may choose.
pub(super) fn derive<'a>(shop: &'a Tables, splits: Option<&'a Splits>, chance: Option<Chance>) -> Derived<'a> {
    let mut deriver = Deriver {
        shop,
        run_times: RunTimes { shop, splits, chance },
        setups: UnavoidableSetups::new(shop),
        reaches: vec![Reach::default(); shop.parts.len()].into(),
        blocks: Vec::new(),
        demands: Vec::new(),
    };
    let mut jobs = Vec::new();
    for (id, product) in shop.products.entries() {
        for (job, release) in product.jobs.iter().zip(product.releases(id, chance)) {
            let completed = product.completed(deriver.job(product, job, release));
            jobs.push(Completion { release, due: product.due_if_released(release), weight: product.weight, completed });
        }
    }
    Derived { blocks: deriver.blocks, demands: deriver.demands, jobs }
}

impl Deriver<'_> {
    /// Adds a job's blocks, and returns the earliest that its kit can be complete.
    fn job(&mut self, product: &Product, job: JobId, release: Time) -> Time {
        // Components come after their subassembly, so heads go backwards and tails forwards.
        for part in product.parts.iter().rev() {
            self.reaches[part] = self.lot(job, part, release);
        }
        for part in product.parts.iter() {
            self.add_tail(product, part);
        }
        self.reaches[product.parts].iter().map(|reach| reach.all_delivered).fold(release, Time::max)
    }

    /// Starts a lot when its kit allows.
    fn lot(&mut self, job: JobId, id: PartId, job_release: Time) -> Reach {
        let part = &self.shop.parts[id];
        let release = job_release.max(part.release);
        let mut some_of_each = release;
        let mut whole_kit = release;
        for component in &part.components {
            let sources = &self.reaches[component.parts];
            some_of_each =
                some_of_each.max(sources.iter().map(|reach| reach.first_delivered).min().unwrap_or_default());
            whole_kit = sources.iter().map(|reach| reach.all_delivered).fold(whole_kit, Time::max);
        }
        let waits_for_all = part.kitting == Kitting::Whole || self.run_times.is_unsplit(id) && part.is_last_portion();
        let mut reach = self.route(job, id, if waits_for_all { whole_kit } else { some_of_each });
        // However it is kitted, its last sublot needs every piece.
        if part.is_last_portion() {
            reach.all_delivered = reach.all_delivered.max(whole_kit + reach.quickest);
        }
        reach
    }

    /// Adds a lot's blocks, with tails that reach to the end of its route.
    fn route(&mut self, job: JobId, part: PartId, ready: Time) -> Reach {
        let first_block = self.blocks.len();
        let mut wall = Front::at(ready);
        let mut span = Front::at(Time::ZERO);
        let mut quickest = Time::ZERO;
        for step in self.shop.parts[part].steps.iter() {
            let unpinned_head = wall.first;
            if let Binding::Pinned(pin) = self.shop.terms(step).binding {
                wall = wall.no_sooner_than(self.shop.pins[pin].at);
            }
            self.add_demands(job, part, step);
            let passage = self.pass(job, part, step, wall, span);
            quickest += passage.quickest;
            // The tail is the whole route's time, which is added below, less the time up to here.
            self.blocks.push(Block {
                job,
                step,
                head: wall.first,
                unpinned_head,
                work: passage.work,
                tail: Time::ZERO - quickest,
            });
            let transfer = self.shop.steps[step].transfer.duration();
            quickest += transfer;
            wall = passage.wall.delayed(transfer);
            span = passage.span.delayed(transfer);
        }
        for block in &mut self.blocks[first_block..] {
            block.tail += quickest;
        }
        Reach {
            first_delivered: wall.first,
            all_delivered: wall.last,
            span: span.last,
            quickest,
            tail: Time::ZERO,
            first_block,
        }
    }

    /// Takes a lot through one step.
    fn pass(&self, job: JobId, part: PartId, step: StepId, wall: Front, span: Front) -> Passage {
        let choices = self.shop.choices_of(&self.shop.steps[step]);
        let always_open = Calendar::default();
        let mut next_wall = Front::at(Time::NEVER);
        let mut next_span = Front::at(Time::NEVER);
        let mut least_setup = Time::NEVER;
        let mut least_total = Time::NEVER;
        let mut shortest = Time::NEVER;
        let mut least_on_one_machine = Time::NEVER;
        let mut quickest_whole = Time::NEVER;
        for choice in choices {
            let setup = self.setups.of(part, step, choice);
            let runs = self.run_times.of(job, part, step, choice);
            next_wall = next_wall.earlier_of(wall.through(&self.shop.machines[choice.machine].calendar, setup, runs));
            next_span = next_span.earlier_of(span.through(&always_open, setup, runs));
            least_setup = least_setup.min(setup);
            least_total = least_total.min(runs.total);
            shortest = shortest.min(runs.shortest);
            least_on_one_machine = least_on_one_machine.min(setup + runs.total);
            quickest_whole = quickest_whole.min(setup + runs.shortest);
        }
        // An unsplit lot pays the setup and the run of the same machine.
        let is_unsplit = self.run_times.is_unsplit(part);
        let work = if is_unsplit { least_on_one_machine } else { least_setup + least_total };

        // At best the work is spread evenly over the units, from when the first sublot is there. On a
        // single machine each unit that helps needs the setup, and the calendar is known.
        let units = self.shop.units_for(&self.shop.steps[step]);
        let (busiest_unit, calendar) = match choices {
            [only] => (least_setup + least_total.shared_by(units), &self.shop.machines[only.machine].calendar),
            _ => (work.shared_by(units), &always_open),
        };
        Passage {
            wall: next_wall.ending_no_sooner_than(calendar.finish(wall.first, busiest_unit)),
            span: next_span.ending_no_sooner_than(span.first + busiest_unit),
            work,
            quickest: if is_unsplit { quickest_whole } else { shortest },
        }
    }

    /// For the block that is added next: each need that the step has on all its machines.
    fn add_demands(&mut self, job: JobId, part: PartId, step: StepId) {
        let choices = self.shop.choices_of(&self.shop.steps[step]);
        for need in self.shop.needs_of(&choices[0]) {
            if !choices.iter().all(|choice| self.shop.needs_of(choice).contains(need)) {
                continue;
            }
            let least = |time: &dyn Fn(&Choice) -> Time| choices.iter().map(time).min().unwrap_or_default();
            let setup = least(&|choice| self.setups.of(part, step, choice));
            let run = least(&|choice| self.run_times.of(job, part, step, choice).total);
            let (time, run_after) = match need.during {
                During::All => (setup + run, Time::ZERO),
                During::Setup => (setup, least(&|choice| self.run_times.of(job, part, step, choice).shortest)),
                During::Run => (run, Time::ZERO),
            };
            self.demands.push(Demand {
                block: self.blocks.len(),
                options: &need.options,
                amount: need.amount,
                time,
                run_after,
            });
        }
    }

    /// Lengthens the tails of a lot's blocks by what follows its delivery.
    fn add_tail(&mut self, product: &Product, id: PartId) {
        let part = &self.shop.parts[id];
        let tail = part.parent.map_or(product.assembly, |parent| {
            let above = self.reaches[parent];
            // A whole kit holds back the entire subassembly, and any kit holds back its last sublot.
            above.tail + if self.shop.parts[parent].kitting == Kitting::Whole { above.span } else { above.quickest }
        });
        self.reaches[id].tail = tail;
        for block in &mut self.blocks[self.reaches[id].first_block..][..part.steps.len()] {
            block.tail += tail;
        }
    }
}
