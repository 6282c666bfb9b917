//! Critical paths and chains, with the time before a pin put down to that pin.

use lotstream_engine::internal::Binding;
use lotstream_engine::{BrokenLimit, Cause, Link, Schedule, WaitReason};

use crate::words::opens_its_step;

/// A step that begins at its pinned time could not have begun sooner, whatever its machine did meanwhile.
fn naming_pins(schedule: &Schedule, mut links: Vec<Link>) -> Vec<Link> {
    for link in &mut links {
        let (Cause::Closed(index) | Cause::Queue(index)) = link.cause else { continue };
        let operation = &schedule.operations()[index];
        let misses = |limit: &BrokenLimit| matches!(limit, BrokenLimit::Pin { .. }) && limit.operation() == index;
        let is_pinned = matches!(schedule.binding(operation), Binding::Pinned(_)) && link.to <= operation.setup_start();
        if is_pinned && opens_its_step(schedule, index) && !schedule.broken_limits().iter().any(misses) {
            link.cause = Cause::Waiting(index, WaitReason::Pin);
        }
    }
    links
}

pub(crate) fn critical_path(schedule: &Schedule) -> Vec<Link> {
    naming_pins(schedule, schedule.critical_path())
}

pub(super) fn chain(schedule: &Schedule, job: usize) -> Vec<Link> {
    naming_pins(schedule, schedule.chain(job))
}
