//! What comes out of the search for a rule.

use std::time::Duration;

use lotstream_engine::Metric;

use crate::optimizer::Stop;

/// How the search stood after one generation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Generation {
    /// From 1.
    pub number: u64,
    /// The simulations so far.
    pub simulations: u64,
    /// The share of the budget that is spent, from 0 to 1.
    pub spent: f64,
    /// The formula that leads in training.
    pub formula: String,
}

/// What a formula was tested on, after it was chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unseen {
    /// Fresh draws of shops with chance.
    Draws,
    /// Order books that were held back, as they stand.
    Books,
    /// Fresh variations of the order books that it was trained on, as there were too few to hold any back.
    Variations,
}

/// The results of the test in one shop.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tested {
    /// The shop's name.
    pub shop: String,
    /// The metric under the formula, for each draw. It is infinite after a deadlock.
    pub formula: Vec<f64>,
    /// The same under the rival, on the same draws.
    pub rival: Vec<f64>,
}

/// A formula, and how it did on draws that played no part in finding it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evolved {
    /// As [`Formula`](lotstream_rules::Formula) and `--rule` take it.
    pub formula: String,
    /// Its variables, numbers, operators and functions.
    pub size: usize,
    /// What it minimizes.
    pub by: Metric,
    /// The name of the best of the rules to beat.
    pub rival: String,
    /// How many of those there was time to try.
    #[doc(hidden)]
    pub rivals_tried: usize,
    /// What both were tested on.
    pub unseen: Unseen,
    /// For each shop that the test reached.
    pub tests: Vec<Tested>,
    /// The generations that were completed.
    pub generations: u64,
    /// All simulations, the test's included.
    pub simulations: u64,
    /// The seed.
    pub seed: u64,
    /// How long it took.
    pub elapsed: Duration,
    /// Why training stopped.
    pub stop: Stop,
}
