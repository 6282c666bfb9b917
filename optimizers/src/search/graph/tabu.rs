//! One run of tabu search.

use rand::RngExt;

use super::memory::{Memory, Trait};
use super::moves::{Choice, Chooser, Scratch, critical_path, reversed_pairs};
use super::network::{Move, Network, Solution};
use super::sizes::Resizer;
use crate::crew::Random;
use crate::search::knob;
use crate::search::pace::Stint;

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
    let (tenure, span) = (knob("TEN", 4.0) as u32, knob("SPAN", 6.0) as u32);
    let (ptenure, pspan) = (knob("PTEN", 4.0) as u32, knob("PSPAN", 10.0) as u32);
    let resize = knob("RESIZE", 3.0) as u64;
    let back = knob("BACK", 1e9) as u64;
    let mut improved = 0;
    while best.makespan > goal && stint.allows(network.nodes.len()) {
        if stint.made - improved > back {
            network.load(&best);
            improved = stint.made;
        }
        critical_path(network, random, &mut scratch.path);
        if !network.layout.resizable.is_empty() && stint.made.is_multiple_of(resize) {
            resizer.improve(network, &scratch.path, random);
        } else {
            memory.tick();
            match Chooser::new(network, &memory, random, best.makespan).choose(&mut scratch, fine) {
                Some(Choice::Exchange(early, late)) => {
                    let tenure = tenure + random.random_range(0..=span);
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
                    memory.forbid(Trait::Place(label.tag, label.unit), ptenure + random.random_range(0..=pspan));
                    network.apply(step);
                }
                None => {}
            }
        }
        if network.makespan < best.makespan {
            network.store(&mut best);
            improved = stint.made;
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
