//! Routings with several steps in a row: a column for each machine, for each job, or a pair for each step.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::heading::{Header, Heading};
use super::layout::{Layout, Source};
use crate::sheet::cells::{Cell, Row, Sheet};
use crate::sheet::findings::{Findings, quoted};
use crate::sheet::schema::vocabulary::{LIKE_QUANTITY, NO_MACHINE};
use crate::sheet::schema::{Measure, Role, fold, is_listed};

/// `None` if the table has one step in a row, or is no routing.
pub(super) fn layouts(
    sheet: &Sheet,
    heading: &Heading,
    shared: &Layout,
    findings: &mut Findings,
) -> Option<Vec<Layout>> {
    if !heading.role.has_steps() || shared.has("per_unit") {
        return None;
    }
    let names: Vec<&Source> =
        ["order", "product", "part", "item", "step"].iter().filter_map(|column| shared.get(column)).collect();
    let body = heading.body(sheet);
    let (layouts, note) = match (shared.get("machine"), names.is_empty()) {
        (None, false) => numbered_steps(heading, shared).or_else(|| by_machine(heading, body, shared, &names))?,
        (Some(machine), true) => by_job(heading, body, shared, machine)?,
        _ => return None,
    };
    findings.note(note);
    Some(layouts)
}

fn order_of_steps(shared: &Layout) -> &'static str {
    if shared.has("step") { "among which each step chooses" } else { "visited from left to right" }
}

/// `Machine 1, Time 1, Machine 2, Time 2`.
fn numbered_steps(heading: &Heading, shared: &Layout) -> Option<(Vec<Layout>, String)> {
    let mut steps: BTreeMap<u32, Layout> = BTreeMap::new();
    for header in heading.headers.iter().filter(|header| header.meaning.is_none() && !header.ignored) {
        let name = header.text.split(['(', '[']).next().unwrap_or_default();
        let (digits, words): (String, String) = name.chars().partition(char::is_ascii_digit);
        let without_step =
            || words.trim().split_once([' ', '_']).filter(|(step, _)| is_listed("op step operation", &fold(step)));
        let meaning = heading.role.meaning(&words).or_else(|| heading.role.meaning(without_step()?.1));
        let (Ok(number), Some(meaning)) = (digits.parse(), meaning) else { continue };
        let column = heading.role.columns()[meaning.column].name;
        if matches!(column, "machine" | "setup" | "per_unit" | "per_sublot" | "transfer" | "family") {
            let source = Source { measure: header.measure.or(meaning.measure), ..Source::of(header) };
            steps.entry(number).or_insert_with(|| shared.clone()).set(column, source);
        }
    }
    let is_complete = !steps.is_empty() && steps.values().all(|step| step.has("machine") && step.has("per_unit"));
    let how = if shared.has("step") {
        "the machines among which each step chooses"
    } else {
        "steps, in the order of their numbers"
    };
    is_complete.then(|| (steps.into_values().collect(), format!("took the numbered columns for {how}")))
}

/// The unknown columns that hold nothing but figures.
fn columns_of_times<'h>(heading: &'h Heading, body: &[Row], also: Option<usize>) -> Vec<&'h Header> {
    let holds_times = |header: &&Header| {
        let mut words = header.text.split(|c: char| !c.is_alphanumeric()).map(fold);
        let is_other = words.any(|word| is_listed(NO_MACHINE, &word) || is_listed(LIKE_QUANTITY, &word));
        let cells = || body.iter().filter_map(|row| row.cell(header.position)).filter(|cell| !cell.is_placeholder());
        let times = cells().filter(|cell| cell.is_figure() && !matches!(cell, Cell::Date(_))).count();
        (header.meaning.is_none() || Some(header.position) == also)
            && !header.ignored
            && !is_other
            && times > 0
            && 2 * times >= cells().count()
    };
    heading.headers.iter().filter(holds_times).collect()
}

