//! The chain of operations and waits that sets the makespan.

use super::placement::Holdup;
use super::record::{Job, Schedule};
use crate::model::ids::{Id, JobId, PartId, PlacementId};
use crate::model::time::Time;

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
    /// This part, an index into [`Shop::parts`](crate::Shop::parts), or its material has not yet come.
    Material(usize),
    /// This operation's sublot has arrived, and waits. Only in [`Schedule::chain`].
    #[doc(hidden)]
    Queue(usize),
}

/// A path as it is found, from its end backwards.
struct Trail {
    links: Vec<Link>,
    /// Where the earliest link so far begins.
    reached: Time,
}

impl Trail {
    /// Explains the time from `from` up to what is explained already.
    fn extend(&mut self, from: Time, cause: Cause) {
        if from < self.reached || matches!(cause, Cause::Operation(_)) {
            self.links.push(Link { from, to: self.reached, cause });
            self.reached = from;
        }
    }
}

impl Schedule {
    /// The links from time 0 to the makespan, each of which had to wait for the one before it.
    pub fn critical_path(&self) -> Vec<Link> {
        let last = self.jobs.entries().rev().max_by_key(|(_, job)| job.completed);
        last.map_or_else(Vec::new, |(id, job)| self.path_to(id, job))
    }

    /// Follows what held each operation up, as the simulator recorded it.
    fn path_to(&self, id: JobId, job: &Job) -> Vec<Link> {
        let mut trail = Trail { links: Vec::new(), reached: job.completed };
        trail.extend(job.kitted, Cause::Assembly(id.index()));
        let mut next = self.follow_sublot(&mut trail, self.last_operations[id], id, PartId::new(job.waited_for));
        while let Some(current) = next {
            let operation = &self.operations[current];
            trail.extend(operation.setup_start, Cause::Operation(current.index()));
            next = match (operation.holdup, operation.held_by) {
                (Holdup::Unit, Some(holder)) => {
                    trail.extend(self.operations[holder].freed, Cause::Closed(current.index()));
                    Some(holder)
                }
                (_, feeder) => {
                    trail.extend(operation.arrived, Cause::Closed(current.index()));
                    self.follow_sublot(&mut trail, feeder, operation.id.job, operation.id.part)
                }
            };
        }
        trail.links.reverse();
        trail.links
    }

    /// A job's own way from time 0 to its completion. Unlike the critical path, it never passes to the
    /// operation that held a unit: it stays with the pieces that came last to each kit.
    #[doc(hidden)]
    pub fn chain(&self, job: usize) -> Vec<Link> {
        let id = JobId::new(job);
        let job = &self.jobs[id];
        let mut trail = Trail { links: Vec::new(), reached: job.completed };
        trail.extend(job.kitted, Cause::Assembly(id.index()));
        let mut next = self.follow_sublot(&mut trail, self.last_operations[id], id, PartId::new(job.waited_for));
        while let Some(current) = next {
            let operation = &self.operations[current];
            trail.extend(operation.setup_start, Cause::Operation(current.index()));
            trail.extend(operation.arrived, Cause::Queue(current.index()));
            next = self.follow_sublot(&mut trail, operation.route_before, id, operation.id.part);
        }
        trail.links.reverse();
        trail.links
    }

    /// Explains why a part's pieces arrived only where the trail has reached, and returns `feeder`,
    /// the operation that they came from.
    fn follow_sublot(
        &self,
        trail: &mut Trail,
        feeder: Option<PlacementId>,
        job: JobId,
        part: PartId,
    ) -> Option<PlacementId> {
        if let Some(feeder) = feeder {
            trail.extend(self.operations[feeder].end, Cause::Transfer(feeder.index()));
        } else if trail.reached > self.jobs[job].release {
            let parts = &self.shop.tables().parts;
            let components = parts[part].components.iter().flat_map(|component| component.parts.iter());
            let late = [part].into_iter().chain(components).find(|&part| parts[part].release == trail.reached);
            trail.extend(Time::ZERO, Cause::Material(late.unwrap_or(part).index()));
        } else {
            trail.extend(Time::ZERO, Cause::Release(job.index()));
        }
        feeder
    }
}
