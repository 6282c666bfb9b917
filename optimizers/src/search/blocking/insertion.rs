//! The best places for one route in a plan that lacks it, by branch and bound.
//!
//! The search goes along the route, and tries each stay in each gap of its unit's sequence. It works out
//! the starts only of what must come before the stays placed so far, so those starts are final. A gap
//! before such a stay would be a deadlock, and so would a gap that waits for a stay that is not placed yet.
//!
//! It minimizes the longest path through the route, and with that the makespan. Such a path leaves the
//! route for the last time at some stay's start, and goes on as it did without the route. So the tails
//! of the plan without the route give its length exactly, and give a bound at every stay on the way.

use std::ops::RangeInclusive;

use lotstream_engine::Time;
use lotstream_engine::internal::{Id, Table, UnitId};
use rand::RngExt;

use super::graph::{Graph, PENDING, UNKNOWN};
use super::model::{Chain, ChainId, Model, SeatId, StayId};
use crate::random::Random;

/// A gap is passed over once in so many times, so that the same plan does not always give the same places.
const SKIP_ONE_IN: u32 = 100;
/// With many units and buffers the tree can be vast. It is left after so much work, with the best so far.
/// Work is counted in starts worked out.
const MOST_WORK: usize = 400_000;
const WORK_OF_A_SEAT: usize = 10;

/// What the places must meet.
pub(super) struct Demands {
    /// Every path through the route must be shorter.
    pub limit: Time,
    /// When its first operation may start.
    pub window: RangeInclusive<Time>,
    /// Whether they must differ from those that it was taken from. It must be the last that was taken out.
    pub must_move: bool,
}

/// How the search last went through a gap.
#[derive(Clone, Copy, Default)]
struct Passage {
    stay: StayId,
    start: Time,
    path: Time,
}

/// Memory that is kept from one insertion to the next.
#[derive(Clone)]
pub(super) struct Inserter {
    /// For each unit, a stay near the last one whose start is known.
    cursors: Table<UnitId, StayId>,
    /// For the gap behind each stay.
    passages: Table<StayId, Passage>,
    old_places: Vec<(SeatId, StayId)>,
    best_places: Vec<(SeatId, StayId)>,
}

impl Inserter {
    pub fn new(model: &Model) -> Inserter {
        let cursors = Table::filled(StayId::NONE, model.units);
        Inserter { cursors, passages: Table::default(), old_places: Vec::new(), best_places: Vec::new() }
    }

    /// Returns the new makespan, or `None` if it found no places, and the chain is still out.
    pub fn insert(
        &mut self,
        graph: &mut Graph<'_>,
        id: ChainId,
        demands: Demands,
        random: &mut Random,
    ) -> Option<Time> {
        let chain = graph.model.chains[id];
        let makespan_without = graph.find_tails();
        self.cursors.ids().for_each(|unit| self.cursors[unit] = StayId::head_of(unit));
        self.passages.refill(graph.nodes.len(), Passage::default());
        self.best_places.clear();
        self.old_places.clear();
        if demands.must_move {
            self.old_places.extend(places(graph, chain));
        }

        graph.set_starts(chain, PENDING);
        let mut search = Search { graph, memory: self, random, chain, demands, work: 0 };
        search.place(chain.start, Time::ZERO);
        let longest_path = search.demands.limit;
        graph.set_starts(chain, UNKNOWN);

        if self.best_places.is_empty() {
            return None;
        }
        graph.put_in(id, &self.best_places);
        Some(makespan_without.max(longest_path))
    }
}

fn places<'a>(graph: &'a Graph<'_>, chain: Chain) -> impl Iterator<Item = (SeatId, StayId)> + 'a {
    graph.nodes[chain].iter().map(|node| (node.seat, node.before))
}

struct Search<'a, 'model> {
    graph: &'a mut Graph<'model>,
    memory: &'a mut Inserter,
    random: &'a mut Random,
    chain: Chain,
    /// Their limit falls to the longest path of the best places so far.
    demands: Demands,
    work: usize,
}

/// A stay that is to be placed on one seat.
#[derive(Clone, Copy)]
struct Branch {
    stay: StayId,
    seat: SeatId,
    /// The longest path that leaves the route before this stay.
    path: Time,
    /// The least time from its start to the end of the plan, whichever gap it takes.
    least_tail: Time,
}

impl Search<'_, '_> {
    /// Places this stay and all after it. `path` is the longest that leaves the route before it.
    fn place(&mut self, stay: StayId, path: Time) {
        let row = self.graph.model.stays[stay];
        // Its start clears the previous unit for the next sublot there.
        let follower = self.graph.nodes[stay.previous()].after;
        let least_tail = self.graph.nodes[follower].tail.max(row.rest);
        let ready = self.graph.ready(stay);
        let path = path.max(ready + least_tail);
        if path >= self.demands.limit {
            return;
        }
        if stay.next() == self.chain.end {
            self.record(path);
        } else if row.seats.is_empty() {
            self.graph.nodes[stay].start = ready;
            self.place(stay.next(), path);
            self.graph.nodes[stay].start = PENDING;
        } else {
            // Among seats that are equally good the first wins, so each must have its chance to be first.
            let count = row.seats.len();
            let offset = if count > 1 { self.random.random_range(0..count) } else { 0 };
            for position in (offset..count).chain(0..offset) {
                self.work += WORK_OF_A_SEAT;
                if self.work > MOST_WORK {
                    return;
                }
                self.try_gaps(Branch { stay, seat: row.seats.start.plus(position), path, least_tail });
            }
        }
    }

