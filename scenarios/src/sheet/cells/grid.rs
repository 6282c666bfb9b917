//! Cells as any kind of spreadsheet holds them. Empty cells and rows take no room.

use std::ops::RangeInclusive;

use jiff::civil::DateTime;
use unicode_normalization::UnicodeNormalization;

use super::unpacked::{MAX_UNPACKED, too_large};
use crate::error::Flaw;
use crate::sheet::export::needs_guard;
use crate::text::show_date;

/// What people and databases write where there is no value.
const PLACEHOLDERS: &[&str] = &[
    "-", "--", "---", "–", "—", "－", "/", "n/a", "n.a.", "n.a", "k.a.", "null", "(null)", "nan", "(blank)", "(leer)",
];
/// Formula errors as a text file has them, in the languages that rename them.
const FORMULA_ERRORS: &str = "#N/A #REF! #VALUE! #DIV/0! #NAME? #NUM! #NULL! #SPILL! #CALC! #ERROR! #NV #BEZUG! #WERT! \
                              #ZAHL! #N/D #N/B #VALEUR! #NOM? #¡REF! #¡VALOR! #RIF! #VALORE!";

#[derive(Clone, Debug, PartialEq)]
pub(in crate::sheet) enum Cell {
    Text(Box<str>),
    Number(f64),
    /// A number, and the text that its format makes of it: `0042`, `15 min`, `10%`.
    Formatted(Box<(f64, String)>),
    Date(DateTime),
    /// A duration or a time of day, in seconds.
    Clock(f64),
    /// Such as `-` or `N/A`.
    Placeholder(Box<str>),
    /// Such as `#REF!`.
    Error(Box<str>),
    /// A formula that no spreadsheet program has computed yet.
    Uncomputed,
}

impl Cell {
    /// `None` if there is nothing but spaces.
    pub fn from_text(text: &str) -> Option<Cell> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
        if PLACEHOLDERS.iter().any(|placeholder| placeholder.eq_ignore_ascii_case(text)) {
            return Some(Cell::Placeholder(text.into()));
        }
        let is_too_narrow = || text.len() > 3 && text.bytes().all(|byte| byte == b'#');
        if text.starts_with('#') && (FORMULA_ERRORS.split(' ').any(|error| error == text) || is_too_narrow()) {
            return Some(Cell::Error(text.into()));
        }
        // The two ways in which a CSV file keeps Excel from computing with a text.
        let guarded = text.strip_prefix('\'').filter(|rest| needs_guard(rest));
        let wrapped =
            text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).filter(|inner| !inner.contains('"'));
        let text = guarded.or(wrapped).unwrap_or(text);
        // An accent may be typed as one character or as two, and is the same name either way.
        (!text.is_empty())
            .then(|| Cell::Text(if text.is_ascii() { text.into() } else { text.nfc().collect::<String>().into() }))
    }

    /// A number as its format shows it.
    pub(super) fn shown_as(number: f64, shown: String) -> Cell {
        if shown == number.to_string() { Cell::Number(number) } else { Cell::Formatted(Box::new((number, shown))) }
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Cell::Text(text) = self { Some(text) } else { None }
    }

    pub fn is_placeholder(&self) -> bool {
        matches!(self, Cell::Placeholder(_))
    }

    /// Accounting formats show 0 as a dash.
    pub fn is_dash(&self) -> bool {
        matches!(self, Cell::Placeholder(text) if !text.contains(char::is_alphabetic))
    }

    /// Whether it is a number, a time or a date, or begins like one.
    pub fn is_figure(&self) -> bool {
        match self {
            Cell::Text(text) => text.trim_start_matches(['-', '+', '.', ',']).starts_with(char::is_numeric),
            Cell::Number(_) | Cell::Formatted(_) | Cell::Date(_) | Cell::Clock(_) => true,
            Cell::Placeholder(_) | Cell::Error(_) | Cell::Uncomputed => false,
        }
    }

    pub fn text(&self) -> String {
        match self {
            Cell::Text(text) | Cell::Placeholder(text) | Cell::Error(text) => text.to_string(),
            Cell::Number(number) => number.to_string(),
            Cell::Formatted(formatted) => formatted.1.clone(),
            Cell::Date(date) => show_date(*date),
            Cell::Clock(seconds) => {
                let whole = seconds.round() as u64;
                format!("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60)
            }
            Cell::Uncomputed => "=…".to_owned(),
        }
    }
}

pub(in crate::sheet) struct Row {
    /// From 1, as a spreadsheet shows it.
    pub number: usize,
    /// By column, from 0.
    pub cells: Vec<(usize, Cell)>,
    /// The columns that have their value from a merged range, in order.
    merged: Vec<usize>,
}

impl Row {
    pub fn cell(&self, column: usize) -> Option<&Cell> {
        self.cells.binary_search_by_key(&column, |&(column, _)| column).ok().map(|index| &self.cells[index].1)
    }

