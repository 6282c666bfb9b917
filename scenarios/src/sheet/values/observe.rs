//! Learns from all of a file's cells how it writes numbers and dates.

use std::cell::RefCell;

use lotstream_engine::TimeUnit;
use rustc_hash::FxHashMap;

use super::vote::Vote;
use super::{Habits, dates, fields, numbers};
use crate::sheet::schema::Holds;
use crate::sheet::table::Table;

impl Habits {
    pub fn observe<'a>(tables: &'a [Table<'a>]) -> Habits {
        let mut decimals: FxHashMap<_, _> = tables.iter().map(|table| (table.sheet.separator, Vote::new())).collect();
        let mut dates = Vote::new();
        for field in fields(tables).filter(|field| field.column.holds.is_figure()) {
            let Some(text) = field.cell.as_text() else { continue };
            let decimal = decimals.entry(field.spot.table().sheet.separator).or_insert_with(Vote::new);
            decimal.cast(numbers::as_number(numbers::split_number(text).0));
            if matches!(field.column.holds, Holds::Moment | Holds::Date) {
                dates.cast(dates::as_date(text, &field.source.header));
            }
        }
        Habits {
            decimals,
            dates,
            unit: TimeUnit::default(),
            start: None,
            numbers_are_dates: FxHashMap::default(),
            resources: Vec::new(),
            assumed: RefCell::default(),
        }
    }
}
