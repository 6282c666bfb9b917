//! A study's runs, in cells that differ only by shop and seed.

use super::record::RunRecord;
use crate::statistics::Estimate;

/// A whole study's runs: by scenario, then swept values, then method, then lots, then shop, then seed.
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
    /// At most two. Charts are drawn against the first.
    pub sweeps: Vec<SweptField>,
    /// What became of its scenarios' warm-up.
    pub warm_up: WarmUp,
}

/// A field that a study gives several values.
pub struct SweptField {
    /// Its name in files.
    pub field: String,
    /// Its name for people.
    pub label: String,
    /// In the order of the study.
    pub values: Vec<SweptValue>,
}

impl SweptField {
    /// For a legend or a title. Of a long path, the end says most.
    pub(super) fn at(&self, value: &str) -> String {
        const LONGEST: usize = 22;
        let letters: Vec<char> = self.label.chars().collect();
        match letters.len().saturating_sub(LONGEST) {
            0 => format!("{}: {value}", self.label),
            surplus => format!("…{}: {value}", String::from_iter(&letters[surplus + 1..])),
        }
    }
}

/// One of those values.
pub struct SweptValue {
    /// As runs have it.
    pub text: String,
    /// If it is one.
    pub number: Option<f64>,
}

/// Whether the values count the first products to arrive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WarmUp {
    /// No scenario has a warm-up that matters.
    None,
    /// They do.
    Counted,
    /// They do not.
    LeftOut,
}

/// The runs of one scenario at some swept values, with one method and lot strategy.
#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub scenario: &'a str,
    pub swept: &'a [String],
    pub method: &'a str,
    pub lots: &'a str,
    pub runs: &'a [RunRecord],
}

impl StudyReport {
    pub(super) fn cells(&self) -> Vec<Cell<'_>> {
        self.runs
            .chunk_by(|a, b| a.scenario == b.scenario && a.swept == b.swept && a.method == b.method && a.lots == b.lots)
            .map(|runs| Cell {
                scenario: &runs[0].scenario,
                swept: &runs[0].swept,
                method: &runs[0].method,
                lots: &runs[0].lots,
                runs,
            })
            .collect()
    }

    pub(super) fn has_pools(&self) -> bool {
        self.runs.iter().any(|run| run.shop.is_some())
    }
}

fn mean(runs: &[RunRecord], of: impl Fn(&RunRecord) -> f64) -> f64 {
    runs.iter().map(of).sum::<f64>() / runs.len() as f64
}

pub(super) fn least(runs: &[RunRecord]) -> f64 {
    runs.iter().filter(|run| !run.deadlock).map(|run| run.value.0).fold(f64::INFINITY, f64::min)
}

impl<'a> Cell<'a> {
    /// Whether its scenario is several shops.
    pub fn is_pooled(&self) -> bool {
        self.runs[0].shop.is_some()
    }

    /// Whether both ran on the very same shops.
    pub fn has_shops_of(&self, other: &Cell<'_>) -> bool {
        self.scenario == other.scenario && self.swept == other.swept
    }

    pub fn by_shop(&self) -> impl Iterator<Item = &'a [RunRecord]> + use<'a> {
        self.runs.chunk_by(|a, b| a.shop == b.shop)
    }

    /// The mean over its shops of a figure for each.
    pub fn over_shops(&self, of: impl Fn(&[RunRecord]) -> f64) -> f64 {
        self.by_shop().map(of).sum::<f64>() / self.by_shop().count() as f64
    }

    pub fn deadlocks(&self) -> usize {
        self.runs.iter().filter(|run| run.deadlock).count()
    }

    /// With any deadlock it has none: a mean over the other runs would flatter it.
    pub fn has_figures(&self) -> bool {
        self.deadlocks() == 0
    }

    /// The sample for its statistics: a value for each seed, or with several shops a mean for each shop.
    /// Further runs on the same shops say nothing more about shops of that kind.
    pub fn values(&self) -> Vec<f64> {
        if self.is_pooled() {
            self.by_shop().map(|runs| mean(runs, |run| run.value.0)).collect()
        } else {
            self.runs.iter().map(|run| run.value.0).collect()
        }
    }

    pub fn estimate(&self) -> Estimate {
        Estimate::of(&self.values())
    }

    pub fn mean(&self, of: impl Fn(&RunRecord) -> f64) -> f64 {
        mean(self.runs, of)
    }

    pub fn best(&self) -> f64 {
        self.over_shops(least)
    }

    /// The mean over seeds of the best so far, against evaluations, from when all have one.
    /// `measure` is given the index of a run's shop, and its best.
    pub fn curve(&self, measure: impl Fn(usize, f64) -> f64) -> Vec<(f64, f64)> {
        let mut steps = Vec::new();
        for run in self.runs {
            steps.extend(run.curve.iter().map(|point| point.evaluations));
            steps.push(run.evaluations);
        }
        steps.sort_unstable();
        steps.dedup();
        if self.is_pooled() {
            // So many runs have more steps than a chart can show.
            steps.reverse();
            steps.dedup_by(|earlier, kept| *earlier as f64 > 0.95 * *kept as f64);
            steps.reverse();
        }
        let seeds = self.runs.len() / self.by_shop().count();
        let mean_after = |evaluations: u64| {
            let of_run = |(index, run): (usize, &RunRecord)| Some(measure(index / seeds, run.best_after(evaluations)?));
            let total: f64 = self.runs.iter().enumerate().map(of_run).sum::<Option<f64>>()?;
            Some((evaluations as f64, total / self.runs.len() as f64))
        };
        steps.into_iter().filter_map(mean_after).collect()
    }
}
