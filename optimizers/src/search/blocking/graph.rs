//! One plan: the sequence of stays on each unit, and the times that follow from it.
//!
//! Two arcs lead to a stay. One comes from its sublot's previous stay, and has that stay's length. The
//! other has no length, and comes from the stay whose start clears the unit. A cycle of arcs of the second
//! kind is a ring of sublots that all move at one instant. Any other cycle is a deadlock.

use lotstream_engine::internal::Table;
use lotstream_engine::{Time, Turn};

use super::model::{Chain, ChainId, Model, SeatId, StayId};

/// Stands for a start or a tail that has not been worked out.
pub(super) const UNKNOWN: Time = Time::from_ticks(-1);
/// Stands for one that waits for what is being worked out. To meet it again is to have found a cycle.
pub(super) const PENDING: Time = Time::from_ticks(-2);

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub start: Time,
    /// The longest path from its start to the end of the plan.
    pub tail: Time,
    pub length: Time,
    /// Its neighbours on its unit. They keep their values when it is taken out.
    pub before: StayId,
    pub after: StayId,
    pub seat: SeatId,
}

impl Node {
    #[inline(always)]
    pub fn has_start(&self) -> bool {
        self.start >= Time::ZERO
    }
}

#[derive(Clone)]
pub(super) struct Graph<'a> {
    pub model: &'a Model,
    pub nodes: Table<StayId, Node>,
    is_in: Table<ChainId, bool>,
    /// The stays whose starts have been worked out, so that they can be forgotten again.
    trail: Vec<StayId>,
}

impl<'a> Graph<'a> {
    /// Each operation goes last on its seat's unit. The graph may then hold a deadlock.
    pub fn new(model: &'a Model, order: impl Iterator<Item = (StayId, SeatId)>) -> Graph<'a> {
        let nodes = model.stays.iter().map(|stay| Node { length: stay.length, ..Node::default() }).collect();
        let mut graph = Graph { model, nodes, is_in: Table::filled(true, model.chains.len()), trail: Vec::new() };
        model.chains.iter().for_each(|&chain| graph.set_starts(chain, UNKNOWN));
        let mut last_on_unit = Table::filled(None, model.units);
        for (stay, seat) in order {
            let unit = model.seats[seat].unit;
            let before = last_on_unit[unit].replace(stay);
            graph.link(stay, seat, before.unwrap_or(StayId::head_of(unit)));
        }
        graph
    }

    /// Takes over another plan of the same model, and keeps its own memory.
    pub fn copy_from(&mut self, other: &Graph<'a>) {
        self.nodes.clone_from(&other.nodes);
        self.is_in.clone_from(&other.is_in);
    }

    pub fn set_starts(&mut self, chain: Chain, start: Time) {
        self.nodes[chain].iter_mut().for_each(|node| node.start = start);
    }

    /// Puts a stay on a seat's unit, right behind `before`.
    #[inline]
    pub fn link(&mut self, stay: StayId, seat: SeatId, before: StayId) {
        let after = std::mem::replace(&mut self.nodes[before].after, stay);
        if after != StayId::NONE {
            self.nodes[after].before = stay;
        }
        let node = &mut self.nodes[stay];
        *node = Node { before, after, seat, length: self.model.seats[seat].length, ..*node };
    }

    #[inline]
    pub fn unlink(&mut self, stay: StayId) {
        let Node { before, after, .. } = self.nodes[stay];
        self.nodes[before].after = after;
        if after != StayId::NONE {
            self.nodes[after].before = before;
        }
    }

    /// This never causes a deadlock: each new arc stands for a path that was there before.
    pub fn take_out(&mut self, chain: ChainId) {
        // From the last to the first, so that each stay remembers the place at which it can go back.
        for stay in self.model.chains[chain].iter().rev() {
            if !self.model.stays[stay].seats.is_empty() {
                self.unlink(stay);
            }
        }
        self.is_in[chain] = false;
    }

    /// `places` has a seat and the stay to follow for each stay of the chain.
    pub fn put_in(&mut self, chain: ChainId, places: &[(SeatId, StayId)]) {
        for (stay, &(seat, before)) in self.model.chains[chain].iter().zip(places) {
            if !self.model.stays[stay].seats.is_empty() {
                self.link(stay, seat, before);
            }
        }
        self.is_in[chain] = true;
    }

    /// The stay whose start clears the unit for this one.
    #[inline(always)]
    pub fn cleared_by(&self, stay: StayId) -> StayId {
        self.nodes[stay].before.next()
    }

    /// When the sublot can begin this stay, by its route alone.
    #[inline(always)]
    pub fn ready(&self, stay: StayId) -> Time {
        let previous = &self.nodes[stay.previous()];
        previous.start + previous.length
    }

    /// Works out the start of a stay and of all that lead to it. Returns false if one of them is
    /// pending, which leaves others pending until they are forgotten.
    #[inline]
    pub fn find_start(&mut self, stay: StayId) -> bool {
        match self.nodes[stay].start {
            UNKNOWN => self.work_out_start(stay),
            start => start != PENDING,
        }
    }

    fn work_out_start(&mut self, stay: StayId) -> bool {
        // Each stay has one arc without length, so those arcs form a line that ends or closes a ring.
        let first = self.trail.len();
        let mut end_of_line = stay;
        while self.nodes[end_of_line].start == UNKNOWN {
            self.trail.push(end_of_line);
            self.nodes[end_of_line].start = PENDING;
            end_of_line = self.cleared_by(end_of_line);
        }
        let line = first..self.trail.len();
        let is_ring = end_of_line == stay;
        let mut start = if is_ring { Time::ZERO } else { self.nodes[end_of_line].start };
        if start == PENDING {
            return false;
        }
        for index in line.clone().rev() {
            let member = self.trail[index];
            if !self.find_start(member.previous()) {
                return false;
            }
            start = start.max(self.ready(member));
            if !is_ring {
                self.nodes[member].start = start;
            }
        }
        if is_ring {
            self.trail[line].iter().for_each(|&member| self.nodes[member].start = start);
        }
        true
    }

    /// A point to which [`forget_starts`](Self::forget_starts) can go back.
    #[inline]
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    #[inline]
    pub fn forget_starts(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|stay| self.nodes[stay].start = UNKNOWN);
    }

