//! Calendars: nothing starts while its machine is closed, and work that meets a gap pauses.
//!
//! There are three clocks here. *Wall time* is the schedule's. *Shift time* leaves out what lies
//! between the weekly shifts, and *open time* also leaves out holidays and maintenance. Work is a
//! plain length in open time, and each conversion is a binary search, so a long horizon costs nothing.

mod checks;
mod gaps;
mod shifts;

pub use checks::{check_calendar_name, check_calendars, check_down};

use crate::model::clock::Moment;
use crate::model::spec::ShopSpec;
use crate::model::time::{Span, Time};
use gaps::Gaps;

/// The shifts of the week that begins at time 0.
#[derive(Clone, Debug)]
struct Week {
    length: Time,
    open: Time,
    gaps: Gaps,
}

impl Week {
    fn new(length: Time, off_shift: Vec<Span>) -> Week {
        let gaps = Gaps::new(off_shift);
        Week { length, open: gaps.open_before(length), gaps }
    }
}

/// A week that repeats for ever, with holidays and maintenance cut out of it.
#[derive(Clone, Debug, Default)]
pub struct Calendar {
    week: Option<Week>,
    /// In shift time.
    closures: Gaps,
}

impl Calendar {
    /// For whatever names this calendar, and is down at these times.
    pub fn of(spec: &ShopSpec, name: Option<&str>, down: &[(Moment, Moment)]) -> Calendar {
        let mut closed: Vec<Span> =
            down.iter().map(|&(from, to)| Span { from: spec.time(from), to: spec.time(to) }).collect();
        let named = spec.calendars.iter().find(|calendar| Some(calendar.name.as_str()) == name);
        let Some((calendar, clock)) = named.zip(spec.clock()) else { return Calendar::new(None, closed) };
        closed.extend(shifts::holidays(calendar, clock));
        Calendar::new(Some(Week::new(shifts::week_length(clock), shifts::off_shift(calendar, clock))), closed)
    }

    /// The week must have some open time. `closed` is in wall time.
    fn new(week: Option<Week>, closed: Vec<Span>) -> Calendar {
        let weekly = Calendar { week, closures: Gaps::default() };
        let in_shift_time = |time: Time| weekly.shift_time_before(time.max(Time::ZERO));
        let closed = closed.into_iter().map(|span| Span { from: in_shift_time(span.from), to: in_shift_time(span.to) });
        Calendar { closures: Gaps::new(closed.collect()), ..weekly }
    }

    #[inline]
    pub fn never_closes(&self) -> bool {
        self.week.is_none() && self.closures.is_empty()
    }

    #[inline]
    fn shift_time_before(&self, time: Time) -> Time {
        let Some(week) = &self.week else { return time };
        let whole_weeks = time.0 / week.length.0;
        Time(whole_weeks * week.open.0) + week.gaps.open_before(Time(time.0 % week.length.0))
    }

    #[inline]
    fn shift_instant(&self, shift_time: Time) -> Time {
        let Some(week) = &self.week else { return shift_time };
        let whole_weeks = shift_time.0 / week.open.0;
        let in_last_week = week.gaps.instant(Time(shift_time.0 % week.open.0));
        Time(whole_weeks.saturating_mul(week.length.0)).saturating_add(in_last_week)
    }

    /// How much open time lies between 0 and `time`.
    #[inline]
    pub fn open_before(&self, time: Time) -> Time {
        if self.never_closes() { time } else { self.closures.open_before(self.shift_time_before(time)) }
    }

    /// When work begins that has `open` open time before it: after a gap that lies just there.
    #[inline]
    pub fn start_at(&self, open: Time) -> Time {
        if self.never_closes() { open } else { self.shift_instant(self.closures.instant(open)) }
    }

    /// When work ends that began at open time `from` and ends at `to`: before a gap that lies just there.
    #[inline(always)]
    pub fn end_at(&self, from: Time, to: Time) -> Time {
        if self.never_closes() { to } else { self.end_among_gaps(from, to) }
    }

