//! A run of operations on one machine, summed up so that two runs join in constant time.
//!
//! The longest path through a rearranged block is the usual estimate of a move (Balas and
//! Vazacopoulos). With these sums each estimate costs the same however far the move goes.

use super::network::Network;

/// The longest paths through a stretch, by how they enter and leave it.
#[derive(Clone, Copy)]
pub(super) struct Paths {
    /// In and out along the machine.
    across: i32,
    /// In by a route, from time 0, and out along the machine.
    to_exit: i32,
    /// In along the machine, and out by a route to the end of the schedule.
    from_entry: i32,
    /// In and out by routes.
    within: i32,
}

impl Paths {
    pub const EMPTY: Paths = Paths { across: 0, to_exit: 0, from_entry: 0, within: 0 };

    #[inline]
    pub fn of(network: &Network, node: u32, length: i32) -> Paths {
        let (ready, onward) = (network.ready(node), network.onward(node));
        Paths { across: length, to_exit: ready + length, from_entry: length + onward, within: ready + length + onward }
    }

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
    pub fn longest(self, free: i32, tail: i32) -> i32 {
        self.within.max(free + self.from_entry).max(self.to_exit.max(free + self.across) + tail)
    }
}

/// The first operation is kept apart, since its setup depends on what comes before.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub first: u32,
    pub last: u32,
    rest: Paths,
}

impl Stretch {
    #[inline]
    pub fn single(node: u32) -> Stretch {
        Stretch { first: node, last: node, rest: Paths::EMPTY }
    }

    /// With the stretch that follows it on its machine.
    #[inline]
    pub fn join(self, network: &Network, next: Stretch) -> Stretch {
        let head = Paths::of(network, next.first, network.node(next.first).length);
        Stretch { first: self.first, last: next.last, rest: self.rest.then(head.then(next.rest)) }
    }

    #[inline]
    pub fn behind(&self, network: &Network, previous: u32) -> Paths {
        Paths::of(network, self.first, network.node(self.first).run + network.setup(previous, self.first))
            .then(self.rest)
    }
}
