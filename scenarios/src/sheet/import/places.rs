//! From a problem's place in the scenario back to the cell that it came from.

use lotstream_engine::internal::{Hop, Place};
use rustc_hash::FxHashMap;

use crate::orders::OrderProblem;
use crate::sheet::findings::Findings;
use crate::sheet::schema::Role;
use crate::sheet::table::Spot;

/// The row that each machine, product, part, step and other entry came from.
pub(super) type Origins<'a> = FxHashMap<Place, Spot<'a>>;

pub(super) fn report(problems: &[OrderProblem], origins: &Origins<'_>, findings: &mut Findings) {
    let mut lacks_start = false;
    for problem in problems {
        let mut remedy = problem.remedy.as_str();
        if problem.cause.contains("`start`") {
            // One cell mends every date.
            if std::mem::replace(&mut lacks_start, true) {
                continue;
            }
            remedy = "add a `start` column, or a Settings sheet (in a folder, settings.csv) that has one, \
                      and below that header the date and time at which the plan begins";
        }
        let mut cause = problem.cause.clone();
        if !problem.involved.is_empty() {
            let cells: Vec<String> = problem.involved.iter().map(|place| address(origins, place)).collect();
            cause = format!("{cause}, by way of {}", cells.join(", "));
        }
        findings.flag(address(origins, &problem.place), cause, remedy);
    }
}

fn address(origins: &Origins<'_>, place: &Place) -> String {
    let owner = (1..=place.0.len()).rev().find_map(|length| origins.get(&Place(place.0[..length].to_vec())));
    owner.map_or(String::new(), |spot| spot.address(column(spot.table().role, place)))
}

/// A column has the name of its field, but for those that are listed here.
fn column(role: Role, place: &Place) -> &'static str {
    let mut fields =
        place.0.iter().rev().filter_map(|hop| if let Hop::Field(field) = hop { Some(*field) } else { None });
    let field = fields.next().unwrap_or("");
    match (fields.next().unwrap_or(""), field) {
        ("orders", "name") => "order",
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
