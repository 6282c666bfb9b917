//! Moments and lengths of time.

use jiff::civil::DateTime;
use lotstream_engine::{Shop, Time};
use lotstream_scenarios::internal::show_date;

use super::numbers::{number, rounded};

/// The seconds in each, the longest first.
const UNITS: [(f64, &str); 4] = [(86_400.0, "days"), (3600.0, "h"), (60.0, "min"), (1.0, "s")];

pub(crate) fn date(shop: &Shop, time: Time) -> Option<DateTime> {
    shop.clock()?.date(time)
}

/// A date if the shop has a clock, and else a number.
pub(crate) fn moment(shop: &Shop, time: Time) -> String {
    date(shop, time).map_or_else(|| time.to_string(), show_date)
}

/// The day that ends at this very moment.
fn day_ending(shop: &Shop, time: Time) -> Option<DateTime> {
    date(shop, time).filter(|date| *date == date.start_of_day())?.yesterday().ok()
}

/// Midnight counts to the day that it ends, as that is the last day for the order.
pub(crate) fn deadline(shop: &Shop, due: Time) -> String {
    day_ending(shop, due).map_or_else(|| moment(shop, due), |day| format!("{} 24:00", day.date()))
}

/// `Mon 4 Jan`, with the year unless the plan starts in it.
pub(crate) fn day(shop: &Shop, date: DateTime) -> String {
    let is_this_year = shop.clock().is_some_and(|clock| clock.start().year() == date.year());
    date.strftime(if is_this_year { "%a %-d %b" } else { "%a %-d %b %Y" }).to_string()
}

/// As [`moment`], with the day in words.
pub(crate) fn spoken_moment(shop: &Shop, time: Time) -> String {
    date(shop, time).map_or_else(|| time.to_string(), |date| format!("{} {}", day(shop, date), date.strftime("%H:%M")))
}

/// As [`deadline`], with the day in words.
pub(crate) fn spoken_deadline(shop: &Shop, due: Time) -> String {
    day_ending(shop, due).map_or_else(|| spoken_moment(shop, due), |date| format!("{} 24:00", day(shop, date)))
}

/// The unit after a duration, if the shop has one.
pub(crate) fn unit(shop: &Shop) -> String {
    shop.clock().map_or(String::new(), |clock| format!(" {}", clock.unit().name().to_lowercase()))
}

/// A length of time as `3.2 days` or `45 min`, where a day has 24 hours. Without a clock it is a number.
pub(crate) fn span(shop: &Shop, length: f64) -> String {
    span_rounded_by(f64::round, shop, length)
}

/// As [`span`], but never rounded up, for what is promised as a least.
pub(crate) fn span_at_least(shop: &Shop, length: f64) -> String {
    // The slack is for errors of floating point.
    span_rounded_by(|tenths| (tenths + 1e-6).floor(), shop, length)
}

fn span_rounded_by(round: fn(f64) -> f64, shop: &Shop, length: f64) -> String {
    let Some(clock) = shop.clock().filter(|_| length > 0.0) else {
        return number(length, if length < 1.0 { 6 } else { 2 });
    };
    let seconds = length * clock.unit().seconds() as f64;
    // A tick of a day is a twelfth of a second, so an hour in days may be a hair short of one.
    let Some((size, name)) = UNITS.into_iter().find(|&(size, _)| seconds >= size * 0.9999) else {
        return format!("{} s", rounded(seconds));
    };
    let amount = number(round(10.0 * seconds / size) / 10.0, 1);
    format!("{amount} {}", if amount == "1" && name == "days" { "day" } else { name })
}

/// `+3.2 days` when late, and `-45 min` when early.
pub(crate) fn signed_span(shop: &Shop, length: Time) -> String {
    let sign = ["-", "", "+"][(length.ticks().signum() + 1) as usize];
    format!("{sign}{}", span(shop, length.as_f64().abs()))
}