    pub fn is_merged(&self, column: usize) -> bool {
        self.merged.binary_search(&column).is_ok()
    }

    /// The cells that were filled in on this row, without placeholders.
    pub fn own_cells(&self) -> impl Iterator<Item = (usize, &Cell)> {
        let is_own = |(column, cell): &&(usize, Cell)| !self.is_merged(*column) && !cell.is_placeholder();
        self.cells.iter().filter(is_own).map(|(column, cell)| (*column, cell))
    }
}

/// Merged cells. Rows and columns count from 0.
pub(super) struct Merge {
    pub rows: RangeInclusive<usize>,
    pub columns: RangeInclusive<usize>,
}

#[derive(Default)]
pub(in crate::sheet) struct Sheet {
    /// Empty for a single text file.
    pub name: String,
    /// Of a file in a folder: its name without the suffix, and without what all the files begin with.
    pub file_title: Option<String>,
    pub rows: Vec<Row>,
    /// What stood between the cells of a text file.
    pub separator: Option<u8>,
    /// The numbers of the rows that a filter or a person has hidden, in order.
    pub hidden_rows: Vec<RangeInclusive<usize>>,
}

impl Sheet {
    pub fn named(name: String) -> Sheet {
        Sheet { name, ..Sheet::default() }
    }

    /// Cells must come row by row, from left to right.
    pub(super) fn put(&mut self, row: usize, column: usize, cell: Cell) {
        match self.rows.last_mut() {
            Some(last) if last.number == row + 1 => last.cells.push((column, cell)),
            _ => self.rows.push(Row { number: row + 1, cells: vec![(column, cell)], merged: Vec::new() }),
        }
    }

    /// Gives each cell of a merged range the value that the range shows. A row with nothing of its own
    /// stays empty, as it only makes the row above it taller.
    pub(super) fn fill(&mut self, merges: &[Merge], budget: &mut Budget) -> Result<(), Flaw> {
        let width = self.rows.iter().filter_map(|row| row.cells.last()).map(|&(column, _)| column).max().unwrap_or(0);
        let mut copies: Vec<(usize, usize, Cell)> = Vec::new();
        for merge in merges {
            let first = self.rows.partition_point(|row| row.number <= *merge.rows.start());
            let origin = self.rows.get(first).filter(|row| row.number == merge.rows.start() + 1);
            let Some(value) = origin.and_then(|row| row.cell(*merge.columns.start())) else { continue };
            let rows = self.rows.iter().enumerate().skip(first);
            for (index, row) in rows.take_while(|(_, row)| merge.rows.contains(&(row.number - 1))) {
                for column in merge.columns.clone().take_while(|&column| column <= width) {
                    // Twice, as each copy is held here first.
                    budget.spend(value).and(budget.spend(value))?;
                    copies.extend(row.cell(column).is_none().then(|| (index, column, value.clone())));
                }
            }
        }
        copies.sort_by_key(|&(index, column, _)| (index, column));
        copies.dedup_by_key(|&mut (index, column, _)| (index, column));
        for (index, column, cell) in copies {
            self.rows[index].merged.push(column);
            self.rows[index].cells.push((column, cell));
        }
        for row in self.rows.iter_mut().filter(|row| !row.merged.is_empty()) {
            row.cells.sort_by_key(|&(column, _)| column);
        }
        Ok(())
    }

    pub fn is_hidden(&self, row: &Row) -> bool {
        let index = self.hidden_rows.partition_point(|rows| *rows.end() < row.number);
        self.hidden_rows.get(index).is_some_and(|rows| rows.contains(&row.number))
    }

    /// Such as `C7`, or `Routing!C7` in a workbook.
    pub fn address(&self, row: usize, column: usize) -> String {
        let mut letters = Vec::new();
        let mut rest = column + 1;
        while rest > 0 {
            letters.insert(0, b'A' + ((rest - 1) % 26) as u8);
            rest = (rest - 1) / 26;
        }
        let mark = if self.name.is_empty() { "" } else { "!" };
        format!("{}{mark}{}{row}", self.name, String::from_utf8_lossy(&letters))
    }

    /// To follow what a message says of this sheet.
    pub fn of(&self) -> String {
        if self.name.is_empty() { String::new() } else { format!(" of `{}`", self.name) }
    }
}

/// Counts what the cells take once every shared text and merged range is spelt out.
#[derive(Default)]
pub(super) struct Budget(u64);

impl Budget {
    pub fn spend(&mut self, cell: &Cell) -> Result<(), Flaw> {
        self.0 += 24;
        self.0 += match cell {
            Cell::Text(text) | Cell::Error(text) => text.len() as u64,
            Cell::Formatted(formatted) => 32 + formatted.1.len() as u64,
            _ => 0,
        };
        if self.0 > MAX_UNPACKED { Err(too_large()) } else { Ok(()) }
    }
}
