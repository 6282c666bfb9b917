//! Why a unit stands idle, and what a schedule failed to keep.

use lotstream_engine::{BrokenLimit, Operation, Schedule, Shop, WaitReason};
use lotstream_scenarios::internal::printable;

use super::names::operation_name;
use super::times::{moment, span};

/// What follows a unit's name: `waits for setter`.
pub(crate) fn idle_phrase(shop: &Shop, reason: WaitReason) -> String {
    let phrase = match reason {
        WaitReason::Resource(resource) => return format!("waits for {}", printable(shop.resources()[resource].name())),
        WaitReason::Blocked => "is blocked, with no place free behind it",
        WaitReason::Pin => "is kept clear for a pinned step",
        WaitReason::Load => "waits for a fuller load",
        WaitReason::MaxWait => "holds work back to keep a max_wait",
        WaitReason::Unbroken => "waits for a shift with room for unbroken work",
        WaitReason::Sublot => "is set up, and waits for its sublot",
        _ => "holds its work back",
    };
    phrase.to_owned()
}

/// The name of the resource that a wait is for.
pub(crate) fn awaited_resource(shop: &Shop, reason: WaitReason) -> Option<&str> {
    if let WaitReason::Resource(resource) = reason { Some(shop.resources()[resource].name()) } else { None }
}

/// The name in results.
pub(crate) fn limit_name(limit: &BrokenLimit) -> &'static str {
    if matches!(limit, BrokenLimit::Pin { .. }) { "pin" } else { "max_wait" }
}

/// What follows the name of its operation.
pub(crate) fn limit_phrase(schedule: &Schedule, limit: &BrokenLimit) -> String {
    let shop = schedule.shop();
    let operation = &schedule.operations()[limit.operation()];
    match *limit {
        BrokenLimit::MaxWait { allowed, waited, .. } => {
            let mut lengths = [waited, allowed].map(|length| span(shop, length.as_f64()));
            if lengths[0] == lengths[1] {
                // Rounded, the limit would seem to be kept.
                lengths = [waited, allowed].map(|length| length.to_string());
            }
            format!("starts {} after the step before it, whose max_wait is {}", lengths[0], lengths[1])
        }
        BrokenLimit::Pin { at, .. } if operation.setup_start() != at && opens_its_step(schedule, limit.operation()) => {
            format!("begins at {}, but is pinned at {}", moment(shop, operation.setup_start()), moment(shop, at))
        }
        BrokenLimit::Pin { at, .. } => {
            format!("is followed by other work, though the step that is pinned at {} is not done", moment(shop, at))
        }
        _ => "breaks a limit".to_owned(),
    }
}

/// Whether no other sublot of its part began that step before it.
fn opens_its_step(schedule: &Schedule, index: usize) -> bool {
    let step_of = |operation: &Operation| {
        let id = operation.id();
        (id.job, id.step, schedule.shop().parts()[id.part].name())
    };
    let own = step_of(&schedule.operations()[index]);
    schedule.operations()[..index].iter().all(|earlier| step_of(earlier) != own)
}

/// The operation, and how it breaks the limit.
pub fn limit_sentence(schedule: &Schedule, limit: &BrokenLimit) -> String {
    let name = operation_name(schedule.shop(), schedule.operations()[limit.operation()].id());
    format!("{name} {}", limit_phrase(schedule, limit))
}
