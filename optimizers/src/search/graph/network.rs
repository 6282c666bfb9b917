//! The disjunctive graph of one schedule, with its heads and tails.
//!
//! Every node has at most one route arc and one machine arc on each side. Node 0 stands for "none"
//! and always has a head and a tail of 0, which spares the hot loops any branch. A kit is a chain
//! of empty nodes, like a machine whose order never changes. Times are in a unit that fits 32 bits.

use std::sync::Arc;

use lotstream_engine::internal::NONE;

use super::build::{Layout, Way};

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub route_before: u32,
    pub machine_before: u32,
    /// The transfer that leads here, or the release.
    pub lag_before: i32,
    /// The setup as the machine stands, and the run.
    pub length: i32,
    pub route_after: u32,
    pub machine_after: u32,
    /// The transfer that follows, and after a product's last step its assembly.
    pub lag_after: i32,
    pub run: i32,
}

/// What an operation is and where it runs.
#[derive(Clone, Copy)]
pub(super) struct Label {
    /// The same for all sublots of a lot at one step.
    pub tag: u32,
    pub class: u32,
    pub sublot: u32,
    pub step: u32,
    /// An index into the layout's ways.
    pub way: u32,
    /// `NONE` for the nodes of a kit.
    pub unit: u32,
    pub own_setup: i32,
}

/// Enough to make the graph again.
#[derive(Clone, Default)]
pub(super) struct Solution {
    /// Every node, after all that lead to it.
    pub order: Vec<u32>,
    pub ways: Vec<u32>,
    /// For each sublot.
    pub sizes: Vec<u32>,
    pub makespan: i32,
}

/// Takes the operations from `first` to `last` off their machine and puts them on `way`, behind `after`.
#[derive(Clone, Copy, Default)]
pub(super) struct Move {
    pub first: u32,
    pub last: u32,
    pub way: u32,
    pub after: u32,
}

#[derive(Clone)]
pub(super) struct Network {
    pub layout: Arc<Layout>,
    pub nodes: Vec<Node>,
    pub labels: Vec<Label>,
    pub sizes: Vec<u32>,
    pub first_on_unit: Vec<u32>,
    /// A node's head plus its length.
    pub ends: Vec<i32>,
    /// From a node's beginning to the end of the schedule.
    pub tails: Vec<i32>,
    pub makespan: i32,
    pub order: Vec<u32>,
    pub positions: Vec<u32>,
    pub marked: Vec<bool>,
    pub shifted: Vec<u32>,
}

impl Network {
    #[inline]
    pub fn node(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }

    #[inline]
    pub fn label(&self, node: u32) -> &Label {
        &self.labels[node as usize]
    }

    #[inline]
    pub fn end(&self, node: u32) -> i32 {
        self.ends[node as usize]
    }

    #[inline]
    pub fn head(&self, node: u32) -> i32 {
        self.end(node) - self.node(node).length
    }

    #[inline]
    pub fn tail(&self, node: u32) -> i32 {
        self.tails[node as usize]
    }

    /// When its sublot arrives.
    #[inline]
    pub fn ready(&self, node: u32) -> i32 {
        self.end(self.node(node).route_before) + self.node(node).lag_before
    }

    /// From its end to that of the schedule, by way of its route.
    #[inline]
    pub fn onward(&self, node: u32) -> i32 {
        self.node(node).lag_after + self.tail(self.node(node).route_after)
    }

    /// The setup of `node` behind `previous` on `unit`, where its own is `own`.
    #[inline]
    pub fn setup_on(&self, unit: u32, own: i32, previous: u32, node: u32) -> i32 {
        let (from, to) = (self.label(previous).class, self.label(node).class);
        if self.layout.has_changeovers && from != to {
            return self.layout.changeover(unit, from, to).unwrap_or(own);
        }
        if from == to { 0 } else { own }
    }

    #[inline]
    pub fn setup(&self, previous: u32, node: u32) -> i32 {
        if self.layout.has_setups {
            self.setup_on(self.label(node).unit, self.label(node).own_setup, previous, node)
        } else {
            0
        }
    }

    /// The tail of `node` if `previous` came before it.
    #[inline]
    pub fn tail_behind(&self, previous: u32, node: u32) -> i32 {
        if !self.layout.has_setups || node == 0 {
            return self.tail(node);
        }
        self.tail(node) - self.node(node).length + self.node(node).run + self.setup(previous, node)
    }

    /// False only if there is certainly no path from one to the other.
    #[inline]
    pub fn may_lead(&self, from: u32, to: u32) -> bool {
        let in_order = self.positions[from as usize] < self.positions[to as usize];
        let fits = self.end(from) <= self.head(to) && self.tail(from) - self.node(from).length >= self.tail(to);
        from != 0 && to != 0 && (from == to || in_order && fits)
    }

