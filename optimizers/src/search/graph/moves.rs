//! The moves along one critical path, and the choice of the best.
//!
//! A critical block is cut into pieces, each a run of one lot's sublots or a part of such a run.
//! Pieces move as operations do in the N7 neighbourhood: to either end of the block, or from an end
//! into it. They also move next to others of their setup class, and onto other machines.

use lotstream_engine::internal::NONE;
use rand::RngExt;

use super::memory::{Memory, Trait};
use super::network::{Move, Network};
use super::stretch::{Paths, Stretch};
use crate::crew::Random;

/// How far along a machine a piece looks for others of its class.
const JOIN_REACH: usize = 24;
/// About how many places on other machines are tried for one move.
const PLACES: usize = 4000;

#[derive(Clone, Copy)]
pub(super) enum Choice {
    /// Two neighbouring stretches of a machine, each from its first to its last node, change places.
    Exchange([u32; 2], [u32; 2]),
    Elsewhere(Move),
}

/// Buffers that are kept from move to move.
#[derive(Default)]
pub(super) struct Scratch {
    pub path: Vec<u32>,
    pieces: Vec<Stretch>,
}

pub(super) struct Chooser<'a> {
    network: &'a Network,
    memory: &'a Memory,
    random: &'a mut Random,
    /// A move that promises less than this is taken even if it is tabu.
    record: i32,
    best: Option<Choice>,
    least: i32,
    ties: u32,
    /// One of the tabu moves, in case all are.
    fallback: Option<Choice>,
    forbidden: u32,
}

/// Walks back along one of the longest paths, chosen at random.
pub(super) fn critical_path(network: &Network, random: &mut Random, path: &mut Vec<u32>) {
    let (mut node, mut seen) = (0, 0);
    for &(sink, _) in network.layout.sinks.iter().filter(|&&(sink, lag)| network.end(sink) + lag == network.makespan) {
        seen += 1;
        if seen == 1 || random.random_range(0..seen) == 0 {
            node = sink;
        }
    }
    path.clear();
    while node != 0 {
        path.push(node);
        let (head, previous) = (network.head(node), network.node(node).machine_before);
        let by_machine = previous != 0 && network.end(previous) == head;
        node = if by_machine && (network.ready(node) != head || random.random()) {
            previous
        } else {
            network.node(node).route_before
        };
    }
    path.reverse();
}

