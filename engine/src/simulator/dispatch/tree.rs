//! Long queues under a rule whose order the clock keeps changing.
//!
//! No heap can hold such a queue, but most of it can be ruled out without a look. Each queue is a
//! search tree, sorted by the first of the rule's [`Measures`]. Every node knows the least of each
//! measure below it, from which the rule bounds the priorities there. A decision goes down the more
//! promising side first, and leaves out each subtree whose bound is behind the best so far. The rule's own
//! priority has the last word, so the choice is that of ranking the whole queue.
//!
//! The tree is a treap: a hash of each ticket says how near the root it belongs, which keeps it balanced.

use std::cmp::Reverse;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use slotmap::{SlotMap, new_key_type};

use super::ranking::Ranker;
use crate::model::ids::{Id, JobId, MachineId, SublotId, Table};
use crate::simulator::rows::Ticket;
use crate::simulator::views::priority::ShortKey;
use crate::simulator::views::rule::{Bounds, Measures};

new_key_type! { struct NodeKey; }

type Link = Option<NodeKey>;
/// What an operation is ranked by, the lowest first.
type Rank = (ShortKey, Ticket);

struct Node {
    ticket: Ticket,
    measures: Measures,
    height: u32,
    children: [Link; 2],
    /// Over itself and all below it.
    least: Measures,
    first_ticket: Ticket,
    machine: MachineId,
    /// Its position among its tree's members.
    listed_at: usize,
}

impl Node {
    fn sorts_before(&self, other: &Node) -> bool {
        self.measures[0].total_cmp(&other.measures[0]).then(self.ticket.cmp(&other.ticket)).is_lt()
    }
}

#[derive(Default)]
struct Tree {
    root: Link,
    members: Vec<SublotId>,
}

/// One tree for each machine.
#[derive(Default)]
pub(super) struct Trees {
    trees: Table<MachineId, Tree>,
    nodes: SlotMap<NodeKey, Node>,
    node_of: Table<SublotId, Link>,
    follows_products: bool,
    /// The jobs whose waiting operations have yet to be measured anew.
    started: Vec<JobId>,
}

fn bounds_of(ranker: Ranker<'_>) -> &dyn Bounds {
    ranker.rule.bounds().expect("only a rule with bounds gets trees")
}

impl Trees {
    /// They must be empty.
    pub fn prepare(&mut self, machines: usize, follows_products: bool) {
        self.trees.resize_with(machines, Tree::default);
        self.follows_products = follows_products;
        self.started.clear();
    }

    pub fn is_empty(&self, machine: MachineId) -> bool {
        self.trees[machine].root.is_none()
    }

    pub fn members(&self, machine: MachineId) -> &[SublotId] {
        self.trees.get(machine.index()).map_or(&[], |tree| &tree.members)
    }

    #[inline]
    pub fn note_start(&mut self, job: JobId) {
        if self.follows_products && !self.nodes.is_empty() {
            self.started.push(job);
        }
    }

    pub fn insert(&mut self, ranker: Ranker<'_>, machine: MachineId, sublot: SublotId) {
        let ticket = ranker.state.ticket(sublot);
        let measures = bounds_of(ranker).measures(&ranker.candidate(sublot));
        let key = self.nodes.insert(Node {
            ticket,
            measures,
            height: SplitMix64::seed_from_u64(ticket.0).next_u32(),
            children: [None; 2],
            least: measures,
            first_ticket: ticket,
            machine,
            listed_at: self.trees[machine].members.len(),
        });
        let rows = self.node_of.len().max(sublot.index() + 1);
        self.node_of.resize(rows, None);
        self.node_of[sublot] = Some(key);
        self.trees[machine].members.push(sublot);
        self.trees[machine].root = Some(self.with(self.trees[machine].root, key));
    }

    pub fn remove(&mut self, sublot: SublotId) {
        let key = self.node_of[sublot].take().expect("only what waits in a tree is taken from it");
        let Node { machine, listed_at, .. } = self.nodes[key];
        self.trees[machine].root = self.without(self.trees[machine].root, key);
        self.nodes.remove(key);
        let members = &mut self.trees[machine].members;
        members.swap_remove(listed_at);
        if let Some(moved) = members.get(listed_at).and_then(|&moved| self.node_of[moved]) {
            self.nodes[moved].listed_at = listed_at;
        }
    }

    pub fn pop(&mut self, ranker: Ranker<'_>, machine: MachineId) -> SublotId {
        let sublot = self.first(ranker, machine);
        self.remove(sublot);
        sublot
    }

