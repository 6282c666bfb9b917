//! The chain of operations and waits that sets the makespan.

use rustc_hash::FxHashMap;

use crate::{Operation, Schedule, Time};

/// A stretch of the critical path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// Where the link before it ends, or 0.
    pub from: Time,
    /// Where the next one begins, or the makespan.
    pub to: Time,
    /// What fills it.
    pub cause: Cause,
}

/// What fills a stretch of the critical path. Operations are indices into [`Schedule::operations`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// This job is not yet released.
    Release(usize),
    /// This operation sets up and runs, with any pauses.
    Operation(usize),
    /// This operation's sublot is carried on.
    Transfer(usize),
    /// This operation waits for its machine to open or to be repaired.
    Closed(usize),
    /// This job is assembled, after any wait for its calendar.
    Assembly(usize),
}

impl Schedule {
    /// The links from time 0 to the makespan, each of which had to wait for the one before it.
    pub fn critical_path(&self) -> Vec<Link> {
        let operations = &self.operations;
        let mut last_on_unit = FxHashMap::default();
        let mut last_of_sublot = FxHashMap::default();
        // Who reached each kit at each time: a kit is a job and the subassembly, if it is one's.
        let mut deliveries = FxHashMap::default();
        let mut predecessors = Vec::with_capacity(operations.len());
        for (index, operation) in operations.iter().enumerate() {
            let id = operation.id();
            let part = &self.shop.parts()[id.part];
            let on_unit = last_on_unit.insert((operation.machine(), operation.unit()), index);
            let on_route = last_of_sublot.insert(operation.turn.sublot(), index);
            predecessors.push((
                on_unit,
                on_route.or_else(|| deliveries.get(&(id.job, Some(id.part), operation.arrived)).copied()),
            ));
            if id.step + 1 == part.step_count() {
                deliveries.insert((id.job, part.parent, self.delivered(operation)), index);
            }
        }

        let Some((job_index, job)) = self.jobs.iter().enumerate().rev().max_by_key(|(_, job)| job.completed) else {
            return Vec::new();
        };
        let mut links = Vec::new();
        let mut add = |from: Time, to: Time, cause: Cause| {
            if from < to || matches!(cause, Cause::Operation(_)) {
                links.push(Link { from, to, cause });
            }
        };
        add(job.kitted, job.completed, Cause::Assembly(job_index));
        let mut next = deliveries.get(&(job_index, None, job.kitted)).map(|&index| (index, job.kitted));
        while let Some((index, reached)) = next {
            let operation = &operations[index];
            add(operation.end, reached, Cause::Transfer(index));
            add(operation.setup_start, operation.end, Cause::Operation(index));
            let (on_unit, on_route) = predecessors[index];
            let held_up_by =
                on_unit.map(|other| (other, operations[other].end)).filter(|&(_, free)| free > operation.arrived);
            next = held_up_by.or(on_route.map(|other| (other, operation.arrived)));
            add(next.map_or(operation.arrived, |(_, time)| time), operation.setup_start, Cause::Closed(index));
            if next.is_none() {
                add(Time::ZERO, operation.arrived, Cause::Release(operation.id().job));
            }
        }
        links.reverse();
        links
    }

    fn delivered(&self, operation: &Operation) -> Time {
        let id = operation.id();
        operation.end + Time(self.shop.route(&self.shop.parts()[id.part])[id.step].transfer)
    }
}
