//! Each machine's and each resource's load, day by day.

use jiff::SignedDuration;
use jiff::civil::DateTime;
use lotstream_engine::{Clock, Resource, Schedule, Time};

use super::hours::Hours;
use super::resources::{Level, levels};
use crate::words::round_step;

const DAY: i64 = 86_400;
/// A year and a bit stays in days.
const MOST_PERIODS: usize = 400;
/// For all machines together, so that a shop with thousands of them still has a page that opens.
const MOST_FIGURES: usize = 50_000;
/// Without a clock there is no natural length, and more would show single operations.
const PERIODS_WITHOUT_CLOCK: usize = 40;

pub(crate) struct Period {
    pub from: Time,
    pub to: Time,
    /// The midnight at which it begins. The first may lie before the plan begins, which is then its `from`.
    pub date: Option<DateTime>,
}

/// One machine or resource in one period, summed over its units, in the shop's unit of time.
#[derive(Clone, Copy)]
pub(crate) struct Usage {
    pub open: f64,
    /// Setting up or running.
    pub busy: f64,
}

impl Usage {
    /// `None` if it was closed throughout.
    pub fn share(self) -> Option<f64> {
        (self.open > 0.0).then(|| self.busy / self.open)
    }
}

pub(crate) struct Periods {
    /// `day`, `week` or `3 weeks`, or a length if the shop has no clock.
    pub name: String,
    /// From `now` to the makespan or beyond, without a gap.
    pub all: Vec<Period>,
    /// For each machine and each period.
    pub usage: Vec<Vec<Usage>>,
    /// The same for each resource.
    pub resource_usage: Vec<Vec<Usage>>,
}

impl Periods {
    pub fn new(schedule: &Schedule) -> Periods {
        Periods::at_most(MOST_PERIODS, schedule)
    }

    pub fn at_most(most: usize, schedule: &Schedule) -> Periods {
        let shop = schedule.shop();
        let most = most.min(MOST_FIGURES / (shop.machines().len() + shop.resources().len()).max(1)).max(2);
        let begin = shop.now();
        let end = schedule.makespan().max(begin + Time::from_ticks(1));
        let dated = shop.clock().and_then(|clock| by_date(clock, begin, end, most));
        let (name, all) = dated.unwrap_or_else(|| by_number(begin, end, most.min(PERIODS_WITHOUT_CLOCK)));
        Periods { usage: usage(schedule, &all), resource_usage: resource_usage(schedule, &all), name, all }
    }

    pub fn has_dates(&self) -> bool {
        self.all[0].date.is_some()
    }

    /// `by day`.
    pub fn title(&self) -> String {
        if self.has_dates() { format!("by {}", self.name) } else { format!("in periods of {}", self.name) }
    }
}

/// Days if there are few enough, and else weeks from a Monday. `None` past the end of the calendar.
fn by_date(clock: Clock, begin: Time, end: Time, most: usize) -> Option<(String, Vec<Period>)> {
    let days = |count: i64| SignedDuration::from_secs(count * DAY);
    let last = clock.date(end)?;
    let days_from = |first: DateTime| last.duration_since(first).as_secs() / DAY + 1;
    let mut date = clock.date(begin)?.start_of_day();
    let mut length = 1;
    if days_from(date) > most as i64 {
        date = date.checked_sub(days(date.weekday().to_monday_zero_offset().into())).ok()?;
        length = 7 * ((days_from(date) - 1) / (7 * most as i64) + 1);
    }
    let mut periods = Vec::new();
    while clock.time(date) < end {
        let next = date.checked_add(days(length)).ok()?;
        periods.push(Period { from: clock.time(date).max(begin), to: clock.time(next), date: Some(date) });
        date = next;
    }
    let name = match length {
        1 => "day".to_owned(),
        7 => "week".to_owned(),
        _ => format!("{} weeks", length / 7),
    };
    Some((name, periods))
}

fn by_number(begin: Time, end: Time, most: usize) -> (String, Vec<Period>) {
    let length = Time::from_f64(round_step((end - begin).as_f64() / most as f64)).max(Time::from_ticks(1));
    let starts = std::iter::successors(Some(begin), |&from| Some(from + length).filter(|&next| next < end));
    (length.to_string(), starts.map(|from| Period { from, to: from + length, date: None }).collect())
}

fn usage(schedule: &Schedule, periods: &[Period]) -> Vec<Vec<Usage>> {
    let hours = Hours::new(schedule);
    let mut usage: Vec<Vec<Usage>> = Vec::new();
    for (index, machine) in schedule.shop().machines().iter().enumerate() {
        let open = |period: &Period| hours.open(index, period.from, period.to).as_f64() * machine.count() as f64;
        usage.push(periods.iter().map(|period| Usage { open: open(period), busy: 0.0 }).collect());
    }
    // So that operations which share a unit count once.
    let mut counted_until = vec![Time::ZERO; hours.unit_count()];
    for operation in schedule.operations() {
        let counted_until = &mut counted_until[hours.unit_of(operation)];
        let from = operation.setup_start().max(*counted_until);
        let to = operation.end().max(from);
        *counted_until = to;
        let first = periods.partition_point(|period| period.to <= from);
        let touched = periods[first..].iter().take_while(|period| period.from < to);
        for (period, usage) in touched.zip(&mut usage[operation.machine()][first..]) {
            usage.busy += hours.busy(operation, from.max(period.from), to.min(period.to)).as_f64();
        }
    }
    usage
}

fn resource_usage(schedule: &Schedule, periods: &[Period]) -> Vec<Vec<Usage>> {
    let usage_of = |(resource, levels): (&Resource, Vec<Level>)| {
        let open = |from: Time, to: Time| (resource.open_before(to) - resource.open_before(from)).as_f64();
        let in_period = |period: &Period| {
            let first = levels.partition_point(|level| level.to <= period.from);
            let touched = levels[first..].iter().take_while(|level| level.from < period.to);
            let busy = touched.map(|level| level.held * open(level.from.max(period.from), level.to.min(period.to)));
            Usage { open: open(period.from, period.to) * resource.count() as f64, busy: busy.sum() }
        };
        periods.iter().map(in_period).collect()
    };
    schedule.shop().resources().iter().zip(levels(schedule)).map(usage_of).collect()
}
