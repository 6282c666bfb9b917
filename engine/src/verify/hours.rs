//! Open time, found by listing the shifts day by day.

use std::collections::BTreeSet;

use crate::model::clock::{Clock, Moment};
use crate::model::spec::{CalendarSpec, ShopSpec};
use crate::model::time::Time;

const DAY: i64 = 86_400;

#[derive(Default)]
pub(super) struct Hours<'a> {
    shifts: Option<(&'a CalendarSpec, Clock)>,
    /// In days after the start's.
    holidays: BTreeSet<i64>,
    down: Vec<(i64, i64)>,
    /// The stretches in which holidays or maintenance may make a week differ from the usual.
    unusual: Vec<(i64, i64)>,
    week: i64,
    open_in_usual_week: i64,
}

/// The length of the union of spans, inside a window.
fn covered(mut spans: Vec<(i64, i64)>, from: i64, to: i64) -> i64 {
    spans.sort_unstable();
    let add = |(total, reached): (i64, i64), (begin, end): (i64, i64)| {
        let end = end.min(to);
        (total + (end - begin.max(reached)).max(0), reached.max(end))
    };
    spans.into_iter().fold((0, from), add).0
}

/// Sorts spans and stretches each end to the latest so far, so that they can be searched by either.
fn searchable(mut spans: Vec<(i64, i64)>) -> Vec<(i64, i64)> {
    spans.sort_unstable();
    for index in 1..spans.len() {
        spans[index].1 = spans[index].1.max(spans[index - 1].1);
    }
    spans
}

impl<'a> Hours<'a> {
    pub fn new(spec: &'a ShopSpec, calendar: Option<&str>, down: &[(Moment, Moment)]) -> Hours<'a> {
        let shifts = spec.calendars.iter().find(|known| Some(known.name.as_str()) == calendar).zip(spec.clock());
        let ticks = |moment: Moment| moment.resolve(spec.clock()).map_or(0, Time::ticks);
        let down: Vec<(i64, i64)> = down.iter().map(|&(from, to)| (ticks(from), ticks(to))).collect();
        let mut hours = Hours { shifts, ..Hours::default() };
        let mut unusual = down.clone();
        if let Some((calendar, clock)) = shifts {
            hours.week = clock.unit.ticks(7 * DAY);
            hours.open_in_usual_week = hours.listed(0, hours.week);
            for holiday in &calendar.holidays {
                let midnight = clock.time(holiday.at(0, 0, 0, 0)).ticks();
                unusual.push((midnight - 1, midnight + clock.unit.ticks(2 * DAY) + 1));
                hours.holidays.insert(holiday.duration_since(clock.start.date()).as_hours() / 24);
            }
        }
        Hours { down: searchable(down), unusual: searchable(unusual), ..hours }
    }

    pub fn never_close(&self) -> bool {
        self.shifts.is_none() && self.down.is_empty()
    }

    /// The length of a week, if there are shifts.
    pub fn week(&self) -> Option<i64> {
        self.shifts.map(|_| self.week)
    }

    /// The instants at which it may open or close in a window, and some around it.
    pub fn edges(&self, from: i64, to: i64) -> impl Iterator<Item = i64> {
        self.shifts_in(from, to).into_iter().chain(self.down_in(from, to)).flat_map(|(begin, end)| [begin, end])
    }

    /// The open time in a window, from every shift and maintenance that touches it.
    fn listed(&self, from: i64, to: i64) -> i64 {
        let down = self.down_in(from, to);
        let mut on_shift_or_down = self.shifts_in(from, to);
        on_shift_or_down.extend(&down);
        covered(on_shift_or_down, from, to) - covered(down, from, to)
    }

    fn down_in(&self, from: i64, to: i64) -> Vec<(i64, i64)> {
        let touching = &self.down[self.down.partition_point(|down| down.1 <= from)..];
        touching.iter().copied().take_while(|down| down.0 < to).collect()
    }

    fn shifts_in(&self, from: i64, to: i64) -> Vec<(i64, i64)> {
        let Some((calendar, clock)) = self.shifts else { return vec![(from, to)] };
        let second_of_day = |time: jiff::civil::Time| {
            i64::from(time.hour()) * 3600 + i64::from(time.minute()) * 60 + i64::from(time.second())
        };
        let (day_length, start) = (self.week / 7, second_of_day(clock.start.time()));
        let mut shifts = Vec::new();
        for day in (from / day_length - 1..=to / day_length + 1).filter(|day| !self.holidays.contains(day)) {
            let (weekday, day_of_week) = (clock.start.weekday().wrapping_add(day.rem_euclid(7)), day.rem_euclid(7));
            let ticks =
                |second: i64| day.div_euclid(7) * self.week + clock.unit.ticks(day_of_week * DAY + second - start);
            for shift in calendar.shifts.iter().filter(|shift| shift.days.contains(&weekday)) {
                let overnight = if shift.to <= shift.from { DAY } else { 0 };
                shifts.push((ticks(second_of_day(shift.from)), ticks(second_of_day(shift.to) + overnight)));
            }
        }
        shifts
    }

    /// The open time between two times from 0 on.
    pub fn between(&self, mut from: i64, to: i64) -> i64 {
        if self.shifts.is_none() {
            return if self.down.is_empty() { to - from } else { self.listed(from, to) };
        }
        let mut open = 0;
        while from < to {
            let next_unusual = self.unusual.get(self.unusual.partition_point(|span| span.1 <= from));
            let usual_weeks = (next_unusual.map_or(to, |span| span.0.clamp(from, to)) - from) / self.week;
            from += usual_weeks * self.week;
            let until = to.min(from + self.week);
            open += usual_weeks * self.open_in_usual_week + self.listed(from, until);
            from = until;
        }
        open
    }

    /// When work ends that may begin at `from`. Work of no length still needs an open instant.
    pub fn finish(&self, from: i64, work: i64) -> i64 {
        if self.never_close() {
            return from + work;
        }
        let enough = |length: i64| self.between(from, from + length) >= work.max(1);
        let (mut short, mut long) = (0, work.max(1));
        while !enough(long) && long < Time::MAX.ticks() {
            (short, long) = (long, long * 2);
        }
        while long - short > 1 {
            let middle = short + (long - short) / 2;
            (short, long) = if enough(middle) { (short, middle) } else { (middle, long) };
        }
        from + long - i64::from(work == 0)
    }
}
