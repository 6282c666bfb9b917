//! The tie between schedule time and the wall clock.

use jiff::SignedDuration;
use jiff::civil::DateTime;

use super::time::{TICKS_PER_UNIT, Time};

/// What one unit of [`Time`] is on the wall clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeUnit {
    /// Seconds.
    Seconds,
    /// Minutes, the default.
    #[default]
    Minutes,
    /// Hours.
    Hours,
    /// Days of 24 hours.
    Days,
}

impl TimeUnit {
    /// Every unit, shortest first.
    pub const ALL: &[TimeUnit] = &[TimeUnit::Seconds, TimeUnit::Minutes, TimeUnit::Hours, TimeUnit::Days];

    /// The name in scenario files.
    pub fn name(self) -> &'static str {
        match self {
            TimeUnit::Seconds => "Seconds",
            TimeUnit::Minutes => "Minutes",
            TimeUnit::Hours => "Hours",
            TimeUnit::Days => "Days",
        }
    }

    /// Its length in seconds.
    pub fn seconds(self) -> i64 {
        match self {
            TimeUnit::Seconds => 1,
            TimeUnit::Minutes => 60,
            TimeUnit::Hours => 3600,
            TimeUnit::Days => 86_400,
        }
    }

    /// The nearest tick. Rounding is the same at every offset, so a week is always a week.
    pub(crate) fn ticks(self, seconds: i64) -> i64 {
        (seconds * TICKS_PER_UNIT + self.seconds() / 2).div_euclid(self.seconds())
    }
}

/// Converts between schedule time and dates. There are no time zones: every day has 24 hours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    pub(crate) start: DateTime,
    pub(crate) unit: TimeUnit,
}

impl Clock {
    /// The date of time 0.
    pub fn start(&self) -> DateTime {
        self.start
    }

    /// The length of one unit.
    pub fn unit(&self) -> TimeUnit {
        self.unit
    }

    /// The schedule time of a date, negative before the start.
    pub fn time(&self, date: DateTime) -> Time {
        Time(self.unit.ticks(date.duration_since(self.start).as_secs()))
    }

    /// The date of a schedule time, to the nearest second. `None` past the year 9999.
    pub fn date(&self, time: Time) -> Option<DateTime> {
        let scale = i128::from(TICKS_PER_UNIT);
        let seconds = (i128::from(time.0) * i128::from(self.unit.seconds()) + scale / 2).div_euclid(scale);
        self.start.checked_add(SignedDuration::from_secs(i64::try_from(seconds).ok()?)).ok()
    }
}

/// A moment as a scenario gives it: a number or a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// Units since time 0.
    At(Time),
    /// A date, which needs the scenario's `start`.
    Date(DateTime),
}

impl Moment {
    /// `None` for a date without a clock.
    #[doc(hidden)]
    pub fn resolve(self, clock: Option<Clock>) -> Option<Time> {
        match self {
            Moment::At(time) => Some(time),
            Moment::Date(date) => clock.map(|clock| clock.time(date)),
        }
    }
}

impl From<Time> for Moment {
    fn from(time: Time) -> Moment {
        Moment::At(time)
    }
}

impl From<i32> for Moment {
    fn from(units: i32) -> Moment {
        Moment::At(units.into())
    }
}

impl From<DateTime> for Moment {
    fn from(date: DateTime) -> Moment {
        Moment::Date(date)
    }
}
