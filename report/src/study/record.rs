//! What is kept of one run.

use serde::{Deserialize, Serialize};

use crate::json::Number;

/// A point of a run's curve.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the fields are those of a result's curve")]
pub struct Point {
    pub evaluations: u64,
    pub seconds: Number,
    pub best: Number,
}

/// One finished run, as it is stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the fields are the columns of runs.csv")]
pub struct RunRecord {
    pub scenario: String,
    pub parts: usize,
    pub method: String,
    pub lots: String,
    pub seed: u64,
    pub value: Number,
    pub makespan: Number,
    pub bound: Number,
    pub setup_time: Number,
    pub sublots: usize,
    pub evaluations: u64,
    pub seconds: Number,
    /// Only the points at which the best improved.
    pub curve: Vec<Point>,
}

impl RunRecord {
    /// When it first came within 1% of its own final value.
    pub(super) fn converged(&self) -> Point {
        let last = Point { evaluations: self.evaluations, seconds: self.seconds, best: self.value };
        self.curve.iter().copied().find(|point| point.best.0 <= self.value.0 * 1.01).unwrap_or(last)
    }

    pub(super) fn best_after(&self, evaluations: u64) -> Option<f64> {
        self.curve.iter().take_while(|point| point.evaluations <= evaluations).last().map(|point| point.best.0)
    }
}
