//! Bounds on the makespan from the work of a resource, or of a set of alternatives.
//!
//! The pools of a set are taken as one machine. An operation that holds a share of them for some time
//! gives that machine the same share of that time as work.

use super::blocks::{Block, Demand, Derived};
use super::machines::preemptive;
use crate::constraints::calendar::Calendar;
use crate::model::amount::Amount;
use crate::model::ids::ResourceId;
use crate::model::time::Time;
use crate::shop::tables::Tables;

/// Each set takes a pass over all demands.
const MOST_SETS: usize = 64;

pub(super) fn makespan(shop: &Tables, derived: &Derived<'_>) -> Time {
    let mut sets: Vec<&[ResourceId]> =
        shop.needs.iter().flat_map(|needs| &needs.list).map(|need| &need.options[..]).collect();
    sets.sort_unstable();
    sets.dedup();
    sets.into_iter().take(MOST_SETS).map(|set| of_set(shop, derived, set)).max().unwrap_or_default()
}

/// A set must meet all the demands that no other pool can.
fn of_set(shop: &Tables, derived: &Derived<'_>, set: &[ResourceId]) -> Time {
    let pools = shop.resources.entries().filter(|(id, _)| set.contains(id));
    let capacity = pools.fold(Amount::ZERO, |sum, (_, pool)| sum + pool.capacity());
    let as_block = |demand: &Demand<'_>| {
        let block = derived.blocks[demand.block];
        Block { work: demand.amount.share_of(demand.time, capacity), tail: block.tail + demand.run_after, ..block }
    };
    let within = derived.demands.iter().filter(|demand| demand.options.iter().all(|pool| set.contains(pool)));
    let mut blocks: Vec<Block> = within.map(as_block).collect();
    match set {
        &[only] => preemptive(&mut blocks, 1, &shop.resources[only].calendar),
        _ => preemptive(&mut blocks, 1, &Calendar::default()),
    }
}
