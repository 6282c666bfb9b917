//! One run of tabu search.

use std::ops::RangeInclusive;

use rand::RngExt;

use super::memory::{Memory, Trait};
use super::moves::{Choice, Chooser, Scratch, critical_path, reversed_pairs};
use super::network::{Move, Network, Solution};
use super::sizes::Resizer;
use crate::crew::Random;
use crate::search::pace::Stint;

/// Short, since a move is tabu if it brings back any one of the orders that it reverses.
const ORDER_TENURE: RangeInclusive<u32> = 4..=10;
const PLACE_TENURE: RangeInclusive<u32> = 4..=14;
const MOVES_BETWEEN_SORTS: u64 = 256;

/// Searches from the network's present schedule until the stint ends or the makespan is down to
/// `goal`, and leaves the best schedule in it.
pub(super) fn search(
    network: &mut Network,
    stint: &mut Stint<'_>,
    goal: i32,
    fine: bool,
    random: &mut Random,
) -> Solution {
    let (mut memory, mut scratch, mut resizer) = (Memory::new(), Scratch::default(), Resizer::default());
    let mut best = Solution::default();
    network.store(&mut best);
    while best.makespan > goal && stint.allows(network.nodes.len()) {
        critical_path(network, random, &mut scratch.path);
        if !network.layout.resizable.is_empty() && stint.made.is_multiple_of(2) {
            resizer.improve(network, &scratch.path, random);
        } else {
            memory.tick();
            match Chooser::new(network, &memory, random, best.makespan).choose(&mut scratch, fine) {
                Some(Choice::Exchange(early, late)) => {
                    let tenure = random.random_range(ORDER_TENURE);
                    reversed_pairs(network, early, late, |was_first, was_second| {
                        memory.forbid(Trait::Order(was_first, was_second), tenure)
                    });
                    network.apply(Move {
                        first: early[0],
                        last: early[1],
                        way: network.label(early[0]).way,
                        after: late[1],
                    });
                }
                Some(Choice::Elsewhere(step)) => {
                    let label = network.label(step.first);
                    memory.forbid(Trait::Place(label.tag, label.unit), random.random_range(PLACE_TENURE));
                    network.apply(step);
                }
                None => {}
            }
        }
        if network.makespan < best.makespan {
            network.store(&mut best);
        }
        if stint.made.is_multiple_of(MOVES_BETWEEN_SORTS) {
            network.sort();
        }
    }
    if best.makespan <= goal {
        stint.declare_solved();
    }
    network.load(&best);
    best
}