    fn record(&mut self, path: Time) {
        if places(self.graph, self.chain).eq(self.memory.old_places.iter().copied()) {
            return;
        }
        self.demands.limit = path;
        self.memory.best_places.clear();
        self.memory.best_places.extend(places(self.graph, self.chain));
    }

    /// Goes along a unit's sequence from the first gap that is open, until all later ones must fail.
    fn try_gaps(&mut self, branch: Branch) {
        let seat = self.graph.model.seats[branch.seat];
        let ready = self.graph.ready(branch.stay);
        let mark = self.graph.mark();
        let first = self.last_started(seat.unit);
        let mut before = first;
        loop {
            let after = self.graph.nodes[before].after;
            let tail_by_unit = seat.length + self.graph.nodes[after].tail;
            let may_fit = ready + tail_by_unit < self.demands.limit;
            let is_hopeless = may_fit && !self.try_gap(branch, before, tail_by_unit);
            if is_hopeless || after == StayId::NONE || self.work > MOST_WORK {
                break;
            }
            before = after;
        }
        self.work += self.graph.mark() - mark;
        self.graph.forget_starts(mark);
        self.graph.nodes[branch.stay].start = PENDING;
        self.memory.cursors[seat.unit] = first;
    }

    fn last_started(&mut self, unit: UnitId) -> StayId {
        let nodes = &self.graph.nodes;
        let mut stay = self.memory.cursors[unit];
        while !nodes[stay].has_start() {
            stay = nodes[stay].before;
        }
        while nodes[stay].after != StayId::NONE && nodes[nodes[stay].after].has_start() {
            stay = nodes[stay].after;
        }
        stay
    }

    /// Tries the gap behind `before`. Returns whether a later gap can still do.
    #[inline]
    fn try_gap(&mut self, branch: Branch, before: StayId, tail_by_unit: Time) -> bool {
        let Branch { stay, seat, path, least_tail } = branch;
        let clearer = before.next();
        if self.closes_ring(stay, clearer) {
            self.graph.link(stay, seat, before);
            self.graph.nodes[stay].start = UNKNOWN;
            if self.graph.find_start(stay) {
                self.go_on(stay, path.max(self.graph.nodes[stay].start + least_tail.max(tail_by_unit)));
            }
            self.graph.unlink(stay);
            return false;
        }
        if !self.graph.find_start(clearer) {
            return false;
        }
        let start = self.graph.ready(stay).max(self.graph.nodes[clearer].start);
        let is_first = stay == self.chain.start;
        if start + least_tail >= self.demands.limit || is_first && start > *self.demands.window.end() {
            return false;
        }
        // If the gap's two sides swap places, the later one has just got its start, and nothing fits between them.
        let after = self.graph.nodes[before].after;
        let is_open = after == StayId::NONE || !self.graph.nodes[after].has_start();
        let path = path.max(start + least_tail.max(tail_by_unit));
        if is_open && start >= *self.demands.window.start() && self.is_promising(before, Passage { stay, start, path })
        {
            self.graph.link(stay, seat, before);
            self.graph.nodes[stay].start = start;
            self.go_on(stay, path);
            self.graph.nodes[stay].start = PENDING;
            self.graph.unlink(stay);
        }
        true
    }

    /// Whether `clearer` waits for `stay` along arcs without length.
    #[inline]
    fn closes_ring(&self, stay: StayId, clearer: StayId) -> bool {
        let mut member = clearer;
        while self.graph.nodes[member].start == UNKNOWN {
            member = self.graph.cleared_by(member);
            if member == clearer {
                break;
            }
        }
        member == stay
    }

    /// A way to a gap that is no sooner and no shorter than the last one is dropped. It may have delayed
    /// other sublots less, so this can miss the best places, but it keeps the tree small.
    #[inline]
    fn is_promising(&mut self, before: StayId, passage: Passage) -> bool {
        let last = &mut self.memory.passages[before];
        let is_better = last.stay != passage.stay || passage.start < last.start || passage.path < last.path;
        if is_better {
            *last = passage;
        }
        is_better
    }

    /// Goes on behind a stay that is linked and has its start.
    #[inline]
    fn go_on(&mut self, stay: StayId, path: Time) {
        if path < self.demands.limit && self.random.random_range(0..SKIP_ONE_IN) != 0 {
            self.place(stay.next(), path);
        }
    }
}
