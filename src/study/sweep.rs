//! A field that a study gives several values.

use lotstream_report::internal::{SweptField, SweptValue};
use lotstream_scenarios::internal::Outline;

use crate::Flaw;

pub(super) struct Sweep {
    /// The way to the field, such as `machines.lathe.count`.
    pub path: String,
    /// What tables and charts call it.
    pub label: Option<String>,
    /// Whether the values multiply what the scenario has, rather than replace it.
    pub multiplies: bool,
    pub values: Vec<Value>,
}

/// Anything that a field may hold.
pub(super) struct Value {
    pub ron: String,
    /// Without quotes, and a number in its plainest form.
    pub text: String,
    pub number: Option<f64>,
}

impl Sweep {
    pub fn apply(&self, value: usize, outline: &mut Outline) -> Result<(), Flaw> {
        match &self.values[value] {
            Value { number: Some(factor), .. } if self.multiplies => outline.multiply(&self.path, *factor),
            Value { ron, .. } => outline.set(&self.path, ron),
        }
    }

    /// What results call a value.
    pub fn name_of(&self, value: usize) -> &str {
        let Value { ron, text, .. } = &self.values[value];
        match ron == Outline::LEFT_OUT {
            // "None" would read as a buffer with no places.
            true if self.path.ends_with("buffer") => "no limit",
            true => "default",
            false => text,
        }
    }

    /// For messages.
    pub fn setting(&self, value: usize) -> String {
        format!("`{}` {} {}", self.path, if self.multiplies { "times" } else { "at" }, self.values[value].ron)
    }

    pub fn for_report(&self) -> SweptField {
        let field = if self.multiplies { format!("factor on {}", self.path) } else { self.path.clone() };
        let value = |index| SweptValue { text: self.name_of(index).to_owned(), number: self.values[index].number };
        SweptField {
            label: self.label.clone().unwrap_or(field.clone()),
            field,
            values: (0..self.values.len()).map(value).collect(),
        }
    }
}

/// Every combination of the sweeps' values, each as an index for each sweep. Without sweeps there is one, which is empty.
pub(super) fn combinations(sweeps: &[Sweep]) -> Vec<Vec<usize>> {
    sweeps.iter().fold(vec![Vec::new()], |so_far, sweep| {
        let longer = |start: Vec<usize>| (0..sweep.values.len()).map(move |value| [&start[..], &[value]].concat());
        so_far.into_iter().flat_map(longer).collect()
    })
}
