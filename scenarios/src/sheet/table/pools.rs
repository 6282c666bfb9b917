//! Whether a sheet named `Resources` lists pools of people and tools, or machines.

use rustc_hash::FxHashSet;

use super::heading::Heading;
use crate::sheet::cells::Sheet;
use crate::sheet::schema::{Mapping, Role};

fn machines_in(sheet: &Sheet, heading: &Heading) -> Vec<String> {
    match heading.header("machine") {
        Some(header) => heading.texts_below(sheet, header).collect(),
        // With steps side by side, a machine may be named anywhere.
        None => sheet.rows.iter().flat_map(|row| &row.cells).map(|(_, cell)| cell.text()).collect(),
    }
}

/// It lists machines if its header says so, or if it has one that a step runs on and no other sheet lists.
pub(super) fn lists_machines(
    sheet: &Sheet,
    (routing, routing_heading): (&Sheet, &Heading),
    machine_sheets: &[&Sheet],
    mapping: &Mapping,
) -> bool {
    let as_machines = |sheet: &Sheet| Heading::find(sheet, Role::Machines, mapping);
    let heading = as_machines(sheet);
    let Some(header) = heading.header("machine") else { return false };
    if !Heading::find(sheet, Role::Resources, mapping).has("resource") {
        return true;
    }
    let mut unlisted: FxHashSet<String> = machines_in(routing, routing_heading).into_iter().collect();
    for listed in machine_sheets.iter().flat_map(|sheet| machines_in(sheet, &as_machines(sheet))) {
        unlisted.remove(&listed);
    }
    heading.texts_below(sheet, header).any(|name| unlisted.contains(&name))
}
