//! Reads, writes and generates the scenarios of lotstream: RON and JSON files,
//! spreadsheets and the benchmark files of the literature. Programs should depend on `lotstream`,
//! which re-exports what is stable here.
//!
//! The format is told from the content:
//!
//! ```
//! use lotstream_scenarios::Reader;
//!
//! let table = "Product;Part;Qty;Machine;Per Unit\npump;shaft;4;lathe;2\n;;;mill;1,5\n";
//! let scenario = Reader::new().parse("pump.csv", table)?;
//! assert!(scenario.to_ron().contains(r#"(machine: "mill", per_unit: 1.5)"#));
//!
//! let error = Reader::new().parse("pump.csv", table.replace("1,5", "fast")).unwrap_err();
//! assert_eq!(error.flaws()[0].place(), "E3");
//! # Ok::<(), lotstream_scenarios::ReadError>(())
//! ```

// The readers share helpers, some of which only spreadsheets use.
#![cfg_attr(not(feature = "spreadsheets"), allow(dead_code, unused_imports, unused_mut))]

mod benchmark;
mod encoding;
mod error;
mod file;
mod format;
pub mod generate;
mod notation;
mod orders;
mod reader;
mod reading;
mod replan;
mod ron;
mod scenario;
#[cfg_attr(not(feature = "spreadsheets"), path = "no_sheets.rs")]
mod sheet;
mod source;
mod text;
mod write_error;
mod writer;

pub use error::{Flaw, ReadError};
pub use format::Format;
pub use reader::Reader;
pub use replan::Replan;
pub use scenario::{NamedFormula, Scenario};
pub use write_error::WriteError;
pub use writer::Written;

/// For the other crates of lotstream. Anything here may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::encoding::decode;
    pub use crate::error::{Excerpt, printable};
    pub use crate::file::read_bytes;
    pub use crate::notation::{
        Document, Flaws, Form, Named, OneOrMany, Outline, Raw, Read, Reading, Record, Syntax, begins_as_struct,
        read_field, read_record, root_fields, root_name,
    };
    pub use crate::orders::{
        Allocation, Component, Expansion, Item, OrderBook, OrderLine, OrderProblem, Shortage, Source, Stock,
    };
    pub use crate::reading::{ColumnReading, SheetReading};
    pub use crate::ron::{Formulas, named_formulas};
    pub use crate::scenario::Sequel;
    #[cfg(feature = "spreadsheets")]
    pub use crate::sheet::{
        ColumnError, Datum, Entry, Export, Frame, Mapping, delimited, folder_template, is_reading_workbook,
        is_table_of_folder, tables_of_folder, template, workbook,
    };
    pub use crate::text::{moment, show_date};
    pub use lotstream_engine::internal::Place;

    /// What `lotstream new` writes.
    pub const STARTER: &str = include_str!("starter.ron");
    /// What `lotstream new --orders` writes.
    pub const ORDERS_STARTER: &str = include_str!("starter-orders.ron");
}
