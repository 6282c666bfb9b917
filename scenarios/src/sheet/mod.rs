//! Spreadsheets: a routing table, and in a workbook or a folder further sheets for the rest of the shop.
//!
//! Reading has four stages, each of which knows only those before it. `cells` turns files into
//! cells, `table` finds the tables in them by the names in `schema`, `values` reads single cells, and
//! `import` puts the shop together.

mod cells;
mod export;
mod findings;
mod folder;
mod import;
mod reports;
mod schema;
mod sniff;
mod table;
mod values;
mod work_lists;
mod write;

pub use cells::frame::{Datum, Frame};
pub use cells::workbook::is_reading_workbook;
pub use export::{Entry, Export, delimited, workbook};
pub use folder::{is_table_of_folder, tables_of_folder};
pub(crate) use reports::{Reports, read_reports};
pub use schema::{ColumnError, Mapping};
pub(crate) use sniff::has_routing_header;
pub(crate) use work_lists::{ListRow, Mark, as_in_a_cell};
pub(crate) use write::{NamedFile, write, write_folder};
pub use write::{folder_template, template};

use std::path::Path;

use crate::Scenario;
use crate::error::Flaw;
use cells::Sheet;
use findings::{Findings, quoted, the};
use schema::Role;

type Outcome = Result<Scenario, Vec<Flaw>>;

pub(crate) fn read_text(name: &str, text: &str, mapping: &Mapping, notes: &mut Vec<String>) -> Outcome {
    let sheet = sniff::sheet_of_text(text, &[Role::Products], mapping, "")?;
    let outcome = read(name, &[sheet], mapping, Findings::default(), notes);
    let lacks_a_column = |flaws: &Vec<Flaw>| flaws.iter().any(|flaw| flaw.cause().starts_with("the header has no"));
    if Role::of_export(name).is_some() && outcome.as_ref().is_err_and(lacks_a_column) {
        notes.push("if the orders, routing and other tables are files of their own, name their folder".to_owned());
    }
    outcome
}

pub(crate) fn read_workbook(name: &str, bytes: &[u8], mapping: &Mapping, notes: &mut Vec<String>) -> Outcome {
    let workbook = cells::workbook::read(bytes)?;
    let mut findings = Findings::default();
    if !workbook.hidden.is_empty() {
        findings.note(format!("passed over {}; unhide those that are to count", the("hidden sheet", &workbook.hidden)));
    }
    read(name, &workbook.sheets, mapping, findings, notes)
}

pub(crate) fn read_frames(name: &str, frames: &[Frame], mapping: &Mapping, notes: &mut Vec<String>) -> Outcome {
    let sheets = frames.iter().map(Frame::sheet).collect::<Result<Vec<Sheet>, Flaw>>()?;
    read(name, &sheets, mapping, Findings::default(), notes)
}

pub(crate) fn read_folder(path: &Path, encoding: Option<&str>, mapping: &Mapping, notes: &mut Vec<String>) -> Outcome {
    // `.` has no name of its own.
    let named = if path.file_name().is_some() { path.to_owned() } else { path.canonicalize().unwrap_or_default() };
    let mut findings = Findings::default();
    let sheets = folder::sheets(path, encoding, mapping, &mut findings);
    read(&named.file_name().unwrap_or_default().to_string_lossy(), &sheets, mapping, findings, notes)
}

/// Each stage needs the one before it to be sound, or it would only repeat its flaws.
fn read(name: &str, sheets: &[Sheet], mapping: &Mapping, mut findings: Findings, notes: &mut Vec<String>) -> Outcome {
    let tables = if findings.flaws.is_empty() { table::find(sheets, mapping, &mut findings) } else { Vec::new() };
    let unused = table::unused_mappings(sheets, &tables, mapping);
    if !unused.is_empty() && !sheets.is_empty() {
        findings.note(format!("--column names {}, which the file does not have", quoted(unused)));
    }
    let scenario = if findings.flaws.is_empty() { import::scenario(name, &tables, &mut findings) } else { None };
    notes.extend(findings.take_notes());
    scenario.ok_or(findings.flaws)
}
