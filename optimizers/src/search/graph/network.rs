//! The disjunctive graph of one schedule, with its heads and tails.
//!
//! Every node has at most one route arc and one machine arc on each side. The node `NONE` always has
//! a head and a tail of 0, which spares the hot loops any branch. A kit is a chain of empty nodes,
//! like a machine whose order never changes.
//!
//! A topological order is kept up to date. A move can then change only the heads from its place in
//! that order on, and the tails up to it, so one pass over the order renews both.

use std::sync::Arc;

use lotstream_engine::internal::{SetupClass, StepId};

use super::ids::{AssignmentId, Id, Ids, LotStepId, NodeId, SublotId, Table, UnitId};
use super::layout::{GraphTime, Layout};

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub route_before: NodeId,
    pub machine_before: NodeId,
    /// The transfer that leads here, or the release.
    pub lag_before: GraphTime,
    /// The setup as the machine stands, and the run.
    pub length: GraphTime,
    pub route_after: NodeId,
    pub machine_after: NodeId,
    /// The transfer that follows, and after a product's last step its assembly.
    pub lag_after: GraphTime,
    pub run: GraphTime,
}

/// What an operation is and where it runs. The nodes of a kit have `NONE` for every id.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub lot_step: LotStepId,
    /// Its setup class.
    pub class: SetupClass,
    pub sublot: SublotId,
    /// Among the steps of the shop.
    pub step: StepId,
    pub assignment: AssignmentId,
    pub unit: UnitId,
    pub own_setup: GraphTime,
}

/// The operations along one machine from `first` to `last`, both included.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub first: NodeId,
    pub last: NodeId,
}

/// Takes a span off its machine and puts it on the assignment's, behind `after`.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub span: Span,
    pub assignment: AssignmentId,
    pub after: NodeId,
}

#[derive(Clone)]
pub(super) struct Network {
    pub layout: Arc<Layout>,
    pub nodes: Table<NodeId, Node>,
    pub labels: Table<NodeId, Label>,
    pub sizes: Table<SublotId, u32>,
    pub first_on_unit: Table<UnitId, NodeId>,
    /// A node's head plus its length.
    pub ends: Table<NodeId, GraphTime>,
    /// From a node's beginning to the end of the schedule.
    pub tails: Table<NodeId, GraphTime>,
    pub makespan: GraphTime,
    /// Every node, after all that lead to it.
    pub order: Vec<NodeId>,
    positions: Table<NodeId, u32>,
    /// The nodes that `mend_order` is about to shift, as flags and as a list.
    is_shifted: Table<NodeId, bool>,
    shifted: Vec<NodeId>,
}

impl Network {
    pub fn new(
        layout: Layout,
        nodes: Table<NodeId, Node>,
        labels: Table<NodeId, Label>,
        sizes: Table<SublotId, u32>,
    ) -> Network {
        let count = nodes.len();
        Network {
            first_on_unit: Table::filled(NodeId::NONE, layout.machine_of_unit.len()),
            layout: Arc::new(layout),
            nodes,
            labels,
            sizes,
            ends: Table::filled(0, count),
            tails: Table::filled(0, count),
            makespan: 0,
            order: Vec::new(),
            positions: Table::filled(0, count),
            is_shifted: Table::filled(false, count),
            shifted: Vec::new(),
        }
    }

    #[inline]
    pub fn head(&self, node: NodeId) -> GraphTime {
        self.ends[node] - self.nodes[node].length
    }

    /// Its index in `order`.
    #[inline]
    pub fn position(&self, node: NodeId) -> usize {
        self.positions[node] as usize
    }

    #[inline]
    pub fn assignments_of(&self, node: NodeId) -> Ids<AssignmentId> {
        self.layout.assignments_of_step[self.labels[node].step]
    }

    /// When its sublot arrives.
    #[inline]
    pub fn ready(&self, node: NodeId) -> GraphTime {
        self.ends[self.nodes[node].route_before] + self.nodes[node].lag_before
    }

    /// From its end to that of the schedule, by way of its route.
    #[inline]
    pub fn route_tail(&self, node: NodeId) -> GraphTime {
        self.nodes[node].lag_after + self.tails[self.nodes[node].route_after]
    }

    /// The setup of `node` behind `previous` on `unit`, where its own is `own`.
    #[inline]
    pub fn setup_on(&self, unit: UnitId, own: GraphTime, previous: NodeId, node: NodeId) -> GraphTime {
        let from = self.labels[previous].class;
        let to = self.labels[node].class;
        if self.layout.has_changeovers && from != to {
            return self.layout.changeover(unit, from, to).unwrap_or(own);
        }
        if from == to { 0 } else { own }
    }

    #[inline]
    pub fn setup(&self, previous: NodeId, node: NodeId) -> GraphTime {
        if self.layout.has_setups {
            self.setup_on(self.labels[node].unit, self.labels[node].own_setup, previous, node)
        } else {
            0
        }
    }

    /// The tail of `node` if `previous` came before it.
    #[inline]
    pub fn tail_behind(&self, previous: NodeId, node: NodeId) -> GraphTime {
        if !self.layout.has_setups || !node.is_some() {
            return self.tails[node];
        }
        self.tails[node] - self.nodes[node].length + self.nodes[node].run + self.setup(previous, node)
    }

