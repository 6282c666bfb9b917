//! Dates, times of day, weekdays and distributions as people write them.

use jiff::civil::{Date, DateTime, Time, Weekday};
use lotstream_engine::{Distribution, Moment};

pub(crate) const WEEKDAYS: [(&str, Weekday); 7] = [
    ("Mon", Weekday::Monday),
    ("Tue", Weekday::Tuesday),
    ("Wed", Weekday::Wednesday),
    ("Thu", Weekday::Thursday),
    ("Fri", Weekday::Friday),
    ("Sat", Weekday::Saturday),
    ("Sun", Weekday::Sunday),
];
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
pub(crate) const DISTRIBUTIONS: &str = "write Fixed(x), Uniform(low, high), Discrete(low, high), Triangular(low, mode, high), Exponential(mean) or LogNormal(mean, sd)";

/// How `03/04/2027` is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

pub(crate) fn weekday(text: &str) -> Option<Weekday> {
    let text = text.trim().to_lowercase();
    let chinese = text.trim_start_matches(['周', '週', '星', '期']).replace('天', "日");
    let named = |&(index, (_, day)): &(usize, (&str, Weekday))| {
        text.len() >= 3 && format!("{day:?}").to_lowercase().starts_with(&text)
            || "一二三四五六日".chars().nth(index).is_some_and(|c| chinese == c.to_string())
    };
    WEEKDAYS.into_iter().enumerate().find(named).map(|(_, (_, day))| day)
}

pub(crate) fn weekday_name(day: Weekday) -> &'static str {
    WEEKDAYS[day.to_monday_zero_offset() as usize].0
}

/// `06:00`, `6:00:30` or `2:00 PM`. `24:00` is midnight.
pub(crate) fn time_of_day(text: &str) -> Option<Time> {
    let text = text.trim().to_lowercase();
    let (digits, afternoon) = match (text.strip_suffix("am"), text.strip_suffix("pm")) {
        (Some(digits), _) => (digits, Some(false)),
        (_, Some(digits)) => (digits, Some(true)),
        _ => (text.as_str(), None),
    };
    let digits = digits
        .trim()
        .split_once('.')
        .filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'))
        .map_or(digits.trim(), |(whole, _)| whole);
    let fields: Vec<i8> = digits.splitn(4, ':').map(|field| field.parse().ok()).collect::<Option<_>>()?;
    let (hour, minute, second) = match fields[..] {
        [24, 0] | [24, 0, 0] => (0, 0, 0),
        [hour, minute] => (hour, minute, 0),
        [hour, minute, second] => (hour, minute, second),
        _ => return None,
    };
    let hour = match afternoon {
        Some(afternoon) => (1..=12).contains(&hour).then(|| hour % 12 + 12 * i8::from(afternoon))?,
        None => hour,
    };
    Time::new(hour, minute, second, 0).ok()
}

/// A date with an optional time. `order` only matters when the year comes last and the month is a number.
pub(crate) fn date_time(text: &str, order: DateOrder) -> Option<DateTime> {
    let text = text.trim();
    let (day_part, time_part) = match text.find(':') {
        Some(colon) => text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len()),
        None => (text, "0:00"),
    };
    let day_part = day_part.trim_end_matches('T').to_lowercase();
    let fields: Vec<&str> =
        day_part.split([' ', '-', '/', '.', ',', '年', '月', '日']).filter(|field| !field.is_empty()).take(4).collect();
    let named_month = |name: &str| {
        MONTHS.iter().position(|month| name.len() >= 3 && month.starts_with(name)).map(|index| index as i8 + 1)
    };
    let month = |field: &str| named_month(field).or(field.parse().ok());
    let (year, month, day) = match fields[..] {
        [year, second, day] if year.len() == 4 && named_month(year).is_none() => (year, month(second)?, day),
        [first, day, year] if named_month(first).is_some() => (year, month(first)?, day),
        // Dots are only written with the day first.
        [day, second, year]
            if named_month(second).is_some() || day_part.contains('.') || order == DateOrder::DayFirst =>
        {
            (year, month(second)?, day)
        }
        [first, day, year] => (year, month(first)?, day),
        _ => return None,
    };
    let date = Date::new(year.parse().ok().filter(|&year| year >= 1000)?, month, day.parse().ok()?).ok()?;
    let date = if time_part.starts_with("24:") { date.tomorrow().ok()? } else { date };
    Some(date.to_datetime(time_of_day(time_part)?))
}

/// A number, or a date that can be read in only one way.
pub fn moment(text: &str) -> Option<Moment> {
    if let Ok(time) = text.trim().parse() {
        return Some(Moment::At(time));
    }
    match [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| date_time(text, order)) {
        [Some(one), Some(other)] if one != other => None,
        [one, other] => one.or(other).map(Moment::Date),
    }
}

/// The midnight that ends a day. The calendar's last day, which ERPs use for "no date yet", ends a second before it.
pub(crate) fn end_of_day(day: Date) -> DateTime {
    day.tomorrow().map_or(day.at(23, 59, 59, 0), DateTime::from)
}

/// As scenario files and all output write a date: `2027-01-04 06:00`, with seconds only if it has any.
pub fn show_date(date: DateTime) -> String {
    format!("{} {}", date.date(), show_time_of_day(date.time()))
}

pub(crate) fn show_time_of_day(time: Time) -> String {
    time.strftime(if time.second() == 0 { "%H:%M" } else { "%H:%M:%S" }).to_string()
}

pub(crate) fn distribution(name: &str, parameters: &[f64]) -> Option<Distribution> {
    match (name.to_lowercase().as_str(), parameters) {
        ("fixed", &[value]) => Some(Distribution::Fixed(value)),
        ("uniform", &[low, high]) => Some(Distribution::Uniform(low, high)),
        ("discrete", &[low, high]) => Some(Distribution::Discrete(low, high)),
        ("triangular", &[low, mode, high]) => Some(Distribution::Triangular(low, mode, high)),
        ("exponential", &[mean]) => Some(Distribution::Exponential(mean)),
        ("lognormal", &[mean, deviation]) => Some(Distribution::LogNormal(mean, deviation)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use jiff::civil::date;

    #[test]
    fn dates_in_many_spellings() {
        let afternoon = date(2027, 3, 4).at(14, 30, 0, 0);
        for text in [
            "2027-03-04 14:30",
            "2027-03-04T14:30:00",
            "2027/3/4 14:30",
            "2027年3月4日 14:30",
            "4.3.2027 14:30",
            "4 Mar 2027 2:30 PM",
            "March 4, 2027 14:30",
        ] {
            for order in [DateOrder::DayFirst, DateOrder::MonthFirst] {
                assert_eq!(date_time(text, order), Some(afternoon), "{text}");
            }
        }
        assert_eq!(date_time("03/04/2027", DateOrder::DayFirst), Some(date(2027, 4, 3).into()));
        assert_eq!(date_time("03/04/2027", DateOrder::MonthFirst), Some(date(2027, 3, 4).into()));
        assert_eq!(date_time("2027-03-04 24:00", DateOrder::DayFirst), Some(date(2027, 3, 5).into()));
        for text in ["2027-02-30", "03/04/27", "2027-03-04 25:00", "2027-03-04 06:00+01:00", "soon", ""] {
            assert_eq!(date_time(text, DateOrder::DayFirst), None, "{text}");
        }
    }
}
