//! Lengths of time as a user writes them.

use super::caller::Listener;
use crate::{Shop, Time, TimeUnit};

/// A length of time, with its unit unless that is the scenario's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span(f64, Option<TimeUnit>);

pub fn span(text: &str) -> Result<Span, &'static str> {
    const REMEDY: &str = "write a length such as 8h, 1d or 30min, or a number in the scenario's time unit";
    let (amount, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = match unit.trim().to_lowercase().as_str() {
        "" => None,
        "s" | "sec" | "second" | "seconds" => Some(TimeUnit::Seconds),
        "m" | "min" | "minute" | "minutes" => Some(TimeUnit::Minutes),
        "h" | "hr" | "hrs" | "hour" | "hours" => Some(TimeUnit::Hours),
        "d" | "day" | "days" => Some(TimeUnit::Days),
        _ => return Err(REMEDY),
    };
    amount
        .trim()
        .parse()
        .ok()
        .filter(|amount| (0.0..=1e9).contains(amount))
        .map(|amount| Span(amount, unit))
        .ok_or(REMEDY)
}

impl Span {
    /// In the shop's unit. `flag` is named if that unit has to be assumed.
    pub fn in_shop(self, listener: &dyn Listener, shop: &Shop, flag: &str) -> Time {
        let own = shop.spec().time_unit;
        let time = self.in_unit(own);
        if self.1.is_some() && shop.clock().is_none() && own == TimeUnit::default() {
            listener
                .note(&format!("the scenario has no `start`, so {flag} takes its times to be minutes and is {time}"));
        }
        time
    }

    pub fn in_unit(self, own: TimeUnit) -> Time {
        let units = self.0 * self.1.unwrap_or(own).seconds() as f64 / own.seconds() as f64;
        Time::from_f64(units.min(Time::MAX.as_f64()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_are_converted_to_the_scenarios_unit() {
        let minutes = |text| span(text).map(|span| span.in_unit(TimeUnit::Minutes).to_string());
        for (text, expected) in [("8h", "480"), ("1d", "1440"), ("90", "90"), ("1.5 Hours", "90"), ("30s", "0.5")] {
            assert_eq!(minutes(text).as_deref(), Ok(expected));
        }
        for text in ["", "h", "-1h", "1h30", "2 shifts", "nan", "inf", "1e99"] {
            assert!(minutes(text).is_err(), "{text}");
        }
    }
}
