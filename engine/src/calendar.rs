//! When a machine is open. Every query is a binary search, so a long horizon costs nothing.

use jiff::civil::{self, Date};
use rustc_hash::FxHashSet;

use crate::clock::Clock;
use crate::spec::{CalendarSpec, ShiftSpec};

const DAY: i64 = 86_400;

/// A half-open stretch of time.
pub(crate) type Span = (i64, i64);

/// Sorts the spans, drops the empty ones and joins those that touch.
pub(crate) fn merge(mut spans: Vec<Span>) -> Vec<Span> {
    spans.retain(|(from, to)| from < to);
    spans.sort_unstable();
    spans.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1;
        if touches {
            kept.1 = kept.1.max(next.1);
        }
        touches
    });
    spans
}

/// Closed spans cut out of a line of time, and the map between the line and its open time.
#[derive(Clone, Debug, Default)]
struct Gaps(Vec<Gap>);

#[derive(Clone, Copy, Debug)]
struct Gap {
    from: i64,
    to: i64,
    open_before: i64,
}

impl Gaps {
    fn new(spans: Vec<Span>) -> Gaps {
        let mut closed = 0;
        let gap = |(from, to): Span| {
            let open_before = from - closed;
            closed += to - from;
            Gap { from, to, open_before }
        };
        Gaps(merge(spans).into_iter().map(gap).collect())
    }

    fn open_before(&self, time: i64) -> i64 {
        match self.0[..self.0.partition_point(|gap| gap.from <= time)].last() {
            Some(gap) => gap.open_before + (time - gap.to).max(0),
            None => time,
        }
    }

    /// The open instant that has `open` open time before it.
    fn instant(&self, open: i64) -> i64 {
        match self.0[..self.0.partition_point(|gap| gap.open_before <= open)].last() {
            Some(gap) => gap.to + (open - gap.open_before),
            None => open,
        }
    }

    fn next_after(&self, time: i64) -> Option<i64> {
        self.0.get(self.0.partition_point(|gap| gap.from <= time)).map(|gap| gap.from)
    }
}

/// The shifts of the week that begins at time 0.
#[derive(Clone, Debug)]
struct Week {
    length: i64,
    open: i64,
    gaps: Gaps,
}

/// A week that repeats for ever, with holidays and maintenance cut out of its open time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Calendar {
    week: Option<Week>,
    closures: Gaps,
}

/// The seconds after the midnight of its day at which a shift begins and ends.
fn shift_seconds(shift: &ShiftSpec) -> Span {
    let seconds = |time: civil::Time| time.duration_since(civil::Time::midnight()).as_secs();
    let (from, to) = (seconds(shift.from), seconds(shift.to));
    (from, if to > from { to } else { to + DAY })
}

/// The shifts that begin on the day that is `day` days after the start's.
fn shifts_on(spec: &CalendarSpec, clock: Clock, day: i64) -> impl Iterator<Item = Span> {
    let weekday = clock.start.weekday().wrapping_add(day);
    let midnight = day * DAY - clock.start.time().duration_since(civil::Time::midnight()).as_secs();
    let on_that_day = spec.shifts.iter().filter(move |shift| shift.days.contains(&weekday));
    on_that_day
        .map(shift_seconds)
        .map(move |(from, to)| (clock.unit.ticks(midnight + from), clock.unit.ticks(midnight + to)))
}

/// The parts of `span` that none of the merged `others` covers.
fn uncovered((mut from, to): Span, others: &[Span]) -> Vec<Span> {
    let mut rest = Vec::new();
    for other in others {
        rest.push((from, other.0.min(to)));
        from = from.max(other.1);
    }
    rest.push((from, to));
    merge(rest)
}