impl<'a> Chooser<'a> {
    pub fn new(network: &'a Network, memory: &'a Memory, random: &'a mut Random, record: i32) -> Chooser<'a> {
        Chooser { network, memory, random, record, best: None, least: i32::MAX, ties: 0, fallback: None, forbidden: 0 }
    }

    /// With `fine`, runs may be broken up.
    pub fn choose(mut self, Scratch { path, pieces }: &mut Scratch, fine: bool) -> Option<Choice> {
        let (network, layout) = (self.network, &*self.network.layout);
        let plain_ends = !layout.has_setups && !layout.has_releases_or_assembly;
        let places_for_each =
            layout.ways.len() / layout.ways_of.len() * network.nodes.len() / network.first_on_unit.len();
        let reassign_one_in = 1 + path.len() * places_for_each / PLACES;
        for block in path
            .chunk_by(|&a, &b| network.node(b).machine_before == a)
            .filter(|block| network.label(block[0]).unit != NONE)
        {
            let (first, last) = (block[0], block[block.len() - 1]);
            if block.len() == 1 && !layout.has_setups && !layout.is_flexible {
                continue;
            }
            // Nothing is gained at the start of the first block or the end of the last, when nothing comes before or after.
            let ends = [!plain_ends || first != path[0], !plain_ends || last != path[path.len() - 1]];
            for broken in [false, true].into_iter().take(1 + usize::from(fine && layout.is_split)) {
                self.cut(first, last, broken, pieces);
                self.reorder(pieces, ends);
                for &piece in pieces.iter() {
                    if layout.has_setups {
                        self.rejoin(piece);
                    }
                    if layout.is_flexible && (reassign_one_in == 1 || self.random.random_range(0..reassign_one_in) == 0)
                    {
                        self.reassign(piece);
                    }
                }
            }
        }
        self.best.or(self.fallback)
    }

    /// Whole runs, which may reach beyond the block; or, if `broken`, the block alone with some runs cut.
    fn cut(&mut self, mut first: u32, mut last: u32, broken: bool, pieces: &mut Vec<Stretch>) {
        let network = self.network;
        pieces.clear();
        if !network.layout.is_split {
            return pieces.extend(network.span(first, last).map(Stretch::single));
        }
        let alike = |a: u32, b: u32| network.label(a).tag == network.label(b).tag;
        while !broken && alike(first, network.node(first).machine_before) {
            first = network.node(first).machine_before;
        }
        while !broken && alike(last, network.node(last).machine_after) {
            last = network.node(last).machine_after;
        }
        for node in network.span(first, last) {
            match pieces.last_mut() {
                Some(piece) if alike(piece.last, node) && !(broken && self.random.random_ratio(1, 3)) => {
                    *piece = piece.join(network, Stretch::single(node))
                }
                _ => pieces.push(Stretch::single(node)),
            }
        }
    }

    /// Whether a piece can go behind `node`, or before it, without closing a cycle.
    #[inline]
    fn can_follow(&self, piece: Stretch, node: u32) -> bool {
        self.network
            .span(piece.first, piece.last)
            .all(|moved| !self.network.may_lead(self.network.node(moved).route_after, node))
    }

    #[inline]
    fn can_precede(&self, piece: Stretch, node: u32) -> bool {
        self.network
            .span(piece.first, piece.last)
            .all(|moved| !self.network.may_lead(node, self.network.node(moved).route_before))
    }

    fn reorder(&mut self, pieces: &[Stretch], [at_front, at_back]: [bool; 2]) {
        let (network, count) = (self.network, pieces.len());
        if count < 2 {
            return;
        }
        let (first, last) = (pieces[0], pieces[count - 1]);
        if at_front {
            let (mut passed, mut behind_first, mut first_may_go) = (first, pieces[1], true);
            for (index, &piece) in pieces.iter().enumerate().skip(1) {
                if self.can_precede(piece, first.first) {
                    self.exchange(passed, piece);
                }
                passed = passed.join(network, piece);
                first_may_go = first_may_go && self.can_follow(first, piece.last);
                if index > 1 && first_may_go {
                    behind_first = behind_first.join(network, piece);
                    self.exchange(first, behind_first);
                }
            }
        }
        if at_back && (count > 2 || !at_front) {
            let (mut passed, mut before_last, mut last_may_go) = (last, pieces[count - 2], true);
            for (index, &piece) in pieces.iter().enumerate().skip(usize::from(at_front)).rev().skip(1) {
                if self.can_follow(piece, last.last) {
                    self.exchange(piece, passed);
                }
                passed = piece.join(network, passed);
                last_may_go = last_may_go && self.can_precede(last, piece.first);
                if index < count - 2 && last_may_go {
                    before_last = piece.join(network, before_last);
                    self.exchange(before_last, last);
                }
            }
        }
    }

    /// Moves a piece up to the nearest operation of its class on either side, which saves a setup.
    fn rejoin(&mut self, piece: Stretch) {
        let network = self.network;
        let (class, layout) = (network.label(piece.first).class, &*network.layout);
        if !layout.is_split && !layout.has_families {
            return;
        }
        let gap = |from: u32, step: fn(&Network, u32) -> u32| {
            let (near, mut far) = (step(network, from), from);
            for _ in 0..JOIN_REACH {
                match step(network, far) {
                    0 => break,
                    next if network.label(next).class == class => return (far != from).then_some((near, far)),
                    next => far = next,
                }
            }
            None
        };
        let stretch = |first: u32, last: u32| {
            network
                .span(first, last)
                .skip(1)
                .fold(Stretch::single(first), |stretch, node| stretch.join(network, Stretch::single(node)))
        };
        if let Some((near, far)) = gap(piece.first, |network, node| network.node(node).machine_before)
            .filter(|&(_, far)| self.can_precede(piece, far))
        {
            self.exchange(stretch(far, near), piece);
        }
        if let Some((near, far)) = gap(piece.last, |network, node| network.node(node).machine_after)
            .filter(|&(_, far)| self.can_follow(piece, far))
        {
            self.exchange(piece, stretch(near, far));
        }
    }

    #[inline]
    fn exchange(&mut self, early: Stretch, late: Stretch) {
        let network = self.network;
        let (previous, next) = (network.node(early.first).machine_before, network.node(late.last).machine_after);
        let paths = late.behind(network, previous).then(early.behind(network, late.last));
        let estimate = paths.longest(network.end(previous), network.tail_behind(early.last, next));
        if estimate > self.least {
            return;
        }
        let (early, late) = ([early.first, early.last], [late.first, late.last]);
        let (mut overtakes, mut tabu) = (false, false);
        reversed_pairs(network, early, late, |was_first, was_second| {
            overtakes |= was_first == was_second;
            tabu |= self.memory.forbids(Trait::Order(was_second, was_first));
        });
        if !overtakes {
            self.offer(Choice::Exchange(early, late), estimate, tabu);
        }
    }

    /// Tries every place on the step's other machines that closes no cycle (Mastrolilli and Gambardella).
    fn reassign(&mut self, piece: Stretch) {
        let (network, layout) = (self.network, &*self.network.layout);
        let (label, ready) = (network.label(piece.first), network.ready(piece.first));
        let (left, right) = (network.node(piece.first).machine_before, network.node(piece.last).machine_after);
        let left_behind =
            if left != 0 && right != 0 { network.end(left) + network.tail_behind(left, right) } else { 0 };
        for way in layout.ways_of[label.step as usize].clone().filter(|&way| way != label.way) {
            let (unit, own_setup) = (layout.ways[way as usize].unit, layout.ways[way as usize].setup);
            let run = |node: u32| layout.run(way, network.sizes[network.label(node).sublot as usize]);
            let rest = network
                .span(piece.first, piece.last)
                .skip(1)
                .fold(Paths::EMPTY, |paths, node| paths.then(Paths::of(network, node, run(node))));
            let (first_run, tabu) = (run(piece.first), self.memory.forbids(Trait::Place(label.tag, unit)));
            if Paths::of(network, piece.first, first_run).then(rest).longest(0, 0).max(left_behind) > self.least {
                continue;
            }
            let (mut after, mut before) = (0, network.first_on_unit[unit as usize]);
            while before != 0 && network.end(before) <= ready {
                (after, before) = (before, network.node(before).machine_after);
            }
            while self.can_follow(piece, after) {
                let setup = if layout.has_setups { network.setup_on(unit, own_setup, after, piece.first) } else { 0 };
                let paths = Paths::of(network, piece.first, setup + first_run).then(rest);
                let estimate =
                    paths.longest(network.end(after), network.tail_behind(piece.last, before)).max(left_behind);
                if estimate <= self.least && self.can_precede(piece, before) {
                    self.offer(
                        Choice::Elsewhere(Move { first: piece.first, last: piece.last, way, after }),
                        estimate,
                        tabu,
                    );
                }
                if before == 0 || paths.longest(network.end(before), 0) - setup > self.least {
                    break;
                }
                (after, before) = (before, network.node(before).machine_after);
            }
        }
    }

    fn offer(&mut self, choice: Choice, estimate: i32, tabu: bool) {
        if tabu && estimate >= self.record {
            self.forbidden += 1;
            if self.best.is_none() && self.random.random_range(0..self.forbidden) == 0 {
                self.fallback = Some(choice);
            }
            return;
        }
        self.ties = if estimate < self.least { 1 } else { self.ties + 1 };
        if self.ties == 1 || self.random.random_range(0..self.ties) == 0 {
            (self.best, self.least) = (Some(choice), estimate);
        }
    }
}

/// The tags of each two runs whose order an exchange reverses.
#[inline]
pub(super) fn reversed_pairs(network: &Network, early: [u32; 2], late: [u32; 2], mut visit: impl FnMut(u32, u32)) {
    let tags = |[first, last]: [u32; 2]| {
        let mut previous = NONE;
        network
            .span(first, last)
            .map(|node| network.label(node).tag)
            .filter(move |&tag| std::mem::replace(&mut previous, tag) != tag)
    };
    tags(early).for_each(|was_first| tags(late).for_each(|was_second| visit(was_first, was_second)));
}