    /// The first-ranked of a tree that is not empty.
    pub fn first(&mut self, ranker: Ranker<'_>, machine: MachineId) -> SublotId {
        self.measure_anew(ranker);
        let root = self.trees[machine].root.expect("only a queue with work in it is asked");
        let any = self.nodes[root].ticket.sublot();
        let Reverse(best) = ranker.entry(any);
        let mut search = Search { nodes: &self.nodes, ranker, bounds: bounds_of(ranker), any, best };
        search.below(&self.nodes[root]);
        search.best.1.sublot()
    }

    fn measure_anew(&mut self, ranker: Ranker<'_>) {
        while let Some(job) = self.started.pop() {
            for sublot in ranker.state.layout.jobs[job].sublots.iter() {
                if let Some(&Some(key)) = self.node_of.get(sublot.index()) {
                    let machine = self.nodes[key].machine;
                    self.remove(sublot);
                    self.insert(ranker, machine, sublot);
                }
            }
        }
    }

    /// 0 if a node belongs to the left of another, and 1 if to its right.
    fn side(&self, node: NodeKey, of: NodeKey) -> usize {
        usize::from(self.nodes[of].sorts_before(&self.nodes[node]))
    }

    /// Gives a node a child, and sums up what is now below it.
    fn attach(&mut self, parent: NodeKey, side: usize, child: Link) -> NodeKey {
        self.nodes[parent].children[side] = child;
        let Node { measures: mut least, ticket: mut first_ticket, children, .. } = self.nodes[parent];
        for child in children.into_iter().flatten().map(|child| &self.nodes[child]) {
            least = std::array::from_fn(|index| least[index].min(child.least[index]));
            first_ticket = first_ticket.min(child.first_ticket);
        }
        self.nodes[parent].least = least;
        self.nodes[parent].first_ticket = first_ticket;
        parent
    }

    /// Adds a node as a leaf, and rotates it up to its height. Returns the subtree's new top.
    fn with(&mut self, top: Link, new: NodeKey) -> NodeKey {
        let Some(top) = top else { return new };
        let side = self.side(new, top);
        let child = self.with(self.nodes[top].children[side], new);
        if self.nodes[child].height <= self.nodes[top].height {
            return self.attach(top, side, Some(child));
        }
        self.attach(top, side, self.nodes[child].children[1 - side]);
        self.attach(child, 1 - side, Some(top))
    }

    fn without(&mut self, top: Link, old: NodeKey) -> Link {
        let top = top?;
        if top == old {
            let [left, right] = self.nodes[top].children;
            return self.joined(left, right);
        }
        let side = self.side(old, top);
        let child = self.without(self.nodes[top].children[side], old);
        Some(self.attach(top, side, child))
    }

    /// One subtree of two, of which the first sorts wholly before the second.
    fn joined(&mut self, left: Link, right: Link) -> Link {
        let Some((one, other)) = left.zip(right) else { return left.or(right) };
        Some(if self.nodes[one].height >= self.nodes[other].height {
            let child = self.joined(self.nodes[one].children[1], right);
            self.attach(one, 1, child)
        } else {
            let child = self.joined(left, self.nodes[other].children[0]);
            self.attach(other, 0, child)
        })
    }
}

/// One decision.
struct Search<'a> {
    nodes: &'a SlotMap<NodeKey, Node>,
    ranker: Ranker<'a>,
    bounds: &'a dyn Bounds,
    /// Any sublot of the queue, through which the rule sees the clock and the queue.
    any: SublotId,
    best: Rank,
}

impl Search<'_> {
    fn at_best(&self, least: &Measures, ticket: Ticket) -> Rank {
        (self.bounds.at_best(least, &self.ranker.candidate(self.any)).short_key(), ticket)
    }

    fn below(&mut self, node: &Node) {
        let nodes = self.nodes;
        let bounded = |child: Link| {
            child.map(|child| &nodes[child]).map(|child| (self.at_best(&child.least, child.first_ticket), child))
        };
        let mut children = [bounded(node.children[0]), bounded(node.children[1])];
        if let [Some((left, _)), Some((right, _))] = &children
            && right < left
        {
            children.reverse();
        }
        for (bound, child) in children.into_iter().flatten() {
            if bound >= self.best {
                break;
            }
            self.below(child);
            // Asking the rule costs more than the bound, and by now the best is hard to beat.
            if self.at_best(&child.measures, child.ticket) < self.best {
                let Reverse(rank) = self.ranker.entry(child.ticket.sublot());
                self.best = self.best.min(rank);
            }
        }
    }
}
