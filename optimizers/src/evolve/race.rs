//! Finds the best of some rules by successive halving: all run on a few draws, and the better half on more.

use std::sync::Arc;

use lotstream_engine::Rule;

use super::draws::{Draws, Set};
use super::judge::Judge;
use crate::cutoff::Cutoff;

const FINALISTS: usize = 4;
/// So many at a time, so that a cutoff wastes little, and few variations are held at once.
const DRAWS_IN_A_HEAT: usize = 4;

pub(super) struct Runner {
    /// Its position among the rules.
    pub index: usize,
    /// Each over the level of its shop, so that all shops count alike.
    values: Vec<f64>,
}

impl Runner {
    fn total(&self) -> f64 {
        self.values.iter().sum()
    }

    /// Whether it is within one standard error of another.
    pub fn keeps_up_with(&self, other: &Runner) -> bool {
        let count = self.values.len() as f64;
        let behind = (self.total() - other.total()) / count;
        let squares: f64 =
            self.values.iter().zip(&other.values).map(|(own, other)| (own - other - behind).powi(2)).sum();
        behind <= 0.0 || count > 1.0 && behind <= (squares / (count - 1.0) / count).sqrt()
    }
}

pub(super) struct Race<'a> {
    pub rules: &'a [Arc<dyn Rule>],
    /// For each shop.
    pub levels: &'a [f64],
    pub simulations: usize,
    pub cutoff: Cutoff<'a>,
}

impl Race<'_> {
    /// The finalists, the best first. If there is time for nothing, they are the first of the rules.
    pub fn run(&self, judge: &mut Judge, draws: &mut Draws<'_>) -> Vec<Runner> {
        let mut runners: Vec<Runner> =
            (0..self.rules.len()).map(|index| Runner { index, values: Vec::new() }).collect();
        let rounds = 1 + runners.len().div_ceil(FINALISTS).next_power_of_two().ilog2() as usize;
        for _ in 0..rounds {
            let mut draws_left = (self.simulations / rounds / runners.len()).max(2);
            while draws_left > 0 && !self.cutoff.is_reached() {
                let heat = draws.take(Set::Choosing, draws_left.min(DRAWS_IN_A_HEAT));
                draws_left -= heat.len();
                let rules: Vec<_> = runners.iter().map(|runner| Arc::clone(&self.rules[runner.index])).collect();
                let values = judge.values(&rules, &heat, self.cutoff).unwrap_or_default();
                for (runner, values) in runners.iter_mut().zip(values) {
                    runner
                        .values
                        .extend(values.iter().zip(&heat).map(|(value, draw)| value / self.levels[draw.origin]));
                }
            }
            runners.sort_by(|a, b| a.total().total_cmp(&b.total()));
            runners.truncate(runners.len().div_ceil(2).max(FINALISTS));
        }
        runners
    }
}
