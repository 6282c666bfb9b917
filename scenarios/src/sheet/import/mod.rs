//! Tables to a scenario.

mod account;
mod book;
mod catalogue;
mod changeovers;
mod groups;
mod levels;
mod machines;
mod needs;
mod parts;
mod places;
mod products;
mod resources;
mod route;
mod running;
mod settings;
mod targets;

use std::sync::Arc;

use lotstream_engine::internal::Place;
use lotstream_engine::spec::{ProgressSpec, ShopSpec};
use lotstream_engine::{Objective, Time};

use super::findings::Findings;
use super::schema::Role;
use super::table::{Spot, Table};
use super::values::{Habits, Parse};
use crate::Scenario;
use crate::error::brief;
use crate::orders::OrderBook;
use crate::reading::StepNumbers;
use crate::source::{Places, places_of_rows};
use groups::Groups;
use places::Origins;
use targets::Targets;

type Rows<'a> = Vec<Spot<'a>>;

/// A shop being put together from tables.
struct Import<'a, 'f> {
    spec: ShopSpec,
    format: u32,
    objective: Option<Objective>,
    habits: Habits,
    /// The columns of the products whose dates are ignored, for want of a start.
    undated: Vec<&'static str>,
    /// Whether the header of the run times has been looked at.
    has_judged_run_times: bool,
    findings: &'f mut Findings,
    origins: Origins<'a>,
    /// The steps that name each machine.
    machine_rows: Groups<Rows<'a>>,
    /// Those on which some step has a family.
    machines_with_families: Vec<usize>,
    numbers: StepNumbers,
    /// The parts of the product that is being read, each with the numbers of its steps.
    numbered_parts: Vec<(String, Vec<Time>)>,
    /// Whether a sheet lists the resources. If none does, they are those that the needs name.
    lists_resources: bool,
}

/// `None` if there are flaws.
pub(super) fn scenario<'a>(name: &str, tables: &'a [Table<'a>], findings: &mut Findings) -> Option<Scenario> {
    let of_role = |role: Role| tables.iter().filter(move |table| table.role == role);
    let mut import = Import::new(name, tables, findings);
    import.settings(tables);
    of_role(Role::Calendars).for_each(|table| import.calendars(table));
    of_role(Role::Resources).for_each(|table| import.resources(table));
    of_role(Role::Machines).for_each(|table| import.machines(table));
    let has_orders = of_role(Role::Orders).next().is_some();
    of_role(Role::Products).for_each(|table| import.products(table, has_orders));
    let book = has_orders.then(|| import.book(tables));
    import.machines_in_use();
    of_role(Role::Changeovers).for_each(|table| import.changeovers(table));
    of_role(Role::Downtime).for_each(|table| import.downtime(table));
    import.note_calendars_in_vain();
    import.note_resources_in_vain(book.as_ref());
    import.work_under_way(tables, book.as_ref());
    import.finish(book, tables)
}

/// The reports of a table that stands alone, on the steps of a scenario and by its clock.
pub(super) fn progress<'a>(
    scenario: &Scenario,
    table: &'a Table<'a>,
    findings: &mut Findings,
) -> (Vec<ProgressSpec>, Places) {
    let (spec, tables) = (scenario.shop.spec(), std::slice::from_ref(table));
    let mut import = Import::new("", tables, findings);
    import.habits.set_clock(tables, spec.start, Some(spec.time_unit));
    import.progress(table, &Targets::new(&spec.products, &scenario.step_numbers));
    import.habits.take_notes().into_iter().for_each(|note| import.findings.note(note));
    let places = import.origins.keep(places_of_rows("progress", import.spec.progress.len()));
    (import.spec.progress, places)
}

