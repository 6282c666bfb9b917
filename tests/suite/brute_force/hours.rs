//! Open time, told one whole hour after another.

use lotstream::jiff::ToSpan;
use lotstream::jiff::civil::{Date, DateTime};
use lotstream::spec::{CalendarSpec, ShopSpec};
use lotstream::{Moment, Time};

/// Hours since time 0, or a number of hours.
pub type Hour = usize;

pub fn hours(time: Time) -> Hour {
    assert_eq!(time.as_f64().fract(), 0.0, "the brute force counts whole hours");
    time.as_f64() as Hour
}

pub fn hour_of(moment: Moment) -> Hour {
    let Moment::At(time) = moment else { panic!("the brute force takes no dates") };
    hours(time)
}

const WEEK: Hour = 7 * 24;
/// Holidays and maintenance lie in the first two weeks, so the third stands for all later ones.
const LISTED: Hour = 3 * WEEK;

/// Whether each hour is open. Without a list, all are.
pub struct OpenHours(Option<Vec<bool>>);

impl OpenHours {
    pub fn new(spec: &ShopSpec, calendar: Option<&String>, down: &[(Moment, Moment)]) -> OpenHours {
        if calendar.is_none() && down.is_empty() {
            return OpenHours(None);
        }
        let mut open = match spec.calendars.iter().find(|known| Some(&known.name) == calendar) {
            Some(calendar) => shifts(calendar, spec.start.unwrap()),
            None => vec![true; LISTED],
        };
        for &(from, to) in down {
            open[hour_of(from)..hour_of(to)].fill(false);
        }
        OpenHours(Some(open))
    }

    /// The first open hour from this one on.
    pub fn begin(&self, mut hour: Hour) -> Hour {
        let Some(open) = &self.0 else { return hour };
        while !open[if hour < LISTED { hour } else { LISTED - WEEK + hour % WEEK }] {
            hour += 1;
        }
        hour
    }

    /// When work ends that may begin at `from`. Work of no length still waits for an open hour.
    pub fn finish(&self, from: Hour, work: Hour) -> Hour {
        if self.0.is_none() {
            return from + work;
        }
        (0..work).fold(self.begin(from), |hour, _| self.begin(hour) + 1)
    }
}

fn shifts(calendar: &CalendarSpec, start: DateTime) -> Vec<bool> {
    let mut open = vec![false; LISTED];
    // A night shift of the day before the start may reach into it.
    for day in -1..=LISTED as i64 / 24 {
        let date: Date = start.date() + day.days();
        if calendar.holidays.contains(&date) {
            continue;
        }
        for shift in calendar.shifts.iter().filter(|shift| shift.days.contains(&date.weekday())) {
            let midnight = 24 * day - i64::from(start.hour());
            let from = i64::from(shift.from.hour());
            let to = i64::from(shift.to.hour()) + if shift.to > shift.from { 0 } else { 24 };
            for hour in (midnight + from).max(0)..(midnight + to).min(LISTED as i64) {
                open[hour as Hour] = true;
            }
        }
    }
    open
}
