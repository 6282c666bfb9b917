//! A schedule with what is known about it.

use lotstream_engine::{LowerBound, Objective, Schedule, Score, Time};
use lotstream_optimizers::{Lots, Sample, Stop};

use super::gain::Unsplit;
use super::limits::Limits;
use super::supplies::Supplies;
use crate::changes::Changes;

/// How an optimizer came by a schedule.
#[derive(Clone, Debug)]
pub(crate) struct Optimization {
    pub objective: Objective,
    pub score: Score,
    pub curve: Vec<Sample>,
    pub evaluations: u64,
    pub seconds: f64,
    pub stop: Stop,
}

/// What the command line was asked, for results to repeat.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub rule: Option<String>,
    pub method: Option<(String, Lots)>,
    pub seed: Option<u64>,
    pub unsplit: Option<Unsplit>,
    /// The objectives after the first, and how long before its due time work should be complete.
    pub then: Vec<Objective>,
    pub margin: Time,
    /// The scenario's, by which a schedule is judged that no optimizer made.
    pub objective: Objective,
}

/// Everything that the outputs draw on.
#[derive(Clone, Debug)]
pub(crate) struct Account {
    pub schedule: Schedule,
    pub bound: LowerBound,
    pub optimization: Option<Optimization>,
    pub origin: Origin,
    pub supplies: Supplies,
    /// Since the previous plan, if there is one.
    pub changes: Option<Changes>,
}

impl Account {
    pub fn new(schedule: Schedule, bound: LowerBound, optimization: Option<Optimization>) -> Account {
        Account {
            schedule,
            bound,
            optimization,
            origin: Origin::default(),
            supplies: Supplies::default(),
            changes: None,
        }
    }

    /// What was minimized, or else the scenario's objective.
    pub fn objective(&self) -> Objective {
        self.optimization.as_ref().map_or(self.origin.objective, |found| found.objective)
    }

    /// What the bound takes as given.
    pub fn limits(&self) -> Limits {
        Limits::new(self.schedule.shop(), self.bounded_lots(), self.schedule.chance())
    }

    fn bounded_lots(&self) -> Lots {
        if let Some((_, lots)) = self.origin.method {
            return lots;
        }
        if self.optimization.is_none() {
            return Lots::Given;
        }
        // An outcome does not say which lots its task allowed. Its bound holds for any split if it is
        // no higher than the bound for those, and else for the schedule's own.
        let general = LowerBound::for_any_split(self.schedule.shop());
        let holds_generally = |objective| self.bound.value(objective) <= general.value(objective);
        if holds_generally(self.objective()) && holds_generally(Objective::Makespan) {
            Lots::Variable
        } else {
            Lots::Given
        }
    }
}
