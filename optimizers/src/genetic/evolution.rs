//! The core: rank-weighted roulette, crossover, mutation, and replacement of the worst.

use rand::RngExt;

use super::fitness::{Fitness, Individual};
use super::settings::Genetics;
use crate::cutoff::Cutoff;
use crate::log::Log;
use crate::optimizer::Stop;
use crate::random::{Random, seeded};
use crate::task::Task;
use crate::workers::{PerThread, Workers};

/// Draws whether a chromosome of so many genes mutates.
pub(super) type Mutates<'a> = &'a dyn Fn(usize, &mut Random) -> bool;

/// A kind of chromosome, with its operators.
pub(super) trait Encoding {
    type Chromosome: Clone;

    fn random(&self, random: &mut Random) -> Self::Chromosome;

    /// That of the previous plan, which takes the first place in the first population.
    fn previous(&self) -> Option<Self::Chromosome> {
        None
    }

    fn cross(&self, a: &mut Self::Chromosome, b: &mut Self::Chromosome, random: &mut Random);
    fn mutate(&self, chromosome: &mut Self::Chromosome, mutates: Mutates<'_>, random: &mut Random);
}

/// The chromosomes of one generation that there was time and budget to evaluate.
pub(super) struct Evaluated<Chromosome> {
    pub individuals: Vec<Individual<Chromosome>>,
    pub evaluations: u64,
}

pub(super) struct Evolution<'a, E: Encoding> {
    encoding: &'a E,
    genetics: Genetics,
    random: Random,
    /// The best first.
    population: Vec<Individual<E::Chromosome>>,
    /// Kept apart, since a generation gap of 1 replaces everyone.
    pub best: Option<Individual<E::Chromosome>>,
}

/// A rank from 0, where the best of n has weight n and the worst weight 1.
///
/// The k worst hold the first k(k + 1)/2 tickets, and solving that for k finds a ticket's holder.
pub(super) fn roulette(size: usize, random: &mut Random) -> usize {
    let ticket = random.random_range(0..size as u64 * (size as u64 + 1) / 2);
    let from_the_worst = ((8 * ticket + 1).isqrt() - 1) / 2;
    size - 1 - from_the_worst as usize
}

impl<'a, E: Encoding> Evolution<'a, E> {
    pub fn new(encoding: &'a E, genetics: Genetics, seed: u64) -> Self {
        Evolution { encoding, genetics, random: seeded(seed), population: Vec::new(), best: None }
    }

    /// The chromosomes to evaluate next: at first a random population, and then offspring.
    /// The cutoff leaves at least one.
    pub fn breed(&mut self, cutoff: Cutoff<'_>) -> Vec<E::Chromosome> {
        let wanted = if self.population.is_empty() { self.genetics.population } else { self.genetics.offspring() };
        let mut children = Vec::from_iter(self.population.is_empty().then(|| self.encoding.previous()).flatten());
        while children.len() < wanted && (children.is_empty() || !cutoff.is_reached()) {
            if self.population.is_empty() {
                children.push(self.encoding.random(&mut self.random));
            } else {
                self.mate(wanted, &mut children);
            }
        }
        children
    }

    /// Adds the two children of two parents, or one if no more are wanted.
    fn mate(&mut self, wanted: usize, children: &mut Vec<E::Chromosome>) {
        let mut a = self.select();
        let mut b = self.select();
        if self.random.random::<f64>() < self.genetics.crossover {
            self.encoding.cross(&mut a, &mut b, &mut self.random);
        }
        let gene_stays = 1.0 - self.genetics.mutation;
        let mutates = |genes: usize, random: &mut Random| random.random::<f64>() >= libm::pow(gene_stays, genes as f64);
        for mut child in [a, b].into_iter().take(wanted - children.len()) {
            self.encoding.mutate(&mut child, &mutates, &mut self.random);
            children.push(child);
        }
    }

    fn select(&mut self) -> E::Chromosome {
        self.population[roulette(self.population.len(), &mut self.random)].chromosome.clone()
    }

