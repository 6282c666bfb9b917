//! Shifts pieces between the sublots of a critical lot.
//!
//! Timing the whole graph for each trial would be slow. So trials are judged by the longest path
//! through the lot alone, and only the best sizes are tried on the graph.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::ids::{Id, Ids, NodeId};
use super::layout::{GraphTime, ResizableLot};
use super::network::Network;
use crate::random::Random;
use crate::space::some_pieces;

const TRIALS: usize = 8;

#[derive(Default)]
pub(super) struct Resizer {
    /// The sizes on trial.
    sizes: Vec<u32>,
    /// When the lot's nodes end with those sizes.
    ends: Vec<GraphTime>,
}

impl Resizer {
    /// Climbs on the longest path through one lot of the path, and keeps the new sizes unless the makespan grows.
    pub fn improve(&mut self, network: &mut Network, path: &[NodeId], random: &mut Random) {
        let layout = Arc::clone(&network.layout);
        let Some(&node) = path.choose(random) else { return };
        let Some(&Some(lot)) = layout.resizable_of.get(network.labels[node].sublot.index()) else { return };
        let lot = &layout.resizable[lot];
        self.sizes.clear();
        self.sizes.extend_from_slice(&network.sizes[lot.sublots]);
        let count = self.sizes.len();
        let before = network.makespan;
        let mut longest = before;
        for _ in 0..TRIALS {
            let from = random.random_range(0..count);
            let to = (from + random.random_range(1..count)) % count;
            let spare = (self.sizes[from] - lot.min_sublot).min(lot.max_size - self.sizes[to]);
            let Some(pieces) = some_pieces(spare, random) else { continue };
            self.shift(pieces, from, to);
            let estimate = self.longest_through(network, lot);
            if estimate < longest {
                longest = estimate;
            } else {
                self.shift(pieces, to, from);
            }
        }
        if longest < before {
            self.exchange_sizes(network, lot);
            if network.makespan > before {
                self.exchange_sizes(network, lot);
            }
        }
    }

    fn shift(&mut self, pieces: u32, from: usize, to: usize) {
        self.sizes[from] -= pieces;
        self.sizes[to] += pieces;
    }

    /// Swaps the sizes on trial with the graph's, so that a second call undoes the first.
    fn exchange_sizes(&mut self, network: &mut Network, lot: &ResizableLot) {
        network.sizes[lot.sublots].swap_with_slice(&mut self.sizes);
        let mut earliest = usize::MAX;
        let mut latest = 0;
        for node in lot.nodes.iter() {
            network.assign(node, network.labels[node].assignment);
            network.update_length(node);
            earliest = earliest.min(network.position(node));
            latest = latest.max(network.position(node));
        }
        network.update(earliest, latest);
    }

    /// With the sizes on trial, and everything outside the lot as it stands.
    fn longest_through(&mut self, network: &Network, lot: &ResizableLot) -> GraphTime {
        let mut longest = 0;
        let mut first = lot.nodes.start;
        self.ends.clear();
        for &size in &self.sizes {
            let mut ready = network.ready(first);
            for id in Ids::new(first, first.plus(lot.steps)).iter() {
                let node = &network.nodes[id];
                // A node outside the lot falls outside `ends`, on either side.
                let retimed = self.ends.get(node.machine_before.index().wrapping_sub(lot.nodes.start.index()));
                let free = retimed.copied().unwrap_or_else(|| network.ends[node.machine_before]);
                let setup = node.length - node.run;
                let end = ready.max(free) + setup + network.layout.run_time(network.labels[id].assignment, size);
                self.ends.push(end);
                ready = end + node.lag_after;
                // A path that goes on within the lot is counted where it leaves it.
                if !(id..lot.nodes.end).contains(&node.machine_after) {
                    longest = longest.max(end + network.tails[node.machine_after]);
                }
            }
            let last = first.plus(lot.steps - 1);
            longest = longest.max(ready + network.tails[network.nodes[last].route_after]);
            first = last.plus(1);
        }
        longest
    }
}
