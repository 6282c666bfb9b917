//! The paper's algorithm III.

use lotstream_engine::{Score, Splits};
use rand::RngExt;
use rustc_hash::FxHashMap;

use super::evolution::{Evolution, evolve};
use super::orders::{Decoder, Gene, Orders};
use super::{Genetics, check_population};
use crate::crew::{Crew, seeded};
use crate::space::Space;
use crate::watch::{Alarm, Log};
use crate::{OptimizeError, Optimizer, Outcome, Sample, Task};

/// A genetic algorithm over splits, each scored by an inner one over its orders. No split is searched twice.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bilevel {
    /// The outer algorithm's settings. The inner one shares the rates.
    pub genetics: Genetics,
    /// The inner algorithm's population.
    pub inner_population: usize,
    /// The inner algorithm's generations.
    pub inner_generations: u64,
}

impl Default for Bilevel {
    fn default() -> Bilevel {
        Bilevel { genetics: Genetics::default(), inner_population: 20, inner_generations: 30 }
    }
}

struct Found {
    order: Vec<Gene>,
    score: Score,
    evaluations: u64,
}

impl Bilevel {
    /// Finds a setting that is out of range, without running anything.
    ///
    /// # Errors
    /// With the first such setting.
    pub fn check(&self) -> Result<(), OptimizeError> {
        self.genetics.check().and(check_population("inner_population", self.inner_population))
    }

    /// The most evaluations in one inner run.
    fn inner_cost(&self) -> u64 {
        let inner = Genetics { population: self.inner_population, ..self.genetics };
        self.inner_generations.saturating_mul(inner.offspring() as u64).saturating_add(inner.population as u64)
    }

    fn search_orders(
        &self,
        task: &Task,
        decoder: &mut Decoder,
        splits: &Splits,
        seed: u64,
        allowed: u64,
        alarm: Alarm<'_>,
    ) -> Found {
        let orders = Orders { shop: &task.shop, splits };
        let mut evolution =
            Evolution::new(&orders, Genetics { population: self.inner_population, ..self.genetics }, seed);
        let mut evaluations = 0;
        let goes_on = |evaluations: u64| evaluations == 0 || evaluations < allowed && !alarm.rings();
        while goes_on(evaluations) {
            let score = |order: Vec<Gene>| {
                let score = goes_on(evaluations).then(|| decoder.score(splits, &order, task.objective))?;
                evaluations += 1;
                Some((order, score))
            };
            let scored = evolution.breed(alarm).into_iter().map_while(score).collect();
            evolution.admit(scored);
        }
        let (order, score) = evolution.best.expect("the first order is always scored");
        Found { order, score, evaluations }
    }
}

impl Optimizer for Bilevel {
    fn optimize_watched(&self, task: &Task, progress: &mut dyn FnMut(&Sample)) -> Result<Outcome, OptimizeError> {
        self.check()?;
        let (mut log, crew, bound) = (Log::new(progress), Crew::new(task.threads)?, task.lower_bound());
        let decoders = crew.tools(|| Decoder::new(task.simulator()));
        let mut seeds = seeded(!task.seed);
        let mut searched: FxHashMap<Splits, Option<Score>> = FxHashMap::default();
        let mut best: Option<(Splits, Found)> = None;
        let evaluate = |brood: Vec<Splits>, mut left: u64, alarm: Alarm<'_>| {
            let mut jobs = Vec::new();
            for splits in &brood {
                if left > 0 && !searched.contains_key(splits) {
                    searched.insert(splits.clone(), None);
                    let allowed = self.inner_cost().min(left);
                    jobs.push((jobs.is_empty(), splits, seeds.random(), allowed));
                    left -= allowed;
                }
            }
            let found = crew.map(&decoders, jobs, |decoder, (is_first, splits, seed, allowed)| {
                (is_first || !alarm.rings())
                    .then(|| (splits, self.search_orders(task, decoder, splits, seed, allowed, alarm)))
            });
            let mut spent = 0;
            for (splits, found) in found.into_iter().flatten() {
                spent += found.evaluations;
                searched.insert(splits.clone(), Some(found.score));
                if best.as_ref().is_none_or(|(_, best)| found.score < best.score) {
                    best = Some((splits.clone(), found));
                }
            }
            let with_score = |splits: Splits| searched.get(&splits).copied().flatten().map(|score| (splits, score));
            (brood.into_iter().filter_map(with_score).collect(), spent)
        };
        let (_, stop) = evolve(&Space::new(task), self.genetics, task, &mut log, evaluate);
        let (splits, found) = best.expect("the first split is always searched");
        Ok(log.finish(task.objective, Decoder::new(task.simulator()).schedule(&splits, &found.order), bound, stop))
    }
}