/// In a table with a step in each row and unknown headers, the names would repeat.
fn is_unique(body: &[Row], names: &[&Source]) -> bool {
    let mut seen = FxHashSet::default();
    let key = |row: &Row| names.iter().map(|name| row.cell(name.position).map(Cell::text)).collect::<Vec<_>>();
    let has_step = names.len() > 1;
    let records = body.iter().filter(|row| row.own_cells().any(|(_, cell)| cell.is_figure()));
    let unnamed = records.clone().filter(|row| key(row).iter().all(Option::is_none)).count();
    // One row without a name may be the total.
    unnamed <= 1 && records.map(key).all(|key| has_step && key.contains(&None) || seen.insert(key))
}

/// One layout for each column, whose header is the value of `column`.
fn across(headers: &[&Header], shared: &Layout, column: &str) -> Vec<Layout> {
    let layout = |header: &&Header| {
        let mut layout = shared.clone();
        let before_unit =
            header.text.split_once(['(', '[', '（']).filter(|_| !header.measure.is_empty()).map(|(name, _)| name);
        let without_unit_row = header
            .text
            .rsplit_once(' ')
            .filter(|(_, unit)| Measure::parse(unit).is_some_and(|unit| unit.unit.is_some() && unit == header.measure));
        let name = before_unit.or(without_unit_row.map(|(name, _)| name)).unwrap_or(&header.text);
        layout.set(column, Source { fixed: Cell::from_text(&name.replace('\n', " ")), ..Source::of(header) });
        layout.set("per_unit", Source::of(header));
        layout
    };
    headers.iter().map(layout).collect()
}

/// `Job, Lathe, Mill, Paint`.
fn by_machine(heading: &Heading, body: &[Row], shared: &Layout, names: &[&Source]) -> Option<(Vec<Layout>, String)> {
    // Among the names of stations, `Assembly` is one too, unless it is the assembly of a product's parts.
    let mut shared = shared.clone();
    let has_parts = shared.has("part") && (shared.has("product") || shared.has("order"));
    let station = if has_parts { None } else { shared.take("assembly") };
    let machines = columns_of_times(heading, body, station.map(|source| source.position));
    // An unknown column of texts is more likely the machine, and the figures are its times.
    let is_unknown_text = |header: &Header| {
        header.meaning.is_none()
            && !header.ignored
            && body
                .iter()
                .filter_map(|row| row.cell(header.position))
                .any(|cell| !cell.is_figure() && !cell.is_placeholder())
    };
    let may_name_machine = heading.headers.iter().any(|header| {
        is_unknown_text(header)
            && !machines.iter().any(|machine| machine.position == header.position)
            && !crate::sheet::schema::mentions(
                &header.text,
                "desc name note remark comment customer bemerkung kunde 备注 名称 客户",
            )
    });
    if machines.len() < 2 || may_name_machine || !is_unique(body, names) {
        return None;
    }
    let note = format!(
        "took the columns {} for machines, {}",
        quoted(machines.iter().map(|header| &header.text)),
        order_of_steps(&shared)
    );
    Some((across(&machines, &shared, "machine"), note))
}

/// `Machine, J1, J2, J3`.
fn by_job(heading: &Heading, body: &[Row], shared: &Layout, machine: &Source) -> Option<(Vec<Layout>, String)> {
    let jobs = columns_of_times(heading, body, None);
    let is_all = heading.headers.iter().all(|header| {
        header.meaning.is_some()
            || header.ignored
            || is_listed(NO_MACHINE, &fold(&header.text))
            || jobs.iter().any(|job| job.position == header.position)
    });
    if jobs.len() < 2 || !is_all || !is_unique(body, &[machine]) {
        return None;
    }
    let note = format!(
        "took the columns {} for jobs, which visit the machines from top to bottom",
        quoted(jobs.iter().map(|header| &header.text))
    );
    Some((across(&jobs, shared, if heading.role == Role::Routing { "item" } else { "product" }), note))
}
