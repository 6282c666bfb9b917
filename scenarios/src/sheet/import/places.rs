//! From a problem's place in the scenario back to the cell that it came from.

use std::sync::Arc;

use lotstream_engine::Time;
use lotstream_engine::internal::{Hop, Place};
use rustc_hash::FxHashMap;

use crate::orders::OrderProblem;
use crate::sheet::findings::Findings;
use crate::sheet::schema::Role;
use crate::sheet::table::Spot;
use crate::source::{Cells, Places};

/// The row that each machine, product, part, step and other entry came from.
#[derive(Default)]
pub(super) struct Origins<'a> {
    /// With the column, where the place does not tell it.
    rows: FxHashMap<Place, (Spot<'a>, Option<&'static str>)>,
    /// The routing's own numbers for the steps of each part that a report or a pin names, by `product/part`.
    step_numbers: FxHashMap<String, Vec<Time>>,
}

impl<'a> Origins<'a> {
    pub fn insert(&mut self, place: Place, spot: Spot<'a>) {
        self.rows.insert(place, (spot, None));
    }

    pub fn insert_cell(&mut self, place: Place, spot: Spot<'a>, column: &'static str) {
        self.rows.insert(place, (spot, Some(column)));
    }

    pub fn insert_step_numbers(&mut self, product: &str, part: &str, numbers: Vec<Time>) {
        self.step_numbers.insert(format!("{product}/{part}"), numbers);
    }

    pub fn get(&self, place: &Place) -> Option<Spot<'a>> {
        self.rows.get(place).map(|&(spot, _)| spot)
    }

    pub fn address(&self, place: &Place) -> String {
        let owner = (1..=place.0.len()).rev().find_map(|length| self.rows.get(&Place(place.0[..length].to_vec())));
        owner.map_or(String::new(), |(spot, known)| spot.address(known.unwrap_or(column(spot.table().role, place))))
    }

    pub fn report(&self, problems: &[OrderProblem], findings: &mut Findings) {
        let mut lacks_start = false;
        for problem in problems {
            let mut remedy = problem.remedy.as_str();
            if problem.cause.contains("`start`") && !problem.cause.contains("before the scenario") {
                // One cell mends every date.
                if std::mem::replace(&mut lacks_start, true) {
                    continue;
                }
                remedy = "add a `start` column, or a Settings sheet (in a folder, settings.csv) that has one, \
                          and below that header the date and time at which the plan begins";
            }
            let mut cause = problem.cause.clone();
            if !problem.involved.is_empty() {
                let cells: Vec<String> = problem.involved.iter().map(|place| self.address(place)).collect();
                cause = format!("{cause}, by way of {}", cells.join(", "));
            }
            findings.flag(self.address(&problem.place), cause, remedy);
        }
    }

    /// The cells of some places, which outlive the tables.
    pub fn keep(self, places: impl IntoIterator<Item = Place>) -> Places {
        let with_cell = |place: Place| {
            let cell = self.address(&place);
            (place, cell)
        };
        let addresses = places.into_iter().map(with_cell).collect();
        Places::Cells(Arc::new(Cells { addresses, step_numbers: self.step_numbers }))
    }
}

/// A column has the name of its field, but for those that are listed here.
fn column(role: Role, place: &Place) -> &'static str {
    let mut fields =
        place.0.iter().rev().filter_map(|hop| if let Hop::Field(field) = hop { Some(*field) } else { None });
    let field = fields.next().unwrap_or("");
    match (fields.next().unwrap_or(""), field) {
        ("orders", "name") => "order",
        ("resources", "name") | (_, "resources") => "resource",
        ("components", "item") => "component",
        ("items", "name") | (_, "items") if role == Role::Bom => "parent",
        ("items", "name") | (_, "items") => "item",
        ("parts", "release") => "part_release",
        ("parts", "item") => "part_item",
        ("route", "name") => "step_name",
        ("products", "name") | (_, "products") => "product",
        ("parts", "name") | (_, "parts") => "part",
        (_, "name" | "machines" | "route" | "alternatives") => "machine",
        (_, other) => other,
    }
}
