//! When units stood still although they had work.

use lotstream_engine::{Resource, Schedule, Time, WaitReason};

/// Past so many gaps of one resource, its pauses go unexplained.
const MOST_GAPS: usize = 100_000;

/// It may span time in which the machine is closed, but never lies wholly in that.
#[derive(Clone, Copy)]
pub(crate) struct Standstill {
    /// The operation that waits, pauses or blocks, as an index into the schedule's.
    pub operation: usize,
    pub from: Time,
    pub to: Time,
    pub reason: WaitReason,
}

/// The spans in which an operation holds a resource that is off shift, and so makes no headway.
fn pauses(schedule: &Schedule) -> Vec<Standstill> {
    let makespan = schedule.makespan();
    let gaps_of = |resource: &Resource| {
        let ahead = resource.closed().skip_while(|&(_, to)| to <= schedule.shop().now());
        ahead.take_while(|&(from, _)| from < makespan).take(MOST_GAPS).collect()
    };
    let gaps: Vec<Vec<(Time, Time)>> = schedule.shop().resources().iter().map(gaps_of).collect();
    let mut pauses = Vec::new();
    for booking in schedule.bookings() {
        let gaps = &gaps[booking.resource];
        let first = gaps.partition_point(|&(_, to)| to <= booking.from);
        pauses.extend(gaps[first..].iter().take_while(|&&(from, _)| from < booking.to).map(|&(from, to)| Standstill {
            operation: booking.operation,
            from: from.max(booking.from),
            to: to.min(booking.to),
            reason: WaitReason::Resource(booking.resource),
        }));
    }
    pauses
}

/// For each unit among those of all machines, in order of time and without overlap.
pub(crate) fn standstills(schedule: &Schedule) -> Vec<Vec<Standstill>> {
    let shop = schedule.shop();
    let operations = schedule.operations();
    // The waits of those that join a load are their own, and not their unit's.
    let waits = schedule.waits().iter().filter(|wait| !operations[wait.operation].joins_load());
    let mut all: Vec<Standstill> = waits
        .map(|wait| Standstill { operation: wait.operation, from: wait.from, to: wait.to, reason: wait.reason })
        .chain(pauses(schedule))
        .collect();
    all.sort_by_key(|standstill| standstill.from);

    let mut by_unit: Vec<Vec<Standstill>> = vec![Vec::new(); shop.tables().units.len()];
    for standstill in all {
        let operation = &operations[standstill.operation];
        let machine = &shop.machines()[operation.machine()];
        let of_unit = &mut by_unit[machine.units().start + operation.unit()];
        let from = standstill.from.max(of_unit.last().map_or(shop.now(), |previous| previous.to));
        if machine.open_before(standstill.to) > machine.open_before(from) {
            of_unit.push(Standstill { from, ..standstill });
        }
    }
    by_unit
}
