//! From a calendar as it is written to spans on the schedule's clock.

use jiff::civil::{self, Date};
use rustc_hash::FxHashSet;

use super::gaps::{merge, uncovered};
use crate::model::clock::Clock;
use crate::model::spec::{CalendarSpec, ShiftSpec};
use crate::model::time::{Span, Time};

const DAY: i64 = 86_400;

pub fn week_length(clock: Clock) -> Time {
    Time(clock.unit.ticks(7 * DAY))
}

/// When nobody is on shift in the week that begins at time 0, holidays aside.
pub fn off_shift(spec: &CalendarSpec, clock: Clock) -> Vec<Span> {
    // A shift of the day before may reach into the week.
    let worked = merge((-1..=7).flat_map(|day| shifts_on(spec, clock, day)).collect());
    uncovered(Span { from: Time::ZERO, to: week_length(clock) }, &worked)
}

/// The shifts that begin on a holiday, less what the shifts of the days around it still cover.
pub fn holidays(spec: &CalendarSpec, clock: Clock) -> Vec<Span> {
    let day_of = |date: &Date| date.duration_since(clock.start.date()).as_secs() / DAY;
    let holidays: FxHashSet<i64> = spec.holidays.iter().map(day_of).collect();
    let mut closed = Vec::new();
    for &day in &holidays {
        let neighbours = [day - 1, day + 1].into_iter().filter(|day| !holidays.contains(day));
        let still_worked = merge(neighbours.flat_map(|day| shifts_on(spec, clock, day)).collect());
        closed.extend(shifts_on(spec, clock, day).flat_map(|shift| uncovered(shift, &still_worked)));
    }
    closed
}

/// The shifts that begin on the day that is `day` days after the start's.
fn shifts_on(spec: &CalendarSpec, clock: Clock, day: i64) -> impl Iterator<Item = Span> {
    let seconds = |time: civil::Time| time.duration_since(civil::Time::midnight()).as_secs();
    let weekday = clock.start.weekday().wrapping_add(day);
    let midnight = day * DAY - seconds(clock.start.time());
    let span = move |shift: &ShiftSpec| {
        let overnight = if shift.to > shift.from { 0 } else { DAY };
        Span {
            from: Time(clock.unit.ticks(midnight + seconds(shift.from))),
            to: Time(clock.unit.ticks(midnight + seconds(shift.to) + overnight)),
        }
    };
    spec.shifts.iter().filter(move |shift| shift.days.contains(&weekday)).map(span)
}
