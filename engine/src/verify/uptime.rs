//! A unit's working time: its machine's open time less its own breakdowns.

use super::hours::Hours;
use crate::model::chance::Outages;
use crate::model::time::{Span, Time};

/// Ends the walk through the breakdowns for a claimed time that is absurdly far off.
const MOST_BREAKDOWNS: u64 = 200_000_000;

pub(super) struct Uptime<'a> {
    hours: &'a Hours<'a>,
    /// The first breakdown that may still matter, in open time, and those after it.
    outages: Option<(Span, Outages)>,
    drawn: u64,
}

impl<'a> Uptime<'a> {
    pub fn new(hours: &'a Hours<'a>, outages: Option<Outages>) -> Uptime<'a> {
        Uptime { hours, outages: outages.map(|mut outages| (outages.draw(), outages)), drawn: 0 }
    }

    /// Forgets the breakdowns that ended before `time`, which must not go backwards.
    pub fn advance(&mut self, time: Time) {
        if let Some((next, outages)) = &mut self.outages {
            let open = Time(self.hours.between(0, time.0));
            while next.to <= open && self.drawn < MOST_BREAKDOWNS {
                *next = outages.draw();
                self.drawn += 1;
            }
        }
    }

    pub fn between(&mut self, from: Time, to: Time) -> Time {
        let open = Time(self.hours.between(from.0, to.0));
        let Some((mut next, mut outages)) = self.outages.clone() else { return open };
        let begin = Time(self.hours.between(0, from.0));
        let mut broken = Time::ZERO;
        while next.from < begin + open && self.drawn < MOST_BREAKDOWNS {
            broken += (next.to.min(begin + open) - next.from.max(begin)).max(Time::ZERO);
            next = outages.draw();
            self.drawn += 1;
        }
        open - broken
    }

    pub fn works_at(&mut self, time: Time) -> bool {
        self.between(time, time + Time::TICK) == Time::TICK
    }
}