    pub fn replace_worst(&mut self, mut newcomers: Vec<Individual<E::Chromosome>>) {
        self.population.truncate(self.genetics.population.saturating_sub(newcomers.len()));
        // Newcomers go first, so that among equals the population drifts.
        newcomers.append(&mut self.population);
        self.population = newcomers;
        self.population.sort_by_key(|individual| individual.fitness);
        if let Some(leader) = self.population.first()
            && self.best.as_ref().is_none_or(|best| leader.fitness < best.fitness)
        {
            self.best = Some(leader.clone());
        }
    }
}

/// Generations in a row that may bring nothing new before an open-ended run gives up.
const MOST_IDLE_GENERATIONS: u64 = 1000;

/// How a top-level algorithm ended.
pub(super) struct Evolved<Chromosome> {
    /// `None` if no chromosome was feasible.
    pub best: Option<Chromosome>,
    pub stop: Stop,
}

/// Runs a top-level algorithm to the end of its budget.
///
/// `evaluate` is given a generation and how many evaluations are left. It must evaluate at least one
/// chromosome of the first.
pub(super) fn evolve<E: Encoding>(
    encoding: &E,
    genetics: Genetics,
    task: &Task,
    log: &mut Log<'_>,
    mut evaluate: impl FnMut(Vec<E::Chromosome>, u64, Cutoff<'_>) -> Evaluated<E::Chromosome>,
) -> Evolved<E::Chromosome> {
    let budget = &task.budget;
    let cutoff = Cutoff::new(log.began, budget.time_limit, &budget.interrupt);
    let generations = if budget.is_unlimited() { Genetics::GENERATIONS } else { budget.iterations.unwrap_or(u64::MAX) };
    let evaluations = budget.evaluations.unwrap_or(u64::MAX).max(1);
    let mut evolution = Evolution::new(encoding, genetics, task.seed);
    let mut generation = 0;
    let mut idle = 0;
    loop {
        let evaluated = evaluate(evolution.breed(cutoff), evaluations - log.evaluations, cutoff);
        evolution.replace_worst(evaluated.individuals);
        log.evaluations += evaluated.evaluations;
        idle = if evaluated.evaluations == 0 { idle + 1 } else { 0 };
        if let Some(best) = evolution.best.as_ref().and_then(|best| best.fitness.score()) {
            let by_generations = generation as f64 / generations.max(1) as f64;
            let by_evaluations = log.evaluations as f64 / evaluations as f64;
            let by_time = budget.time_limit.map_or(0.0, |limit| log.began.elapsed().div_duration_f64(limit));
            let scores = evolution.population.iter().filter_map(|individual| individual.fitness.score());
            log.record(best, scores, by_generations.max(by_evaluations).max(by_time));
        }
        let finished = generation >= generations || log.evaluations >= evaluations || idle >= MOST_IDLE_GENERATIONS;
        if let Some(stop) = cutoff.reason().or(finished.then_some(Stop::Finished)) {
            let best = evolution.best.filter(|best| best.fitness != Fitness::Infeasible);
            return Evolved { best: best.map(|best| best.chromosome), stop };
        }
        generation += 1;
    }
}

/// The evaluation for algorithms that spend one run of the engine on each chromosome.
pub(super) fn one_run_each<'a, State: Send, Chromosome: Send>(
    workers: &'a Workers,
    states: &'a PerThread<State>,
    fitness: impl Fn(&mut State, &Chromosome) -> Fitness + Sync + 'a,
) -> impl FnMut(Vec<Chromosome>, u64, Cutoff<'_>) -> Evaluated<Chromosome> + 'a {
    move |generation, left, cutoff| {
        let jobs = generation.into_iter().take(left.try_into().unwrap_or(usize::MAX)).enumerate().collect();
        let results = workers.map(states, jobs, |state, (index, chromosome)| {
            let has_time = index == 0 || !cutoff.is_reached();
            has_time.then(|| Individual { fitness: fitness(state, &chromosome), chromosome })
        });
        let individuals: Vec<_> = results.into_iter().flatten().collect();
        Evaluated { evaluations: individuals.len() as u64, individuals }
    }
}
