//! The moves along one critical path, and the choice of the best.
//!
//! Only a change on a critical path can shorten the schedule, and within a block (the path's operations
//! in a row on one machine) only one that changes its first or last operation, or saves a setup.
//!
//! A critical block is cut into segments, each a run of one lot's sublots or a part of such a run.
//! Segments move as operations do in the N7 neighbourhood: to either end of the block, or from an end
//! into it. They also move next to others of their setup class, and onto other machines.

use lotstream_engine::internal::SetupClass;
use rand::RngExt;

use super::ids::{AssignmentId, LotStepId, NodeId};
use super::layout::GraphTime;
use super::network::{Move, Network, Node, Span};
use super::segment::{Paths, Segment};
use super::tabu_list::{Attribute, TabuList};
use crate::random::Random;

/// How far along a machine a segment looks for others of its class.
const JOIN_REACH: usize = 24;
/// About how many places on other machines are tried for one move.
const PLACES: usize = 4000;

#[derive(Clone, Copy)]
pub(super) enum Neighbour {
    /// Two spans that follow each other on a machine change places.
    Exchange {
        early: Span,
        late: Span,
    },
    Reassign(Move),
}

/// The ends of a block at which a change can shorten the path.
#[derive(Clone, Copy)]
struct OpenEnds {
    front: bool,
    back: bool,
}

/// Buffers that are kept from move to move.
#[derive(Default)]
pub(super) struct Scratch {
    pub path: Vec<NodeId>,
    segments: Vec<Segment>,
}

pub(super) struct Chooser<'a> {
    network: &'a Network,
    tabu_list: &'a TabuList,
    random: &'a mut Random,
    /// A move that promises less than this is taken even if it is tabu.
    record: GraphTime,
    best: Option<Neighbour>,
    best_estimate: GraphTime,
    /// The moves seen with that estimate. The n-th replaces the best with chance 1/n, so all are equally likely.
    ties: u32,
    /// One of the tabu moves, in case all are.
    fallback: Option<Neighbour>,
    tabu_moves: u32,
}

/// Walks back along one of the longest paths, chosen at random.
pub(super) fn critical_path(network: &Network, random: &mut Random, path: &mut Vec<NodeId>) {
    let mut node = NodeId::NONE;
    let mut seen = 0;
    for sink in network.layout.sinks.iter().filter(|sink| network.ends[sink.node] + sink.lag == network.makespan) {
        seen += 1;
        if seen == 1 || random.random_range(0..seen) == 0 {
            node = sink.node;
        }
    }
    path.clear();
    while node.is_some() {
        path.push(node);
        let head = network.head(node);
        let previous = network.nodes[node].machine_before;
        let by_machine = previous.is_some() && network.ends[previous] == head;
        node = if by_machine && (network.ready(node) != head || random.random()) {
            previous
        } else {
            network.nodes[node].route_before
        };
    }
    path.reverse();
}

