//! The sublots that one lot's operations show: each goes its whole way in one size, and together they
//! are the pieces that are left to make.

use std::ops::Range;

use super::audit::{Audit, Entry};
use super::violation::Breach;
use crate::model::ids::{Id, PartId};
use crate::shop::part::Part;

struct Sublot {
    /// Among the lot's.
    entries: Range<usize>,
    /// The step at which it enters its route.
    first_step: usize,
    size: u32,
    is_assigned: bool,
}

/// Gives each entry of a lot its portion, and each portion its sizes in `splits`.
pub(super) fn assign(audit: &mut Audit<'_>, part: usize, entries: &mut [Entry], splits: &mut [Option<Vec<u32>>]) {
    let parts = &audit.shop.tables().parts;
    let name =
        |audit: &Audit<'_>| format!("{}/{}", audit.outline.product_of(part).name, audit.outline.parts[part].spec.name);
    let mut portions: Vec<PartId> = audit.portions[part].iter().collect();
    if entries.is_empty() && portions.iter().any(|&portion| !parts[portion].steps.is_empty()) {
        return audit.report(Breach::Coverage, format_args!("{} has no operations", name(audit)));
    }
    let mut sublots = list(audit, entries, &name);
    // What runs is known by its unit. The other portions take the sublots at their step in turn.
    portions.sort_by_key(|&portion| !parts[portion].is_running());
    for (position, &id) in portions.iter().enumerate() {
        let portion = &parts[id];
        let takes_the_rest =
            portions[position + 1..].iter().all(|&later| parts[later].steps_done() != portion.steps_done());
        let taken = if portion.is_running() {
            running(audit, portion, entries, &sublots)
        } else {
            waiting(portion, &sublots, takes_the_rest)
        };
        if portion.is_running() && taken.is_empty() {
            let (pieces, step) = (portion.quantity(), portion.steps_done() + 1);
            audit.report(
                Breach::Progress,
                format_args!(
                    "{} has {pieces} pieces running at step {step}, which no operation continues on their unit",
                    name(audit)
                ),
            );
            return;
        }
        for (number, &index) in taken.iter().enumerate() {
            sublots[index].is_assigned = true;
            for entry in &mut entries[sublots[index].entries.clone()] {
                entry.portion = id;
                entry.sublot_in_portion = number;
            }
        }
        let sizes = if portion.steps.is_empty() {
            vec![portion.quantity()]
        } else {
            taken.iter().map(|&index| sublots[index].size).collect()
        };
        if let Some(flaw) = portion.limits.flaw(&sizes) {
            let which =
                if portions.len() > 1 { format!(", from step {}", portion.steps_done() + 1) } else { String::new() };
            audit.report(Breach::Sublots, format_args!("{}{which}: {flaw}", name(audit)));
        } else if *splits[id.index()].get_or_insert_with(|| sizes.clone()) != sizes {
            audit.report(
                Breach::Sublots,
                format_args!("{} is split differently from one arrival to another", name(audit)),
            );
        }
    }
    for sublot in sublots.iter().filter(|sublot| !sublot.is_assigned) {
        audit.blame(
            entries[sublot.entries.start].listed,
            Breach::Progress,
            format_args!("works on pieces that are reported to be further on"),
        );
    }
}

fn running(audit: &Audit<'_>, portion: &Part, entries: &[Entry], sublots: &[Sublot]) -> Vec<usize> {
    let shop = audit.shop.tables();
    let unit = shop
        .commitments
        .iter()
        .find(|commitment| commitment.step == portion.steps.start)
        .map(|commitment| shop.units[commitment.unit]);
    let first = |index: usize| &entries[sublots[index].entries.start];
    let is_it = |&index: &usize| {
        let is_on_it = unit.is_some_and(|unit| {
            unit.machine.index() == first(index).machine
                && u32::from(unit.number) + 1 == audit.operation(first(index)).unit
        });
        let sublot = &sublots[index];
        is_on_it
            && !sublot.is_assigned
            && sublot.first_step == portion.steps_done()
            && sublot.size == portion.quantity()
    };
    (0..sublots.len())
        .filter(is_it)
        .min_by_key(|&index| audit.operation(first(index)).setup_start)
        .into_iter()
        .collect()
}

fn waiting(portion: &Part, sublots: &[Sublot], takes_the_rest: bool) -> Vec<usize> {
    let mut taken = Vec::new();
    let mut pieces = 0;
    for (index, sublot) in sublots.iter().enumerate() {
        if !sublot.is_assigned
            && sublot.first_step == portion.steps_done()
            && (takes_the_rest || pieces < u64::from(portion.quantity()))
        {
            taken.push(index);
            pieces += u64::from(sublot.size);
        }
    }
    taken
}

fn list(audit: &mut Audit<'_>, lot: &[Entry], name: &dyn Fn(&Audit<'_>) -> String) -> Vec<Sublot> {
    let mut sublots: Vec<Sublot> = Vec::new();
    for (expected, route) in lot.chunk_by(|a, b| a.id.sublot == b.id.sublot).enumerate() {
        let (part, number) = (route[0].id.part, route[0].id.sublot + 1);
        let size = audit.operation(&route[0]).quantity;
        if number != expected + 1 {
            audit.report(
                Breach::Coverage,
                format_args!("{} has a sublot {number} but no sublot {}", name(audit), expected + 1),
            );
        }
        for pair in route.windows(2).filter(|pair| pair[0].id == pair[1].id) {
            audit.blame(pair[1].listed, Breach::Coverage, format_args!("is listed twice"));
        }
        let steps_done = audit.shop.tables().parts[audit.portions[part]].iter().map(Part::steps_done);
        let first_step = steps_done.filter(|&done| done <= route[0].id.step).max().unwrap_or(route[0].id.step);
        let to_do = first_step..audit.route_length(route[0].id.job, part);
        for step in to_do.filter(|step| route.binary_search_by_key(step, |entry| entry.id.step).is_err()) {
            audit.report(Breach::Coverage, format_args!("{} sublot {number} lacks step {}", name(audit), step + 1));
        }
        for entry in route {
            let quantity = audit.operation(entry).quantity;
            if quantity != size {
                audit.blame(
                    entry.listed,
                    Breach::Sublots,
                    format_args!("has {quantity} pieces, but the sublot began with {size}"),
                );
            }
        }
        let first = sublots.last().map_or(0, |previous| previous.entries.end);
        sublots.push(Sublot { entries: first..first + route.len(), first_step, size, is_assigned: false });
    }
    sublots
}
