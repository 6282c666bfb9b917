//! What makes one schedule better than another.

use std::fmt;
use std::str::FromStr;

use crate::time::TICKS_PER_UNIT;
use crate::{Time, suggest};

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
}

/// A finished job, as far as the objectives care.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Completion {
    pub release: i64,
    pub due: Option<i64>,
    /// In millionths.
    pub weight: i64,
    pub completed: i64,
}

const SCALE: i128 = TICKS_PER_UNIT as i128;

impl Objective {
    /// Every objective.
    pub const ALL: &[Objective] = &[Objective::Makespan, Objective::Tardiness, Objective::Late, Objective::FlowTime];

    /// The name on the command line and in results.
    pub fn name(self) -> &'static str {
        match self {
            Objective::Makespan => "makespan",
            Objective::Tardiness => "tardiness",
            Objective::Late => "late",
            Objective::FlowTime => "flow-time",
        }
    }

    /// In millionths of a tick, which holds a weight times a time exactly.
    #[inline]
    pub(crate) fn measure(self, jobs: impl ExactSizeIterator<Item = Completion>) -> i128 {
        let count = jobs.len().max(1) as i128;
        let overdue = |job: &Completion| job.due.map_or(0, |due| i128::from((job.completed - due).max(0)));
        match self {
            Objective::Makespan => i128::from(jobs.map(|job| job.completed).max().unwrap_or(0)) * SCALE,
            Objective::Tardiness => jobs.map(|job| overdue(&job) * i128::from(job.weight)).sum(),
            Objective::Late => jobs.filter(|job| overdue(job) > 0).count() as i128 * SCALE * SCALE,
            Objective::FlowTime => {
                jobs.map(|job| i128::from(job.completed - job.release)).sum::<i128>() * SCALE / count
            }
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A name that is not among those known.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no {kind} named `{name}`: {remedy}")]
pub struct UnknownName {
    kind: &'static str,
    name: String,
    remedy: String,
}

impl UnknownName {
    #[doc(hidden)]
    pub fn new<'a>(kind: &'static str, name: &str, known: impl IntoIterator<Item = &'a str>) -> UnknownName {
        UnknownName { kind, name: name.to_owned(), remedy: suggest(name, known) }
    }

    /// Finds the one of `all` that has this name.
    #[doc(hidden)]
    pub fn find<T: Copy>(
        kind: &'static str,
        name: &str,
        all: &[T],
        name_of: fn(T) -> &'static str,
    ) -> Result<T, UnknownName> {
        let found = all.iter().copied().find(|&item| name_of(item).eq_ignore_ascii_case(name));
        found.ok_or_else(|| UnknownName::new(kind, name, all.iter().map(|&item| name_of(item))))
    }
}

impl FromStr for Objective {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Objective, UnknownName> {
        UnknownName::find("objective", name, Objective::ALL, Objective::name)
    }
}

/// How good a schedule is; less is better. The objective counts first, then setup time, then the
/// number of sublots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Score {
    pub(crate) value: i128,
    pub(crate) setup: i64,
    pub(crate) sublots: usize,
}

pub(crate) fn measure_as_f64(value: i128) -> f64 {
    // Whole ticks first, so that a time comes out as the nearest double, as `Time::as_f64` gives it.
    ((value + SCALE / 2) / SCALE) as f64 / SCALE as f64
}

impl Score {
    /// The objective's value, to six decimals.
    pub fn value(&self) -> f64 {
        measure_as_f64(self.value)
    }

    /// The total setup time.
    pub fn setup_time(&self) -> Time {
        Time(self.setup)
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