impl<'a, 'f> Import<'a, 'f> {
    fn new(name: &str, tables: &'a [Table<'a>], findings: &'f mut Findings) -> Import<'a, 'f> {
        Import {
            spec: ShopSpec::new(name, Vec::new(), Vec::new()),
            format: 1,
            objective: None,
            habits: Habits::observe(tables),
            undated: Vec::new(),
            has_judged_run_times: false,
            findings,
            origins: Origins::default(),
            machine_rows: Groups::default(),
            machines_with_families: Vec::new(),
            numbers: StepNumbers::default(),
            numbered_parts: Vec::new(),
            lists_resources: false,
        }
    }

    /// Reports and pins name the parts of orders, so a book is expanded once without them.
    fn work_under_way(&mut self, tables: &'a [Table<'a>], book: Option<&OrderBook>) {
        let filled = || tables.iter().filter(|table| table.role.refers_to_steps() && table.row_count() > 0);
        if filled().next().is_none() || !self.findings.flaws.is_empty() {
            return;
        }
        let products = match book.map(|book| Scenario::checked(self.spec.clone(), Some(book.clone()))) {
            None => self.spec.products.clone(),
            Some(Ok(expanded)) => expanded.shop.spec().products.clone(),
            Some(Err(problems)) => return self.origins.report(&problems, self.findings),
        };
        let numbers = std::mem::take(&mut self.numbers);
        let targets = Targets::new(&products, &numbers);
        for table in filled() {
            if table.role == Role::Progress { self.progress(table, &targets) } else { self.pinned(table, &targets) }
        }
        self.numbers = numbers;
    }

    /// A cell's value. `None` if it is blank or at fault.
    fn read<T>(&mut self, spot: Spot<'a>, column: &str, parse: Parse<T>) -> Option<T> {
        let field = spot.field(column)?;
        parse(&self.habits, field).map_err(|(cause, remedy)| self.findings.flag(field.address(), cause, remedy)).ok()
    }

    fn require<T>(&mut self, spot: Spot<'a>, column: &str, parse: Parse<T>) -> Option<T> {
        if spot.cell(column).is_none() {
            let state = spot
                .written(column)
                .map_or("blank".to_owned(), |cell| format!("`{}`, which stands for nothing", cell.text()));
            self.findings.flag(spot.address(column), format!("`{column}` is {state}"), "fill it in");
        }
        self.read(spot, column, parse)
    }

    /// A name that repeats the one above where it is blank. A placeholder does not, as it says that there is none.
    fn name_or_blank(&mut self, spot: Spot<'a>, column: &str) -> Option<String> {
        spot.written(column).and_then(|_| self.require(spot, column, Habits::name))
    }

    /// The one value that these rows give, of which any may be blank. It is remembered as the origin of `place`.
    fn agreed<T: PartialEq>(
        &mut self,
        rows: &[Spot<'a>],
        column: &'static str,
        place: &Place,
        parse: Parse<T>,
    ) -> Option<T> {
        let mut filled = rows.iter().filter_map(|&spot| Some((spot, spot.cell(column)?)));
        let (first, first_cell) = filled.next()?;
        let value = self.read(first, column, parse)?;
        self.origins.insert(place.field(column), first);
        for (spot, cell) in filled.filter(|&(_, cell)| cell != first_cell) {
            if self.read(spot, column, parse).is_some_and(|other| other != value) {
                let (here, there) = (brief(&cell.text()), brief(&first_cell.text()));
                let cause = format!("`{column}` is {here} here, but {there} in {}", first.address(column));
                let remedy = match column {
                    "quantity" | "due" | "release" => {
                        "if these are two orders, tell them apart in an `order` column; else make the rows agree"
                    }
                    "calendar" => {
                        "this is the calendar of the product's assembly; those of machines go into a Machines sheet"
                    }
                    "needs" | "operator" | "setter" | "tool" | "fixture" => {
                        "a step needs the same on all its machines; what only one machine needs goes into the Machines sheet"
                    }
                    _ => "these rows share one value: make them agree",
                };
                self.findings.flag(spot.address(column), cause, remedy);
                break;
            }
        }
        Some(value)
    }

    fn finish(self, book: Option<OrderBook>, tables: &'a [Table<'a>]) -> Option<Scenario> {
        let Import { spec, format, objective, findings, origins, mut habits, numbers, .. } = self;
        habits.take_notes().into_iter().for_each(|note| findings.note(note));
        if !findings.flaws.is_empty() {
            return None;
        }
        let checked = Scenario::checked(spec, book).map_err(|problems| origins.report(&problems, findings)).ok()?;
        let in_order = Role::all().flat_map(|role| tables.iter().filter(move |table| table.role == role));
        let sheets = in_order.map(|table| account::reading(table, &habits)).collect();
        let mut scenario = Scenario { format, objective, sheets, step_numbers: Arc::new(numbers), ..checked };
        scenario.source.places = origins.keep(scenario.places_of_interest());
        Some(scenario)
    }
}