    /// Reads the graph with all its starts worked out, unless it holds a deadlock. All chains must be in.
    pub fn with_starts<T>(&mut self, read: impl FnOnce(&Graph<'a>) -> T) -> Option<T> {
        let is_feasible = self.model.chains.iter().all(|chain| self.find_start(chain.end.previous()));
        let result = is_feasible.then(|| read(self));
        self.forget_starts(0);
        result
    }

    /// Works out the tails of the chains that are in, and returns their makespan. There must be no deadlock.
    pub fn find_tails(&mut self) -> Time {
        let chains = &self.model.chains;
        chains.iter().for_each(|&chain| self.nodes[chain].iter_mut().for_each(|node| node.tail = UNKNOWN));
        let mut makespan = Time::ZERO;
        for (id, chain) in chains.entries() {
            if self.is_in[id] {
                makespan = makespan.max(self.ready(chain.start) + self.find_tail(chain.start));
            }
        }
        makespan
    }

    #[inline]
    fn find_tail(&mut self, stay: StayId) -> Time {
        if self.nodes[stay].tail == UNKNOWN {
            self.work_out_tail(stay);
        }
        self.nodes[stay].tail
    }

    /// The mirror image of [`work_out_start`](Self::work_out_start).
    fn work_out_tail(&mut self, stay: StayId) {
        let first = self.trail.len();
        let mut end_of_line = stay;
        while self.nodes[end_of_line].tail == UNKNOWN {
            self.trail.push(end_of_line);
            self.nodes[end_of_line].tail = PENDING;
            end_of_line = self.nodes[end_of_line.previous()].after;
        }
        let is_ring = end_of_line == stay;
        let mut tail = if is_ring { Time::ZERO } else { self.nodes[end_of_line].tail };
        for index in (first..self.trail.len()).rev() {
            let member = self.trail[index];
            tail = tail.max(self.nodes[member].length + self.find_tail(member.next()));
            self.nodes[member].tail = tail;
        }
        if is_ring {
            self.trail[first..].iter().for_each(|&member| self.nodes[member].tail = tail);
        }
        self.trail.truncate(first);
    }

    /// The plan in the engine's terms, unless it holds a deadlock.
    pub fn order(&mut self) -> Option<Vec<Turn>> {
        self.with_starts(|graph| {
            let mut operations = graph.model.operations.clone();
            operations.sort_by_key(|&stay| graph.nodes[stay].start);
            operations.iter().map(|&stay| graph.model.seats[graph.nodes[stay].seat].turn).collect()
        })
    }
}
