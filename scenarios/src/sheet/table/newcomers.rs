//! Optional columns under headers that earlier releases passed over.
//!
//! A routing that those could read must not fail, or change without a word, because it has a column
//! such as `Transport` that says `truck`.

use rustc_hash::FxHashSet;

use super::doubts;
use super::heading::Heading;
use super::layout::{Layout, Source};
use crate::sheet::cells::{Cell, Row, Sheet};
use crate::sheet::findings::{Findings, quoted};
use crate::sheet::schema::vocabulary::NO_SEQUENCE;
use crate::sheet::schema::{Column, Holds, fold, is_listed};

/// Columns that came later, so that only their exact name is sure to mean them.
const LATER: &[&str] = &["base_quantity", "max_size", "part_release", "part_item"];

pub(super) fn review(sheet: &Sheet, heading: &Heading, layout: &mut Layout, findings: &mut Findings) {
    if layout.sources().any(|(column, source)| column.required && !source.is_established) {
        return;
    }
    let is_newcomer = |(column, source): &(&Column, &Source)| {
        let is_new = !source.is_established || LATER.contains(&column.name) && source.header != column.name;
        // Orders say for themselves what they change, and names change nothing.
        is_new
            && !source.is_mapped
            && !doubts::is_screened(column.name)
            && !matches!(column.name, "order" | "step_name")
    };
    let (mut read, mut unfit) = (Vec::new(), Vec::new());
    for (column, source) in layout.sources().filter(is_newcomer) {
        if fits(column, source, heading.body(sheet), layout) {
            read.push(format!("{} as `{}`", quoted([&source.header]), column.name));
        } else {
            unfit.push(column.name);
        }
    }
    for column in unfit {
        layout.take(column);
    }
    if !read.is_empty() {
        findings.note(format!("read {}; --column \"HEADER=ignore\" passes a column over", read.join(", ")));
    }
}

fn fits(column: &Column, source: &Source, body: &[Row], layout: &Layout) -> bool {
    let filled = || body.iter().filter_map(|row| source.cell(row)).filter(|cell| !cell.is_placeholder());
    match column.name {
        "step" => !is_listed(NO_SEQUENCE, &fold(&source.header)),
        "parent" => {
            let owners = ["product", "part"].into_iter().filter_map(|column| layout.get(column));
            let names: FxHashSet<String> =
                owners.flat_map(|owner| body.iter().filter_map(|row| owner.cell(row))).map(Cell::text).collect();
            filled().any(|cell| names.contains(&cell.text()))
        }
        // A date may begin with its month, and is passed over later if the plan has no start.
        _ if column.holds == Holds::Moment => true,
        _ => !column.holds.is_figure() || filled().any(Cell::is_figure),
    }
}
