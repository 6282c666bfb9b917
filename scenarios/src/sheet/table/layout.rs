//! Which of a sheet's columns is read as what.

use super::heading::Header;
use crate::sheet::cells::{Cell, Row};
use crate::sheet::schema::{Column, Meaning, Measure, Role};

/// Where a column's values come from.
#[derive(Clone)]
pub(in crate::sheet) struct Source {
    pub position: usize,
    pub header: String,
    /// Whether its header is one of those that stored files rely on, or the user mapped it.
    pub is_established: bool,
    /// Whether the user said what it is.
    pub is_mapped: bool,
    pub measure: Measure,
    /// The column that has a unit for each of its rows.
    pub units: Option<Box<Source>>,
    /// Its value in every row, where the header is the value: a machine's name above its times.
    pub fixed: Option<Cell>,
}

impl Source {
    pub(super) fn of(header: &Header) -> Source {
        Source {
            position: header.position,
            header: header.text.replace('\n', " "),
            is_established: header.meaning.is_some_and(Meaning::is_established),
            is_mapped: header.meaning.is_some_and(Meaning::is_mapped),
            measure: header.measure,
            units: None,
            fixed: None,
        }
    }

    pub(super) fn cell<'a>(&'a self, row: &'a Row) -> Option<&'a Cell> {
        self.fixed.as_ref().or_else(|| row.cell(self.position))
    }
}

/// The sources of the columns that are there.
#[derive(Clone)]
pub(super) struct Layout {
    role: Role,
    sources: Vec<(&'static Column, Source)>,
}

impl Layout {
    pub fn new(role: Role) -> Layout {
        Layout { role, sources: Vec::new() }
    }

    pub fn entry(&self, column: &str) -> Option<(&'static Column, &Source)> {
        self.sources().find(|(known, _)| known.name == column)
    }

    pub fn get(&self, column: &str) -> Option<&Source> {
        self.entry(column).map(|(_, source)| source)
    }

    pub fn has(&self, column: &str) -> bool {
        self.get(column).is_some()
    }

    pub fn take(&mut self, column: &str) -> Option<Source> {
        let index = self.sources.iter().position(|(known, _)| known.name == column)?;
        Some(self.sources.remove(index).1)
    }

    pub fn set(&mut self, column: &str, source: Source) {
        self.take(column);
        self.sources.extend(self.role.index_of(column).map(|index| (&self.role.columns()[index], source)));
    }

    pub fn sources(&self) -> impl Iterator<Item = (&'static Column, &Source)> {
        self.sources.iter().map(|(column, source)| (*column, source))
    }

    pub fn sources_mut(&mut self) -> impl Iterator<Item = (&'static Column, &mut Source)> {
        self.sources.iter_mut().map(|(column, source)| (*column, source))
    }

    pub fn reads(&self, position: usize) -> bool {
        self.sources().any(|(_, source)| {
            source.position == position || source.units.as_ref().is_some_and(|units| units.position == position)
        })
    }
}
