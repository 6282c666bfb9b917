//! The paper's algorithm III.

use lotstream_engine::Splits;
use rand::RngExt;
use rustc_hash::FxHashMap;

use super::evolution::{Evaluated, Evolution, evolve};
use super::fitness::{Fitness, Individual, or_previous};
use super::orders::{Decoder, Gene, Orders};
use super::settings::{Genetics, check_population, refuse_further_aims};
use crate::cutoff::Cutoff;
use crate::log::Log;
use crate::optimizer::{OptimizeError, Optimizer, Outcome, Sample};
use crate::random::{Random, seeded};
use crate::space::Space;
use crate::task::Task;
use crate::workers::{PerThread, Workers};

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

impl Bilevel {
    /// Finds a setting that is out of range, without running anything.
    ///
    /// # Errors
    /// With the first such setting.
    pub fn check(&self) -> Result<(), OptimizeError> {
        self.genetics.check().and(check_population("inner_population", self.inner_population))
    }

    fn inner(&self) -> Genetics {
        Genetics { population: self.inner_population, ..self.genetics }
    }

    /// The most evaluations in one inner run.
    fn inner_cost(&self) -> u64 {
        let offspring = self.inner_generations.saturating_mul(self.inner().offspring() as u64);
        offspring.saturating_add(self.inner_population as u64)
    }
}

/// One run of the inner algorithm, before it is made.
struct InnerRun<'a> {
    splits: &'a Splits,
    seed: u64,
    most_evaluations: u64,
    /// The first of a generation runs even past the cutoff, so that there is a result.
    is_first: bool,
}

/// The best that an inner run found.
struct Found {
    splits: Splits,
    order: Vec<Gene>,
    fitness: Fitness,
    evaluations: u64,
}

/// Gives splits their fitness by inner runs, and remembers it.
struct InnerLevel<'a> {
    settings: &'a Bilevel,
    task: &'a Task,
    workers: Workers,
    decoders: PerThread<Decoder>,
    seeds: Random,
    /// `None` for a split whose run is planned, or was cut off before it began.
    searched: FxHashMap<Splits, Option<Fitness>>,
    best: Option<Found>,
}

impl InnerLevel<'_> {
    fn evaluate(&mut self, generation: Vec<Splits>, left: u64, cutoff: Cutoff<'_>) -> Evaluated<Splits> {
        let runs = self.plan_runs(&generation, left);
        let results = self.workers.map(&self.decoders, runs, |decoder, run| self.search_orders(decoder, &run, cutoff));
        let mut evaluations = 0;
        for found in results.into_iter().flatten() {
            evaluations += found.evaluations;
            self.searched.insert(found.splits.clone(), Some(found.fitness));
            if self.best.as_ref().is_none_or(|best| found.fitness < best.fitness) {
                self.best = Some(found);
            }
        }
        let individual = |splits: Splits| {
            let fitness = self.searched.get(&splits).copied().flatten()?;
            Some(Individual { chromosome: splits, fitness })
        };
        Evaluated { individuals: generation.into_iter().filter_map(individual).collect(), evaluations }
    }

    /// One run for each new split. Seeds and evaluations are dealt out beforehand, so that threads change nothing.
    fn plan_runs<'a>(&mut self, generation: &'a [Splits], mut left: u64) -> Vec<InnerRun<'a>> {
        let mut runs = Vec::new();
        for splits in generation {
            if left > 0 && !self.searched.contains_key(splits) {
                self.searched.insert(splits.clone(), None);
                let most_evaluations = self.settings.inner_cost().min(left);
                runs.push(InnerRun { splits, seed: self.seeds.random(), most_evaluations, is_first: runs.is_empty() });
                left -= most_evaluations;
            }
        }
        runs
    }

    /// `None` if the cutoff came first.
    fn search_orders(&self, decoder: &mut Decoder, run: &InnerRun<'_>, cutoff: Cutoff<'_>) -> Option<Found> {
        if !run.is_first && cutoff.is_reached() {
            return None;
        }
        let orders = Orders { shop: &self.task.shop, splits: run.splits };
        let mut evolution = Evolution::new(&orders, self.settings.inner(), run.seed);
        let mut evaluations = 0;
        let goes_on = |evaluations: u64| evaluations == 0 || evaluations < run.most_evaluations && !cutoff.is_reached();
        while goes_on(evaluations) {
            let mut individuals = Vec::new();
            for order in evolution.breed(cutoff) {
                if !goes_on(evaluations) {
                    break;
                }
                let fitness = decoder.fitness(run.splits, &order, self.task.objective);
                individuals.push(Individual { chromosome: order, fitness });
                evaluations += 1;
            }
            evolution.replace_worst(individuals);
        }
        let best = evolution.best?;
        Some(Found { splits: run.splits.clone(), order: best.chromosome, fitness: best.fitness, evaluations })
    }
}

impl Optimizer for Bilevel {
    fn optimize_watched(&self, task: &Task, progress: &mut dyn FnMut(&Sample)) -> Result<Outcome, OptimizeError> {
        self.check()?;
        refuse_further_aims(task)?;
        let mut log = Log::new(progress);
        let workers = Workers::new(task.threads)?;
        let bound = task.lower_bound();
        let mut inner = InnerLevel {
            settings: self,
            task,
            decoders: workers.per_thread(|| Decoder::new(task.simulator())),
            workers,
            seeds: seeded(!task.seed),
            searched: FxHashMap::default(),
            best: None,
        };
        let space = Space::new(task);
        let evolved = evolve(&space, self.genetics, task, &mut log, |generation, left, cutoff| {
            inner.evaluate(generation, left, cutoff)
        });
        let best = inner.best.filter(|best| best.fitness != Fitness::Infeasible);
        let schedule = best.and_then(|best| inner.workers.own(&inner.decoders).schedule(&best.splits, &best.order));
        log.finish(task.objective, or_previous(schedule, task, &space), bound, evolved.stop)
    }
}
