//! Where a scenario's rows stand in its file, for messages that come after the reading.

use std::sync::Arc;

use lotstream_engine::Time;
use lotstream_engine::internal::Place;
use rustc_hash::FxHashMap;

use crate::error::Flaw;
use crate::notation::spans;
use crate::orders::OrderProblem;

#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub file: String,
    pub places: Places,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Places {
    #[default]
    Unknown,
    /// The whole of a RON or JSON file.
    Text(Arc<str>),
    Cells(Arc<Cells>),
}

#[derive(Debug)]
pub(crate) struct Cells {
    pub addresses: FxHashMap<Place, String>,
    /// The routing's own numbers for the steps of each part that a report or a pin names, by `product/part`.
    pub step_numbers: FxHashMap<String, Vec<Time>>,
}

/// So many rows of progress or pins, and each of their fields.
pub(crate) fn places_of_rows(list: &'static str, rows: usize) -> impl Iterator<Item = Place> {
    const FIELDS: [&str; 10] =
        ["product", "part", "step", "done", "at", "running", "machine", "unit", "left", "set_up"];
    let rows = (0..rows).map(move |row| Place::default().item(list, row));
    rows.flat_map(|row| FIELDS.map(|field| row.field(field)).into_iter().chain([row]))
}

impl Cells {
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

impl Places {
    pub fn flaw(&self, problem: &OrderProblem) -> Flaw {
        let OrderProblem { place, cause, remedy, .. } = problem;
        match self {
            Places::Text(text) if !place.0.is_empty() => Flaw::at(text, spans(text, &[place]).remove(0), cause, remedy),
            Places::Cells(cells) => {
                Flaw::new(cells.addresses.get(place).cloned().unwrap_or_default(), cells.renumbered(cause), remedy)
            }
            _ => Flaw::new("", cause, remedy),
        }
    }
}
