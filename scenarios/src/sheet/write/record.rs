//! Rows as lists of named cells, and the tables that they make.

use lotstream_engine::spec::ShopSpec;
use lotstream_engine::{Moment, Time};

use crate::sheet::export::{Entry, Export};
use crate::sheet::schema::{Role, Unit, spelt_out};
use crate::sheet::values::looks_like_date;
use crate::text::show_date;

/// The cells of one row, by column.
pub(super) type Record = Vec<(&'static str, Entry)>;

pub(super) fn text(value: Option<impl ToString>) -> Entry {
    value.map_or(Entry::Blank, |value| Entry::Text(value.to_string()))
}

pub(super) fn unless<T: PartialEq + Into<Entry>>(value: T, default: T) -> Entry {
    Some(value).filter(|value| *value != default).into()
}

pub(super) fn yes(is_so: bool) -> Entry {
    text(is_so.then_some("yes"))
}

/// Writes moments so that they are read back as they were meant.
#[derive(Clone, Copy)]
pub(super) struct Moments<'a> {
    pub spec: &'a ShopSpec,
    pub format: u32,
}

impl Moments<'_> {
    pub fn at(self, moment: Option<Moment>) -> Entry {
        match moment {
            None => Entry::Blank,
            Some(Moment::Date(date)) => Entry::Date(date),
            Some(Moment::At(time)) => self.time(time),
        }
    }

    /// A time that could be taken for the number of a day says its unit.
    fn time(self, time: Time) -> Entry {
        match looks_like_date(time.as_f64(), self.spec.start) {
            Some(_) => Entry::Text(format!("{time} {}", Unit::from(self.spec.time_unit).name())),
            None => time.into(),
        }
    }

    /// A date cell cannot tell midnight from a whole day, which in format 2 ends a day later.
    pub fn due(self, due: Option<Moment>) -> Entry {
        match due {
            Some(Moment::Date(date)) if date == date.start_of_day() => match date.date().yesterday() {
                Ok(day) if self.format >= 2 => Entry::Day(day),
                _ => Entry::Text(show_date(date)),
            },
            other => self.at(other),
        }
    }
}

/// The role's columns that are required, have a value, or are asked for.
pub(super) fn table(role: Role, records: &[Record], wanted: &[&str]) -> Export {
    fn entry<'r>(record: &'r Record, name: &str) -> &'r Entry {
        record.iter().find(|(known, _)| *known == name).map_or(&Entry::Blank, |(_, entry)| entry)
    }
    let is_used =
        |name: &str| wanted.contains(&name) || records.iter().any(|record| *entry(record, name) != Entry::Blank);
    let columns: Vec<&str> = role
        .columns()
        .iter()
        .filter(|column| column.required || is_used(column.name))
        .map(|column| column.name)
        .collect();
    let rows = records.iter().map(|record| columns.iter().map(|name| entry(record, name).clone()).collect()).collect();
    Export { name: role.sheet_name().to_owned(), columns: columns.into_iter().map(spelt_out).collect(), rows }
}
