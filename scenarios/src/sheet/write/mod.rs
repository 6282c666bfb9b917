//! A scenario as tables: a workbook, the files of a folder, or a single table.

mod record;
mod rows;

use lotstream_engine::internal::Feature;
use rustc_hash::FxHashMap;

use super::cells::Cell;
use super::export::{Entry, Export, delimited, workbook};
use super::schema::HELP_SHEET;
use super::schema::Role;
use crate::{Format, Scenario, WriteError};
use record::{Record, table, text, unless};
use rows::{Content, equipment};

/// Each line has a sheet, some columns, and their meaning.
const HELP: &str = include_str!("help.txt");
/// The same for what most shops start without, and a template therefore has no sheet or column for.
const MORE_HELP: &str = include_str!("more-help.txt");

/// Whether a sheet is written even without rows, or not even in a template.
#[derive(PartialEq)]
enum Need {
    Always,
    IfFilled,
    /// A template only tells of it in its help.
    Seldom,
    Never,
}

fn need(content: Content<'_>, role: Role) -> Need {
    match role {
        Role::Products if content.spec.products.is_empty() => Need::Never,
        Role::Routing | Role::Orders | Role::Bom | Role::Items | Role::Stock if content.book.is_none() => Need::Never,
        Role::Products | Role::Routing | Role::Orders => Need::Always,
        Role::Resources | Role::Progress | Role::Pinned => Need::Seldom,
        _ => Need::IfFilled,
    }
}

/// Without orders, the products are the routing.
fn sheet(content: Content<'_>, role: Role, records: &[Record], wanted: &[&str]) -> Export {
    let name = if role == Role::Products && content.book.is_none() { Role::Routing } else { role }.sheet_name();
    let mut table = Export { name: name.to_owned(), ..table(role, records, wanted) };
    if role.refers_to_steps() && content.spec.products.is_empty() {
        table.columns[0] = "order";
    }
    table
}

fn sheets(content: Content<'_>) -> Vec<Export> {
    let filled = |role: Role| {
        let records = content.rows(role);
        (need(content, role) == Need::Always || !records.is_empty()).then(|| sheet(content, role, &records, &[]))
    };
    Role::all().filter_map(filled).collect()
}

/// One table that holds what it can of the other sheets, and what it cannot.
fn single_table(scenario: &Scenario) -> (Export, Vec<String>) {
    let content = Content::expanded(scenario);
    let spec = content.spec;
    let mut records = content.rows(Role::Products);
    records[0].extend(content.settings_in_routing());
    let positions: FxHashMap<&str, usize> =
        spec.machines.iter().map(|machine| machine.name.as_str()).zip(0..).collect();
    let mut first_rows: Vec<(usize, usize)> = Vec::new();
    let mut seen = vec![false; spec.machines.len()];
    for (row, record) in records.iter_mut().enumerate() {
        // A text file has no calendars or resources to name, and no other place for the scenario's variation.
        record.retain(|&(name, _)| name != "calendar" && name != "needs");
        let Some((_, Entry::Text(name))) = record.iter().find(|&&(name, _)| name == "machine") else { continue };
        let machine = positions[name.as_str()];
        if !std::mem::replace(&mut seen[machine], true) {
            first_rows.push((machine, row));
        }
        record.push(("vary", text(spec.vary)));
    }
    let in_order = first_rows.is_sorted();
    for &(machine, row) in &first_rows {
        records[row].extend([
            ("count", unless(spec.machines[machine].count, 1)),
            ("machine_order", (!in_order).then_some(machine + 1).into()),
        ]);
        records[row].extend(equipment(&spec.machines[machine]));
    }
    let losses = [
        (!spec.calendars.is_empty(), "calendars"),
        (spec.machines.iter().any(|machine| !machine.down.is_empty()), "maintenance windows"),
        (scenario.shop.uses(Feature::Changeovers), "changeovers"),
        (spec.machines.iter().any(|machine| machine.breakdowns.is_some()), "breakdowns"),
        (!spec.resources.is_empty(), "resources, and the needs for them"),
        (!spec.progress.is_empty(), "progress"),
        (!spec.pinned.is_empty(), "pins"),
        (first_rows.len() < spec.machines.len(), "machines that no step uses"),
        (scenario.orders().is_some(), "orders, items and stock, but only the products that they expand to"),
    ];
    (
        table(Role::Products, &records, &[]),
        losses.iter().filter(|(lost, _)| *lost).map(|(_, what)| format!("{what} (an .xlsx file would)")).collect(),
    )
}

