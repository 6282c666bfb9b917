//! Spreadsheets: one routing table, and in a workbook further sheets for the rest of the shop.

mod columns;
mod delimited;
mod export;
mod extras;
mod grid;
mod routing;
mod table;
mod unpacked;
mod values;
mod workbook;
mod write;

use lotstream_engine::Shop;
use lotstream_engine::internal::{Hop, Place};
use lotstream_engine::spec::ShopSpec;
use rustc_hash::FxHashMap;

pub(crate) use delimited::has_routing_header;
pub use export::{Entry, Export, WriteError, delimited, workbook};
pub use workbook::is_reading_workbook;
pub(crate) use workbook::is_workbook;
pub use write::template;
pub(crate) use write::write;

use crate::Scenario;
use crate::error::{Flaw, MOST_FLAWS};
use columns::Role;
use grid::Sheet;
use table::{Spot, Table};
use values::Habits;

pub(crate) fn read_text(name: &str, text: &str) -> Result<Scenario, Vec<Flaw>> {
    let (sheet, separator) = delimited::read(text)?;
    read(name, &[sheet], Some(separator))
}

pub(crate) fn read_workbook(name: &str, bytes: &[u8]) -> Result<Scenario, Vec<Flaw>> {
    read(name, &workbook::read(bytes)?, None)
}

/// A shop being put together from tables.
struct Import<'a> {
    spec: ShopSpec,
    habits: Habits,
    flaws: Vec<Flaw>,
    notes: Vec<String>,
    /// The row that each machine, product, part, step and other entry came from.
    origins: FxHashMap<Place, Spot<'a>>,
}

fn read(name: &str, sheets: &[Sheet], separator: Option<u8>) -> Result<Scenario, Vec<Flaw>> {
    let (tables, notes) = table::find(sheets, separator.is_some())?;
    let of_role = |role: Role| tables.iter().filter(move |table| table.role == role);
    let mut import = Import {
        spec: ShopSpec::new(name, Vec::new(), Vec::new()),
        habits: Habits::observe(&tables, separator),
        flaws: Vec::new(),
        notes,
        origins: FxHashMap::default(),
    };
    of_role(Role::Settings).for_each(|table| import.settings(table));
    of_role(Role::Calendars).for_each(|table| import.calendars(table));
    of_role(Role::Machines).for_each(|table| import.machines(table));
    of_role(Role::Routing).for_each(|table| import.routing(table));
    of_role(Role::Changeovers).for_each(|table| import.changeovers(table));
    of_role(Role::Downtime).for_each(|table| import.downtime(table));
    import.header_units(&tables);
    import.finish()
}

impl Import<'_> {
    fn flag(&mut self, place: String, cause: impl Into<String>, remedy: impl Into<String>) {
        if self.flaws.len() < MOST_FLAWS {
            self.flaws.push(Flaw::new(place, cause, remedy));
        }
    }

    /// Headers such as `Setup (h)` must agree with each other and with the `time_unit`.
    fn header_units(&mut self, tables: &[Table<'_>]) {
        let mut unit = self.origins.contains_key(&Place::default().field("time_unit")).then_some(self.spec.time_unit);
        for (address, stated) in tables.iter().flat_map(|table| &table.units) {
            let expected = *unit.get_or_insert(*stated);
            if *stated != expected {
                let cause = format!("this column is in {}, but other times are in {}", stated.name(), expected.name())
                    .to_lowercase();
                self.flag(address.clone(), cause, "give all times in one unit");
            }
        }
        self.spec.time_unit = unit.unwrap_or_default();
    }

    fn finish(self) -> Result<Scenario, Vec<Flaw>> {
        let Import { spec, flaws, mut notes, origins, habits } = self;
        if !flaws.is_empty() {
            return Err(flaws);
        }
        notes.extend(habits.notes());
        let address = |place: &Place| {
            let field =
                place.0.iter().rev().find_map(|hop| if let Hop::Field(field) = hop { Some(*field) } else { None });
            let owner = (1..=place.0.len()).rev().find_map(|length| origins.get(&Place(place.0[..length].to_vec())));
            owner.map_or(String::new(), |spot| spot.address_of_field(field.unwrap_or("")))
        };
        match Shop::new(spec) {
            Ok(shop) => Ok(Scenario { notes, ..shop.into() }),
            Err(error) => Err(error
                .problems()
                .iter()
                .map(|problem| {
                    let needs_start = problem.cause().contains("`start`");
                    let remedy = if needs_start {
                        "add a `start` column, or a Settings sheet, with the date and time at which the plan begins"
                    } else {
                        problem.remedy()
                    };
                    Flaw::new(address(problem.place()), problem.cause(), remedy)
                })
                .collect()),
        }
    }
}
