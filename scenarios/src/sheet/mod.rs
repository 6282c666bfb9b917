//! Spreadsheets: a routing table, and in a workbook or a folder further sheets for the rest of the shop.
//!
//! Reading has four stages, each of which knows only those before it. `cells` turns files into
//! cells, `table` finds the tables in them by the names in `schema`, `values` reads single cells, and
//! `import` puts the shop together.

mod cells;
mod export;
mod findings;
mod import;
mod schema;
mod table;
mod values;
mod write;

pub use cells::workbook::is_reading_workbook;
pub(crate) use cells::workbook::is_workbook;
pub use export::{Entry, Export, WriteError, delimited, workbook};
pub use write::template;
pub(crate) use write::write;

use crate::Scenario;
use crate::error::Flaw;
use cells::{Sheet, html};
use findings::{Findings, the};
use schema::{Mapping, Role};
use table::{HEADER_REACH, Heading};

/// The newest version of the spreadsheet format.
const FORMAT: u32 = 1;
const HELP_SHEET: &str = "Help";

/// The first rows of a text and their header, under the separator that finds the most known columns.
fn sniff(text: &str, roles: &[Role], mapping: &Mapping, name: &str) -> (Sheet, Heading) {
    let with_heading = |mut sheet: Sheet| {
        sheet.name = name.to_owned();
        let headings = roles.iter().map(|&role| Heading::find(&sheet, role, mapping));
        let heading = headings.max_by_key(Heading::recognized).expect("there is a role to try");
        (sheet, heading)
    };
    let readings = cells::delimited::beginnings(text, HEADER_REACH).rev().map(with_heading);
    readings.max_by_key(|(_, heading)| (heading.recognized(), heading.headers.len())).expect("there are separators")
}

/// Whether a text is a table, and no scenario file or benchmark file.
pub(crate) fn has_routing_header(text: &str) -> bool {
    if html::is_markup(text) {
        return true;
    }
    // A title such as `Routing (North)` begins as a scenario file does.
    let may_be_ron = crate::ron::looks_like(text);
    if may_be_ron && text.contains("machines:") {
        return false;
    }
    let (sheet, heading) = sniff(text, &[Role::Products], &Mapping::default(), "");
    // A benchmark file's title may have such words too, but its rows are not cut the same way.
    let has_cells_below = heading.body(&sheet).first().is_none_or(|row| row.cells.len() > 1);
    let is_comment = heading.headers.first().is_some_and(|header| header.text.starts_with("# "));
    let is_wide = heading.headers.len() >= 3 && heading.headers[0].meaning.is_some();
    heading.recognized() >= 4 || has_cells_below && !is_comment && !may_be_ron && (heading.recognized() == 3 || is_wide)
}

fn sheet_of_text(text: &str, roles: &[Role], mapping: &Mapping, name: &str) -> Result<Sheet, Flaw> {
    let sheet = match html::is_markup(text) {
        true => html::read(text)?,
        false => cells::delimited::read(text, sniff(text, roles, mapping, name).0.separator.unwrap_or(b','))?,
    };
    Ok(Sheet { name: name.to_owned(), ..sheet })
}

pub(crate) fn read_text(name: &str, text: &str) -> Result<Scenario, Vec<Flaw>> {
    let mapping = Mapping::default();
    read(name, &[sheet_of_text(text, &[Role::Products], &mapping, "")?], &mapping, Findings::default())
}

pub(crate) fn read_workbook(name: &str, bytes: &[u8]) -> Result<Scenario, Vec<Flaw>> {
    let workbook = cells::workbook::read(bytes)?;
    let mut findings = Findings::default();
    if !workbook.hidden.is_empty() {
        findings.note(format!("passed over {}; unhide those that are to count", the("hidden sheet", &workbook.hidden)));
    }
    read(name, &workbook.sheets, &Mapping::default(), findings)
}

fn read(name: &str, sheets: &[Sheet], mapping: &Mapping, mut findings: Findings) -> Result<Scenario, Vec<Flaw>> {
    let tables = table::find(sheets, mapping, &mut findings);
    let shop = if findings.flaws.is_empty() { import::shop(name, &tables, &mut findings) } else { None };
    let notes = findings.take_notes();
    shop.map(|shop| Scenario { notes, ..shop.into() }).ok_or(findings.flaws)
}