/// The names that would not be read back as they are.
fn lost_names(tables: &[Export]) -> Vec<String> {
    let entries = || tables.iter().flat_map(|table| &table.rows).flatten();
    let texts = || entries().filter_map(|entry| if let Entry::Text(text) = entry { Some(text) } else { None });
    let spaced = texts().any(|text| text.trim() != text).then(|| "spaces around names".to_owned());
    let void = texts().find(|text| matches!(Cell::from_text(text), Some(Cell::Placeholder(_) | Cell::Error(_))));
    spaced
        .into_iter()
        .chain(void.map(|text| format!("the name `{text}`, which in a table stands for nothing")))
        .collect()
}

/// The file, and what it cannot hold.
pub(crate) fn write(scenario: &Scenario, format: Format) -> Result<(Vec<u8>, Vec<String>), WriteError> {
    if format == Format::Xlsx {
        let tables = sheets(Content::of(scenario));
        return Ok((workbook(&tables)?, lost_names(&tables)));
    }
    let (table, mut losses) = single_table(scenario);
    losses.extend(lost_names(std::slice::from_ref(&table)));
    Ok((delimited(&table.columns, table.rows, if format == Format::Tsv { b'\t' } else { b',' }), losses))
}

/// A file of a folder: its name and its content.
pub(crate) type NamedFile = (String, Vec<u8>);

fn files(tables: Vec<Export>) -> Vec<NamedFile> {
    let file =
        |table: Export| (format!("{}.csv", table.name.to_lowercase()), delimited(&table.columns, table.rows, b','));
    tables.into_iter().map(file).collect()
}

/// A CSV file for each sheet, and what they cannot hold.
pub(crate) fn write_folder(scenario: &Scenario) -> (Vec<NamedFile>, Vec<String>) {
    let tables = sheets(Content::of(scenario));
    let losses = lost_names(&tables);
    (files(tables), losses)
}

/// The lines of help on a role's sheet.
fn help(role: Role) -> impl Iterator<Item = [&'static str; 2]> {
    HELP.lines().filter_map(move |line| match line.split(" | ").collect::<Vec<_>>()[..] {
        [sheets, columns, meaning] if sheets.split(", ").any(|sheet| sheet == role.sheet_name()) => {
            Some([columns, meaning])
        }
        _ => None,
    })
}

/// Every sheet, with the scenario as an example and with each column that the help explains.
fn forms(scenario: &Scenario) -> Vec<(Role, Export)> {
    let content = Content::of(scenario);
    let form = |role: Role| {
        let mut records = content.rows(role);
        // Without a name here, the scenario takes that of its file.
        records.iter_mut().for_each(|record| record.retain(|&(name, _)| name != "name"));
        let explained: Vec<&str> = help(role).flat_map(|[columns, _]| columns.split(", ")).collect();
        (role, sheet(content, role, &records, &explained))
    };
    let is_shown = |&role: &Role| match need(content, role) {
        Need::Always | Need::IfFilled => true,
        Need::Seldom => !content.rows(role).is_empty(),
        Need::Never => false,
    };
    Role::all().filter(is_shown).map(form).collect()
}

/// A workbook to fill in, with a page of help.
pub fn template(scenario: &Scenario) -> Result<Vec<u8>, WriteError> {
    let mut tables = Vec::new();
    let mut rows = Vec::new();
    for (role, table) in forms(scenario) {
        rows.extend(
            help(role).map(|[columns, meaning]| vec![table.name.as_str().into(), columns.into(), meaning.into()]),
        );
        tables.push(table);
    }
    rows.push(vec![Entry::Blank; 3]);
    rows.extend(MORE_HELP.lines().map(|line| line.splitn(3, " | ").map(Entry::from).collect()));
    tables.push(Export { name: HELP_SHEET.to_owned(), columns: vec!["sheet", "column", "meaning"], rows });
    workbook(&tables)
}

/// The same sheets as the files of a folder: the name and the content of each.
pub fn folder_template(scenario: &Scenario) -> Vec<(String, Vec<u8>)> {
    files(forms(scenario).into_iter().map(|(_, table)| table).collect())
}
