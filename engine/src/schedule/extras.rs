//! What a run records besides its operations, in shops with resources, buffers, pins or limits on waiting.

use std::fmt;

use crate::model::operation::OperationId;
use crate::model::time::Time;

/// Why a unit stood idle although it had work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WaitReason {
    /// This resource, an index into [`Shop::resources`](crate::Shop::resources), was busy or away.
    Resource(usize),
    /// Its finished sublot had nowhere to go.
    Blocked,
    /// It was kept clear for a pin.
    Pin,
    /// It waited for a fuller load.
    Load,
    /// Its work was held back to keep a `max_wait`.
    MaxWait,
    /// Unbroken work did not fit into the rest of the shift.
    Unbroken,
    /// It was set up ahead, and its sublot had not come.
    Sublot,
    /// Its work was held back to start as late as it can.
    LateStart,
}

impl WaitReason {
    /// The name in results.
    pub fn name(self) -> &'static str {
        match self {
            WaitReason::Resource(_) => "resource",
            WaitReason::Blocked => "blocked",
            WaitReason::Pin => "pin",
            WaitReason::Load => "load",
            WaitReason::MaxWait => "max_wait",
            WaitReason::Unbroken => "unbroken",
            WaitReason::Sublot => "sublot",
            WaitReason::LateStart => "late_start",
        }
    }
}

/// A span in which an operation's unit stood idle: before its setup, between its setup and its run,
/// or blocked after its end. It may include time in which the machine was closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wait {
    /// An index into [`Schedule::operations`](crate::Schedule::operations).
    pub operation: usize,
    /// When it began.
    pub from: Time,
    /// When it ended.
    pub to: Time,
    /// Why.
    pub reason: WaitReason,
}

/// A span in which an operation held some of a resource. That of a load is in its first operation's name.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Booking {
    /// An index into [`Schedule::operations`](crate::Schedule::operations).
    pub operation: usize,
    /// An index into [`Shop::resources`](crate::Shop::resources).
    pub resource: usize,
    /// How much of it.
    pub count: f64,
    /// When it was taken.
    pub from: Time,
    /// When it was given back.
    pub to: Time,
    /// Its position among the operation's needs.
    pub(crate) need: usize,
}

/// A limit that an operation did not keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BrokenLimit {
    /// Its run started too long after the step before it.
    #[non_exhaustive]
    MaxWait {
        /// An index into [`Schedule::operations`](crate::Schedule::operations).
        operation: usize,
        /// The limit.
        allowed: Time,
        /// The wait.
        waited: Time,
    },
    /// It began after the time that it is pinned to, or other work came between it and its pin's next sublot.
    #[non_exhaustive]
    Pin {
        /// An index into [`Schedule::operations`](crate::Schedule::operations).
        operation: usize,
        /// The pin's time.
        at: Time,
    },
}

impl BrokenLimit {
    /// An index into [`Schedule::operations`](crate::Schedule::operations).
    pub fn operation(&self) -> usize {
        let (BrokenLimit::MaxWait { operation, .. } | BrokenLimit::Pin { operation, .. }) = *self;
        operation
    }
}

/// The standstill in which a simulation ended. It displays as a sentence that names its ring.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deadlock {
    /// When the last work ended.
    pub time: Time,
    /// The number of operations that were never done.
    pub undone: usize,
    /// Operations of which each waits for what the next one holds, and the last for the first.
    pub ring: Vec<OperationId>,
    pub(crate) message: String,
}

impl fmt::Display for Deadlock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    pub waits: Vec<Wait>,
    pub bookings: Vec<Booking>,
    pub broken: Vec<BrokenLimit>,
    pub deadlock: Option<Deadlock>,
}

impl Extras {
    pub fn clear(&mut self) {
        self.waits.clear();
        self.bookings.clear();
        self.broken.clear();
        self.deadlock = None;
    }

    /// A deadlock counts for more than any number of broken limits.
    pub fn faults(&self) -> usize {
        self.broken.len() + self.deadlock.as_ref().map_or(0, |deadlock| u32::MAX as usize / 2 + deadlock.undone)
    }

    /// Follows the operations to their new positions, and sorts each list by them.
    pub fn renumber(&mut self, moved_to: impl Fn(usize) -> usize) {
        let of_waits = self.waits.iter_mut().map(|wait| &mut wait.operation);
        let of_bookings = self.bookings.iter_mut().map(|booking| &mut booking.operation);
        let of_limits = self
            .broken
            .iter_mut()
            .map(|(BrokenLimit::MaxWait { operation, .. } | BrokenLimit::Pin { operation, .. })| operation);
        for operation in of_waits.chain(of_bookings).chain(of_limits) {
            *operation = moved_to(*operation);
        }
        self.waits.sort_by_key(|wait| (wait.operation, wait.from));
        self.bookings.sort_by_key(|booking| (booking.operation, booking.need));
        self.broken.sort_by_key(BrokenLimit::operation);
    }
}
