//! Why a unit stands idle, what an operation holds, and what a schedule failed to keep.

use lotstream_engine::{Batch, BrokenLimit, Operation, Schedule, Shop, WaitReason};
use lotstream_scenarios::internal::printable;

use super::names::{job_name, operation_name};
use super::numbers::number;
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

/// `setter, 0.5 × operator`, if an operation or its load holds any.
pub(crate) fn held_resources(schedule: &Schedule, operation: usize) -> Option<String> {
    let mut names: Vec<String> = Vec::new();
    for booking in schedule.bookings_of(operation) {
        let name = printable(schedule.shop().resources()[booking.resource].name());
        names.push(if booking.count == 1.0 { name } else { format!("{} × {name}", number(booking.count, 6)) });
    }
    names.dedup();
    (!names.is_empty()).then(|| names.join(", "))
}

/// `12 × pump/shaft, 8 × fan/hub`, with the sublots of one part taken together.
pub(crate) fn load_members(schedule: &Schedule, batch: &Batch) -> String {
    const MOST_NAMED: usize = 20;
    let shop = schedule.shop();
    let mut members: Vec<&Operation> = batch.operations.iter().map(|&index| &schedule.operations()[index]).collect();
    members.sort_by_key(|member| member.id());
    let lot = |member: &Operation| (member.id().job, shop.parts()[member.id().part].name());
    let lots: Vec<&[&Operation]> = members.chunk_by(|a, b| lot(a) == lot(b)).collect();
    let describe = |sublots: &&[&Operation]| {
        let (job, part) = lot(sublots[0]);
        let pieces: u32 = sublots.iter().map(|sublot| sublot.quantity()).sum();
        let (job, part) = (job_name(shop, &schedule.jobs()[job]), printable(part));
        if job == part { format!("{pieces} × {part}") } else { format!("{pieces} × {job}/{part}") }
    };
    let more = (lots.len() > MOST_NAMED).then(|| format!("and {} more", lots.len() - MOST_NAMED));
    lots.iter().take(MOST_NAMED).map(describe).chain(more).collect::<Vec<_>>().join(", ")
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
        BrokenLimit::Pin { at, .. } if operation.setup_start() != at && schedule.opens_its_step(limit.operation()) => {
            format!("begins at {}, but is pinned at {}", moment(shop, operation.setup_start()), moment(shop, at))
        }
        BrokenLimit::Pin { at, .. } => {
            format!("is followed by other work, though the step that is pinned at {} is not done", moment(shop, at))
        }
        _ => "breaks a limit".to_owned(),
    }
}

/// The operation, and how it breaks the limit.
pub fn limit_sentence(schedule: &Schedule, limit: &BrokenLimit) -> String {
    let name = operation_name(schedule.shop(), schedule.operations()[limit.operation()].id());
    format!("{name} {}", limit_phrase(schedule, limit))
}