impl Calendar {
    /// The shifts must open at least once a week.
    pub(crate) fn new(shifts: Option<(&CalendarSpec, Clock)>, mut closed: Vec<Span>) -> Calendar {
        let mut calendar = Calendar::default();
        if let Some((spec, clock)) = shifts {
            let length = clock.unit.ticks(7 * DAY);
            let worked = merge((-1..=7).flat_map(|day| shifts_on(spec, clock, day)).collect());
            let gaps = Gaps::new(uncovered((0, length), &worked));
            calendar.week = Some(Week { length, open: gaps.open_before(length), gaps });

            let day_of = |date: &Date| date.duration_since(clock.start.date()).as_secs() / DAY;
            let holidays: FxHashSet<i64> = spec.holidays.iter().map(day_of).collect();
            for &day in &holidays {
                let neighbours = [day - 1, day + 1].into_iter().filter(|day| !holidays.contains(day));
                let still_worked = merge(neighbours.flat_map(|day| shifts_on(spec, clock, day)).collect());
                closed.extend(shifts_on(spec, clock, day).flat_map(|shift| uncovered(shift, &still_worked)));
            }
        }
        let in_shift_time = |time: i64| calendar.shift_time_before(time.max(0));
        let closed = closed.into_iter().map(|(from, to)| (in_shift_time(from), in_shift_time(to))).collect();
        calendar.closures = Gaps::new(closed);
        calendar
    }

    pub(crate) fn never_closes(&self) -> bool {
        self.week.is_none() && self.closures.0.is_empty()
    }

    fn shift_time_before(&self, time: i64) -> i64 {
        match &self.week {
            Some(week) => time / week.length * week.open + week.gaps.open_before(time % week.length),
            None => time,
        }
    }

    fn shift_instant(&self, shift_time: i64) -> i64 {
        match &self.week {
            Some(week) => (shift_time / week.open)
                .saturating_mul(week.length)
                .saturating_add(week.gaps.instant(shift_time % week.open)),
            None => shift_time,
        }
    }

    /// How much open time lies between 0 and `time`.
    #[inline]
    pub(crate) fn open_before(&self, time: i64) -> i64 {
        self.closures.open_before(self.shift_time_before(time))
    }

    /// When work begins that has `open` open time before it: after a gap that lies just there.
    #[inline]
    pub(crate) fn start_at(&self, open: i64) -> i64 {
        self.shift_instant(self.closures.instant(open))
    }

    /// When work ends that began at open time `from` and ends at `to`: before a gap that lies just there.
    #[inline]
    pub(crate) fn end_at(&self, from: i64, to: i64) -> i64 {
        if to > from { self.start_at(to - 1).saturating_add(1) } else { self.start_at(to) }
    }

    pub(crate) fn next_open(&self, time: i64) -> i64 {
        self.start_at(self.open_before(time))
    }

    /// When `work` is done that may begin at `time`.
    pub(crate) fn finish(&self, time: i64, work: i64) -> i64 {
        if self.never_closes() {
            return time + work;
        }
        let from = self.open_before(time);
        self.end_at(from, from + work)
    }

    /// How long it stays open from `time` on: just until `time` if it is closed then.
    pub(crate) fn open_until(&self, time: i64) -> i64 {
        if self.next_open(time) == time { self.next_closing(time).unwrap_or(i64::MAX) } else { time }
    }

    /// The first closing after the open instant `time`.
    fn next_closing(&self, time: i64) -> Option<i64> {
        let shift_end = self.week.as_ref().and_then(|week| {
            let monday = time - time % week.length;
            let next_week = || week.gaps.0.first().map(|gap| week.length + gap.from);
            week.gaps.next_after(time - monday).or_else(next_week).map(|offset| monday + offset)
        });
        let closure = self.closures.next_after(self.shift_time_before(time)).map(|from| self.shift_instant(from));
        shift_end.into_iter().chain(closure).min()
    }

    /// The closed spans from time 0 on, which may be endless.
    pub(crate) fn closed(&self) -> impl Iterator<Item = Span> + '_ {
        let following = |&(_, reopens): &Span| self.next_closing(reopens).map(|from| (from, self.next_open(from)));
        std::iter::successors(Some((0, self.next_open(0))), following).filter(|(from, to)| from < to)
    }

    /// The end of the last holiday or maintenance, and the wall time that a unit of open time takes after it.
    pub(crate) fn stretch(&self) -> (i64, f64) {
        let last = self.closures.0.last().map_or(0, |gap| self.shift_instant(gap.to));
        match &self.week {
            Some(week) => (last.saturating_add(week.length), week.length as f64 / week.open as f64),
            None => (last, 1.0),
        }
    }

    /// The longest wait for the next shift.
    pub(crate) fn longest_wait(&self) -> i64 {
        self.week.as_ref().map_or(0, |week| week.length - week.open)
    }
}
