//! Collects what is wrong with a description. Each finding has a place, a cause and a remedy.

use rustc_hash::FxHashSet;

use super::amount::Amount;
use super::clock::Moment;
use super::distribution::Distribution;
use super::problem::{Place, Problem, ShopError, suggest};
use super::spec::ShopSpec;
use super::time::Time;

/// More would bury the first ones, and a damaged file could hold millions.
const MOST_PROBLEMS: usize = 200;
const MOST_NOTES: usize = 20;

/// A place that is only worked out when there is something to report.
pub trait At: Fn() -> Place {}
impl<F: Fn() -> Place> At for F {}

pub struct Review<'a> {
    pub spec: &'a ShopSpec,
    problems: Vec<Problem>,
    notes: Vec<Problem>,
    /// For each kind of note that is given once, its position and how many more there were.
    repeated: Vec<(&'static str, usize, usize)>,
    unlisted_notes: usize,
}

impl<'a> Review<'a> {
    pub fn new(spec: &'a ShopSpec) -> Review<'a> {
        Review { spec, problems: Vec::new(), notes: Vec::new(), repeated: Vec::new(), unlisted_notes: 0 }
    }

    /// Fails with the problems found so far, if there are any.
    pub fn verdict(&mut self) -> Result<(), ShopError> {
        if self.problems.is_empty() { Ok(()) } else { Err(ShopError(std::mem::take(&mut self.problems))) }
    }

    pub fn is_full(&self) -> bool {
        self.problems.len() >= MOST_PROBLEMS
    }

    pub fn report(&mut self, place: Place, cause: impl Into<String>, remedy: impl Into<String>) {
        if !self.is_full() {
            self.problems.push(Problem { place, cause: cause.into(), remedy: remedy.into() });
        }
    }

    /// Notes an assumption. `words` gives it, and what to do if it is wrong.
    pub fn note_with(&mut self, place: Place, words: impl FnOnce() -> (String, String)) {
        if self.notes.len() < MOST_NOTES {
            let (cause, remedy) = words();
            self.notes.push(Problem { place, cause, remedy });
        } else {
            self.unlisted_notes += 1;
        }
    }

    /// Notes an assumption that is so common that only its first case is spelt out.
    pub fn note_kind(&mut self, kind: &'static str, place: Place, words: impl FnOnce() -> (String, String)) {
        if let Some((.., more)) = self.repeated.iter_mut().find(|(known, ..)| *known == kind) {
            *more += 1;
        } else {
            let (cause, remedy) = words();
            self.repeated.push((kind, self.notes.len(), 0));
            self.notes.push(Problem { place, cause, remedy });
        }
    }

    pub fn into_notes(mut self) -> Vec<Problem> {
        for &(_, position, more) in self.repeated.iter().filter(|(.., more)| *more > 0) {
            self.notes[position].cause += &format!(" (and {more} more like it)");
        }
        if self.unlisted_notes > 0 {
            let cause = format!("{} more rows are passed over or adjusted", self.unlisted_notes);
            self.notes.push(Problem {
                place: Place::default(),
                cause,
                remedy: "mend those above to see them".to_owned(),
            });
        }
        self.notes
    }

    pub fn amount(&mut self, at: impl At, field: &'static str, amount: f64) {
        if !Amount::ALLOWED.contains(&amount) {
            self.report(
                at().field(field),
                format!("`{field}` is {amount}"),
                "use a number from 0.000001 to 1000000000",
            );
        }
    }

    pub fn name(&mut self, at: impl At, kind: &str, name: &'a str, taken: &mut FxHashSet<&'a str>) {
        if name.trim().is_empty() {
            self.report(at(), format!("a {kind} has an empty name"), "give it a name");
        } else if !taken.insert(name) {
            self.report(at(), format!("a second {kind} is named `{name}`"), "give each a name of its own");
        }
    }

    pub fn unknown<'k>(&mut self, place: Place, kind: &str, name: &str, known: impl IntoIterator<Item = &'k str>) {
        if !self.is_full() {
            self.report(place, format!("there is no {kind} named `{name}`"), suggest(name, known));
        }
    }

    pub fn duration(&mut self, at: impl At, field: &'static str, time: Time) {
        if time < Time::ZERO {
            self.report(at().field(field), format!("`{field}` is {time}, a negative time"), "use 0 or more");
        } else if time > Time::MAX {
            self.report(at().field(field), format!("`{field}` is too large for the clock"), "use a larger time unit");
        }
    }

    pub fn at_least_one(&mut self, at: impl At, field: &'static str, value: u32) {
        if value == 0 {
            self.report(at().field(field), format!("`{field}` is 0"), "use a whole number from 1");
        }
    }

    pub fn moment(&mut self, at: impl At, field: &'static str, moment: Moment) {
        match moment {
            Moment::At(time) => self.duration(at, field, time),
            Moment::Date(_) if self.spec.start.is_none() => self.report(
                at().field(field),
                format!("`{field}` is a date, but the scenario has no `start`"),
                "give the scenario a `start`, such as \"2027-01-04 06:00\", or use a number here",
            ),
            Moment::Date(_) => {}
        }
    }

    pub fn distribution(&mut self, at: impl At, field: &'static str, distribution: &Distribution) {
        if let Some(demand) = distribution.flaw() {
            self.report(
                at().field(field),
                format!("{distribution} is not a distribution"),
                format!("it needs {demand}"),
            );
        }
    }

    /// For the time between two events, of which an endless number could otherwise fall on one instant.
    pub fn interval(&mut self, at: impl At, field: &'static str, distribution: &Distribution) {
        self.distribution(&at, field, distribution);
        if distribution.flaw().is_none() && Time::from_f64(distribution.mean()) == Time::ZERO {
            self.report(at().field(field), format!("`{field}` has a mean of 0"), "use a mean above 0");
        }
    }
}
