//! A finished schedule.

use super::extras::{Booking, BrokenLimit, Deadlock, Extras, Wait};
use super::placement::Holdup;
use crate::model::chance::Chance;
use crate::model::ids::{Id, JobId, MachineId, PartId, PlacementId, Table};
use crate::model::objective::{Completion, Objective, Score};
use crate::model::operation::{OperationId, Turn};
use crate::model::time::{Span, Time};
use crate::shop::splits::Splits;
use crate::shop::step::Binding;
use crate::shop::tables::Shop;

/// When and where every operation runs, and when every product is done.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub(crate) shop: Shop,
    pub(crate) splits: Splits,
    pub(crate) chance: Option<Chance>,
    pub(crate) operations: Table<PlacementId, Operation>,
    pub(crate) jobs: Table<JobId, Job>,
    /// For each job, the operation that completed its kit.
    pub(crate) last_operations: Table<JobId, Option<PlacementId>>,
    pub(crate) sublots: usize,
    pub(crate) extras: Extras,
    /// In a coupled shop, the order in which the operations begin need not give the same schedule again.
    pub(crate) given_order: Option<Vec<PlacementId>>,
}

impl Schedule {
    /// Puts the operations in the order in which they begin, and keeps their references to each other.
    pub(crate) fn sort_by_start(&mut self) {
        if self.operations.is_sorted_by_key(Operation::setup_start) {
            return self.extras.renumber(|operation| operation);
        }
        let mut sorted: Table<PlacementId, PlacementId> = self.operations.ids().collect();
        // Stable, so that operations of no length keep their order on a machine.
        sorted.sort_by_key(|&id| self.operations[id].setup_start);
        let mut moved_to = sorted.clone();
        for (new, &old) in sorted.entries() {
            moved_to[old] = new;
        }
        let renumbered = |id: Option<PlacementId>| id.map(|id| moved_to[id]);
        let operation = |&old: &PlacementId| Operation {
            held_by: renumbered(self.operations[old].held_by),
            route_before: renumbered(self.operations[old].route_before),
            ..self.operations[old]
        };
        self.operations = sorted.iter().map(operation).collect();
        for last in self.last_operations.iter_mut() {
            *last = renumbered(*last);
        }
        self.given_order.iter_mut().flatten().for_each(|id| *id = moved_to[*id]);
        self.extras.renumber(|operation| moved_to[PlacementId::new(operation)].index());
    }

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

    /// The operation that completed a job's kit, unless that was something bought.
    #[doc(hidden)]
    pub fn last_operation(&self, job: usize) -> Option<usize> {
        self.last_operations[JobId::new(job)].map(Id::index)
    }

    /// When the last product is complete.
    pub fn makespan(&self) -> Time {
        self.jobs.iter().map(|job| job.completed).max().unwrap_or_default()
    }

    /// The order to [replay](crate::Simulator::replay) it by.
    pub fn order(&self) -> Vec<Turn> {
        match &self.given_order {
            Some(order) => order.iter().map(|&id| self.operations[id].turn).collect(),
            None => self.operations.iter().map(|operation| operation.turn).collect(),
        }
    }

    /// In a coupled shop, each operation's place in the [order](Self::order), from 1. Empty in any other.
    #[doc(hidden)]
    pub fn turn_numbers(&self) -> Vec<u32> {
        let mut numbers = vec![0; self.given_order.as_ref().map_or(0, Vec::len)];
        for (id, number) in self.given_order.iter().flatten().zip(1..) {
            numbers[id.index()] = number;
        }
        numbers
    }

    /// Whether an operation was running, frozen or pinned to a time.
    #[doc(hidden)]
    pub fn binding(&self, operation: &Operation) -> Binding {
        let part = &self.shop.tables().parts[operation.id.part];
        self.shop.tables().terms(part.steps.start.plus(operation.id.step as usize - part.steps_done())).binding
    }

    /// When units stood idle for a reason other than a lack of work, by operation and then by time.
    pub fn waits(&self) -> &[Wait] {
        &self.extras.waits
    }

    /// The [waits](Self::waits) of one operation.
    pub fn waits_of(&self, operation: usize) -> &[Wait] {
        let waits = &self.waits()[self.waits().partition_point(|wait| wait.operation < operation)..];
        &waits[..waits.partition_point(|wait| wait.operation == operation)]
    }

    /// When resources were held, by operation and then in the order of its needs.
    pub fn bookings(&self) -> &[Booking] {
        &self.extras.bookings
    }

    /// The [bookings](Self::bookings) of one operation, or of the load that it is in.
    pub fn bookings_of(&self, operation: usize) -> &[Booking] {
        let place = |operation: &Operation| (operation.machine, operation.unit());
        let up_to_it = self.operations().get(..=operation).unwrap_or_default();
        let first_of_load =
            up_to_it.iter().rposition(|other| !other.joined && Some(place(other)) == up_to_it.last().map(place));
        let Some(operation) = first_of_load else { return &[] };
        let bookings = &self.bookings()[self.bookings().partition_point(|booking| booking.operation < operation)..];
        &bookings[..bookings.partition_point(|booking| booking.operation == operation)]
    }

