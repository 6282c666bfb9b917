//! The event calendar.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::ids::{Id, JobId, MachineId, UnitId};
use crate::model::time::Time;
use crate::simulator::rows::Ticket;

/// Something that will happen. Those of one instant come in the order of this list, then by id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Appointment {
    /// A unit ends its operation, or in a coupled shop perhaps only its setup.
    Finish(UnitId),
    /// A sublot reaches its next step or its kit.
    Arrive(Ticket),
    /// A machine opens or is repaired.
    Wake(MachineId),
    /// A job's assembly ends. Only an observer cares.
    Complete(JobId),
}

/// The limit on operations keeps a ticket well within these.
const ID_BITS: u32 = 62;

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
            Appointment::Finish(unit) => (0, unit.index() as u64),
            Appointment::Arrive(ticket) => (1, ticket.0),
            Appointment::Wake(machine) => (2, machine.index() as u64),
            Appointment::Complete(job) => (3, job.index() as u64),
        };
        self.heap.push(Reverse((time.ticks() as u128) << 64 | kind << ID_BITS | u128::from(index)));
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
        Some(match packed as u64 >> ID_BITS {
            0 => Appointment::Finish(Id::new(index)),
            1 => Appointment::Arrive(Ticket(packed as u64 & ((1 << ID_BITS) - 1))),
            2 => Appointment::Wake(Id::new(index)),
            _ => Appointment::Complete(Id::new(index)),
        })
    }
}
