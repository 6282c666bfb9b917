//! Tables of texts.

use lotstream_scenarios::internal::printable;

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub header: String,
    /// Numbers are aligned to the right.
    pub is_numeric: bool,
}

impl Column {
    fn new(header: &str) -> Column {
        let numeric = header.strip_prefix('>');
        Column { header: printable(numeric.unwrap_or(header)), is_numeric: numeric.is_some() }
    }
}

/// A table of texts.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Vec<String>>,
    /// The number of rows that were left out.
    pub(super) more: usize,
}

impl Table {
    /// A header that begins with `>` is for a column of numbers.
    pub fn new(headers: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<String>>) -> Table {
        let columns = headers.iter().map(|header| Column::new(header.as_ref())).collect();
        let rows = rows.into_iter().map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
        Table { columns, rows, more: 0 }
    }

    /// With only the first rows.
    pub(crate) fn at_most(
        most: usize,
        headers: &[impl AsRef<str>],
        rows: impl ExactSizeIterator<Item = Vec<String>>,
    ) -> Table {
        Table { more: rows.len().saturating_sub(most), ..Table::new(headers, rows.take(most)) }
    }

    /// Without the columns that say nothing.
    #[must_use]
    pub(crate) fn pruned(mut self) -> Table {
        for column in (0..self.columns.len()).rev() {
            if self.rows.iter().all(|row| row[column].is_empty()) {
                self.columns.remove(column);
                for row in &mut self.rows {
                    row.remove(column);
                }
            }
        }
        self
    }
}