    /// False only if there is certainly no path from one to the other. A path would put `from` earlier
    /// in the order, end it before `to` begins, and make its tail cover that of `to`.
    #[inline]
    pub fn may_lead(&self, from: NodeId, to: NodeId) -> bool {
        let in_order = self.positions[from] < self.positions[to];
        let fits = self.ends[from] <= self.head(to) && self.tails[from] - self.nodes[from].length >= self.tails[to];
        from.is_some() && to.is_some() && (from == to || in_order && fits)
    }

    #[inline]
    pub fn along(&self, span: Span) -> impl Iterator<Item = NodeId> + '_ {
        std::iter::successors(Some(span.first), move |&node| {
            (node != span.last).then(|| self.nodes[node].machine_after)
        })
    }

    pub fn assign(&mut self, node: NodeId, assignment: AssignmentId) {
        let row = &self.layout.assignments[assignment];
        let label = &mut self.labels[node];
        label.assignment = assignment;
        label.unit = row.unit;
        label.own_setup = row.setup;
        self.nodes[node].run = self.layout.run_time(assignment, self.sizes[label.sublot]);
    }

    pub fn update_length(&mut self, node: NodeId) {
        self.nodes[node].length = self.nodes[node].run + self.setup(self.nodes[node].machine_before, node);
    }

    /// Makes two nodes neighbours on a unit. Either may be `NONE`.
    pub fn link(&mut self, unit: UnitId, before: NodeId, after: NodeId) {
        if before.is_some() {
            self.nodes[before].machine_after = after;
        } else {
            self.first_on_unit[unit] = after;
        }
        if after.is_some() {
            self.nodes[after].machine_before = before;
            self.update_length(after);
        }
    }

    /// Makes a move that is known to close no cycle.
    pub fn apply(&mut self, Move { span: Span { first, last }, assignment, after }: Move) {
        let left = self.nodes[first].machine_before;
        let right = self.nodes[last].machine_after;
        self.link(self.labels[first].unit, left, right);
        if assignment != self.labels[first].assignment {
            let mut node = first;
            while node != right {
                self.assign(node, assignment);
                self.update_length(node);
                node = self.nodes[node].machine_after;
            }
        }
        let unit = self.labels[first].unit;
        let before = if after.is_some() { self.nodes[after].machine_after } else { self.first_on_unit[unit] };
        // One new arc at a time, as mending the order needs every other arc to agree with it.
        self.link(unit, after, first);
        if before.is_some() {
            self.nodes[before].machine_before = NodeId::NONE;
        }
        self.mend_order(after, first);
        self.link(unit, last, before);
        self.mend_order(last, before);

        // A new predecessor changes a node's head, and through its setup also its tail.
        let position = |node: NodeId| self.position(node);
        let heads_from = [first, before, right].into_iter().filter(|node| node.is_some()).map(position).min();
        let tails_to = [last, before, right, left].into_iter().map(position).max();
        self.update(heads_from.unwrap_or(0), tails_to.unwrap_or(0));
    }

    /// After adding an arc, shifts `to` and what depends on it behind `from`. Only the nodes between
    /// the two can be out of order, and both those that shift and those that stay keep their own order.
    fn mend_order(&mut self, from: NodeId, to: NodeId) {
        let low = self.position(to);
        let high = self.position(from);
        if !from.is_some() || !to.is_some() || high < low {
            return;
        }
        self.is_shifted[to] = true;
        self.shifted.push(to);
        let mut free_position = low;
        for position in low + 1..=high {
            let node = self.order[position];
            let Node { route_before, machine_before, .. } = self.nodes[node];
            if self.is_shifted[route_before] | self.is_shifted[machine_before] {
                self.is_shifted[node] = true;
                self.shifted.push(node);
            } else {
                self.order[free_position] = node;
                self.positions[node] = free_position as u32;
                free_position += 1;
            }
        }
        debug_assert!(!self.is_shifted[from], "the move closed a cycle");
        for (position, node) in (free_position..).zip(self.shifted.drain(..)) {
            self.order[position] = node;
            self.positions[node] = position as u32;
            self.is_shifted[node] = false;
        }
    }

    /// Works out the heads from one position on, and the tails up to another.
    pub fn update(&mut self, heads_from: usize, tails_to: usize) {
        // Most of the search's time is spent here. Slices of one length share their bounds checks.
        let nodes = self.nodes.as_slice();
        let ends = &mut self.ends.as_mut_slice()[..nodes.len()];
        let tails = &mut self.tails.as_mut_slice()[..nodes.len()];
        for id in &self.order[heads_from..] {
            let node = &nodes[id.index()];
            let by_route = ends[node.route_before.index()] + node.lag_before;
            ends[id.index()] = by_route.max(ends[node.machine_before.index()]) + node.length;
        }
        for id in self.order[..=tails_to].iter().rev() {
            let node = &nodes[id.index()];
            let by_route = tails[node.route_after.index()] + node.lag_after;
            tails[id.index()] = by_route.max(tails[node.machine_after.index()]) + node.length;
        }
        self.makespan = self.layout.sinks.iter().map(|sink| ends[sink.node.index()] + sink.lag).max().unwrap_or(0);
    }

    /// Puts the order in step with time, which keeps the part of it that a move disturbs short.
    pub fn sort(&mut self) {
        let mut order = std::mem::take(&mut self.order);
        order.sort_by_key(|&node| self.head(node));
        self.order = order;
        self.index_order();
    }

    pub fn index_order(&mut self) {
        for (&node, position) in self.order.iter().zip(0..) {
            self.positions[node] = position;
        }
    }
}
