//! Numbers and times.

use lotstream_engine::{Shop, Time};
use lotstream_scenarios::internal::show_date;

/// A statistic, with at most so many decimals and no trailing zeros.
pub fn number(value: f64, decimals: usize) -> String {
    let text = format!("{:.decimals$}", value + 0.0);
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

/// With about four digits that matter.
pub(crate) fn rounded(value: f64) -> String {
    number(value, (3.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize)
}

pub(crate) fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share + 0.0)
}

/// `1 part` or `3 parts`.
pub fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A date if the shop has a clock, and else a number.
pub(crate) fn moment(shop: &Shop, time: Time) -> String {
    shop.clock().and_then(|clock| clock.date(time)).map_or_else(|| time.to_string(), show_date)
}

/// The unit after a duration, if the shop has one.
pub(crate) fn unit(shop: &Shop) -> String {
    shop.clock().map_or(String::new(), |clock| format!(" {}", clock.unit().name().to_lowercase()))
}

/// `5 + 5 + 6`, or `12 × 5 + 6` where that is shorter.
pub(crate) fn sizes(sizes: &[u32]) -> String {
    let run = |run: &[u32]| {
        if run.len() > 3 {
            format!("{} × {}", run.len(), run[0])
        } else {
            vec![run[0].to_string(); run.len()].join(" + ")
        }
    };
    sizes.chunk_by(|a, b| a == b).map(run).collect::<Vec<_>>().join(" + ")
}