    #[inline]
    fn end_among_gaps(&self, from: Time, to: Time) -> Time {
        if to > from { self.start_at(to - Time::TICK).saturating_add(Time::TICK) } else { self.start_at(to) }
    }

    /// The first open instant from `time` on.
    #[inline]
    pub fn next_open(&self, time: Time) -> Time {
        if self.never_closes() { time } else { self.start_at(self.open_before(time)) }
    }

    /// When `work` is done that may begin at `time`.
    #[inline]
    pub fn finish(&self, time: Time, work: Time) -> Time {
        if self.never_closes() {
            return time + work;
        }
        let from = self.open_before(time);
        self.end_at(from, from + work)
    }

    /// How long it stays open from `time` on: just until `time` if it is closed then.
    pub fn open_until(&self, time: Time) -> Time {
        if self.next_open(time) == time { self.next_closing(time).unwrap_or(Time::NEVER) } else { time }
    }

    /// The first closing after the open instant `time`.
    fn next_closing(&self, time: Time) -> Option<Time> {
        let shift_end = self.week.as_ref().and_then(|week| {
            let week_start = time - Time(time.0 % week.length.0);
            let in_next_week = || week.gaps.spans().next().map(|gap| week.length + gap.from);
            week.gaps.next_after(time - week_start).or_else(in_next_week).map(|offset| week_start + offset)
        });
        let closure = self.closures.next_after(self.shift_time_before(time)).map(|from| self.shift_instant(from));
        shift_end.into_iter().chain(closure).min()
    }

    /// The closed spans from time 0 on, which may be endless.
    pub(crate) fn closed(&self) -> impl Iterator<Item = Span> + '_ {
        let from = |from: Time| Span { from, to: self.next_open(from) };
        let following = move |span: &Span| self.next_closing(span.to).map(from);
        std::iter::successors(Some(from(Time::ZERO)), following).filter(|span| span.from < span.to)
    }

    /// A time from which on every week is the usual one.
    pub fn usual_from(&self) -> Time {
        let last_closure = self.closures.spans().next_back().map_or(Time::ZERO, |gap| self.shift_instant(gap.to));
        last_closure.saturating_add(self.week.as_ref().map_or(Time::ZERO, |week| week.length))
    }

    /// The wall time that a unit of open time takes in a usual week.
    pub fn slowdown(&self) -> f64 {
        self.week.as_ref().map_or(1.0, |week| week.length.0 as f64 / week.open.0 as f64)
    }

    /// The longest that it stays open in a usual week.
    pub fn longest_stretch(&self) -> Time {
        let Some(week) = &self.week else { return Time::NEVER };
        let next_weeks_first = week.gaps.spans().next().map(|gap| gap.from + week.length);
        let closings = week.gaps.spans().skip(1).map(|gap| gap.from).chain(next_weeks_first);
        week.gaps.spans().zip(closings).map(|(gap, closes)| closes - gap.to).max().unwrap_or(Time::NEVER)
    }

    /// When both are open, unless their weeks have nothing in common.
    pub fn intersect(&self, other: &Calendar) -> Option<Calendar> {
        let weeks = || [&self.week, &other.week].into_iter().flatten();
        // All weeks of a shop begin at time 0 and are equally long.
        let week =
            weeks().next().map(|first| Week::new(first.length, weeks().flat_map(|week| week.gaps.spans()).collect()));
        if week.as_ref().is_some_and(|week| week.open == Time::ZERO) {
            return None;
        }
        Some(Calendar::new(week, self.closures_on_the_wall().chain(other.closures_on_the_wall()).collect()))
    }

    fn closures_on_the_wall(&self) -> impl Iterator<Item = Span> + '_ {
        self.closures.spans().map(|gap| Span { from: self.shift_instant(gap.from), to: self.shift_instant(gap.to) })
    }

    /// The longest wait for the next shift.
    pub fn longest_wait(&self) -> Time {
        self.week.as_ref().map_or(Time::ZERO, |week| week.length - week.open)
    }
}