    /// The nodes along a machine from `first` to `last`.
    #[inline]
    pub fn span(&self, first: u32, last: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(first), move |&node| (node != last).then(|| self.node(node).machine_after))
    }

    pub fn assign(&mut self, node: u32, way: u32) {
        let Way { unit, setup, .. } = self.layout.ways[way as usize];
        let label = &mut self.labels[node as usize];
        (label.way, label.unit, label.own_setup) = (way, unit, setup);
        self.nodes[node as usize].run = self.layout.run(way, self.sizes[label.sublot as usize]);
    }

    pub fn measure(&mut self, node: u32) {
        self.nodes[node as usize].length = self.node(node).run + self.setup(self.node(node).machine_before, node);
    }

    fn link(&mut self, unit: u32, before: u32, after: u32) {
        match before {
            0 => self.first_on_unit[unit as usize] = after,
            _ => self.nodes[before as usize].machine_after = after,
        }
        if after != 0 {
            self.nodes[after as usize].machine_before = before;
            self.measure(after);
        }
    }

    /// Makes a move that is known to close no cycle.
    pub fn apply(&mut self, Move { first, last, way, after }: Move) {
        let (left, right) = (self.node(first).machine_before, self.node(last).machine_after);
        self.link(self.label(first).unit, left, right);
        if way != self.label(first).way {
            let mut node = first;
            while node != right {
                self.assign(node, way);
                self.measure(node);
                node = self.node(node).machine_after;
            }
        }
        let unit = self.label(first).unit;
        let before = if after == 0 { self.first_on_unit[unit as usize] } else { self.node(after).machine_after };
        // One new arc at a time, as mending the order needs every other arc to agree with it.
        self.link(unit, after, first);
        if before != 0 {
            self.nodes[before as usize].machine_before = 0;
        }
        self.mend_order(after, first);
        self.link(unit, last, before);
        self.mend_order(last, before);

        let position = |node: u32| self.positions[node as usize] as usize;
        let changed_head =
            [first, before, right].into_iter().filter(|&node| node != 0).map(position).min().unwrap_or(0);
        let changed_tail = [last, before, right, left].into_iter().map(position).max().unwrap_or(0);
        self.update(changed_head, changed_tail);
    }

    /// After adding an arc, shifts `to` and what depends on it behind `from`.
    fn mend_order(&mut self, from: u32, to: u32) {
        let (low, high) = (self.positions[to as usize] as usize, self.positions[from as usize] as usize);
        if from == 0 || to == 0 || high < low {
            return;
        }
        self.marked[to as usize] = true;
        self.shifted.push(to);
        let mut kept = low;
        for position in low + 1..=high {
            let node = self.order[position];
            let Node { route_before, machine_before, .. } = self.nodes[node as usize];
            if self.marked[route_before as usize] | self.marked[machine_before as usize] {
                self.marked[node as usize] = true;
                self.shifted.push(node);
            } else {
                (self.order[kept], self.positions[node as usize]) = (node, kept as u32);
                kept += 1;
            }
        }
        debug_assert!(!self.marked[from as usize], "the move closed a cycle");
        for (position, node) in (kept..).zip(self.shifted.drain(..)) {
            (self.order[position], self.positions[node as usize], self.marked[node as usize]) =
                (node, position as u32, false);
        }
    }

    /// Works out the heads from one position on, and the tails up to another.
    pub fn update(&mut self, heads_from: usize, tails_to: usize) {
        let (nodes, ends, tails) =
            (&self.nodes[..], &mut self.ends[..self.nodes.len()], &mut self.tails[..self.nodes.len()]);
        for &index in &self.order[heads_from..] {
            let node = &nodes[index as usize];
            ends[index as usize] = (ends[node.route_before as usize] + node.lag_before)
                .max(ends[node.machine_before as usize])
                + node.length;
        }
        for &index in self.order[..=tails_to].iter().rev() {
            let node = &nodes[index as usize];
            tails[index as usize] = (tails[node.route_after as usize] + node.lag_after)
                .max(tails[node.machine_after as usize])
                + node.length;
        }
        self.makespan = self.layout.sinks.iter().map(|&(sink, lag)| ends[sink as usize] + lag).max().unwrap_or(0);
    }

    pub fn update_all(&mut self) {
        self.update(0, self.order.len() - 1);
    }

    /// Puts the order in step with time, which keeps the stretch that a move disturbs short.
    pub fn sort(&mut self) {
        let mut order = std::mem::take(&mut self.order);
        order.sort_by_key(|&node| self.head(node));
        self.order = order;
        self.index_order();
    }

    fn index_order(&mut self) {
        for (&node, position) in self.order.iter().zip(0..) {
            self.positions[node as usize] = position;
        }
    }

    pub fn load(&mut self, solution: &Solution) {
        self.order.clone_from(&solution.order);
        self.sizes.clone_from(&solution.sizes);
        self.index_order();
        let mut last_on_unit = vec![0; self.first_on_unit.len()];
        self.first_on_unit.fill(0);
        for &node in &solution.order {
            if solution.ways[node as usize] != NONE {
                self.assign(node, solution.ways[node as usize]);
                let unit = self.label(node).unit;
                self.nodes[node as usize].machine_after = 0;
                self.link(unit, std::mem::replace(&mut last_on_unit[unit as usize], node), node);
            }
        }
        self.update_all();
        self.sort();
    }

    pub fn store(&self, solution: &mut Solution) {
        solution.order.clone_from(&self.order);
        solution.sizes.clone_from(&self.sizes);
        if self.layout.is_flexible || solution.ways.is_empty() {
            solution.ways.clear();
            solution.ways.extend(self.labels.iter().map(|label| label.way));
        }
        solution.makespan = self.makespan;
    }
}
