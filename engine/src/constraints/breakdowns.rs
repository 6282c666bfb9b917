//! Breakdowns: each unit fails and is repaired, and the work in hand pauses meanwhile.
//!
//! They are drawn ahead of the simulation, though rules never see them. So the end of a piece of
//! work is known when it starts, and no event is ever moved or cancelled.

use crate::model::chance::Outages;
use crate::model::review::{At, Review};
use crate::model::spec::MachineSpec;
use crate::model::time::{Span, Time};

pub fn check(review: &mut Review<'_>, at: impl At, machine: &MachineSpec) {
    if let Some(breakdowns) = &machine.breakdowns {
        let at = || at().field("breakdowns");
        review.interval(at, "between", &breakdowns.between);
        review.distribution(at, "repair", &breakdowns.repair);
    }
}

/// Walks forward through one unit's breakdowns. All times are in its machine's open time.
#[derive(Clone, Debug)]
pub struct Failures {
    outages: Outages,
    next: Span,
}

impl Failures {
    pub fn new(mut outages: Outages) -> Failures {
        Failures { next: outages.draw(), outages }
    }

    /// The first instant from `time` on at which the unit works.
    pub fn repaired(&mut self, time: Time) -> Time {
        while self.next.to <= time {
            self.next = self.outages.draw();
        }
        if self.next.from <= time { self.next.to } else { time }
    }

    /// The breakdown that is next, as of the last question.
    pub fn next(&self) -> Span {
        self.next
    }

    /// When `work` ends that starts at `time`, an instant at which the unit works.
    pub fn finish(&mut self, mut time: Time, mut work: Time) -> Time {
        self.repaired(time);
        while time + work > self.next.from {
            work -= self.next.from - time;
            time = self.next.to;
            self.next = self.outages.draw();
        }
        time + work
    }
}
