//! Counts and times in notes.

use lotstream_engine::{Shop, Time};

use crate::text::show_date;

pub(super) fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(super) fn show(shop: &Shop, time: Time) -> String {
    shop.clock().and_then(|clock| clock.date(time)).map_or_else(|| time.to_string(), show_date)
}
