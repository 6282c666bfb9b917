//! The event calendar.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::ids::{Id, JobId, MachineId, SublotId, UnitId};
use crate::model::time::Time;

/// Something that will happen. Those of one instant come in the order of this list, then by id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Appointment {
    /// A unit ends its operation, or in a coupled shop perhaps only its setup.
    Finish(UnitId),
    /// A sublot reaches its next step or its kit.
    Arrive(SublotId),
    /// A machine opens or is repaired.
    Wake(MachineId),
    /// A job's assembly ends. Only an observer cares.
    Complete(JobId),
}

/// No appointment is ever moved or cancelled, so a plain heap serves. Each is packed into one
/// integer, of time, kind and id, which compares without branches.
#[derive(Default)]
pub(super) struct Agenda {
    heap: BinaryHeap<Reverse<u128>>,
}

impl Agenda {
    pub fn clear(&mut self) {
        self.heap.clear();
    }

    #[inline]
    pub fn push(&mut self, time: Time, appointment: Appointment) {
        let (kind, index) = match appointment {
            Appointment::Finish(unit) => (0, unit.index()),
            Appointment::Arrive(sublot) => (1, sublot.index()),
            Appointment::Wake(machine) => (2, machine.index()),
            Appointment::Complete(job) => (3, job.index()),
        };
        self.heap.push(Reverse((time.ticks() as u128) << 64 | kind << 32 | index as u128));
    }

    /// [`Time::NEVER`] when nothing is left.
    #[inline]
    pub fn next_time(&self) -> Time {
        self.heap.peek().map_or(Time::NEVER, |Reverse(packed)| Time::from_ticks((packed >> 64) as i64))
    }

    #[inline]
    pub fn pop_at(&mut self, now: Time) -> Option<Appointment> {
        if self.next_time() != now {
            return None;
        }
        let Reverse(packed) = self.heap.pop()?;
        let index = packed as u32 as usize;
        Some(match (packed >> 32) as u32 {
            0 => Appointment::Finish(Id::new(index)),
            1 => Appointment::Arrive(Id::new(index)),
            2 => Appointment::Wake(Id::new(index)),
            _ => Appointment::Complete(Id::new(index)),
        })
    }
}
