//! Cells to values, in the light of how the rest of the file is written.

mod dates;
mod lists;
mod numbers;
mod observe;
mod times;
mod vote;

use std::cell::RefCell;

use jiff::civil::{DateTime, Weekday};
use lotstream_engine::spec::Kitting;
use lotstream_engine::{Objective, Split, TimeUnit};
use rustc_hash::FxHashMap;

pub(super) use dates::{Due, looks_like_date};
pub(super) use lists::{show_families, show_needs};
pub(super) use times::RunTime;

use super::cells::Cell;
use super::findings::Findings;
use super::schema::vocabulary::NO_FAMILY;
use super::schema::{self, Role, fold, is_listed, yes_or_no};
use super::table::{Field, Table};
use crate::error::brief;
use crate::text::{self, DateOrder};
use vote::Vote;

/// A value, or what is wrong with the cell and how to mend it.
pub(super) type Reading<T> = Result<T, (String, &'static str)>;
pub(super) type Parse<T> = fn(&Habits, Field<'_>) -> Reading<T>;

fn not<T>(cell: &Cell, what: &str, remedy: &'static str) -> Reading<T> {
    Err(match cell {
        Cell::Uncomputed => (
            "this formula has no stored value".to_owned(),
            "open the workbook in a spreadsheet program, let it calculate, and save it",
        ),
        Cell::Error(error) => (format!("`{}` is not {what}, but a formula's error", brief(error)), "mend the formula"),
        _ => (format!("`{}` is not {what}", brief(&cell.text())), remedy),
    })
}

/// How this file writes numbers, times and dates.
pub(super) struct Habits {
    /// For each separator of cells, as the files of a folder may come from several programs.
    decimals: FxHashMap<Option<u8>, Vote<char>>,
    dates: Vote<DateOrder>,
    /// What times are converted to, and what a time without a unit is in.
    unit: TimeUnit,
    start: Option<DateTime>,
    /// Whether all plain numbers in a column of moments look like dates.
    numbers_are_dates: FxHashMap<(Role, &'static str), bool>,
    /// The names of the resources, which may hold the signs that a list of needs is cut at.
    pub resources: Vec<String>,
    /// What reading the cells had to assume.
    assumed: RefCell<Findings>,
}

fn fields<'a>(tables: &'a [Table<'a>]) -> impl Iterator<Item = Field<'a>> {
    tables.iter().flat_map(Table::rows).flat_map(|spot| spot.fields())
}

impl Habits {
    /// Must precede the reading of any time. Gives the scenario's unit.
    pub fn set_clock<'a>(
        &mut self,
        tables: &'a [Table<'a>],
        start: Option<DateTime>,
        stated: Option<TimeUnit>,
    ) -> TimeUnit {
        self.start = start;
        self.find_numbered_dates(tables);
        self.unit = self.choose_unit(tables, stated);
        self.unit
    }

    pub fn take_notes(&mut self) -> Vec<String> {
        self.assumed.get_mut().take_notes()
    }

    fn note_once(&self, kind: &'static str, text: impl FnOnce() -> String) {
        self.assumed.borrow_mut().note_once(kind, text);
    }

    pub fn name(&self, field: Field<'_>) -> Reading<String> {
        match field.cell {
            Cell::Text(_) | Cell::Number(_) | Cell::Formatted(_) => Ok(field.cell.text()),
            Cell::Error(_) | Cell::Uncomputed => not(field.cell, "a name", ""),
            other => not(
                other,
                "a name, but a date",
                "the spreadsheet may have made a date of it: format the column as text and type it again",
            ),
        }
    }

    /// Steps whose family is `none` do not share a setup.
    pub fn family(&self, field: Field<'_>) -> Reading<Option<String>> {
        let name = self.name(field)?;
        if name.len() > 6 || !is_listed(NO_FAMILY, &fold(&name)) {
            return Ok(Some(name));
        }
        self.note_once("no family", || format!("took `{name}` in {} for no family", field.address()));
        Ok(None)
    }

    pub fn yes_or_no(&self, field: Field<'_>) -> Reading<bool> {
        yes_or_no(&field.cell.text())
            .map_or_else(|| not(field.cell, "yes or no", "write yes or no, or leave it blank"), Ok)
    }

    /// `Mon, Tue` or `Mon-Fri`.
    pub fn days(&self, field: Field<'_>) -> Reading<Vec<Weekday>> {
        let weekday = |name: &str| {
            let german = ["mo", "di", "mi", "do", "fr", "sa", "so"]
                .iter()
                .position(|day| day.eq_ignore_ascii_case(name.trim_end_matches('.')));
            text::weekday(name).or(german.map(|index| text::WEEKDAYS[index].1))
        };
        let span = |item: &str| {
            let (first, last) = item.split_once('-').unwrap_or((item, item));
            let (first, last) = (weekday(first)?, weekday(last)?);
            Some(first.cycle_forward().take(last.since(first) as usize + 1))
        };
        let text = field.cell.text().replace(['–', '~', '至', '到'], "-").replace(" - ", "-");
        let spans: Option<Vec<_>> =
            text.split([',', ';', ' ', '，', '、', '/']).filter(|item| !item.is_empty()).map(span).collect();
        spans.map_or_else(
            || not(field.cell, "a list of weekdays", "write Mon, Tue or Mon-Fri"),
            |spans| Ok(spans.into_iter().flatten().collect()),
        )
    }

    pub fn time_unit(&self, field: Field<'_>) -> Reading<TimeUnit> {
        schema::time_unit(&field.cell.text())
            .map_or_else(|| not(field.cell, "a time unit", "use Seconds, Minutes, Hours or Days"), Ok)
    }

    pub fn objective(&self, field: Field<'_>) -> Reading<Objective> {
        let key = fold(&field.cell.text());
        let known = Objective::ALL.iter().copied().find(|objective| fold(objective.name()) == key);
        known.map_or_else(|| not(field.cell, "an objective", "use makespan, tardiness, late or flow-time"), Ok)
    }

    pub fn kitting(&self, field: Field<'_>) -> Reading<Kitting> {
        match fold(&field.cell.text()).as_str() {
            "whole" => Ok(Kitting::Whole),
            "persublot" => Ok(Kitting::PerSublot),
            _ => not(field.cell, "a way of kitting", "use Whole or PerSublot"),
        }
    }

    /// As on the command line or in a scenario file.
    pub fn split(&self, field: Field<'_>) -> Reading<Split> {
        let text = field.cell.text().replacen('(', ":", 1).replace([')', '[', ']'], "").replace([',', ';'], "+");
        text.parse().or_else(|_| not(field.cell, "a split", "write whole, equal:3, size:10 or sizes:2+3+5"))
    }
}
