//! What makes one schedule better than another.

use std::fmt;
use std::str::FromStr;

use super::problem::UnknownName;
use super::time::{TICKS_PER_UNIT, Time};

/// What an optimizer minimizes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// When the last product is complete.
    #[default]
    Makespan,
    /// The sum over products of weight × time past due.
    Tardiness,
    /// The number of late products.
    Late,
    /// The mean time from a product's release to its completion.
    FlowTime,
    /// How far past its due time the latest product is. It is negative if all are early, and 0 if none is due.
    MaxLateness,
    /// The mean time from release to completion, with each product counted by its weight.
    WeightedFlowTime,
}

/// An objective, with every due time brought forward by a margin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Aim {
    /// What is measured.
    pub objective: Objective,
    /// How long before its due time a job should be complete.
    pub margin: Time,
}

/// What a run is judged by, besides its objective.
#[derive(Clone, Debug, Default)]
pub struct Standards {
    /// Jobs count as due this much earlier, for rules and for scores.
    pub margin: Time,
    /// A run has a fault for each of these exact values that it exceeds.
    pub ceilings: Vec<(Aim, i128)>,
}

impl Standards {
    /// The jobs' due times must have `margin` taken off already.
    pub(crate) fn faults(&self, jobs: impl ExactSizeIterator<Item = Completion> + Clone) -> usize {
        let exceeds = |(aim, ceiling): &&(Aim, i128)| {
            let own = |job: Completion| Completion { due: job.due.map(|due| due + self.margin - aim.margin), ..job };
            aim.objective.measure(jobs.clone().map(own)) > *ceiling
        };
        self.ceilings.iter().filter(exceeds).count()
    }
}

/// A finished job, as far as the objectives care.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Completion {
    pub release: Time,
    pub due: Option<Time>,
    pub weight: Weight,
    pub completed: Time,
}

/// A product's weight in millionths, so that weighted times add up exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Weight(i64);

impl Weight {
    pub fn new(weight: f64) -> Weight {
        Weight(Time::from_f64(weight).ticks())
    }

    #[inline]
    pub fn as_f64(self) -> f64 {
        Time(self.0).as_f64()
    }
}

const SCALE: i128 = TICKS_PER_UNIT as i128;

impl Objective {
    /// Every objective.
    pub const ALL: &[Objective] = &[
        Objective::Makespan,
        Objective::Tardiness,
        Objective::Late,
        Objective::FlowTime,
        Objective::MaxLateness,
        Objective::WeightedFlowTime,
    ];

    /// The name on the command line and in results.
    pub fn name(self) -> &'static str {
        match self {
            Objective::Makespan => "makespan",
            Objective::Tardiness => "tardiness",
            Objective::Late => "late",
            Objective::FlowTime => "flow-time",
            Objective::MaxLateness => "max-lateness",
            Objective::WeightedFlowTime => "weighted-flow-time",
        }
    }

    /// In millionths of a tick, which holds a weight times a time exactly.
    #[inline]
    pub(crate) fn measure(self, jobs: impl ExactSizeIterator<Item = Completion>) -> i128 {
        let count = jobs.len().max(1) as i128;
        let overdue = |job: &Completion| job.due.map_or(0, |due| i128::from((job.completed - due).0.max(0)));
        match self {
            Objective::Makespan => i128::from(jobs.map(|job| job.completed.0).max().unwrap_or(0)) * SCALE,
            Objective::Tardiness => jobs.map(|job| overdue(&job) * i128::from(job.weight.0)).sum(),
            Objective::Late => jobs.filter(|job| overdue(job) > 0).count() as i128 * SCALE * SCALE,
            Objective::FlowTime => {
                jobs.map(|job| i128::from((job.completed - job.release).0)).sum::<i128>() * SCALE / count
            }
            Objective::MaxLateness => {
                i128::from(jobs.filter_map(|job| Some((job.completed - job.due?).0)).max().unwrap_or(0)) * SCALE
            }
            Objective::WeightedFlowTime => {
                let mut sum = 0;
                let mut weights = 0;
                for job in jobs {
                    sum += i128::from((job.completed - job.release).0) * i128::from(job.weight.0);
                    weights += i128::from(job.weight.0);
                }
                // In two steps, as the sum may be too large to scale.
                let weights = weights.max(1);
                sum / weights * SCALE + sum % weights * SCALE / weights
            }
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Objective {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Objective, UnknownName> {
        UnknownName::find("objective", name, Objective::ALL, Objective::name)
    }
}

/// How good a schedule is; less is better. One that is not [feasible](Self::is_feasible) comes after
/// all that are. Then the objective counts, then setup time, then the number of sublots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Score {
    /// The limits that it breaks, or the operations that it leaves undone.
    pub(crate) faults: usize,
    pub(crate) value: i128,
    pub(crate) setup: Time,
    pub(crate) sublots: usize,
}

pub(crate) fn measure_as_f64(value: i128) -> f64 {
    // Whole ticks first, so that a time comes out as the nearest double, as `Time::as_f64` gives it.
    (value + SCALE / 2).div_euclid(SCALE) as f64 / SCALE as f64
}

impl Score {
    /// Whether all work gets done and every limit is kept.
    pub fn is_feasible(&self) -> bool {
        self.faults == 0
    }

    /// How far it is from feasible.
    #[doc(hidden)]
    pub fn faults(&self) -> usize {
        self.faults
    }

    /// The objective's value, to six decimals.
    pub fn value(&self) -> f64 {
        measure_as_f64(self.value)
    }

    /// The total setup time.
    pub fn setup_time(&self) -> Time {
        self.setup
    }

    /// The total number of sublots.
    pub fn sublots(&self) -> usize {
        self.sublots
    }

    /// The objective's value without rounding, for comparisons.
    #[doc(hidden)]
    pub fn exact(&self) -> i128 {
        self.value
    }
}
