//! Tables that a program holds in memory.

use jiff::civil::DateTime;

use super::grid::{Budget, Cell, Sheet};
use crate::error::Flaw;

/// The value of one cell.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the variants are their own description")]
pub enum Datum {
    Blank,
    Text(String),
    Number(f64),
    Date(DateTime),
    /// A duration or a time of day.
    Seconds(f64),
}

/// A table that is read as a sheet whose first row has its headers.
#[derive(Clone, Debug)]
pub struct Frame {
    /// As that of a sheet.
    pub name: String,
    /// The headers, and then the data.
    pub rows: Vec<Vec<Datum>>,
}

fn cell(datum: &Datum) -> Option<Cell> {
    match *datum {
        Datum::Blank => None,
        Datum::Text(ref text) => Cell::from_text(text),
        Datum::Number(number) if number.is_finite() => Some(Cell::Number(number)),
        Datum::Date(date) => Some(Cell::Date(date)),
        Datum::Seconds(seconds) if seconds >= 0.0 => Some(Cell::Clock(seconds)),
        // As text, these are refused wherever a figure is needed.
        Datum::Number(number) => Some(Cell::Text(number.to_string().into())),
        Datum::Seconds(seconds) => Some(Cell::Text(format!("{seconds} s").into())),
    }
}

impl Frame {
    pub(in crate::sheet) fn sheet(&self) -> Result<Sheet, Flaw> {
        let mut sheet = Sheet::named(self.name.clone());
        let mut budget = Budget::default();
        for (row, data) in self.rows.iter().enumerate() {
            for (column, datum) in data.iter().enumerate() {
                let Some(cell) = cell(datum) else { continue };
                budget.spend(&cell)?;
                sheet.put(row, column, cell);
            }
        }
        Ok(sheet)
    }
}
