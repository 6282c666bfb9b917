//! One run of tabu search.
//!
//! Each step takes the best move on a critical path, even if it is for the worse. What the move undid
//! may not come back for a few steps, which leads the search out of a local optimum.

use std::ops::RangeInclusive;

use rand::RngExt;

use super::layout::GraphTime;
use super::moves::{Chooser, Neighbour, Scratch, critical_path, reversed_pairs};
use super::network::{Move, Network};
use super::sizes::Resizer;
use super::solution::Solution;
use super::tabu_list::{Attribute, TabuList};
use crate::random::Random;
use crate::search::allowance::Allowance;

/// Short, since a move is tabu if it brings back any one of the orders that it reverses.
const ORDER_TENURE: RangeInclusive<u32> = 4..=10;
const PLACE_TENURE: RangeInclusive<u32> = 4..=14;
const MOVES_BETWEEN_SORTS: u64 = 256;

/// Searches from the network's present schedule until the allowance ends or the makespan is down to
/// `goal`, and leaves the best schedule in it.
pub(super) fn search(
    network: &mut Network,
    allowance: &mut Allowance<'_>,
    goal: GraphTime,
    breaks_runs: bool,
    random: &mut Random,
) -> Solution {
    let mut tabu_list = TabuList::new();
    let mut scratch = Scratch::default();
    let mut resizer = Resizer::default();
    let mut best = Solution::default();
    network.store(&mut best);
    while best.makespan > goal && allowance.allows(network.nodes.len()) {
        critical_path(network, random, &mut scratch.path);
        if !network.layout.resizable.is_empty() && allowance.made.is_multiple_of(2) {
            resizer.improve(network, &scratch.path, random);
        } else {
            tabu_list.tick();
            let chooser = Chooser::new(network, &tabu_list, random, best.makespan);
            if let Some(neighbour) = chooser.choose(&mut scratch, breaks_runs) {
                go_to(neighbour, network, &mut tabu_list, random);
            }
        }
        if network.makespan < best.makespan {
            network.store(&mut best);
        }
        if allowance.made.is_multiple_of(MOVES_BETWEEN_SORTS) {
            network.sort();
        }
    }
    if best.makespan <= goal {
        allowance.declare_solved();
    }
    network.load(&best);
    best
}

/// Makes a move, and forbids its reversal.
#[inline]
fn go_to(neighbour: Neighbour, network: &mut Network, tabu_list: &mut TabuList, random: &mut Random) {
    match neighbour {
        Neighbour::Exchange { early, late } => {
            let tenure = random.random_range(ORDER_TENURE);
            reversed_pairs(network, early, late, |earlier, later| {
                tabu_list.forbid(Attribute::Order { earlier, later }, tenure);
            });
            network.apply(Move { span: early, assignment: network.labels[early.first].assignment, after: late.last });
        }
        Neighbour::Reassign(change) => {
            let label = &network.labels[change.span.first];
            let place = Attribute::Place { lot_step: label.lot_step, unit: label.unit };
            tabu_list.forbid(place, random.random_range(PLACE_TENURE));
            network.apply(change);
        }
    }
}
