//! Input validation: small named checks, each of which gives a place, a cause and a remedy.

mod calendars;
mod limits;
mod machines;
mod products;

use rustc_hash::FxHashSet;

pub(crate) use limits::horizon;
pub use limits::{MAX_DEPTH, MAX_OPERATIONS};

use crate::problem::{Place, Problem, ShopError, suggest};
use crate::spec::{PartSpec, ShopSpec, StepSpec};
use crate::{Distribution, Moment, Time};

/// More would bury the first ones, and a damaged file could hold millions.
const MOST_PROBLEMS: usize = 200;

pub(crate) fn description(spec: &ShopSpec) -> Result<(), ShopError> {
    let mut checker = Checker { spec, problems: Vec::new() };
    // The other checks recurse, so they wait until the depth is known to be safe.
    if checker.depth() {
        checker.calendars();
        checker.machines();
        checker.products();
        checker.size();
    }
    if checker.problems.is_empty() { Ok(()) } else { Err(ShopError(checker.problems)) }
}

/// The parts at all depths, in no particular order.
fn every_part(parts: &[PartSpec]) -> impl Iterator<Item = &PartSpec> {
    let mut pending: Vec<&PartSpec> = parts.iter().collect();
    std::iter::from_fn(move || pending.pop().inspect(|part| pending.extend(&part.parts)))
}

pub(crate) fn every_step(spec: &ShopSpec) -> impl Iterator<Item = &StepSpec> {
    spec.products.iter().flat_map(|product| every_part(&product.parts)).flat_map(|part| &part.route)
}

struct Checker<'a> {
    spec: &'a ShopSpec,
    problems: Vec<Problem>,
}

/// A place that is only worked out when there is something to report.
trait At: Fn() -> Place {}
impl<F: Fn() -> Place> At for F {}

impl<'a> Checker<'a> {
    fn is_full(&self) -> bool {
        self.problems.len() >= MOST_PROBLEMS
    }

    fn report(&mut self, place: Place, cause: impl Into<String>, remedy: impl Into<String>) {
        if !self.is_full() {
            self.problems.push(Problem { place, cause: cause.into(), remedy: remedy.into() });
        }
    }

    fn name(&mut self, at: impl At, kind: &str, name: &'a str, taken: &mut FxHashSet<&'a str>) {
        if name.trim().is_empty() {
            self.report(at(), format!("a {kind} has an empty name"), "give it a name");
        } else if !taken.insert(name) {
            self.report(at(), format!("a second {kind} is named `{name}`"), "give each a name of its own");
        }
    }

    fn unknown<'k>(&mut self, place: Place, kind: &str, name: &str, known: impl IntoIterator<Item = &'k str>) {
        if !self.is_full() {
            self.report(place, format!("there is no {kind} named `{name}`"), suggest(name, known));
        }
    }

    fn duration(&mut self, at: impl At, field: &'static str, time: Time) {
        if time < Time::ZERO {
            self.report(at().field(field), format!("`{field}` is {time}, a negative time"), "use 0 or more");
        } else if time > Time::MAX {
            self.report(at().field(field), format!("`{field}` is too large for the clock"), "use a larger time unit");
        }
    }

    fn at_least_one(&mut self, at: impl At, field: &'static str, value: u32) {
        if value == 0 {
            self.report(at().field(field), format!("`{field}` is 0"), "use a whole number from 1");
        }
    }

    fn moment(&mut self, at: impl At, field: &'static str, moment: Moment) {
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

    fn distribution(&mut self, at: impl At, field: &'static str, distribution: &Distribution) {
        if let Some(demand) = distribution.flaw() {
            self.report(
                at().field(field),
                format!("{distribution} is not a distribution"),
                format!("it needs {demand}"),
            );
        }
    }

    /// For the time between two events, of which an endless number could otherwise fall on one instant.
    fn interval(&mut self, at: impl At, field: &'static str, distribution: &Distribution) {
        self.distribution(&at, field, distribution);
        if distribution.flaw().is_none() && Time::from_f64(distribution.mean()) == Time::ZERO {
            self.report(at().field(field), format!("`{field}` has a mean of 0"), "use a mean above 0");
        }
    }
}
