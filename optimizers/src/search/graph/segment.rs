//! Neighbouring operations on one machine, summed up so that two segments join in constant time.
//!
//! The longest path through a rearranged block is the usual estimate of a move (Balas and
//! Vazacopoulos). With these sums each estimate costs the same however far the move goes.

use super::ids::NodeId;
use super::layout::GraphTime;
use super::network::{Network, Span};

/// The longest paths through a segment, by how they enter and leave it.
#[derive(Clone, Copy)]
pub(super) struct Paths {
    /// In and out along the machine.
    across: GraphTime,
    /// In by a route, from time 0, and out along the machine.
    to_exit: GraphTime,
    /// In along the machine, and out by a route to the end of the schedule.
    from_entry: GraphTime,
    /// In and out by routes.
    within: GraphTime,
}

impl Paths {
    pub const EMPTY: Paths = Paths { across: 0, to_exit: 0, from_entry: 0, within: 0 };

    #[inline]
    pub fn of(network: &Network, node: NodeId, length: GraphTime) -> Paths {
        let ready = network.ready(node);
        let route_tail = network.route_tail(node);
        Paths {
            across: length,
            to_exit: ready + length,
            from_entry: length + route_tail,
            within: ready + length + route_tail,
        }
    }

    /// A path through both lies in the one, lies in the other, or crosses the machine arc between them.
    #[inline]
    pub fn then(self, next: Paths) -> Paths {
        Paths {
            across: self.across + next.across,
            to_exit: (self.to_exit + next.across).max(next.to_exit),
            from_entry: self.from_entry.max(self.across + next.from_entry),
            within: self.within.max(next.within).max(self.to_exit + next.from_entry),
        }
    }

    /// The longest of all, given when the machine is free before it and the tail behind it.
    #[inline]
    pub fn longest(self, free: GraphTime, tail: GraphTime) -> GraphTime {
        self.within.max(free + self.from_entry).max(self.to_exit.max(free + self.across) + tail)
    }
}

/// The first operation is kept apart, since its setup depends on what comes before.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub first: NodeId,
    pub last: NodeId,
    rest: Paths,
}

impl Segment {
    #[inline]
    pub fn single(node: NodeId) -> Segment {
        Segment { first: node, last: node, rest: Paths::EMPTY }
    }

    pub fn of(network: &Network, span: Span) -> Segment {
        let rest = network.along(span).skip(1).map(Segment::single);
        rest.fold(Segment::single(span.first), |segment, next| segment.join(network, next))
    }

    #[inline]
    pub fn span(&self) -> Span {
        Span { first: self.first, last: self.last }
    }

    /// With the segment that follows it on its machine.
    #[inline]
    pub fn join(self, network: &Network, next: Segment) -> Segment {
        let head = Paths::of(network, next.first, network.nodes[next.first].length);
        Segment { first: self.first, last: next.last, rest: self.rest.then(head.then(next.rest)) }
    }

    /// Its paths if `previous` came before it.
    #[inline]
    pub fn behind(&self, network: &Network, previous: NodeId) -> Paths {
        Paths::of(network, self.first, network.nodes[self.first].run + network.setup(previous, self.first))
            .then(self.rest)
    }
}
