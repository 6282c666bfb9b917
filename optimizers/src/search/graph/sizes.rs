//! Shifts pieces between the sublots of a critical lot.

use lotstream_engine::internal::NONE;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::build::Flexible;
use super::network::Network;
use crate::crew::Random;
use crate::space::some_pieces;

#[derive(Default)]
pub(super) struct Resizer {
    sizes: Vec<u32>,
    ends: Vec<i32>,
}

impl Resizer {
    /// Climbs on the longest path through one lot of the path, and keeps the new sizes unless the makespan grows.
    pub fn improve(&mut self, network: &mut Network, path: &[u32], random: &mut Random) {
        const TRIALS: usize = 8;
        let layout = std::sync::Arc::clone(&network.layout);
        let sublot = path.choose(random).map_or(NONE, |&node| network.label(node).sublot);
        let Some(lot) = layout.resizable_of.get(sublot as usize).and_then(|&lot| layout.resizable.get(lot as usize))
        else {
            return;
        };
        self.sizes.clear();
        self.sizes.extend_from_slice(&network.sizes[lot.sublots.clone()]);
        let (count, mut longest) = (self.sizes.len(), network.makespan);
        for _ in 0..TRIALS {
            let from = random.random_range(0..count);
            let to = (from + random.random_range(1..count)) % count;
            let Some(pieces) = some_pieces(self.sizes[from] - lot.least, random) else { continue };
            (self.sizes[from], self.sizes[to]) = (self.sizes[from] - pieces, self.sizes[to] + pieces);
            match self.longest_through(network, lot) {
                estimate if estimate < longest => longest = estimate,
                _ => (self.sizes[from], self.sizes[to]) = (self.sizes[from] + pieces, self.sizes[to] - pieces),
            }
        }
        let before = network.makespan;
        if longest < before {
            self.exchange_sizes(network, lot);
            if network.makespan > before {
                self.exchange_sizes(network, lot);
            }
        }
    }

    fn exchange_sizes(&mut self, network: &mut Network, lot: &Flexible) {
        network.sizes[lot.sublots.clone()].swap_with_slice(&mut self.sizes);
        let nodes = lot.first_node..lot.first_node + lot.steps * lot.sublots.len() as u32;
        let (mut earliest, mut latest) = (usize::MAX, 0);
        for node in nodes {
            network.assign(node, network.label(node).way);
            network.measure(node);
            let position = network.positions[node as usize] as usize;
            (earliest, latest) = (earliest.min(position), latest.max(position));
        }
        network.update(earliest, latest);
    }

    /// With the sizes on trial, and everything outside the lot as it stands.
    fn longest_through(&mut self, network: &Network, lot: &Flexible) -> i32 {
        let mut longest = 0;
        self.ends.clear();
        for (&size, first) in self.sizes.iter().zip((lot.first_node..).step_by(lot.steps as usize)) {
            let mut ready = network.ready(first);
            for index in first..first + lot.steps {
                let node = network.node(index);
                let known = self.ends.get(node.machine_before.wrapping_sub(lot.first_node) as usize);
                let free = known.copied().unwrap_or_else(|| network.end(node.machine_before));
                let end = ready.max(free) + node.length - node.run + network.layout.run(network.label(index).way, size);
                self.ends.push(end);
                ready = end + node.lag_after;
                if !(index..lot.first_node + lot.steps * self.sizes.len() as u32).contains(&node.machine_after) {
                    longest = longest.max(end + network.tail(node.machine_after));
                }
            }
            longest = longest.max(ready + network.tail(network.node(first + lot.steps - 1).route_after));
        }
        longest
    }
}
