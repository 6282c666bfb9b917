//! A finished schedule.

use crate::objective::Completion;
use crate::{Chance, Objective, OperationId, Score, Shop, Splits, Time, Turn};

/// When and where every operation runs, and when every product is done.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub(crate) shop: Shop,
    pub(crate) splits: Splits,
    pub(crate) chance: Option<Chance>,
    pub(crate) operations: Vec<Operation>,
    pub(crate) jobs: Vec<Job>,
}

impl Schedule {
    /// The shop, which has the names.
    pub fn shop(&self) -> &Shop {
        &self.shop
    }

    /// The sublot sizes.
    pub fn splits(&self) -> &Splits {
        &self.splits
    }

    /// The replication that its times were drawn from, if any were.
    pub fn chance(&self) -> Option<Chance> {
        self.chance
    }

    /// The operations in the order in which they begin.
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    /// The products in file order, one entry for each arrival.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// When the last product is complete.
    pub fn makespan(&self) -> Time {
        self.jobs.iter().map(|job| job.completed).max().unwrap_or_default()
    }

    /// The order to [replay](crate::Simulator::replay) it by.
    pub fn order(&self) -> Vec<Turn> {
        self.operations.iter().map(|operation| operation.turn).collect()
    }

    /// How good it is, over all products, those of the warm-up included.
    pub fn score(&self, objective: Objective) -> Score {
        Score {
            value: objective.measure(self.jobs.iter().map(|job| self.completion(job))),
            setup: self.operations.iter().map(|operation| operation.setup_time.0).sum(),
            sublots: self.operations.iter().filter(|operation| operation.id().step == 0).count(),
        }
    }

    pub(crate) fn completion(&self, job: &Job) -> Completion {
        let weight = self.shop.products()[job.product].weight;
        Completion { release: job.release.0, due: job.due.map(Time::ticks), weight, completed: job.completed.0 }
    }

    /// When a unit of a machine was broken down before the makespan.
    ///
    /// # Panics
    /// If there is no such machine.
    pub fn breakdowns(&self, machine: usize, unit: usize) -> impl Iterator<Item = (Time, Time)> + '_ {
        let (row, makespan) = (&self.shop.machines()[machine], self.makespan());
        let mut outages = self.chance.zip(row.breakdowns).map(|(chance, spec)| chance.outages(spec, machine, unit));
        std::iter::from_fn(move || outages.as_mut().map(|outages| outages.draw()))
            .map(|(from, to)| (Time(row.calendar.start_at(from)), Time(row.calendar.end_at(from, to))))
            .take_while(move |&(from, _)| from < makespan)
            .map(move |(from, to)| (from, to.min(makespan)))
    }
}

/// One sublot at one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operation {
    /// Narrow, as there may be millions.
    pub(crate) id: [u32; 4],
    pub(crate) machine: u32,
    pub(crate) quantity: u32,
    pub(crate) turn: Turn,
    pub(crate) arrived: Time,
    pub(crate) setup_start: Time,
    pub(crate) start: Time,
    pub(crate) end: Time,
    pub(crate) setup_time: Time,
    pub(crate) run_time: Time,
}

impl Operation {
    /// Its job, part, sublot and step.
    pub fn id(&self) -> OperationId {
        let [job, part, sublot, step] = self.id.map(|index| index as usize);
        OperationId { job, part, sublot, step }
    }

    /// An index into [`Shop::machines`].
    pub fn machine(&self) -> usize {
        self.machine as usize
    }

    /// The machine's unit, from 0.
    pub fn unit(&self) -> usize {
        self.turn.place().map_or(0, |(_, unit)| unit)
    }

    /// The pieces in its sublot.
    pub fn quantity(&self) -> u32 {
        self.quantity
    }

    /// When the sublot reached the machine.
    pub fn arrived(&self) -> Time {
        self.arrived
    }

    /// When its setup begins. Without one, this is its start.
    pub fn setup_start(&self) -> Time {
        self.setup_start
    }

    /// When its run begins.
    pub fn start(&self) -> Time {
        self.start
    }

    /// When its run ends.
    pub fn end(&self) -> Time {
        self.end
    }

    /// The working time of its setup, without pauses.
    pub fn setup_time(&self) -> Time {
        self.setup_time
    }

    /// The working time of its run, without pauses.
    pub fn run_time(&self) -> Time {
        self.run_time
    }
}

/// A product's way through the shop. A product with `arrivals` has one job for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// An index into [`Shop::products`].
    pub product: usize,
    /// Which arrival, from 0, if the product repeats.
    pub arrival: Option<usize>,
    /// When it was released, or arrived.
    pub release: Time,
    /// When it is due.
    pub due: Option<Time>,
    /// When the last piece reached its kit.
    pub kitted: Time,
    /// When its assembly began: later than `kitted` only if its calendar was closed.
    pub assembly_start: Time,
    /// When its assembly ended.
    pub completed: Time,
    /// The part that completed its kit, as an index into [`Shop::parts`].
    pub waited_for: usize,
    /// The mean time that one of its finished parts waited for the rest of its kit.
    pub kit_wait: Time,
    /// Whether it is left out of the statistics.
    pub warmup: bool,
}

impl Job {
    /// Completion less due time: negative when it is early.
    pub fn lateness(&self) -> Option<Time> {
        self.due.map(|due| self.completed - due)
    }
}
