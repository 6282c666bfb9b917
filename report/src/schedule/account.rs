//! A schedule with what is known about it.

use lotstream_engine::{LowerBound, Objective, Schedule, Score};
use lotstream_optimizers::{Lots, Sample, Stop};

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
    /// The best that was found without splitting.
    pub unsplit: Option<Score>,
}

/// Everything that the outputs draw on.
#[derive(Clone, Debug)]
pub(crate) struct Account {
    pub schedule: Schedule,
    pub bound: LowerBound,
    pub optimization: Option<Optimization>,
    pub origin: Origin,
}
