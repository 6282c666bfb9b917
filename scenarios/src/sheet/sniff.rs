//! Whether a text is a table, and what stands between its cells.

use super::cells::{self, Sheet, html};
use super::schema::{Mapping, Role};
use super::table::{HEADER_REACH, Heading};
use crate::error::Flaw;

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
pub(crate) fn has_routing_header(text: &str, mapping: &Mapping) -> bool {
    if html::is_markup(text) {
        return true;
    }
    // A title such as `Routing (North)` begins as a scenario file does.
    let may_be_ron = crate::ron::looks_like(text);
    if may_be_ron && text.contains("machines:") {
        return false;
    }
    let (sheet, heading) = sniff(text, &[Role::Products], mapping, "");
    // A benchmark file's title may have such words too, but its rows are not cut the same way.
    let has_cells_below = heading.body(&sheet).first().is_none_or(|row| row.cells.len() > 1);
    let is_comment = heading.headers.first().is_some_and(|header| header.text.starts_with("# "));
    let is_wide = heading.headers.len() >= 3 && heading.headers[0].meaning.is_some();
    heading.recognized() >= 4 || has_cells_below && !is_comment && !may_be_ron && (heading.recognized() == 3 || is_wide)
}

pub(super) fn sheet_of_text(text: &str, roles: &[Role], mapping: &Mapping, name: &str) -> Result<Sheet, Flaw> {
    let sheet = match html::is_markup(text) {
        true => html::read(text)?,
        false => cells::delimited::read(text, sniff(text, roles, mapping, name).0.separator.unwrap_or(b','))?,
    };
    Ok(Sheet { name: name.to_owned(), ..sheet })
}
