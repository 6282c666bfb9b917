//! The chain of operations and waits that sets the makespan.

use super::extras::{BrokenLimit, Wait, WaitReason};
use super::placement::Holdup;
use super::record::{Job, Operation, Schedule};
use crate::model::ids::{Id, JobId, PartId, PlacementId};
use crate::model::time::Time;
use crate::shop::step::Binding;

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
    /// This operation waits for a reason, or keeps its unit [blocked](WaitReason::Blocked) after its end.
    Waiting(usize, WaitReason),
    /// The time up to [`Shop::now`](crate::Shop::now), which is past planning.
    Past,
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
            self.follow_work(&mut trail, current);
            next = match (operation.holdup, operation.held_by) {
                (Holdup::Unit, Some(holder)) => {
                    self.follow_waits(&mut trail, current, self.operations[holder].freed, Cause::Closed);
                    trail.extend(self.operations[holder].end, Cause::Waiting(holder.index(), WaitReason::Blocked));
                    Some(holder)
                }
                // It was set up ahead, and first on its unit.
                (Holdup::Unit, None) => {
                    let release =
                        self.jobs[operation.id.job].release.max(self.shop.tables().parts[operation.id.part].release);
                    self.follow_waits(&mut trail, current, release, Cause::Closed);
                    self.follow_sublot(&mut trail, None, operation.id.job, operation.id.part)
                }
                (Holdup::Sublot, feeder) => {
                    self.follow_waits(&mut trail, current, operation.arrived, Cause::Closed);
                    self.follow_sublot(&mut trail, feeder, operation.id.job, operation.id.part)
                }
            };
        }
        self.links_of(trail)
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
            self.follow_work(&mut trail, current);
            self.follow_waits(&mut trail, current, operation.arrived, Cause::Queue);
            next = self.follow_sublot(&mut trail, operation.route_before, id, operation.id.part);
        }
        self.links_of(trail)
    }

    /// From time 0 on. A step that begins at its pinned time could not have begun sooner, whatever its machine
    /// did meanwhile, so the time before it is put down to the pin.
    fn links_of(&self, trail: Trail) -> Vec<Link> {
        let naming_its_pin = |link: Link| match link.cause {
            Cause::Closed(index) | Cause::Queue(index)
                if link.to <= self.operations()[index].setup_start && self.begins_at_its_pin(index) =>
            {
                Link { cause: Cause::Waiting(index, WaitReason::Pin), ..link }
            }
            _ => link,
        };
        trail.links.into_iter().rev().map(naming_its_pin).collect()
    }

    fn begins_at_its_pin(&self, index: usize) -> bool {
        let misses = |limit: &BrokenLimit| matches!(limit, BrokenLimit::Pin { .. }) && limit.operation() == index;
        matches!(self.binding(&self.operations()[index]), Binding::Pinned(_))
            && self.opens_its_step(index)
            && !self.broken_limits().iter().any(misses)
    }

    /// Whether no other sublot of its part began that step before this operation.
    #[doc(hidden)]
    pub fn opens_its_step(&self, index: usize) -> bool {
        let step_of = |operation: &Operation| {
            let id = operation.id();
            (id.job, id.step, self.shop.parts()[id.part].name())
        };
        let own = step_of(&self.operations()[index]);
        self.operations()[..index].iter().all(|earlier| step_of(earlier) != own)
    }

    /// Explains an operation from its end back to its beginning, or to the arrival of a sublot that it was set up for.
    fn follow_work(&self, trail: &mut Trail, id: PlacementId) {
        let operation = &self.operations[id];
        let is_between = |wait: &&Wait| (operation.setup_start..operation.start).contains(&wait.from);
        let set_up = self.waits_of(id.index()).iter().find(is_between).map(|wait| wait.from);
        if operation.holdup == Holdup::Sublot && operation.arrived > operation.setup_start {
            return trail.extend(operation.start, Cause::Operation(id.index()));
        } else if let Some(set_up) = set_up {
            trail.extend(operation.start, Cause::Operation(id.index()));
            self.follow_waits(trail, id, set_up, Cause::Closed);
        }
        trail.extend(operation.setup_start, Cause::Operation(id.index()));
    }

    /// Explains why an operation did not go on from `ready`: by its unit's waits, and between them by `otherwise`.
    fn follow_waits(&self, trail: &mut Trail, id: PlacementId, ready: Time, otherwise: fn(usize) -> Cause) {
        for wait in self.waits_of(id.index()).iter().rev().filter(|wait| wait.to > ready) {
            trail.extend(wait.to, otherwise(id.index()));
            trail.extend(wait.from.max(ready), Cause::Waiting(id.index(), wait.reason));
        }
        trail.extend(ready, otherwise(id.index()));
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
        let now = self.shop.now();
        if let Some(feeder) = feeder {
            trail.extend(self.operations[feeder].end, Cause::Transfer(feeder.index()));
            return Some(feeder);
        } else if trail.reached > self.jobs[job].release {
            let parts = &self.shop.tables().parts;
            let components = parts[part].components.iter().flat_map(|component| component.parts.iter());
            let late = [part].into_iter().chain(components).find(|&part| parts[part].release == trail.reached);
            trail.extend(now, Cause::Material(late.unwrap_or(part).index()));
        } else {
            trail.extend(now, Cause::Release(job.index()));
        }
        trail.extend(Time::ZERO, Cause::Past);
        None
    }
}
