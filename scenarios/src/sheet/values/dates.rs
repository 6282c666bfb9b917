//! Dates, as cells, as texts, and as the numbers that are left when a date loses its format.

use jiff::SignedDuration;
use jiff::civil::{self, Date, DateTime};
use lotstream_engine::Moment;

use super::numbers::{as_number, split_number};
use super::{Habits, Reading, fields, not};
use crate::sheet::cells::Cell;
use crate::sheet::schema::{Holds, Measure};
use crate::sheet::table::{Field, Table};
use crate::text::{self, DateOrder, show_date};

const REMEDY: &str = "write it as 2027-01-04 or 2027-01-04 06:00";
/// The day that spreadsheets count from.
const DAY_ZERO: DateTime = civil::datetime(1899, 12, 30, 0, 0, 0, 0);

/// A due date, which may be a whole day.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::sheet) enum Due {
    At(Moment),
    On(Date),
}

/// Both ways to read a date, unless its header says which, as in `Due (dd/mm/yyyy)`.
pub(super) fn as_date(text: &str, header: &str) -> [(DateOrder, Option<DateTime>); 2] {
    let pattern = header.split_once(['(', '[']).map(|(_, pattern)| pattern.to_lowercase()).unwrap_or_default();
    let stated = [
        ("dd/mm", DateOrder::DayFirst),
        ("dd-mm", DateOrder::DayFirst),
        ("mm/dd", DateOrder::MonthFirst),
        ("mm-dd", DateOrder::MonthFirst),
    ]
    .into_iter()
    .find_map(|(start, order)| pattern.starts_with(start).then_some(order));
    // Databases write fractions of a second, and strict XLSX writes 06:00 as 05:59:59.9999997.
    let (text, carry) = match text.rsplit_once('.').filter(|(whole, _)| whole.matches(':').count() == 2) {
        Some((whole, fraction)) if fraction.bytes().all(|digit| digit.is_ascii_digit()) => (whole, fraction >= "5"),
        _ => (text, false),
    };
    let read =
        |order: DateOrder| text::date_time(text, order)?.checked_add(SignedDuration::from_secs(carry.into())).ok();
    [DateOrder::DayFirst, DateOrder::MonthFirst]
        .map(|order| (order, read(order).filter(|_| stated.is_none_or(|stated| stated == order))))
}

/// From `20270104`, `202701040600` or `20270104060000`.
fn from_digits(number: f64) -> Option<DateTime> {
    let digits = number.to_string();
    let is_plausible = matches!(digits.len(), 8 | 12 | 14) && (digits.starts_with("19") || digits.starts_with("20"));
    is_plausible.then(|| DateTime::strptime("%Y%m%d%H%M%S", format!("{digits:0<14}")).ok())?
}

fn from_day_number(days: f64) -> Option<DateTime> {
    let seconds = (20_000.0..80_000.0).contains(&days).then(|| (days * 86_400.0).round() as i64)?;
    DAY_ZERO.checked_add(SignedDuration::from_secs(seconds)).ok()
}

/// The date that a number in a column of moments may stand for. A day number is also a plausible time,
/// so it must lie between a year before the start and ten years after.
pub(in crate::sheet) fn looks_like_date(number: f64, start: Option<DateTime>) -> Option<DateTime> {
    let is_near = |date: &DateTime| {
        start.is_some_and(|start| (-366..=3660).contains(&(date.duration_since(start).as_hours() / 24)))
    };
    from_digits(number).or_else(|| from_day_number(number).filter(is_near))
}

impl Habits {
    /// The cell's number, if neither it nor its header gives a unit.
    fn bare_number(&self, field: Field<'_>) -> Option<f64> {
        let has_words = split_number(&field.cell.text()).1.contains(char::is_alphabetic);
        self.number(field).ok().filter(|_| !has_words && field.source.measure.unit.is_none())
    }

    /// One number that cannot be a date shows that none in its column is.
    pub(super) fn find_numbered_dates<'a>(&mut self, tables: &'a [Table<'a>]) {
        for field in fields(tables).filter(|field| field.column.holds == Holds::Moment) {
            if let Some(number) = self.bare_number(field).filter(|&number| number != 0.0) {
                let all_are_dates =
                    self.numbers_are_dates.entry((field.spot.table().role, field.column.name)).or_insert(true);
                *all_are_dates &= looks_like_date(number, self.start).is_some();
            }
        }
    }

    fn numbered_date(&self, field: Field<'_>) -> Option<DateTime> {
        let are_dates = self.numbers_are_dates.get(&(field.spot.table().role, field.column.name)) == Some(&true);
        looks_like_date(self.bare_number(field).filter(|_| are_dates)?, self.start)
    }

    /// Whether a cell of moments is meant as a date, and not as a time since the start.
    pub fn is_date(&self, field: Field<'_>) -> bool {
        let is_time = |text: &str| {
            let (digits, rest) = split_number(text);
            as_number(digits).iter().any(|(_, number)| number.is_some())
                && (rest.is_empty() || Measure::parse(rest).is_some())
        };
        field.column.holds == Holds::Moment
            && match field.cell {
                Cell::Text(text) if !is_time(text) => true,
                Cell::Text(_) | Cell::Number(_) | Cell::Formatted(_) => self.numbered_date(field).is_some(),
                _ => true,
            }
    }

    pub fn date(&self, field: Field<'_>) -> Reading<DateTime> {
        if let Some(date) = self.bare_number(field).and_then(|number| from_digits(number).or(from_day_number(number))) {
            self.note_once("number as date", || {
                format!("took {} in {} for the date {}", field.cell.text(), field.address(), show_date(date))
            });
            return Ok(date);
        }
        match field.cell {
            Cell::Date(date) => Ok(*date),
            Cell::Text(text) => match self.dates.choose(as_date(text, &field.source.header)) {
                Ok(date) => date.map_or_else(|| not(field.cell, "a date with a four-digit year", REMEDY), Ok),
                Err(()) => Err((
                    format!("`{text}` could have the day or the month first, and the other dates do not settle which"),
                    "write it as 2027-01-04, or add (dd/mm/yyyy) or (mm/dd/yyyy) to the header",
                )),
            },
            other => not(other, "a date", REMEDY),
        }
    }

    pub fn moment(&self, field: Field<'_>) -> Reading<Moment> {
        if self.is_date(field) {
            return self.date(field).map(Moment::Date);
        }
        let is_day_number = |number: f64| {
            self.start.is_none()
                && (36_526.0..60_000.0).contains(&number)
                && field.source.header.to_lowercase().contains("dat")
        };
        if let Some(number) = self
            .bare_number(field)
            .filter(|&number| looks_like_date(number, self.start).is_some() || is_day_number(number))
        {
            self.note_once("number as time", || {
                let remedy = if self.start.is_some() { "format it as one" } else { "give the plan a `start`" };
                format!("took {number} in {} as a time since the start; if it is a date, {remedy}", field.address())
            });
        }
        self.duration(field).map(Moment::At)
    }

    /// A spreadsheet stores a day as its midnight, so only a text can ask for 00:00.
    pub fn due(&self, field: Field<'_>) -> Reading<Due> {
        let states_time = field.cell.as_text().is_some_and(|text| text.contains(':'));
        Ok(match self.moment(field)? {
            Moment::Date(date) if date.time() == civil::Time::midnight() && !states_time => Due::On(date.date()),
            moment => Due::At(moment),
        })
    }

    pub fn time_of_day(&self, field: Field<'_>) -> Reading<civil::Time> {
        text::time_of_day(&field.cell.text()).map_or_else(|| not(field.cell, "a time of day", "write it as 06:00"), Ok)
    }
}
