//! Bounds on the makespan from the work of one machine, or of a set of alternatives.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::blocks::Block;
use crate::constraints::calendar::Calendar;
use crate::constraints::setups::SetupClass;
use crate::model::ids::{MachineId, Table};
use crate::model::time::Time;
use crate::shop::features::Feature;
use crate::shop::machine::Machine;
use crate::shop::tables::Tables;

/// Sets of alternatives are compared pairwise, so only this many of the busiest are tried.
const MOST_SETS: usize = 64;

/// Blocks by the machines that can do them, in order.
type BySet = FxHashMap<Vec<MachineId>, Vec<Block>>;

pub(super) fn makespan(shop: &Tables, blocks: &[Block]) -> Time {
    let mut dedicated: Table<MachineId, Vec<Block>> = vec![Vec::new(); shop.machines.len()].into();
    let mut flexible = BySet::default();
    for &block in blocks {
        match shop.choices_of(&shop.steps[block.step]) {
            [only] => dedicated[only.machine].push(block),
            choices => {
                let mut set: Vec<MachineId> = choices.iter().map(|choice| choice.machine).collect();
                set.sort_unstable();
                flexible.entry(set).or_default().push(block);
            }
        }
    }
    let mut bound = Time::ZERO;
    for (machine, blocks) in shop.machines.iter().zip(dedicated.iter_mut()) {
        bound = bound.max(preemptive(blocks, machine.count(), &machine.calendar));
        bound = bound.max(with_shared_setups(shop, machine, blocks));
    }
    if flexible.is_empty() { bound } else { bound.max(by_sets(shop, &dedicated, &flexible)) }
}

/// A set of machines must do all the blocks that can run nowhere else.
fn by_sets(shop: &Tables, dedicated: &Table<MachineId, Vec<Block>>, flexible: &BySet) -> Time {
    let work_for_each =
        |set: &Vec<MachineId>| flexible[set].iter().map(|block| block.work).sum::<Time>().shared_by(set.len());
    let mut sets: Vec<Vec<MachineId>> = flexible.keys().cloned().collect();
    sets.sort_by_cached_key(|set| (std::cmp::Reverse(work_for_each(set)), set.clone()));
    sets.truncate(MOST_SETS);
    sets.push(shop.machines.ids().collect());

    let bound_of = |set: &Vec<MachineId>| {
        let lies_within = |other: &[MachineId]| other.iter().all(|machine| set.binary_search(machine).is_ok());
        let shared = flexible.iter().filter(|(other, _)| lies_within(other)).map(|(_, blocks)| blocks);
        let own = set.iter().map(|&machine| &dedicated[machine]);
        let mut blocks: Vec<Block> = shared.chain(own).flatten().copied().collect();
        let units = set.iter().map(|&machine| shop.machines[machine].count()).sum();
        preemptive(&mut blocks, units, &Calendar::default())
    };
    sets.iter().map(bound_of).max().unwrap_or_default()
}

/// Jackson's preemptive schedule, which always runs the longest tail and so is the best that one
/// machine can do. Several units count as one machine that is so many times as fast.
pub(super) fn preemptive(blocks: &mut [Block], units: usize, calendar: &Calendar) -> Time {
    blocks.sort_unstable_by_key(|block| block.head);
    // The clock runs in open time × units, so that no work is rounded.
    let speed = units as i128;
    let head_of = |block: &Block| i128::from(calendar.open_before(block.head).ticks()) * speed;
    let mut coming = blocks.iter().filter(|block| block.work > Time::ZERO).peekable();
    let mut waiting = BinaryHeap::new();
    let mut now = 0;
    let mut bound = Time::ZERO;
    loop {
        while let Some(block) = coming.next_if(|block| head_of(block) <= now) {
            waiting.push((block.tail, i128::from(block.work.ticks())));
        }
        let next_head = coming.peek().map_or(i128::MAX, |block| head_of(block));
        match waiting.pop() {
            Some((tail, work)) if now + work <= next_head => {
                now += work;
                let end = calendar.end_at(Time::ZERO, Time::from_ticks((now / speed) as i64));
                bound = bound.max(end + tail);
            }
            Some((tail, work)) => {
                waiting.push((tail, work - (next_head - now)));
                now = next_head;
            }
            None if next_head == i128::MAX => return bound,
            None => now = next_head,
        }
    }
}

/// The blocks of a class that several lots share carry no setup, yet the machine does one for the class.
fn with_shared_setups(shop: &Tables, machine: &Machine, blocks: &[Block]) -> Time {
    struct Usage {
        lots: usize,
        least_setup: Time,
    }
    // A flexible step of the same class might pay a shorter setup, or pay it before the first head.
    let has_outsiders = shop.features.has(Feature::Alternatives) && shop.features.has(Feature::SharedSetups);
    // So might a setup that is done ahead.
    if blocks.is_empty() || has_outsiders || machine.setup_ahead {
        return Time::ZERO;
    }
    let mut classes: FxHashMap<SetupClass, Usage> = FxHashMap::default();
    for step in blocks.iter().map(|block| &shop.steps[block.step]) {
        let usage = classes.entry(step.class).or_insert(Usage { lots: 0, least_setup: step.setup });
        usage.lots += 1;
        usage.least_setup = usage.least_setup.min(step.setup);
    }
    for unit in &shop.units[machine.units] {
        classes.remove(&unit.set_up_for);
    }
    let shared = classes.iter().filter(|(_, usage)| usage.lots > 1);
    let setups: Time = shared.map(|(&class, usage)| machine.changeovers.least_setup(class, usage.least_setup)).sum();
    let work = setups + blocks.iter().map(|block| block.work).sum();
    let least = |field: fn(&Block) -> Time| blocks.iter().map(field).min().unwrap_or_default();
    machine.calendar.finish(least(|block| block.head), work.shared_by(machine.count())) + least(|block| block.tail)
}
