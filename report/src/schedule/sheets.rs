//! A schedule as spreadsheets.

use lotstream_engine::internal::Feature;
use lotstream_engine::{Job, Operation, Schedule, Time};
use lotstream_scenarios::WriteError;
use lotstream_scenarios::internal::{self as export, Entry, Export};

use crate::words::job_name;

/// A real date where the shop has a clock.
fn moment(schedule: &Schedule, time: Time) -> Entry {
    schedule.shop().clock().and_then(|clock| clock.date(time)).map_or(Entry::Time(time), Entry::Date)
}

const OPERATION_COLUMNS: [&str; 13] = [
    "product",
    "part",
    "sublot",
    "step",
    "quantity",
    "machine",
    "unit",
    "setup_start",
    "start",
    "end",
    "setup_time",
    "run_time",
    "arrival",
];

/// The last column is there only where products repeat.
fn operation_columns(schedule: &Schedule) -> &'static [&'static str] {
    let repeats = schedule.shop().uses(Feature::Arrivals);
    &OPERATION_COLUMNS[..OPERATION_COLUMNS.len() - usize::from(!repeats)]
}

fn operation_row(schedule: &Schedule, operation: &Operation, columns: usize) -> Vec<Entry> {
    let shop = schedule.shop();
    let id = operation.id();
    let job = &schedule.jobs()[id.job];
    let mut row = vec![
        shop.products()[job.product].name().into(),
        shop.parts()[id.part].name().into(),
        (id.sublot + 1).into(),
        (id.step + 1).into(),
        operation.quantity().into(),
        shop.machines()[operation.machine()].name().into(),
        (operation.unit() + 1).into(),
        moment(schedule, operation.setup_start()),
        moment(schedule, operation.start()),
        moment(schedule, operation.end()),
        operation.setup_time().into(),
        operation.run_time().into(),
        job.arrival.map(|arrival| arrival + 1).into(),
    ];
    row.truncate(columns);
    row
}

pub(crate) fn delimited(schedule: &Schedule, separator: u8) -> Vec<u8> {
    let columns = operation_columns(schedule);
    export::delimited(
        columns,
        schedule.operations().iter().map(|operation| operation_row(schedule, operation, columns.len())),
        separator,
    )
}

pub(crate) fn workbook(schedule: &Schedule) -> Result<Vec<u8>, WriteError> {
    Export::check_rows(schedule.operations().len() as u64, "operations")?;
    let shop = schedule.shop();
    let columns = operation_columns(schedule);
    let table = |name: &str| Export { name: name.to_owned(), columns: columns.to_vec(), rows: Vec::new() };
    let mut all = table("Operations");
    let mut work_lists: Vec<Export> = shop.machines().iter().map(|machine| table(machine.name())).collect();
    for operation in schedule.operations() {
        all.rows.push(operation_row(schedule, operation, columns.len()));
        work_lists[operation.machine()].rows.extend(all.rows.last().cloned());
    }
    let product = |job: &Job| {
        vec![
            job_name(shop, job).as_str().into(),
            moment(schedule, job.release),
            moment(schedule, job.kitted),
            shop.parts()[job.waited_for].name().into(),
            moment(schedule, job.completed),
            job.due.map(|due| moment(schedule, due)).into(),
            job.lateness().into(),
        ]
    };
    let columns = vec!["product", "release", "kitted", "waited_for", "completed", "due", "lateness"];
    let products = Export { name: "Products".to_owned(), columns, rows: schedule.jobs().iter().map(product).collect() };
    export::workbook(
        &[all, products]
            .into_iter()
            .chain(work_lists.into_iter().filter(|list| !list.rows.is_empty()))
            .collect::<Vec<_>>(),
    )
}
