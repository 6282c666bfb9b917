//! Checks a study's sweeps as far as that can be done without its scenarios.

use lotstream_scenarios::internal::{Flaws, Place};

use super::file::{SweepEntry, Sweeps};
use super::lists::field;
use crate::study::sweep::Sweep;

const MAX_VALUES: usize = 200;
/// Fields that are not about the shop, and what to do instead.
const FIXED: [(&str, &str); 5] = [
    ("name", "sweep a field that changes the shop"),
    ("format", "sweep a field that changes the shop"),
    ("shops", "give the generator one number of `shops`"),
    ("objective", "make a study for each objective"),
    ("formulas", "list the formulas under `rules`"),
];

/// The sweeps, and where each stands in the file.
#[derive(Default)]
pub(super) struct PlacedSweeps {
    pub sweeps: Vec<Sweep>,
    places: Vec<Place>,
}

fn list_name(sweep: &Sweep) -> &'static str {
    if sweep.multiplies { "factors" } else { "values" }
}

impl PlacedSweeps {
    pub fn path_at(&self, sweep: usize) -> Place {
        self.places[sweep].field("field")
    }

    pub fn value_at(&self, sweep: usize, value: usize) -> Place {
        self.places[sweep].item(list_name(&self.sweeps[sweep]), value)
    }

    /// Those that are sound.
    pub fn checked(flaws: &mut Flaws, given: Option<Sweeps>) -> PlacedSweeps {
        let mut placed = PlacedSweeps::default();
        let Some(Sweeps { entries, is_list }) = given else { return placed };
        for (index, entry) in entries.into_iter().enumerate() {
            let at = if is_list { Place::default().item("sweep", index) } else { field("sweep") };
            if index == 2 {
                flaws.reject(at, "a study can sweep at most two fields", "make a study for each value of the third");
                break;
            } else if placed.sweeps.iter().any(|other| other.path == entry.field.trim()) {
                flaws.reject(
                    at.field("field"),
                    format!("`{}` is swept twice", entry.field),
                    "list its values in one sweep",
                );
            } else if let Some(sweep) = checked(flaws, &at, entry) {
                placed.sweeps.push(sweep);
                placed.places.push(at);
            }
        }
        placed
    }
}

fn checked(flaws: &mut Flaws, at: &Place, entry: SweepEntry) -> Option<Sweep> {
    let path = entry.field.trim().to_owned();
    let (values, multiplies) = match (entry.values, entry.factors) {
        (Some(values), None) => (values, false),
        (None, Some(factors)) => (factors, true),
        (Some(_), Some(_)) => {
            flaws.reject(at.field("factors"), "this sweep has both `values` and `factors`", "keep one");
            return None;
        }
        (None, None) => {
            let remedy = "add `values: [1, 2, 3]`, or `factors: [0.5, 1, 2]` to multiply what the scenario has";
            flaws.reject(at.clone(), "this sweep has no `values`", remedy);
            return None;
        }
    };
    let sweep = Sweep { path, label: entry.label, multiplies, values };
    let list = list_name(&sweep);
    let mut is_sound = true;
    let mut reject = |place: Place, cause: String, remedy: &str| {
        flaws.reject(place, cause, remedy);
        is_sound = false;
    };
    if sweep.path.is_empty() {
        reject(at.field("field"), "this sweep names no field".to_owned(), "give one, such as \"machines.lathe.count\"");
    }
    if let Some((name, remedy)) = FIXED.iter().find(|(name, _)| sweep.path.split('.').next() == Some(name)) {
        reject(at.field("field"), format!("`{name}` cannot be swept"), remedy);
    }
    if sweep.values.is_empty() {
        reject(at.field(list), format!("the list of `{list}` is empty"), "list some, such as [1, 2, 3]");
    }
    if sweep.values.len() > MAX_VALUES {
        reject(at.field(list), format!("a sweep has at most {MAX_VALUES} `{list}`"), "take larger steps");
    }
    for (index, value) in sweep.values.iter().enumerate().take(MAX_VALUES) {
        if multiplies && value.number.is_none_or(|factor| factor < 0.0) {
            let cause = format!("expected a factor from 0, but found `{}`", value.ron);
            reject(at.item(list, index), cause, "write it bare, such as 0.5 or 2");
        } else if (0..index).any(|earlier| sweep.name_of(earlier) == sweep.name_of(index)) {
            reject(at.item(list, index), format!("`{}` is listed twice", value.text), "keep one");
        }
    }
    is_sound.then_some(sweep)
}
