//! How the sheets of a file were understood, for the user to check.

use serde::Serialize;

/// A sheet or a file, and what it was read as.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SheetReading {
    /// Empty for a single text file.
    pub sheet: String,
    /// The name that the manual has for it.
    pub read_as: &'static str,
    /// Without headers, totals and footers.
    pub rows: usize,
    /// From left to right.
    pub columns: Vec<ColumnReading>,
}

/// A column, and what it was read as.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ColumnReading {
    /// As the file has it.
    pub header: String,
    /// Empty if it was ignored. One column may name both the product and the part.
    pub read_as: Vec<String>,
    /// Those that its times were taken to be in.
    pub units: Vec<String>,
}
