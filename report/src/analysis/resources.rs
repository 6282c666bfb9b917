//! How much of each resource is in use, and how long machines wait for it.

use std::collections::BTreeMap;

use lotstream_engine::{Schedule, Time, WaitReason};

use super::hours::Hours;

pub(crate) struct ResourceUse {
    /// An index into the shop's resources.
    pub resource: usize,
    /// This and `busy` are means over its count.
    pub open: Time,
    pub busy: Time,
    /// The working time in which units stood still for want of it, summed over them.
    pub awaited: Time,
}

impl ResourceUse {
    pub fn utilisation(&self) -> f64 {
        if self.open > Time::ZERO { self.busy.as_f64() / self.open.as_f64() } else { 0.0 }
    }
}

/// In file order.
pub(crate) fn resource_uses(schedule: &Schedule) -> Vec<ResourceUse> {
    let loads = schedule.resource_loads().into_iter().enumerate();
    let mut uses: Vec<ResourceUse> = loads
        .map(|(resource, load)| ResourceUse { resource, open: load.open, busy: load.busy, awaited: Time::ZERO })
        .collect();
    if !uses.is_empty() {
        for (reason, time) in Hours::new(schedule).all_standing() {
            if let WaitReason::Resource(resource) = reason {
                uses[resource].awaited += time;
            }
        }
    }
    uses
}

/// The longest awaited first, and then the busiest.
pub(crate) fn scarcest_first(schedule: &Schedule) -> Vec<ResourceUse> {
    let mut uses = resource_uses(schedule);
    uses.sort_by(|a, b| b.awaited.cmp(&a.awaited).then(b.utilisation().total_cmp(&a.utilisation())));
    uses
}

/// A span in which the same amount of a resource is held.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    pub from: Time,
    pub to: Time,
    pub held: f64,
}

/// For each resource, the spans in which any of it is held, in order.
pub(crate) fn levels(schedule: &Schedule) -> Vec<Vec<Level>> {
    // Amounts have six decimals, so as whole millionths they add up exactly.
    const MILLION: f64 = 1e6;
    let mut changes = vec![BTreeMap::<Time, i64>::new(); schedule.shop().resources().len()];
    for booking in schedule.bookings() {
        let amount = (booking.count * MILLION).round() as i64;
        *changes[booking.resource].entry(booking.from).or_default() += amount;
        *changes[booking.resource].entry(booking.to).or_default() -= amount;
    }
    let levels_of = |changes: BTreeMap<Time, i64>| {
        let changes: Vec<(Time, i64)> = changes.into_iter().filter(|&(_, change)| change != 0).collect();
        let mut held = 0;
        let level = |pair: &[(Time, i64)]| {
            held += pair[0].1;
            (held > 0).then(|| Level { from: pair[0].0, to: pair[1].0, held: held as f64 / MILLION })
        };
        changes.windows(2).filter_map(level).collect()
    };
    changes.into_iter().map(levels_of).collect()
}
