//! Tables to a scenario.

mod account;
mod book;
mod catalogue;
mod groups;
mod levels;
mod machines;
mod parts;
mod places;
mod products;
mod route;
mod settings;

use lotstream_engine::Objective;
use lotstream_engine::internal::Place;
use lotstream_engine::spec::ShopSpec;

use super::findings::Findings;
use super::schema::Role;
use super::table::{Spot, Table};
use super::values::{Habits, Parse};
use crate::Scenario;
use crate::error::brief;
use crate::orders::OrderBook;
use groups::Groups;
use places::Origins;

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
}

/// `None` if there are flaws.
pub(super) fn scenario<'a>(name: &str, tables: &'a [Table<'a>], findings: &mut Findings) -> Option<Scenario> {
    let of_role = |role: Role| tables.iter().filter(move |table| table.role == role);
    let mut import = Import {
        spec: ShopSpec::new(name, Vec::new(), Vec::new()),
        format: 1,
        objective: None,
        habits: Habits::observe(tables),
        undated: Vec::new(),
        has_judged_run_times: false,
        findings,
        origins: Origins::default(),
        machine_rows: Groups::default(),
    };
    import.settings(tables);
    of_role(Role::Calendars).for_each(|table| import.calendars(table));
    of_role(Role::Machines).for_each(|table| import.machines(table));
    let has_orders = of_role(Role::Orders).next().is_some();
    of_role(Role::Products).for_each(|table| import.products(table, has_orders));
    let book = has_orders.then(|| import.book(tables));
    import.machines_in_use();
    of_role(Role::Changeovers).for_each(|table| import.changeovers(table));
    of_role(Role::Downtime).for_each(|table| import.downtime(table));
    import.note_calendars_in_vain();
    import.finish(book, tables)
}

impl<'a> Import<'a, '_> {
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
                    _ => "these rows share one value: make them agree",
                };
                self.findings.flag(spot.address(column), cause, remedy);
                break;
            }
        }
        Some(value)
    }

    fn finish(self, book: Option<OrderBook>, tables: &'a [Table<'a>]) -> Option<Scenario> {
        let Import { spec, format, objective, findings, origins, mut habits, .. } = self;
        habits.take_notes().into_iter().for_each(|note| findings.note(note));
        if !findings.flaws.is_empty() {
            return None;
        }
        let checked = Scenario::checked(spec, book).map_err(|problems| places::report(&problems, &origins, findings));
        let in_order = Role::all().flat_map(|role| tables.iter().filter(move |table| table.role == role));
        let sheets = in_order.map(|table| account::reading(table, &habits)).collect();
        Some(Scenario { format, objective, sheets, ..checked.ok()? })
    }
}
