//! A schedule as spreadsheets.

use lotstream_engine::internal::Feature;
use lotstream_engine::{Job, Machine, OperationId, Schedule};
use lotstream_scenarios::WriteError;
use lotstream_scenarios::internal::{self as export, Entry, Export};

use super::account::Account;
use super::floor_sheets;
use super::planner_sheets::{self, moment};
use crate::changes::Changes;
use crate::words::job_name;

/// The table of operations. It has `step_name` only where steps have names, and `arrival` only where products repeat.
struct Operations<'a> {
    schedule: &'a Schedule,
    has_step_names: bool,
    has_arrivals: bool,
    floor: floor_sheets::Columns<'a>,
}

impl<'a> Operations<'a> {
    fn of(schedule: &'a Schedule) -> Operations<'a> {
        let shop = schedule.shop();
        let is_named = |id: OperationId| shop.parts()[id.part].step_name(id.step).is_some();
        Operations {
            schedule,
            has_step_names: schedule.operations().iter().any(|operation| is_named(operation.id())),
            has_arrivals: shop.uses(Feature::Arrivals),
            floor: floor_sheets::Columns::of(schedule),
        }
    }

    fn columns(&self) -> Vec<&'static str> {
        let mut columns = vec!["product", "part", "sublot", "step"];
        columns.extend(self.has_step_names.then_some("step_name"));
        columns.extend(["quantity", "machine", "unit", "setup_start", "start", "end", "setup_time", "run_time"]);
        columns.extend(self.has_arrivals.then_some("arrival"));
        columns.extend(self.floor.names());
        columns
    }

    fn row(&self, index: usize) -> Vec<Entry> {
        let operation = &self.schedule.operations()[index];
        let shop = self.schedule.shop();
        let id = operation.id();
        let job = &self.schedule.jobs()[id.job];
        let part = &shop.parts()[id.part];
        let mut row = vec![
            shop.products()[job.product].name().into(),
            part.name().into(),
            (id.sublot + 1).into(),
            (id.step + 1).into(),
        ];
        row.extend(self.has_step_names.then(|| part.step_name(id.step).into()));
        row.extend([
            operation.quantity().into(),
            shop.machines()[operation.machine()].name().into(),
            (operation.unit() + 1).into(),
            moment(shop, operation.setup_start()),
            moment(shop, operation.start()),
            moment(shop, operation.end()),
            operation.setup_time().into(),
            operation.run_time().into(),
        ]);
        row.extend(self.has_arrivals.then(|| job.arrival.map(|arrival| arrival + 1).into()));
        row.extend(self.floor.entries(index));
        row
    }
}

pub(crate) fn delimited(schedule: &Schedule, separator: u8) -> Vec<u8> {
    let operations = Operations::of(schedule);
    let rows = (0..schedule.operations().len()).map(|index| operations.row(index));
    export::delimited(&operations.columns(), rows, separator)
}

fn products(schedule: &Schedule) -> Export {
    let shop = schedule.shop();
    let product = |job: &Job| {
        vec![
            job_name(shop, job).as_str().into(),
            moment(shop, job.release),
            moment(shop, job.kitted),
            shop.parts()[job.waited_for].name().into(),
            moment(shop, job.completed),
            job.due.map(|due| moment(shop, due)).into(),
            job.lateness().into(),
        ]
    };
    let columns = vec!["product", "release", "kitted", "waited_for", "completed", "due", "lateness"];
    Export { name: "Products".to_owned(), columns, rows: schedule.jobs().iter().map(product).collect() }
}

/// The operations, the products, and then whatever else there is to list.
pub(crate) fn tables(account: &Account) -> Vec<Export> {
    let schedule = &account.schedule;
    let operations = Operations::of(schedule);
    let rows = (0..schedule.operations().len()).map(|index| operations.row(index)).collect();
    let all = Export { name: "Operations".to_owned(), columns: operations.columns(), rows };
    let mut tables = vec![all, products(schedule)];
    tables.extend(planner_sheets::sheets(account));
    tables.extend(floor_sheets::sheets(schedule));
    tables.extend(account.changes.iter().flat_map(Changes::sheets));
    tables
}

/// The rows of `all` operations, for each machine that has any.
fn work_lists(schedule: &Schedule, all: &Export) -> Vec<Export> {
    let list =
        |machine: &Machine| Export { name: machine.name().to_owned(), columns: all.columns.clone(), rows: Vec::new() };
    let mut lists: Vec<Export> = schedule.shop().machines().iter().map(list).collect();
    for (operation, row) in schedule.operations().iter().zip(&all.rows) {
        lists[operation.machine()].rows.push(row.clone());
    }
    lists.into_iter().filter(|list| !list.rows.is_empty()).map(with_done_column).collect()
}

pub(crate) fn workbook(account: &Account) -> Result<Vec<u8>, WriteError> {
    Export::check_rows(account.schedule.operations().len() as u64, "operations")?;
    let mut sheets = tables(account);
    // They follow the products, so that a program finds each work list where it was, and by the name that it had.
    let lists = work_lists(&account.schedule, &sheets[0]);
    sheets.splice(2..2, lists);
    export::workbook(&sheets)
}

/// The shop floor fills it in, and `--progress` reads it back.
fn with_done_column(mut list: Export) -> Export {
    list.columns.push("done");
    list.rows.iter_mut().for_each(|row| row.push(Entry::Blank));
    list
}