impl<'a> Chooser<'a> {
    pub fn new(
        network: &'a Network,
        tabu_list: &'a TabuList,
        random: &'a mut Random,
        record: GraphTime,
    ) -> Chooser<'a> {
        Chooser {
            network,
            tabu_list,
            random,
            record,
            best: None,
            best_estimate: GraphTime::MAX,
            ties: 0,
            fallback: None,
            tabu_moves: 0,
        }
    }

    /// With `breaks_runs`, runs may be broken up.
    pub fn choose(mut self, Scratch { path, segments }: &mut Scratch, breaks_runs: bool) -> Option<Neighbour> {
        let network = self.network;
        let layout = &*network.layout;
        let plain_ends = !layout.has_setups && !layout.has_releases_or_assembly;
        // Where there are too many places on other machines, only a sample of the segments tries them.
        let units_for_each_step = layout.assignments.len() / layout.assignments_of_step.len();
        let places_for_each = units_for_each_step * network.nodes.len() / network.first_on_unit.len();
        let reassign_one_in = 1 + path.len() * places_for_each / PLACES;
        let blocks = path.chunk_by(|&a, &b| network.nodes[b].machine_before == a);
        for block in blocks.filter(|block| network.labels[block[0]].unit.is_some()) {
            let first = block[0];
            let last = block[block.len() - 1];
            if block.len() == 1 && !layout.has_setups && !layout.is_flexible {
                continue;
            }
            // Nothing is gained at the start of the first block or the end of the last, when nothing comes before or after.
            let ends =
                OpenEnds { front: !plain_ends || first != path[0], back: !plain_ends || last != path[path.len() - 1] };
            for broken in [false, true].into_iter().take(1 + usize::from(breaks_runs && layout.is_split)) {
                self.cut(first, last, broken, segments);
                self.reorder(segments, ends);
                for &segment in segments.iter() {
                    if layout.has_setups {
                        self.rejoin(segment);
                    }
                    if layout.is_flexible && (reassign_one_in == 1 || self.random.random_range(0..reassign_one_in) == 0)
                    {
                        self.reassign(segment);
                    }
                }
            }
        }
        self.best.or(self.fallback)
    }

    /// Whole runs, which may reach beyond the block; or, if `broken`, the block alone with some runs cut.
    fn cut(&mut self, mut first: NodeId, mut last: NodeId, broken: bool, segments: &mut Vec<Segment>) {
        let network = self.network;
        segments.clear();
        if !network.layout.is_split {
            return segments.extend(network.along(Span { first, last }).map(Segment::single));
        }
        let alike = |a: NodeId, b: NodeId| network.labels[a].lot_step == network.labels[b].lot_step;
        while !broken && alike(first, network.nodes[first].machine_before) {
            first = network.nodes[first].machine_before;
        }
        while !broken && alike(last, network.nodes[last].machine_after) {
            last = network.nodes[last].machine_after;
        }
        for node in network.along(Span { first, last }) {
            match segments.last_mut() {
                Some(segment) if alike(segment.last, node) && !(broken && self.random.random_ratio(1, 3)) => {
                    *segment = segment.join(network, Segment::single(node))
                }
                _ => segments.push(Segment::single(node)),
            }
        }
    }

    /// Whether a segment can go behind `node`, or before it, without closing a cycle.
    #[inline]
    fn can_follow(&self, segment: Segment, node: NodeId) -> bool {
        self.network
            .along(segment.span())
            .all(|moved| !self.network.may_lead(self.network.nodes[moved].route_after, node))
    }

    #[inline]
    fn can_precede(&self, segment: Segment, node: NodeId) -> bool {
        self.network
            .along(segment.span())
            .all(|moved| !self.network.may_lead(node, self.network.nodes[moved].route_before))
    }

    fn reorder(&mut self, segments: &[Segment], ends: OpenEnds) {
        if segments.len() < 2 {
            return;
        }
        if ends.front {
            self.reorder_front(segments);
        }
        // Two segments have only one exchange, which the front has tried.
        if ends.back && (segments.len() > 2 || !ends.front) {
            self.reorder_back(segments, ends);
        }
    }

    /// Tries each segment before the first, and the first behind each.
    #[inline]
    fn reorder_front(&mut self, segments: &[Segment]) {
        let network = self.network;
        let first = segments[0];
        let mut passed = first;
        let mut behind_first = segments[1];
        let mut first_may_go = true;
        for (index, &segment) in segments.iter().enumerate().skip(1) {
            if self.can_precede(segment, first.first) {
                self.exchange(passed, segment);
            }
            passed = passed.join(network, segment);
            first_may_go = first_may_go && self.can_follow(first, segment.last);
            if index > 1 && first_may_go {
                behind_first = behind_first.join(network, segment);
                self.exchange(first, behind_first);
            }
        }
    }

    /// Tries each segment behind the last, and the last before each, but for what the front has tried.
    #[inline]
    fn reorder_back(&mut self, segments: &[Segment], ends: OpenEnds) {
        let network = self.network;
        let count = segments.len();
        let last = segments[count - 1];
        let mut passed = last;
        let mut before_last = segments[count - 2];
        let mut last_may_go = true;
        for index in (usize::from(ends.front)..count - 1).rev() {
            let segment = segments[index];
            if self.can_follow(segment, last.last) {
                self.exchange(segment, passed);
            }
            passed = segment.join(network, passed);
            last_may_go = last_may_go && self.can_precede(last, segment.first);
            if index < count - 2 && last_may_go {
                before_last = segment.join(network, before_last);
                self.exchange(before_last, last);
            }
        }
    }

    /// Moves a segment up to the nearest operation of its class on either side, which saves a setup.
    fn rejoin(&mut self, segment: Segment) {
        let network = self.network;
        if !network.layout.is_split && !network.layout.has_families {
            return;
        }
        let class = network.labels[segment.first].class;
        if let Some(first) = far_end_of_gap(network, segment.first, class, |node| node.machine_before)
            && self.can_precede(segment, first)
        {
            let last = network.nodes[segment.first].machine_before;
            self.exchange(Segment::of(network, Span { first, last }), segment);
        }
        if let Some(last) = far_end_of_gap(network, segment.last, class, |node| node.machine_after)
            && self.can_follow(segment, last)
        {
            let first = network.nodes[segment.last].machine_after;
            self.exchange(segment, Segment::of(network, Span { first, last }));
        }
    }

    /// Offers to put `late` before `early`, for the longest path through the two in their new order.
    #[inline]
    fn exchange(&mut self, early: Segment, late: Segment) {
        let network = self.network;
        let previous = network.nodes[early.first].machine_before;
        let next = network.nodes[late.last].machine_after;
        let paths = late.behind(network, previous).then(early.behind(network, late.last));
        let estimate = paths.longest(network.ends[previous], network.tail_behind(early.last, next));
        if estimate > self.best_estimate {
            return;
        }
        // A lot's sublots keep their order: changing their sizes does what overtaking would.
        // Most overtaking shows where the two meet, which spares a long run of sublots a walk for each of them.
        if network.labels[early.last].lot_step == network.labels[late.first].lot_step {
            return;
        }
        let mut overtakes = false;
        let mut tabu = false;
        reversed_pairs(network, early.span(), late.span(), |was_first, was_second| {
            overtakes |= was_first == was_second;
            tabu |= self.tabu_list.forbids(Attribute::Order { earlier: was_second, later: was_first });
        });
        if !overtakes {
            self.offer(Neighbour::Exchange { early: early.span(), late: late.span() }, estimate, tabu);
        }
    }

    /// Tries every place on the step's other machines that closes no cycle (Mastrolilli and Gambardella).
    fn reassign(&mut self, segment: Segment) {
        let network = self.network;
        let left = network.nodes[segment.first].machine_before;
        let right = network.nodes[segment.last].machine_after;
        // The path through the gap that it leaves stays, wherever it goes.
        let left_behind =
            if left.is_some() && right.is_some() { network.ends[left] + network.tail_behind(left, right) } else { 0 };
        let present = network.labels[segment.first].assignment;
        for assignment in network.assignments_of(segment.first).iter().filter(|&other| other != present) {
            self.insert(segment, assignment, left_behind);
        }
    }

    /// Offers the places for a segment on one other unit.
    #[inline]
    fn insert(&mut self, segment: Segment, assignment: AssignmentId, left_behind: GraphTime) {
        let network = self.network;
        let layout = &*network.layout;
        let unit = layout.assignments[assignment].unit;
        let own_setup = layout.assignments[assignment].setup;
        let run = |node: NodeId| layout.run_time(assignment, network.sizes[network.labels[node].sublot]);
        let later_nodes = network.along(segment.span()).skip(1);
        let rest = later_nodes.fold(Paths::EMPTY, |paths, node| paths.then(Paths::of(network, node, run(node))));
        let first_run = run(segment.first);
        let on_an_empty_unit = Paths::of(network, segment.first, first_run).then(rest).longest(0, 0);
        if on_an_empty_unit.max(left_behind) > self.best_estimate {
            return;
        }
        let tabu = self.tabu_list.forbids(Attribute::Place { lot_step: network.labels[segment.first].lot_step, unit });

        // Nothing is gained by going before an operation that ends before the segment arrives.
        let ready = network.ready(segment.first);
        let mut after = NodeId::NONE;
        let mut before = network.first_on_unit[unit];
        while before.is_some() && network.ends[before] <= ready {
            after = before;
            before = network.nodes[before].machine_after;
        }
        while self.can_follow(segment, after) {
            let setup = if layout.has_setups { network.setup_on(unit, own_setup, after, segment.first) } else { 0 };
            let paths = Paths::of(network, segment.first, setup + first_run).then(rest);
            let estimate =
                paths.longest(network.ends[after], network.tail_behind(segment.last, before)).max(left_behind);
            if estimate <= self.best_estimate && self.can_precede(segment, before) {
                self.offer(Neighbour::Reassign(Move { span: segment.span(), assignment, after }), estimate, tabu);
            }
            // Later places start later still, so none can win if the next cannot even without a setup.
            if !before.is_some() || paths.longest(network.ends[before], 0) - setup > self.best_estimate {
                break;
            }
            after = before;
            before = network.nodes[before].machine_after;
        }
    }

    fn offer(&mut self, neighbour: Neighbour, estimate: GraphTime, tabu: bool) {
        if tabu && estimate >= self.record {
            self.tabu_moves += 1;
            if self.best.is_none() && self.random.random_range(0..self.tabu_moves) == 0 {
                self.fallback = Some(neighbour);
            }
            return;
        }
        self.ties = if estimate < self.best_estimate { 1 } else { self.ties + 1 };
        if self.ties == 1 || self.random.random_range(0..self.ties) == 0 {
            self.best = Some(neighbour);
            self.best_estimate = estimate;
        }
    }
}

/// The last of the operations that lie between `from` and the nearest one of `class` in one direction.
/// `None` if that one is a neighbour already, or out of reach.
#[inline]
fn far_end_of_gap(
    network: &Network,
    from: NodeId,
    class: SetupClass,
    step: impl Fn(&Node) -> NodeId,
) -> Option<NodeId> {
    let mut far = from;
    for _ in 0..JOIN_REACH {
        let next = step(&network.nodes[far]);
        if !next.is_some() {
            break;
        }
        if network.labels[next].class == class {
            return (far != from).then_some(far);
        }
        far = next;
    }
    None
}

/// Visits each two runs whose order an exchange reverses.
#[inline]
pub(super) fn reversed_pairs(network: &Network, early: Span, late: Span, mut visit: impl FnMut(LotStepId, LotStepId)) {
    let runs = |span: Span| {
        let mut previous = LotStepId::NONE;
        let lot_steps = network.along(span).map(|node| network.labels[node].lot_step);
        lot_steps.filter(move |&lot_step| std::mem::replace(&mut previous, lot_step) != lot_step)
    };
    runs(early).for_each(|was_first| runs(late).for_each(|was_second| visit(was_first, was_second)));
}
