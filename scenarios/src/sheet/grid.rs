//! Cells as any kind of spreadsheet holds them. Empty cells and rows take no room.

use jiff::civil::{self, DateTime};
use unicode_normalization::UnicodeNormalization;

use crate::text::{show_date, show_time_of_day};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Cell {
    Text(Box<str>),
    Number(f64),
    Date(DateTime),
    TimeOfDay(civil::Time),
    /// Such as `#REF!`.
    Error(Box<str>),
}

impl Cell {
    /// `None` if there is nothing but spaces.
    pub fn from_text(text: &str) -> Option<Cell> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
        // The two ways in which a CSV file keeps Excel from computing with a text.
        let guarded = text.strip_prefix('\'').filter(|rest| super::export::needs_guard(rest));
        let wrapped =
            text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).filter(|inner| !inner.contains('"'));
        let text = guarded.or(wrapped).unwrap_or(text);
        // An accent may be typed as one character or as two, and is the same name either way.
        (!text.is_empty())
            .then(|| Cell::Text(if text.is_ascii() { text.into() } else { text.nfc().collect::<String>().into() }))
    }

    pub fn text(&self) -> String {
        match self {
            Cell::Text(text) | Cell::Error(text) => text.to_string(),
            Cell::Number(number) => number.to_string(),
            Cell::Date(date) => show_date(*date),
            Cell::TimeOfDay(time) => show_time_of_day(*time),
        }
    }
}

pub(super) struct Row {
    /// From 1, as a spreadsheet shows it.
    pub number: usize,
    /// By column, from 0.
    pub cells: Vec<(usize, Cell)>,
}

impl Row {
    pub fn cell(&self, column: usize) -> Option<&Cell> {
        self.cells.binary_search_by_key(&column, |&(column, _)| column).ok().map(|index| &self.cells[index].1)
    }
}

#[derive(Default)]
pub(super) struct Sheet {
    /// Empty for a text file.
    pub name: String,
    pub rows: Vec<Row>,
}

impl Sheet {
    /// Cells must come row by row, from left to right.
    pub fn put(&mut self, row: usize, column: usize, cell: Cell) {
        match self.rows.last_mut() {
            Some(last) if last.number == row + 1 => last.cells.push((column, cell)),
            _ => self.rows.push(Row { number: row + 1, cells: vec![(column, cell)] }),
        }
    }

    /// Such as `C7`, or `Routing!C7` in a workbook.
    pub fn address(&self, row: usize, column: usize) -> String {
        let mut letters = Vec::new();
        let mut rest = column + 1;
        while rest > 0 {
            letters.insert(0, b'A' + ((rest - 1) % 26) as u8);
            rest = (rest - 1) / 26;
        }
        format!(
            "{}{}{}{row}",
            self.name,
            if self.name.is_empty() { "" } else { "!" },
            String::from_utf8_lossy(&letters)
        )
    }
}