    /// Each `max_wait` and each pin that it does not keep.
    pub fn broken_limits(&self) -> &[BrokenLimit] {
        &self.extras.broken
    }

    /// The standstill in which it ended, if it did. It then lacks operations, and its figures mean nothing.
    pub fn deadlock(&self) -> Option<&Deadlock> {
        self.extras.deadlock.as_ref()
    }

    /// How good it is, over all products, those of the warm-up included.
    pub fn score(&self, objective: Objective) -> Score {
        Score {
            faults: self.extras.faults(),
            value: objective.measure(self.jobs.iter().map(|job| self.completion(job))),
            setup: self.operations.iter().map(|operation| operation.setup_time).sum(),
            sublots: self.sublots,
        }
    }

    pub(crate) fn completion(&self, job: &Job) -> Completion {
        let weight = self.shop.products()[job.product].weight;
        Completion { release: job.release, due: job.due, weight, completed: job.completed }
    }

    /// When a unit of a machine was broken down before the makespan.
    ///
    /// # Panics
    /// If there is no such machine.
    pub fn breakdowns(&self, machine: usize, unit: usize) -> impl Iterator<Item = (Time, Time)> + '_ {
        let row = &self.shop.machines()[machine];
        let makespan = self.makespan();
        let mut outages = self.chance.zip(row.breakdowns).map(|(chance, spec)| chance.outages(spec, machine, unit));
        std::iter::from_fn(move || outages.as_mut().map(|outages| outages.draw()))
            .map(|Span { from, to }| (row.calendar.start_at(from), row.calendar.end_at(from, to)))
            .take_while(move |&(from, _)| from < makespan)
            .map(move |(from, to)| (from, to.min(makespan)))
    }
}

/// An [`OperationId`] in half the room, as there may be millions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NarrowId {
    pub job: JobId,
    pub part: PartId,
    sublot: u32,
    step: u32,
}

impl From<OperationId> for NarrowId {
    fn from(OperationId { job, part, sublot, step }: OperationId) -> NarrowId {
        NarrowId { job: JobId::new(job), part: PartId::new(part), sublot: sublot as u32, step: step as u32 }
    }
}

/// One sublot at one step.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Operation {
    pub(crate) id: NarrowId,
    pub(crate) machine: MachineId,
    pub(crate) quantity: u32,
    pub(crate) turn: Turn,
    pub(crate) joined: bool,
    pub(crate) holdup: Holdup,
    pub(crate) held_by: Option<PlacementId>,
    pub(crate) route_before: Option<PlacementId>,
    pub(crate) arrived: Time,
    pub(crate) setup_start: Time,
    pub(crate) start: Time,
    pub(crate) end: Time,
    pub(crate) freed: Time,
    pub(crate) setup_time: Time,
    pub(crate) run_time: Time,
}

/// By what it is and when it runs. Where other operations stand in its schedule plays no part.
impl PartialEq for Operation {
    fn eq(&self, other: &Operation) -> bool {
        let what = |o: &Operation| (o.id, o.machine, o.unit(), o.quantity);
        let when = |o: &Operation| [o.arrived, o.setup_start, o.start, o.end, o.freed, o.setup_time, o.run_time];
        what(self) == what(other) && when(self) == when(other)
    }
}

impl Operation {
    /// Its job, part, sublot and step.
    pub fn id(&self) -> OperationId {
        let NarrowId { job, part, sublot, step } = self.id;
        OperationId { job: job.index(), part: part.index(), sublot: sublot as usize, step: step as usize }
    }

    /// An index into [`Shop::machines`].
    pub fn machine(&self) -> usize {
        self.machine.index()
    }

    /// The machine's unit, from 0.
    pub fn unit(&self) -> usize {
        self.turn.place().map_or(0, |(_, unit)| unit)
    }

    #[doc(hidden)]
    pub fn turn(&self) -> Turn {
        self.turn
    }

    /// Whether it shares the load of an operation before it on its unit.
    pub fn joins_load(&self) -> bool {
        self.joined
    }

    /// The pieces in its sublot.
    pub fn quantity(&self) -> u32 {
        self.quantity
    }

    /// The operation that it waited for last, as an index into [`Schedule::operations`].
    #[doc(hidden)]
    pub fn held_by(&self) -> Option<usize> {
        self.held_by.map(Id::index)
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

    /// When its unit is free again: after its end only if the unit was blocked.
    pub fn freed(&self) -> Time {
        self.freed
    }

    /// The working time of its setup, without pauses. In a load, only the first operation has it.
    pub fn setup_time(&self) -> Time {
        self.setup_time
    }

    /// The working time of its run, without pauses. In a load, that is the longest member's.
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
