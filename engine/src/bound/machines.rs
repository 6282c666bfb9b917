//! One-machine bounds on the makespan, with heads, tails and setups.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::blocks::Block;
use crate::Shop;
use crate::calendar::Calendar;

/// Sets of alternatives are compared pairwise, so only this many of the busiest are tried.
const MOST_SETS: usize = 64;

pub(super) fn makespan(shop: &Shop, blocks: &[Block]) -> i64 {
    let machines = shop.machines();
    let mut dedicated = vec![Vec::new(); machines.len()];
    let mut flexible: FxHashMap<Vec<u32>, Vec<Block>> = FxHashMap::default();
    for block in blocks {
        match shop.choices(&shop.steps()[block.step as usize]) {
            [only] => dedicated[only.machine as usize].push(*block),
            choices => {
                let mut set: Vec<u32> = choices.iter().map(|choice| choice.machine).collect();
                set.sort_unstable();
                flexible.entry(set).or_default().push(*block);
            }
        }
    }

    let mut bound = 0;
    for ((machine, index), blocks) in machines.iter().zip(0..).zip(&mut dedicated) {
        bound = bound
            .max(preemptive(blocks, machine.count() as i64, &machine.calendar))
            .max(with_family_setups(shop, index, blocks));
    }
    if flexible.is_empty() {
        return bound;
    }
    let mut sets: Vec<Vec<u32>> = flexible.keys().cloned().collect();
    sets.sort_by_cached_key(|set| {
        (-flexible[set].iter().map(|block| block.work).sum::<i64>() / set.len() as i64, set.clone())
    });
    sets.truncate(MOST_SETS);
    sets.push((0..machines.len() as u32).collect());
    for set in sets {
        let within =
            flexible.iter().filter(|(other, _)| other.iter().all(|machine| set.binary_search(machine).is_ok()));
        let own = set.iter().map(|&machine| &dedicated[machine as usize]);
        let mut blocks: Vec<Block> = within.map(|(_, blocks)| blocks).chain(own).flatten().copied().collect();
        let units = set.iter().map(|&machine| machines[machine as usize].count() as i64).sum();
        bound = bound.max(preemptive(&mut blocks, units, &Calendar::default()));
    }
    bound
}

/// Jackson's preemptive schedule, which always runs the longest tail and so is the best that one
/// machine can do. Several units count as one machine that is so many times as fast.
fn preemptive(blocks: &mut [Block], units: i64, calendar: &Calendar) -> i64 {
    blocks.sort_unstable_by_key(|block| block.head);
    // The clock runs in open time × units, so that no work is rounded.
    let scaled_head = |block: &Block| i128::from(calendar.open_before(block.head)) * i128::from(units);
    let mut coming = blocks.iter().filter(|block| block.work > 0).peekable();
    let mut waiting = BinaryHeap::new();
    let (mut now, mut bound) = (0, 0);
    loop {
        while let Some(block) = coming.next_if(|block| scaled_head(block) <= now) {
            waiting.push((block.tail, i128::from(block.work)));
        }
        let next_head = coming.peek().map_or(i128::MAX, |block| scaled_head(block));
        match waiting.pop() {
            Some((tail, work)) if now + work <= next_head => {
                now += work;
                bound = bound.max(calendar.end_at(0, (now / i128::from(units)) as i64) + tail);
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
fn with_family_setups(shop: &Shop, machine_index: u32, blocks: &[Block]) -> i64 {
    let machine = &shop.machines()[machine_index as usize];
    // A flexible step of the same family might pay a shorter setup, or pay it before the first head.
    if blocks.is_empty() || shop.features().alternatives && shop.0.families > 0 {
        return 0;
    }
    let mut classes: FxHashMap<u32, (usize, i64)> = FxHashMap::default();
    for step in blocks.iter().map(|block| &shop.steps()[block.step as usize]) {
        let (lots, setup) = classes.entry(step.class).or_insert((0, step.setup));
        (*lots, *setup) = (*lots + 1, step.setup.min(*setup));
    }
    for (to, time) in machine.changeovers.targets() {
        classes.entry(to).and_modify(|(_, setup)| *setup = time.min(*setup));
    }
    let setups: i64 = classes.values().filter(|(lots, _)| *lots > 1).map(|(_, setup)| setup).sum();
    let work = (setups + blocks.iter().map(|block| block.work).sum::<i64>()) / machine.count() as i64;
    let least = |field: fn(&Block) -> i64| blocks.iter().map(field).min().unwrap_or(0);
    machine.calendar.finish(least(|block| block.head), work) + least(|block| block.tail)
}
