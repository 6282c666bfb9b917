//! The file of `--progress`: the work lists of a plan, or a table like the `Progress` sheet.

use lotstream_engine::spec::ProgressSpec;

use super::cells::{self, Sheet};
use super::findings::{Findings, the};
use super::schema::{Mapping, Role};
use super::work_lists::{Header, ListRow};
use super::{import, sniff, table};
use crate::Scenario;
use crate::encoding::decode;
use crate::error::Flaw;
use crate::format::is_workbook;
use crate::source::Places;

pub(crate) enum Reports {
    Lists(Vec<ListRow>),
    /// With the cells of `progress[0]` and so on.
    Table(Vec<ProgressSpec>, Places),
}

/// `scenario` gives the names, the clock, and the routing's own numbers for its steps.
pub(crate) fn read_reports(
    bytes: &[u8],
    encoding: Option<&str>,
    mapping: &Mapping,
    scenario: &Scenario,
    notes: &mut Vec<String>,
) -> Result<Reports, Vec<Flaw>> {
    let mut findings = Findings::default();
    let sheets = sheets(bytes, encoding, mapping, &mut findings)?;
    let headers: Vec<Header<'_>> = sheets.iter().filter_map(Header::find).collect();
    let reports = if headers.iter().any(|header| header.column("done").is_some()) {
        Some(Reports::Lists(headers.iter().flat_map(|header| header.rows(&mut findings)).collect()))
    } else if !headers.is_empty() && !sheets.iter().any(|sheet| Role::of_sheet(&sheet.name) == Some(Role::Progress)) {
        let remedy = "add a column `done`, with the pieces of each row that are finished";
        return Err(Flaw::new("", "these work lists have no column `done`", remedy).into());
    } else {
        let table = table::find_progress(&sheets, mapping, &mut findings);
        let progress = table.as_ref().map(|table| import::progress(scenario, table, &mut findings));
        progress.map(|(rows, places)| Reports::Table(rows, places))
    };
    notes.extend(findings.take_notes());
    reports.filter(|_| findings.flaws.is_empty()).ok_or(findings.flaws)
}

fn sheets(
    bytes: &[u8],
    encoding: Option<&str>,
    mapping: &Mapping,
    findings: &mut Findings,
) -> Result<Vec<Sheet>, Flaw> {
    if is_workbook(bytes) {
        let workbook = cells::workbook::read(bytes)?;
        if !workbook.hidden.is_empty() {
            findings
                .note(format!("passed over {}; unhide those that are to count", the("hidden sheet", &workbook.hidden)));
        }
        return Ok(workbook.sheets);
    }
    let (text, note) = decode(bytes.to_vec(), encoding)?;
    note.into_iter().for_each(|note| findings.note(note));
    Ok(vec![sniff::sheet_of_text(&text, &[Role::Progress], mapping, "")?])
}
