//! A unit's working time: its machine's open time less its own breakdowns.

use super::hours::Hours;
use crate::model::chance::Outages;
use crate::model::time::{Span, Time};

/// Ends the walk through the breakdowns for a claimed time that is absurdly far off.
const MOST_BREAKDOWNS: u64 = 200_000_000;
/// Ends the walk through a resource's shifts likewise.
const MOST_WEEKS: usize = 10_000;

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

    fn between(&mut self, from: Time, to: Time) -> Time {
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

    /// The working time between two instants in which these pools are all open too.
    pub fn along_with(&mut self, pools: &[&Hours<'_>], from: Time, to: Time) -> Time {
        if pools.is_empty() {
            return self.between(from, to);
        }
        let window = pools.iter().find_map(|pool| pool.week()).unwrap_or(i64::MAX);
        let mut working = Time::ZERO;
        for begin in (from.0..to.0).step_by(window as usize).take(MOST_WEEKS) {
            let end = to.0.min(begin.saturating_add(window));
            let mut edges: Vec<i64> =
                pools.iter().flat_map(|pool| pool.edges(begin, end)).map(|edge| edge.clamp(begin, end)).collect();
            edges.extend([begin, end]);
            edges.sort_unstable();
            edges.dedup();
            // Between two edges, a pool is open all the time or not at all.
            for pair in edges.windows(2).filter(|pair| pools.iter().all(|pool| pool.between(pair[0], pair[1]) > 0)) {
                working += self.between(Time(pair[0]), Time(pair[1]));
            }
        }
        working
    }

    /// The first instant of a span by which there has been so much of that working time, or else its end.
    pub fn first_with(&mut self, pools: &[&Hours<'_>], span: Span, work: Time) -> Time {
        let mut earliest = (span.from + work).min(span.to);
        let mut latest = if self.along_with(pools, span.from, earliest) >= work { earliest } else { span.to };
        while earliest < latest {
            let middle = earliest + (latest - earliest).shared_by(2);
            if self.along_with(pools, span.from, middle) >= work {
                latest = middle;
            } else {
                earliest = middle + Time::TICK;
            }
        }
        latest
    }
}
