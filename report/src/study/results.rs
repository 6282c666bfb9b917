//! A study's runs, in cells that differ only by seed.

use super::record::RunRecord;
use crate::statistics::Estimate;

/// A whole study's runs: by scenario, then method, then lots, then seed.
pub struct StudyReport {
    /// The study's name.
    pub name: String,
    /// What its runs minimized.
    pub objective: String,
    /// All runs.
    pub runs: Vec<RunRecord>,
    /// Those of its methods that are plain dispatch rules, which make no search at random.
    pub rules: Vec<String>,
    /// Those of its scenarios that leave something to chance.
    pub scenarios_with_chance: Vec<String>,
}

/// The runs of one scenario, method and lot strategy, by seed.
#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub scenario: &'a str,
    pub method: &'a str,
    pub lots: &'a str,
    pub runs: &'a [RunRecord],
}

impl StudyReport {
    pub(super) fn cells(&self) -> Vec<Cell<'_>> {
        self.runs
            .chunk_by(|a, b| a.scenario == b.scenario && a.method == b.method && a.lots == b.lots)
            .map(|runs| Cell { scenario: &runs[0].scenario, method: &runs[0].method, lots: &runs[0].lots, runs })
            .collect()
    }
}

impl Cell<'_> {
    pub fn deadlocks(&self) -> usize {
        self.runs.iter().filter(|run| run.deadlock).count()
    }

    /// With any deadlock it has none: a mean over the other runs would flatter it.
    pub fn has_figures(&self) -> bool {
        self.deadlocks() == 0
    }

    pub fn values(&self) -> Vec<f64> {
        self.runs.iter().map(|run| run.value.0).collect()
    }

    pub fn estimate(&self) -> Estimate {
        Estimate::of(&self.values())
    }

    pub fn mean(&self, of: impl Fn(&RunRecord) -> f64) -> f64 {
        self.runs.iter().map(of).sum::<f64>() / self.runs.len() as f64
    }

    pub fn best(&self) -> f64 {
        self.values().into_iter().fold(f64::INFINITY, f64::min)
    }

    /// The mean over seeds of the best so far, against evaluations, from when all have one.
    pub fn curve(&self) -> Vec<(f64, f64)> {
        let mut steps = Vec::new();
        for run in self.runs {
            steps.extend(run.curve.iter().map(|point| point.evaluations));
            steps.push(run.evaluations);
        }
        steps.sort_unstable();
        steps.dedup();
        let mean_after = |evaluations: u64| {
            let total: f64 = self.runs.iter().map(|run| run.best_after(evaluations)).sum::<Option<f64>>()?;
            Some((evaluations as f64, total / self.runs.len() as f64))
        };
        steps.into_iter().filter_map(mean_after).collect()
    }
}
