//! From a problem's place in the scenario back to the cell that it came from.

use lotstream_engine::Time;
use lotstream_engine::internal::{Hop, Place};
use rustc_hash::FxHashMap;

use crate::Scenario;
use crate::orders::OrderProblem;
use crate::sheet::findings::Findings;
use crate::sheet::schema::Role;
use crate::sheet::table::Spot;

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
            let mut cause = self.renumbered(&problem.cause);
            if !problem.involved.is_empty() {
                let cells: Vec<String> = problem.involved.iter().map(|place| self.address(place)).collect();
                cause = format!("{cause}, by way of {}", cells.join(", "));
            }
            let own = self.address(&problem.place);
            let is_twin = |other: &&OrderProblem| other.cause == problem.cause;
            let mut twins = problems.iter().filter(is_twin).map(|other| self.address(&other.place));
            if let Some(twin) = twins.find(|cell| *cell != own).filter(|_| is_contradiction(problem)) {
                cause = format!("{cause} (see also {twin})");
            }
            findings.flag(own, cause, remedy);
        }
    }

    /// What the shop assumed or passed over, each with its cell.
    pub fn pass_on_notes(&self, scenario: &Scenario, findings: &mut Findings) {
        for note in scenario.shop.notes() {
            let cell = self.address(&as_given(note.place(), scenario));
            let colon = if cell.is_empty() { "" } else { ": " };
            findings.note(format!("{cell}{colon}{}; {}", self.renumbered(note.cause()), note.remedy()));
        }
    }

    /// The shop counts steps from 1, and a sheet knows them by the routing's numbers. In the shop's
    /// messages a step belongs to the part named right after it, and else to the first one named.
    fn renumbered(&self, cause: &str) -> String {
        let numbers_of_first =
            |text: &str| text.split('`').skip(1).step_by(2).find_map(|name| self.step_numbers.get(name));
        let mut pieces = cause.split("step ");
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (digits, rest) = piece.split_at(piece.find(|c: char| !c.is_ascii_digit()).unwrap_or(piece.len()));
            let is_in_name = text.matches('`').count() % 2 == 1;
            let numbers =
                numbers_of_first(if rest.starts_with(" of `") { rest } else { cause }).filter(|_| !is_in_name);
            let own = digits.parse::<usize>().ok().and_then(|position| numbers?.get(position.checked_sub(1)?));
            text += &format!("step {}{rest}", own.map_or(digits.to_owned(), Time::to_string));
        }
        text
    }
}

/// The shop reports each of two rows that contradict each other, in the same words. Other rows may
/// share a cause too, and have nothing to do with each other.
fn is_contradiction(problem: &OrderProblem) -> bool {
    matches!(problem.place.0.first(), Some(Hop::Field("progress" | "pinned")))
        && [" both ", "have reached", "pinned twice", "another pinned"]
            .iter()
            .any(|words| problem.cause.contains(words))
}

/// The expansion of orders leaves out the changeovers of families that are not ordered, so the others move up.
fn as_given(place: &Place, scenario: &Scenario) -> Place {
    let mut given = place.clone();
    if let [Hop::Field("machines"), Hop::Item(machine), Hop::Field("changeovers"), Hop::Item(index), ..] =
        &mut given.0[..]
        && let Some(orders) = scenario.orders()
    {
        let kept = &scenario.shop.spec().machines[*machine].changeovers[*index];
        *index = orders.given.machines[*machine].changeovers.iter().position(|own| own == kept).unwrap_or(*index);
    }
    given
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
