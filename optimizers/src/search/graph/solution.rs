//! A schedule apart from its graph, and its translation from and to the engine's order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lotstream_engine::Turn;

use super::ids::{AssignmentId, Id, NodeId, SublotId, Table};
use super::layout::GraphTime;
use super::network::Network;
use crate::search::plan::{Draft, part_of_each_lot};

/// Enough to make the graph again.
#[derive(Clone, Default)]
pub(super) struct Solution {
    /// Every node, after all that lead to it.
    pub order: Vec<NodeId>,
    pub assignments: Table<NodeId, AssignmentId>,
    pub sizes: Table<SublotId, u32>,
    pub makespan: GraphTime,
}

impl Network {
    pub fn load(&mut self, solution: &Solution) {
        self.order.clone_from(&solution.order);
        self.sizes.clone_from(&solution.sizes);
        self.index_order();
        let mut last_on_unit = Table::filled(NodeId::NONE, self.first_on_unit.len());
        self.first_on_unit.fill(NodeId::NONE);
        for &node in &solution.order {
            if solution.assignments[node].is_some() {
                self.assign(node, solution.assignments[node]);
                let unit = self.labels[node].unit;
                self.nodes[node].machine_after = NodeId::NONE;
                self.link(unit, last_on_unit[unit], node);
                last_on_unit[unit] = node;
            }
        }
        self.update(0, self.order.len() - 1);
        self.sort();
    }

    pub fn store(&self, solution: &mut Solution) {
        solution.order.clone_from(&self.order);
        solution.sizes.clone_from(&self.sizes);
        if self.layout.is_flexible || solution.assignments.is_empty() {
            solution.assignments.clear();
            solution.assignments.extend(self.labels.iter().map(|label| label.assignment));
        }
        solution.makespan = self.makespan;
    }

    /// The solution that keeps as close to an order as the graph's kits allow.
    pub fn solution_of(&self, draft: &Draft) -> Solution {
        let mut assignments = Table::filled(AssignmentId::NONE, self.nodes.len());
        let mut ranks = Table::filled(0, self.nodes.len());
        let mut next_node = self.layout.first_node.clone();
        for (turn, rank) in draft.order.iter().zip(1..) {
            let sublot = SublotId::new(turn.sublot());
            let node = next_node[sublot];
            next_node[sublot] = node.plus(1);
            assignments[node] = self.assignment_named(node, turn);
            ranks[node] = rank;
        }
        let sizes = part_of_each_lot(&self.layout.shop).flat_map(|part| draft.splits.of(part)).copied().collect();
        Solution { order: self.order_by(|node| ranks[node]), assignments, sizes, makespan: GraphTime::MAX }
    }

    /// The place that a turn names, or else the step's first.
    fn assignment_named(&self, node: NodeId, turn: &Turn) -> AssignmentId {
        let ids = self.assignments_of(node);
        let rows = &self.layout.assignments.as_slice()[ids.start.index()..ids.end.index()];
        let offset = rows.binary_search_by_key(&turn.place(), |row| Some(row.place())).unwrap_or(0);
        AssignmentId::new(ids.start.index() + offset)
    }

    /// All nodes by rising key, except that none comes before its route or its kit lets it.
    ///
    /// This is Kahn's topological sort over the arcs that never change. Machine arcs that follow the
    /// result all point forward in it, so any keys give a graph without cycles.
    pub fn order_by(&self, key: impl Fn(NodeId) -> i64) -> Vec<NodeId> {
        let is_kit = |node: NodeId| !self.labels[node].sublot.is_some();
        let fixed_arcs_into = |node: NodeId| {
            let by_route = self.nodes[node].route_before.is_some();
            let by_kit = is_kit(node) && self.nodes[node].machine_before.is_some();
            u8::from(by_route) + u8::from(by_kit)
        };
        let mut waits_for: Table<NodeId, u8> = self.nodes.ids().map(fixed_arcs_into).collect();
        let entry = |node: NodeId| Reverse((if is_kit(node) { i64::MIN } else { key(node) }, node));
        let mut free: BinaryHeap<_> =
            self.nodes.ids().filter(|&node| node.is_some() && waits_for[node] == 0).map(entry).collect();
        let mut order = Vec::with_capacity(self.nodes.len());
        while let Some(Reverse((_, node))) = free.pop() {
            order.push(node);
            let next_in_kit = if is_kit(node) { self.nodes[node].machine_after } else { NodeId::NONE };
            for next in [self.nodes[node].route_after, next_in_kit].into_iter().filter(|next| next.is_some()) {
                waits_for[next] -= 1;
                if waits_for[next] == 0 {
                    free.push(entry(next));
                }
            }
        }
        order
    }

    /// The present schedule in the engine's terms.
    pub fn draft(&self) -> Draft {
        let turn = |&node: &NodeId| {
            let label = &self.labels[node];
            let (choice, unit) = self.layout.assignments.get(label.assignment.index())?.place();
            Some(Turn::on(label.sublot.index(), choice, unit))
        };
        Draft {
            splits: self.layout.sublots_of_part.iter().map(|&sublots| &self.sizes[sublots]).collect(),
            order: self.order.iter().filter_map(turn).collect(),
        }
    }
}
