//! What a formula is made from: the variables that tell operations apart in these shops.
//!
//! Times on the clock, such as `due`, are left out. They grow through a run, so a rule that weighs them
//! would not hold next month. Their distances from `now` stand in for them.

use lotstream_engine::Metric;

/// In the order in which the first of two that are always equal is kept.
const GENERAL: [&str; 22] = [
    "run_time",
    "next_run_time",
    "winq",
    "work_left",
    "steps_left",
    "waited",
    AGE,
    "queue_length",
    "queue_work",
    "route_work",
    "setup",
    "path_left",
    "product_work_left",
    "product_path_left",
    "quantity",
    "assembly",
    "kit_size",
    "parts_missing",
    "free_resources",
    "buffer_room",
    "load_fill",
    "wait_left",
];
pub(super) const AGE: &str = "now - release";
pub(super) const TIME_TO_DUE: &str = "due - now";

/// Those that can bear on a metric.
pub(super) fn candidates(by: Metric) -> Vec<&'static str> {
    let further: &[&str] = match by {
        Metric::Tardiness => &["slack", TIME_TO_DUE, "weight"],
        Metric::Late => &["slack", TIME_TO_DUE],
        _ => &[],
    };
    [&GENERAL, further].concat()
}

/// A leaf of a formula.
pub(super) struct Terminal {
    /// Its position among the candidates.
    pub candidate: usize,
    /// Its own name, and those of the candidates that are always equal to it.
    names: Vec<&'static str>,
    /// What stands in for an infinite value, as for the slack without a due time.
    pub cap: Option<f32>,
}

impl Terminal {
    pub fn text(&self) -> String {
        self.cap.map_or_else(|| self.names[0].to_owned(), |cap| format!("min({}, {cap})", self.names[0]))
    }

    pub fn is_difference(&self) -> bool {
        self.cap.is_none() && self.names[0].contains(' ')
    }

    pub fn size(&self) -> usize {
        self.names[0].split(' ').count() + 2 * usize::from(self.cap.is_some())
    }

    pub fn is(&self, name: &str) -> bool {
        self.names.contains(&name)
    }
}

/// From the values that each candidate took. There is always the run time.
pub(super) fn useful(names: &[&'static str], columns: &[Vec<f32>]) -> Vec<Terminal> {
    let mut terminals: Vec<Terminal> = Vec::new();
    for (candidate, (&name, column)) in names.iter().zip(columns).enumerate() {
        if let Some(twin) = terminals.iter_mut().find(|terminal| columns[terminal.candidate] == *column) {
            twin.names.push(name);
        } else if candidate == 0 || column.iter().any(|&value| value != column[0]) {
            let largest = column.iter().copied().filter(|value| value.is_finite()).fold(1.0, f32::max);
            let cap = column.iter().any(|value| value.is_infinite()).then(|| rounded(1.5 * largest));
            terminals.push(Terminal { candidate, names: vec![name], cap });
        }
    }
    terminals
}

/// To two digits. No simulation could tell a third, and people read formulas.
pub(super) fn rounded(number: f32) -> f32 {
    format!("{number:.1e}").parse().unwrap_or(number)
}
