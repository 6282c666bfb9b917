//! The members of the population: how new ones start, and which survive.

use lotstream_engine::Score;
use rand::RngExt;

use super::ids::{Id, LotStepId, NodeId, Table};
use super::layout::GraphTime;
use super::network::Network;
use super::solution::Solution;
use crate::random::Random;
use crate::search::diversity;

pub(super) struct Member {
    pub solution: Solution,
    /// As the engine replays it.
    pub score: Score,
    /// When the run that a node belongs to begins. Ordering by this keeps runs together.
    starts: Table<NodeId, GraphTime>,
    /// A node's place in its machine's order.
    ranks: Table<NodeId, u32>,
}

impl Member {
    /// The network must hold the solution.
    pub fn new(network: &Network, solution: Solution, score: Score) -> Member {
        let mut starts = Table::filled(0, network.nodes.len());
        let mut ranks = Table::filled(0, network.nodes.len());
        for &node in &network.order {
            let previous = network.nodes[node].machine_before;
            let continues_run = network.labels[previous].lot_step == network.labels[node].lot_step;
            starts[node] = if continues_run { starts[previous] } else { network.head(node) };
            ranks[node] = ranks[previous] + 1;
        }
        Member { solution, score, starts, ranks }
    }

    /// How far the operations are from their places in the other. Another unit counts as two places.
    pub fn distance(&self, other: &Member) -> f64 {
        let ranks = self.ranks.iter().zip(other.ranks.iter());
        let assignments = self.solution.assignments.iter().zip(other.solution.assignments.iter());
        let shifted = ranks.map(|(a, b)| u64::from(a.abs_diff(*b)));
        let moved = assignments.map(|(a, b)| 2 * u64::from(a != b));
        shifted.chain(moved).sum::<u64>() as f64
    }
}

/// Orders the operations by a blend of their starts in both parents, which keeps every order that
/// the parents share. Each lot takes its machines and sizes from one parent.
pub(super) fn between(network: &Network, a: &Member, b: &Member, random: &mut Random) -> Solution {
    let percent_of_a: i64 = random.random_range(35..=65);
    let mut takes_from_b = || random.random_range(0..100) >= percent_of_a;
    let mut child = a.solution.clone();
    child.order = network
        .order_by(|node| i64::from(a.starts[node]) * percent_of_a + i64::from(b.starts[node]) * (100 - percent_of_a));
    if network.layout.is_flexible {
        let from_b: Table<LotStepId, bool> = (0..network.layout.lot_steps).map(|_| takes_from_b()).collect();
        for node in network.nodes.ids() {
            let lot_step = network.labels[node].lot_step;
            if lot_step.is_some() && from_b[lot_step] {
                child.assignments[node] = b.solution.assignments[node];
            }
        }
    }
    for lot in &network.layout.resizable {
        if takes_from_b() {
            child.sizes[lot.sublots].copy_from_slice(&b.solution.sizes[lot.sublots]);
        }
    }
    child
}

/// A random order of whole lots that spreads each route over the schedule: each route draws a time for
/// each of its steps, and takes them in rising order.
pub(super) fn at_random(network: &Network, template: &Solution, random: &mut Random) -> Solution {
    let lot_step = |node: NodeId| network.labels[node].lot_step;
    let mut keys = Table::filled(0_i64, network.layout.lot_steps);
    let mut first_step = LotStepId::NONE;
    for node in network.nodes.ids().filter(|&node| lot_step(node).is_some()) {
        if !lot_step(network.nodes[node].route_before).is_some() {
            first_step = lot_step(node);
        }
        let ends_route = !lot_step(network.nodes[node].route_after).is_some();
        // A lot's first sublot draws for them all.
        if ends_route && keys[lot_step(node)] == 0 {
            let route = &mut keys.as_mut_slice()[first_step.index()..=lot_step(node).index()];
            route.fill_with(|| random.random_range(1..1 << 30));
            route.sort_unstable();
        }
    }
    Solution { order: network.order_by(|node| keys[lot_step(node)]), ..template.clone() }
}

/// The best that are far enough apart.
pub(super) fn select(mut candidates: Vec<Member>, size: usize, least_distance: f64) -> Vec<Member> {
    // Among equals the newest wins, so that the population drifts.
    candidates.reverse();
    candidates.sort_by_key(|member| member.solution.makespan);
    diversity::select(candidates, size, least_distance, Member::distance)
}
