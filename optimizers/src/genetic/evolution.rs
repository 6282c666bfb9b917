//! The core: rank-weighted roulette, crossover, mutation, and replacement of the worst.

use std::sync::Mutex;

use lotstream_engine::Score;
use rand::RngExt;

use super::Genetics;
use crate::crew::{Crew, Random, seeded};
use crate::watch::{Alarm, Log};
use crate::{Stop, Task};

/// An encoding and its operators.
pub(super) trait Species {
    type Chromosome: Clone;

    fn random(&self, random: &mut Random) -> Self::Chromosome;
    fn cross(&self, a: &mut Self::Chromosome, b: &mut Self::Chromosome, random: &mut Random);
    /// `strikes(n, random)` draws whether so many genes mutate.
    fn mutate(
        &self,
        chromosome: &mut Self::Chromosome,
        strikes: &dyn Fn(usize, &mut Random) -> bool,
        random: &mut Random,
    );
}

/// Chromosomes with their scores. Those that there was no time or budget for are left out.
pub(super) type Scored<Chromosome> = Vec<(Chromosome, Score)>;

pub(super) struct Evolution<'a, S: Species> {
    species: &'a S,
    genetics: Genetics,
    random: Random,
    /// The best first.
    population: Scored<S::Chromosome>,
    /// Kept apart, since a generation gap of 1 replaces everyone.
    pub best: Option<(S::Chromosome, Score)>,
}

/// A rank from 0, where the best of n has weight n and the worst weight 1.
pub(super) fn spin(size: usize, random: &mut Random) -> usize {
    let ticket = random.random_range(0..size as u64 * (size as u64 + 1) / 2);
    size - 1 - (((8 * ticket + 1).isqrt() - 1) / 2) as usize
}

impl<'a, S: Species> Evolution<'a, S> {
    pub fn new(species: &'a S, genetics: Genetics, seed: u64) -> Self {
        Evolution { species, genetics, random: seeded(seed), population: Vec::new(), best: None }
    }

    /// The chromosomes to evaluate next: at first a random population, and then offspring.
    /// An alarm leaves at least one.
    pub fn breed(&mut self, alarm: Alarm<'_>) -> Vec<S::Chromosome> {
        let (Genetics { population, crossover, mutation, .. }, random) = (self.genetics, &mut self.random);
        let mut brood = Vec::new();
        if self.population.is_empty() {
            while brood.len() < population && (brood.is_empty() || !alarm.rings()) {
                brood.push(self.species.random(random));
            }
            return brood;
        }
        let offspring = self.genetics.offspring();
        let strikes =
            |genes: usize, random: &mut Random| random.random::<f64>() >= libm::pow(1.0 - mutation, genes as f64);
        while brood.len() < offspring && (brood.is_empty() || !alarm.rings()) {
            let [mut a, mut b] = [(); 2].map(|()| self.population[spin(self.population.len(), random)].0.clone());
            if random.random::<f64>() < crossover {
                self.species.cross(&mut a, &mut b, random);
            }
            for mut child in [a, b].into_iter().take(offspring - brood.len()) {
                self.species.mutate(&mut child, &strikes, random);
                brood.push(child);
            }
        }
        brood
    }

    pub fn admit(&mut self, mut newcomers: Scored<S::Chromosome>) {
        self.population.truncate(self.genetics.population.saturating_sub(newcomers.len()));
        // Newcomers go first, so that among equals the population drifts.
        newcomers.append(&mut self.population);
        self.population = newcomers;
        self.population.sort_by_key(|&(_, score)| score);
        if let Some(leader) =
            self.population.first().filter(|leader| self.best.as_ref().is_none_or(|best| leader.1 < best.1))
        {
            self.best = Some(leader.clone());
        }
    }
}

/// Generations in a row that may bring nothing new before an open-ended run gives up.
const MOST_IDLE_GENERATIONS: u64 = 1000;

/// Runs a top-level algorithm to the end of its budget.
///
/// `evaluate` is given a brood and how many evaluations are left, and returns what it scored and how
/// many it spent. It must score at least one chromosome of the first brood.
pub(super) fn evolve<S: Species>(
    species: &S,
    genetics: Genetics,
    task: &Task,
    log: &mut Log<'_>,
    mut evaluate: impl FnMut(Vec<S::Chromosome>, u64, Alarm<'_>) -> (Scored<S::Chromosome>, u64),
) -> (S::Chromosome, Stop) {
    let budget = &task.budget;
    let alarm = Alarm { deadline: log.after(budget.time_limit), interrupt: &budget.interrupt };
    let generations = if budget.is_unlimited() { Genetics::GENERATIONS } else { budget.iterations.unwrap_or(u64::MAX) };
    let evaluations = budget.evaluations.unwrap_or(u64::MAX).max(1);
    let mut evolution = Evolution::new(species, genetics, task.seed);
    let (mut generation, mut idle) = (0, 0);
    loop {
        let (scored, spent) = evaluate(evolution.breed(alarm), evaluations - log.evaluations, alarm);
        evolution.admit(scored);
        log.evaluations += spent;
        idle = if spent == 0 { idle + 1 } else { 0 };
        let (best, score) = evolution.best.as_ref().expect("the first brood has a score");
        let by_time = budget.time_limit.map_or(0.0, |limit| log.began.elapsed().div_duration_f64(limit));
        let spent = (generation as f64 / generations.max(1) as f64)
            .max(log.evaluations as f64 / evaluations as f64)
            .max(by_time);
        log.record(*score, evolution.population.iter().map(|&(_, score)| score), spent);
        let finished = generation >= generations || log.evaluations >= evaluations || idle >= MOST_IDLE_GENERATIONS;
        if let Some(stop) = alarm.reason().or(finished.then_some(Stop::Finished)) {
            return (best.clone(), stop);
        }
        generation += 1;
    }
}

/// The evaluation for algorithms that spend one run of the engine on each chromosome.
pub(super) fn one_run_each<'a, Tool: Send, Chromosome: Send>(
    crew: &'a Crew,
    tools: &'a [Mutex<Tool>],
    score: impl Fn(&mut Tool, &Chromosome) -> Score + Sync + 'a,
) -> impl FnMut(Vec<Chromosome>, u64, Alarm<'_>) -> (Scored<Chromosome>, u64) + 'a {
    move |brood, left, alarm| {
        let jobs = brood.into_iter().take(left.try_into().unwrap_or(usize::MAX)).enumerate().collect();
        let scored = crew.map(tools, jobs, |tool, (index, chromosome)| {
            (index == 0 || !alarm.rings()).then(|| score(tool, &chromosome)).map(|score| (chromosome, score))
        });
        let scored: Vec<_> = scored.into_iter().flatten().collect();
        let spent = scored.len() as u64;
        (scored, spent)
    }
}
