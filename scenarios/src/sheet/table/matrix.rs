//! Changeovers as a matrix: a row for each family that is left, and a column for each that follows.

use super::heading::{Header, Heading};
use super::layout::{Layout, Source};
use crate::sheet::cells::{Cell, Sheet};
use crate::sheet::findings::{Findings, quoted};
use crate::sheet::schema::fold;

/// One layout for each column of times. `None` if the table has one changeover in a row.
pub(super) fn layouts(
    sheet: &Sheet,
    heading: &Heading,
    shared: &Layout,
    findings: &mut Findings,
) -> Option<Vec<Layout>> {
    if shared.has("to") || shared.has("time") {
        return None;
    }
    let cells = |position: usize| heading.body(sheet).iter().filter_map(move |row| row.cell(position));
    // The column of a family that nothing leads to is empty, and one of remarks has words.
    let holds_times = |header: &&Header| {
        let mut filled =
            cells(header.position).filter(|cell| cell.text().chars().count() > 1 && !cell.is_placeholder());
        let has_times = cells(header.position).any(Cell::is_figure) || filled.next().is_none();
        header.meaning.is_none() && !header.ignored && has_times
    };
    let corner = match shared.get("from") {
        Some(from) => from.clone(),
        None => {
            let first = heading.headers.iter().find(|header| header.meaning.is_none())?;
            let position = first.position.checked_sub(1).filter(|&position| !shared.reads(position))?;
            cells(position).next()?;
            Source::of(&Header { position, ..Header::default() })
        }
    };
    let families: Vec<&Header> = heading.headers.iter().filter(holds_times).collect();
    // Otherwise it is a list whose headers are not known.
    let is_left_too = |header: &&Header| cells(corner.position).any(|from| fold(&from.text()) == fold(&header.text));
    let has_star = families.iter().any(|header| header.text == "*");
    if families.len() < 2 || !has_star && !families.iter().any(is_left_too) {
        return None;
    }
    let layout = |header: &&Header| {
        let mut layout = shared.clone();
        layout.set("from", corner.clone());
        layout.set("to", Source { fixed: Cell::from_text(&header.text), ..Source::of(header) });
        layout.set("time", Source { measure: corner.measure, ..Source::of(header) });
        layout
    };
    findings.note(format!(
        "took the changeovers{} for a matrix, from the family of each row to those of the columns {}",
        sheet.of(),
        quoted(families.iter().map(|header| &header.text))
    ));
    Some(families.iter().map(layout).collect())
}
