//! A shop as tables.

use lotstream_engine::internal::Feature;
use lotstream_engine::spec::{Kitting, PartSpec, ProductSpec, ShopSpec};
use lotstream_engine::{Moment, Shop, Split, Time, TimeUnit};
use rustc_hash::FxHashMap;

use super::export::{Entry, Export, WriteError, delimited, workbook};
use super::schema::Role;
use super::{FORMAT, HELP_SHEET};
use crate::Format;
use crate::text::{show_time_of_day, weekday_name};

const EXTRAS: [Role; 5] = [Role::Machines, Role::Calendars, Role::Changeovers, Role::Downtime, Role::Settings];
const HELP: &str = include_str!("help.txt");

/// The cells of one row, by column.
type Record = Vec<(&'static str, Entry)>;

fn text(value: Option<impl ToString>) -> Entry {
    value.map_or(Entry::Blank, |value| Entry::Text(value.to_string()))
}

fn unless<T: PartialEq + Into<Entry>>(value: T, default: T) -> Entry {
    Some(value).filter(|value| *value != default).into()
}

impl From<Moment> for Entry {
    fn from(moment: Moment) -> Entry {
        match moment {
            Moment::At(time) => time.into(),
            Moment::Date(date) => Entry::Date(date),
        }
    }
}

/// The role's columns that are required, have a value, or are asked for.
fn table(role: Role, records: &[Record], wanted: &[&str]) -> Export {
    let entry = |record: &Record, name: &str| {
        record.iter().find(|(known, _)| *known == name).map_or(Entry::Blank, |(_, entry)| entry.clone())
    };
    let is_used =
        |name: &str| wanted.contains(&name) || records.iter().any(|record| entry(record, name) != Entry::Blank);
    let columns: Vec<&str> = role
        .columns()
        .iter()
        .filter(|column| column.required || is_used(column.name))
        .map(|column| column.name)
        .collect();
    let rows = records.iter().map(|record| columns.iter().map(|name| entry(record, name)).collect()).collect();
    Export { name: if role == Role::Products { Role::Routing } else { role }.sheet_name().to_owned(), columns, rows }
}

fn product_cells(product: &ProductSpec) -> Record {
    vec![
        ("assembly", unless(product.assembly, Time::ZERO)),
        ("release", unless(product.release, 0.into())),
        ("due", product.due.into()),
        ("weight", unless(Time::from_f64(product.weight), 1.into())),
        ("calendar", text(product.calendar.as_ref())),
        ("every", text(product.arrivals.map(|arrivals| arrivals.every))),
        ("arrivals", product.arrivals.map(|arrivals| arrivals.count).into()),
    ]
}

/// What holds for a whole part or product stands in its first row only. Its names stand in every
/// row, so that the table survives sorting.
fn part_rows(product: &str, parent: Option<&str>, part: &PartSpec, records: &mut Vec<Record>) {
    let first = records.len();
    for (step, number) in part.route.iter().zip(1_usize..) {
        records.extend(step.choices.iter().map(|choice| {
            let mut record: Record = vec![
                ("product", product.into()),
                ("part", part.name.as_str().into()),
                ("parent", text(parent)),
                ("quantity", part.quantity.into()),
                ("step", number.into()),
                ("machine", choice.machine.as_str().into()),
                ("setup", unless(choice.setup, Time::ZERO)),
                ("per_unit", choice.per_unit.into()),
                ("per_sublot", unless(step.per_sublot, Time::ZERO)),
                ("transfer", unless(step.transfer, Time::ZERO)),
                ("family", text(step.family.as_ref())),
                ("vary", text(step.vary.as_ref())),
            ];
            record.retain(|(_, entry)| *entry != Entry::Blank);
            record
        }));
    }
    records[first].extend([
        ("split", text(Some(&part.split).filter(|&split| *split != Split::Whole))),
        ("max_sublots", part.max_sublots.into()),
        ("min_sublot", unless(part.min_sublot, 1)),
        ("kitting", text((part.kitting == Kitting::PerSublot).then_some("PerSublot"))),
    ]);
    part.parts.iter().for_each(|component| part_rows(product, Some(&part.name), component, records));
}

fn routing(spec: &ShopSpec) -> Vec<Record> {
    let mut records = Vec::new();
    for product in &spec.products {
        let first = records.len();
        product.parts.iter().for_each(|part| part_rows(&product.name, None, part, &mut records));
        records[first].extend(product_cells(product));
    }
    records
}

fn clock_cells(spec: &ShopSpec) -> Record {
    let has_unit = spec.start.is_some() || spec.time_unit != TimeUnit::default();
    vec![
        ("start", spec.start.map(Moment::Date).into()),
        ("time_unit", text(has_unit.then(|| spec.time_unit.name()))),
        ("warmup", unless(spec.warmup, 0)),
    ]
}

fn extra(spec: &ShopSpec, role: Role) -> Vec<Record> {
    let mut records: Vec<Record> = Vec::new();
    for machine in &spec.machines {
        let name = || ("machine", machine.name.as_str().into());
        match role {
            Role::Machines => records.push(vec![
                name(),
                ("count", machine.count.into()),
                ("calendar", text(machine.calendar.as_ref())),
                ("between", text(machine.breakdowns.map(|breakdowns| breakdowns.between))),
                ("repair", text(machine.breakdowns.map(|breakdowns| breakdowns.repair))),
            ]),
            Role::Changeovers => records.extend(machine.changeovers.iter().map(|entry| {
                vec![
                    name(),
                    ("from", text(Some(&entry.from))),
                    ("to", text(Some(&entry.to))),
                    ("time", entry.time.into()),
                ]
            })),
            Role::Downtime => records
                .extend(machine.down.iter().map(|&(from, to)| vec![name(), ("from", from.into()), ("to", to.into())])),
            _ => {}
        }
    }
    for calendar in spec.calendars.iter().filter(|_| role == Role::Calendars) {
        let name = || ("calendar", calendar.name.as_str().into());
        for shift in calendar.shifts.iter().filter(|shift| !shift.days.is_empty()) {
            let days = shift.days.iter().map(|&day| weekday_name(day)).collect::<Vec<_>>().join(", ");
            records.push(vec![
                name(),
                ("days", Entry::Text(days)),
                ("from", Entry::Text(show_time_of_day(shift.from))),
                ("to", Entry::Text(show_time_of_day(shift.to))),
            ]);
        }
        records.extend(calendar.holidays.iter().map(|&day| vec![name(), ("holiday", Entry::Date(day.into()))]));
    }
    if role == Role::Settings {
        records.push(
            [
                clock_cells(spec),
                vec![("format", FORMAT.into()), ("name", text(Some(&spec.name))), ("vary", text(spec.vary))],
            ]
            .concat(),
        );
    }
    records
}

/// One table that holds what it can of the other sheets, and what it cannot.
fn single_table(shop: &Shop) -> (Export, Vec<String>) {
    let spec = shop.spec();
    let mut records = routing(spec);
    records[0].extend(clock_cells(spec));
    let positions: FxHashMap<&str, usize> =
        spec.machines.iter().map(|machine| machine.name.as_str()).zip(0..).collect();
    let mut first_rows: Vec<(usize, usize)> = Vec::new();
    let mut seen = vec![false; spec.machines.len()];
    for (row, record) in records.iter_mut().enumerate() {
        // A text file has no calendars to name, and no other place for the scenario's variation.
        record.retain(|&(name, _)| name != "calendar");
        record.push(("vary", text(spec.vary)));
        if let Some((_, Entry::Text(name))) = record.iter().find(|&&(name, _)| name == "machine")
            && !std::mem::replace(&mut seen[positions[name.as_str()]], true)
        {
            first_rows.push((positions[name.as_str()], row));
        }
    }
    let in_order = first_rows.is_sorted();
    for &(machine, row) in &first_rows {
        records[row].extend([
            ("count", unless(spec.machines[machine].count, 1)),
            ("machine_order", (!in_order).then_some(machine + 1).into()),
        ]);
    }
    let losses = [
        (!spec.calendars.is_empty(), "calendars"),
        (spec.machines.iter().any(|machine| !machine.down.is_empty()), "maintenance windows"),
        (shop.uses(Feature::Changeovers), "changeovers"),
        (spec.machines.iter().any(|machine| machine.breakdowns.is_some()), "breakdowns"),
        (first_rows.len() < spec.machines.len(), "machines that no step uses"),
    ];
    (
        table(Role::Products, &records, &[]),
        losses.iter().filter(|(lost, _)| *lost).map(|(_, what)| format!("{what} (an .xlsx file would)")).collect(),
    )
}

pub(crate) fn write(shop: &Shop, format: Format) -> Result<(Vec<u8>, Vec<String>), WriteError> {
    let (bytes, mut losses) = if format == Format::Xlsx {
        let extras = EXTRAS
            .into_iter()
            .map(|role| table(role, &extra(shop.spec(), role), &[]))
            .filter(|table| !table.rows.is_empty());
        (
            workbook(
                &[table(Role::Products, &routing(shop.spec()), &[])].into_iter().chain(extras).collect::<Vec<_>>(),
            )?,
            Vec::new(),
        )
    } else {
        let (table, losses) = single_table(shop);
        (delimited(&table.columns, table.rows, if format == Format::Tsv { b'\t' } else { b',' }), losses)
    };
    let machines = shop.machines().iter().map(|machine| machine.name());
    let mut names = machines
        .chain(shop.products().iter().map(|product| product.name()))
        .chain(shop.parts().iter().map(|part| part.name()));
    if names.any(|name| name.trim() != name) {
        losses.push("spaces around names".to_owned());
    }
    Ok((bytes, losses))
}

/// A workbook to fill in: a shop as an example, every sheet with its usual columns, and a page of help.
pub fn template(shop: &Shop) -> Result<Vec<u8>, WriteError> {
    let mut tables = vec![table(
        Role::Products,
        &routing(shop.spec()),
        &["parent", "setup", "per_sublot", "transfer", "family", "assembly", "release", "due", "max_sublots"],
    )];
    for role in EXTRAS {
        let mut records = extra(shop.spec(), role);
        // Without a name here, the scenario takes that of its file.
        records.iter_mut().for_each(|record| record.retain(|&(name, _)| name != "name"));
        tables.push(table(role, &records, &["calendar", "days", "from", "to", "holiday", "start", "time_unit"]));
    }
    let rows = HELP.lines().map(|line| line.split(" | ").map(Entry::from).collect()).collect();
    tables.push(Export { name: HELP_SHEET.to_owned(), columns: vec!["sheet", "column", "meaning"], rows });
    workbook(&tables)
}
