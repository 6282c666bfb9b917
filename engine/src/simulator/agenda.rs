//! The event calendar.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Something that will happen. Those of one instant come in the order of this list, then by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Due {
    /// A unit ends its operation.
    Finish(u32),
    /// A sublot ends its transfer.
    Arrive(u32),
    /// A machine opens or is repaired.
    Wake(u32),
    /// A job's assembly ends. Only an observer cares.
    Complete(u32),
}

#[derive(Default)]
pub(super) struct Agenda {
    heap: BinaryHeap<Reverse<u128>>,
}

impl Agenda {
    pub fn clear(&mut self) {
        self.heap.clear();
    }

    #[inline]
    pub fn push(&mut self, time: i64, due: Due) {
        let (kind, index) = match due {
            Due::Finish(index) => (0, index),
            Due::Arrive(index) => (1, index),
            Due::Wake(index) => (2, index),
            Due::Complete(index) => (3, index),
        };
        self.heap.push(Reverse((time as u128) << 64 | kind << 32 | u128::from(index)));
    }

    /// `i64::MAX` when nothing is left.
    #[inline]
    pub fn next_time(&self) -> i64 {
        self.heap.peek().map_or(i64::MAX, |key| (key.0 >> 64) as i64)
    }

    #[inline]
    pub fn pop_at(&mut self, now: i64) -> Option<Due> {
        if self.next_time() != now {
            return None;
        }
        let key = self.heap.pop()?.0;
        Some(match (key >> 32) as u32 {
            0 => Due::Finish(key as u32),
            1 => Due::Arrive(key as u32),
            2 => Due::Wake(key as u32),
            _ => Due::Complete(key as u32),
        })
    }
}
