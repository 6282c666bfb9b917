//! What the sections of a check say alike.

use lotstream_report::internal::{Page, Table};
use lotstream_scenarios::internal::show_date;

use crate::{Moment, Shop, Time};

/// How much of a long list is printed.
pub(super) const SHOWN: usize = 25;

pub(super) fn time(shop: &Shop, moment: Moment) -> Option<Time> {
    match moment {
        Moment::At(time) => Some(time),
        Moment::Date(date) => shop.clock().map(|clock| clock.time(date)),
    }
}

/// A date if the shop has a clock, and else a number.
pub(super) fn moment(shop: &Shop, time: Time) -> String {
    shop.clock().and_then(|clock| clock.date(time)).map_or_else(|| time.to_string(), show_date)
}

/// To follow a heading over times.
pub(super) fn unit(shop: &Shop) -> String {
    shop.clock().map_or(String::new(), |clock| format!(", in {}", clock.unit().name().to_lowercase()))
}

pub(super) fn first_rows(page: &mut Page, headers: &[&str], rows: impl ExactSizeIterator<Item = Vec<String>>) {
    let more = rows.len().saturating_sub(SHOWN);
    page.table(Table::new(headers, rows.take(SHOWN)));
    if more > 0 {
        page.text(&format!("… and {more} more; --json gives them all."));
    }
}
