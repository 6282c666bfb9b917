//! Tables to a shop.

mod groups;
mod machines;
mod parts;
mod products;
mod route;
mod settings;

use lotstream_engine::Shop;
use lotstream_engine::internal::{Hop, Place};
use lotstream_engine::spec::ShopSpec;
use rustc_hash::FxHashMap;

use super::findings::Findings;
use super::schema::Role;
use super::table::{Spot, Table};
use super::values::{Habits, Parse};
use crate::error::brief;
use groups::Groups;

type Rows<'a> = Vec<Spot<'a>>;

/// A shop being put together from tables.
struct Import<'a, 'f> {
    spec: ShopSpec,
    format: u32,
    habits: Habits,
    findings: &'f mut Findings,
    /// The row that each machine, product, part, step and other entry came from.
    origins: FxHashMap<Place, Spot<'a>>,
    /// The steps that name each machine.
    machine_rows: Groups<Rows<'a>>,
}

/// `None` if there are flaws.
pub(super) fn shop<'a>(name: &str, tables: &'a [Table<'a>], findings: &mut Findings) -> Option<Shop> {
    let of_role = |role: Role| tables.iter().filter(move |table| table.role == role);
    let mut import = Import {
        spec: ShopSpec::new(name, Vec::new(), Vec::new()),
        format: 1,
        habits: Habits::observe(tables),
        findings,
        origins: FxHashMap::default(),
        machine_rows: Groups::default(),
    };
    import.settings(tables);
    of_role(Role::Calendars).for_each(|table| import.calendars(table));
    of_role(Role::Machines).for_each(|table| import.machines(table));
    of_role(Role::Products).for_each(|table| import.products(table));
    import.machines_in_use();
    of_role(Role::Changeovers).for_each(|table| import.changeovers(table));
    of_role(Role::Downtime).for_each(|table| import.downtime(table));
    import.note_calendars_in_vain();
    import.finish()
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

    fn finish(self) -> Option<Shop> {
        let Import { spec, findings, origins, mut habits, .. } = self;
        habits.take_notes().into_iter().for_each(|note| findings.note(note));
        if !findings.flaws.is_empty() {
            return None;
        }
        let error = match Shop::new(spec) {
            Ok(shop) => return Some(shop),
            Err(error) => error,
        };
        for problem in error.problems() {
            let remedy = if problem.cause().contains("`start`") {
                "add a `start` column, or a Settings sheet, with the date and time at which the plan begins"
            } else {
                problem.remedy()
            };
            findings.flag(address(&origins, problem.place()), problem.cause(), remedy);
        }
        None
    }
}

/// The cell that a place in the scenario came from.
fn address(origins: &FxHashMap<Place, Spot<'_>>, place: &Place) -> String {
    let field = place.0.iter().rev().find_map(|hop| if let Hop::Field(field) = hop { Some(*field) } else { None });
    let column = match field.unwrap_or("") {
        "products" => "product",
        "parts" => "part",
        "name" | "machines" | "route" | "alternatives" => "machine",
        other => other,
    };
    let owner = (1..=place.0.len()).rev().find_map(|length| origins.get(&Place(place.0[..length].to_vec())));
    owner.map_or(String::new(), |spot| spot.address(column))
}
