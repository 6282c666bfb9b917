//! What splitting gains, where that can fairly be said.
//!
//! A short search on whole lots ends above what a long one would reach, so measuring a plan against
//! it would credit splitting with what only more time gained.

use lotstream_engine::{Objective, Schedule};
use lotstream_optimizers::Outcome;

use super::measure::{Measure, rounded_down};
use crate::words::percent;

/// What a run of the same method found on whole lots.
#[derive(Clone, Copy, Debug)]
pub struct Unsplit {
    pub(crate) found: f64,
    pub(crate) bound: f64,
    is_optimal: bool,
    had_equal_effort: bool,
    pub(crate) is_feasible: bool,
}

/// What makes a comparison fair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// No plan without splitting is better than the one that was found.
    Optimal,
    /// Both runs had the same budget.
    EqualEffort,
    /// The plan beats the lower bound for whole lots, so the true gain may be larger.
    Bound,
}

impl Basis {
    /// The name in results.
    pub fn name(self) -> &'static str {
        match self {
            Basis::Optimal => "optimal",
            Basis::EqualEffort => "equal-effort",
            Basis::Bound => "bound",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Gain {
    pub basis: Basis,
    /// The value without splitting that it is measured from.
    pub over: f64,
    pub amount: f64,
}

impl Gain {
    pub fn share(self) -> f64 {
        self.amount / self.over
    }

    fn sentence(self, measure: Measure<'_>) -> String {
        let is_least = self.basis == Basis::Bound;
        let decimals = if self.amount < 0.01 { 6 } else { 2 };
        let show = |value| if is_least { measure.show_least(value, decimals) } else { measure.show(value, decimals) };
        let amount = show(self.amount);
        let share = percent(if is_least { rounded_down(self.share(), 3) } else { self.share() });
        let over = show(self.over);
        match self.basis {
            Basis::Optimal => {
                format!("Splitting gains {amount} ({share}) over the best possible with no splitting, {over}.")
            }
            Basis::EqualEffort => format!(
                "Splitting gains {amount} ({share}) over what this method finds on the same budget \
                 with no splitting, {over}."
            ),
            Basis::Bound => format!("Splitting gains at least {amount} ({share}): no plan without it can beat {over}."),
        }
    }
}

impl Unsplit {
    /// `had_equal_effort` says that this run and the main one both spent the same budget in full.
    pub fn new(outcome: &Outcome, had_equal_effort: bool) -> Unsplit {
        Unsplit {
            found: outcome.score.value(),
            bound: outcome.bound.value(outcome.objective),
            is_optimal: outcome.is_optimal(),
            had_equal_effort,
            is_feasible: outcome.score.is_feasible(),
        }
    }

    /// The gain of a schedule, if it splits anything and is shown to be better for it.
    pub(crate) fn gain(&self, schedule: &Schedule, objective: Objective) -> Option<Gain> {
        let (basis, over) = if self.is_optimal {
            (Basis::Optimal, self.found)
        } else if self.had_equal_effort {
            (Basis::EqualEffort, self.found)
        } else {
            (Basis::Bound, self.bound)
        };
        let amount = over - schedule.score(objective).value();
        let is_split = schedule.splits().iter().any(|sizes| sizes.len() > 1);
        (is_split && amount > 0.0).then_some(Gain { basis, over, amount })
    }

    pub(crate) fn sentence(&self, schedule: &Schedule, objective: Objective) -> String {
        let measure = Measure::of(schedule.shop(), objective);
        match self.gain(schedule, objective) {
            Some(gain) => gain.sentence(measure),
            None if self.found <= schedule.score(objective).value() => {
                format!("No gain from splitting was found: a plan without it reaches {}.", measure.show(self.found, 2))
            }
            None => "Whether splitting pays is not shown: to compare, run this again with `--lots none`.".to_owned(),
        }
    }
}
