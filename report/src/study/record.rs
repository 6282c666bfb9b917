//! What is kept of one run.

use std::ops::Not;

use lotstream_engine::Shop;
use lotstream_optimizers::Lots;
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
    /// The value of each swept field.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub swept: Vec<String>,
    /// The seed that its shop was drawn with, if the scenario is several shops.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shop: Option<u64>,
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
    #[serde(default, skip_serializing_if = "is_zero")]
    pub broken_limits: usize,
    /// Whether it has no plan. Its figures then mean nothing.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub deadlock: bool,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl RunRecord {
    /// One that has found no plan.
    pub fn deadlocked(shop: &Shop, method: &str, lots: Lots, seed: u64) -> RunRecord {
        RunRecord {
            scenario: shop.name().to_owned(),
            swept: Vec::new(),
            shop: None,
            parts: shop.parts().len(),
            method: method.to_owned(),
            lots: lots.name().to_owned(),
            seed,
            value: Number(0.0),
            makespan: Number(0.0),
            bound: Number(0.0),
            setup_time: Number(0.0),
            sublots: 0,
            evaluations: 0,
            seconds: Number(0.0),
            curve: Vec::new(),
            broken_limits: 0,
            deadlock: true,
        }
    }

    /// When it first came within 1% of its own final value.
    pub(super) fn converged(&self) -> Point {
        let last = Point { evaluations: self.evaluations, seconds: self.seconds, best: self.value };
        self.curve.iter().copied().find(|point| point.best.0 <= self.value.0 * 1.01).unwrap_or(last)
    }

    pub(super) fn best_after(&self, evaluations: u64) -> Option<f64> {
        self.curve.iter().take_while(|point| point.evaluations <= evaluations).last().map(|point| point.best.0)
    }
}
