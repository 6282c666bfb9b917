//! The formulas that are in the running, and one generation of them.

use std::sync::Arc;

use lotstream_engine::Rule;
use lotstream_rules::Formula;
use rand::RngExt;

use super::breed::{Breeder, Child};
use super::draws::{Draw, Draws};
use super::judge::Judge;
use super::model::{Lesson, Model};
use super::sample::{Recording, Sample, distance};
use super::seeds::seeds;
use super::settings::Evolve;
use super::terminals::{self, Terminal};
use crate::cutoff::Cutoff;
use crate::random::{Random, seeded};

const SURVIVORS: usize = 24;
/// So many of the best are simulated again in each generation, beside two children of each climb.
const RETRIED: usize = 12;
const CLIMBS: usize = 16;
/// At most, in one generation.
pub(super) const SIMULATED: usize = RETRIED + 2 * CLIMBS;
/// So many climbs share one draw of the model's weights.
const CLIMBS_ON_ONE_DRAW: usize = 4;
/// The model's word on a formula counts as much as so many of its own results.
const TRUST: f64 = 8.0;
/// What is left of a formula's own results after a generation.
const OWN_MEMORY: f64 = 0.97;
/// One more of a formula's size counts as this share of the noise in one result.
const PRICE_OF_SIZE: f64 = 0.008;
/// Two survivors differ in at least this share of the decisions, or one would soon fill the population with its like.
const NICHE: f64 = 0.02;
/// A result says half as much about the leader if it differs from it in this share of the decisions.
const NEARBY: f64 = 0.15;
const GENERATIONS_ON_A_SAMPLE: u64 = 12;
/// So many leaders of earlier generations join the final race.
const PAST_LEADERS: usize = 8;

#[derive(Clone)]
pub(super) struct Member {
    child: Child,
    pub size: usize,
    pub text: String,
    /// Read from the text, so that what is simulated is what is printed.
    pub rule: Arc<dyn Rule>,
    /// By how much its results were worse than the model says, in all, and how many they are.
    surprise: f64,
    results: f64,
    /// Less is better.
    estimate: f64,
}

pub(super) struct Population {
    /// The best first.
    members: Vec<Member>,
    past_leaders: Vec<Member>,
    names: Vec<&'static str>,
    terminals: Vec<Terminal>,
    sample: Sample,
    model: Model,
    /// The standard deviation of one result around the model's.
    noise: f64,
    max_size: usize,
    generation: u64,
    random: Random,
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut sorted: Vec<f64> = values.collect();
    sorted.sort_by(f64::total_cmp);
    sorted[sorted.len() / 2]
}

/// For each rule, the mean logarithm of its values, so that an unlucky draw or a large shop does not drown the others.
fn results(values: &[Vec<f64>], draws: &[Draw], levels: &[f64]) -> Vec<f64> {
    /// Of the shop's level. It keeps a value of 0 finite.
    const FLOOR: f64 = 0.2;
    /// What a deadlock counts as.
    const CEILING: f64 = 1000.0;
    let result = |(value, draw): (&f64, &Draw)| libm::log((value / levels[draw.origin]).min(CEILING) + FLOOR);
    values.iter().map(|values| values.iter().zip(draws).map(result).sum::<f64>() / draws.len() as f64).collect()
}

impl Population {
    pub fn new(evolve: &Evolve, judge: &mut Judge, draws: &mut Draws<'_>, rival: &Arc<dyn Rule>) -> Population {
        let mut random = seeded(evolve.seed);
        let names = terminals::candidates(evolve.by);
        let recording = Recording::new(&names, &**rival, judge, draws, random.random());
        let terminals = terminals::useful(&names, &recording.columns);
        let sample = Sample::new(recording, &terminals);
        let mut population = Population {
            members: Vec::new(),
            past_leaders: Vec::new(),
            model: Model::new(&sample, terminals.len(), &mut random),
            names,
            terminals,
            sample,
            noise: 0.0,
            max_size: evolve.max_size,
            generation: 0,
            random,
        };
        let breeder = population.breeder();
        let seeds =
            seeds(&population.terminals, &population.sample).iter().filter_map(|seed| breeder.child(seed)).collect();
        population.members = population.admit(seeds);
        population
    }

    pub fn leader(&self) -> &Member {
        &self.members[0]
    }

    pub fn finalists(mut self) -> Vec<Member> {
        for past in self.past_leaders.into_iter().rev() {
            if self.members.iter().all(|member| member.text != past.text) {
                self.members.push(past);
            }
        }
        self.members
    }

    fn breeder(&self) -> Breeder<'_> {
        Breeder {
            terminals: &self.terminals,
            sample: &self.sample,
            max_size: self.max_size,
            price_of_size: PRICE_OF_SIZE * self.noise,
            donors: self.members.iter().map(|member| &member.child.tree).collect(),
        }
    }

    /// Those that choose otherwise than every formula that is as short.
    fn admit(&self, children: Vec<Child>) -> Vec<Member> {
        let mut admitted: Vec<Member> = Vec::new();
        for child in children {
            let is_twin = |other: &Member| other.size <= child.size && other.child.choices == child.choices;
            let text = child.tree.text(&self.terminals);
            if let Ok(formula) = Formula::new(&text)
                && !self.members.iter().chain(&admitted).any(is_twin)
            {
                let rule = Arc::new(formula);
                admitted.push(Member {
                    size: child.size,
                    child,
                    text,
                    rule,
                    surprise: 0.0,
                    results: 0.0,
                    estimate: 0.0,
                });
            }
        }
        admitted
    }

    fn breed(&mut self, judge: &Judge) -> Vec<Member> {
        let seeds: Vec<u64> = (0..CLIMBS / CLIMBS_ON_ONE_DRAW).map(|_| self.random.random()).collect();
        let breeder = self.breeder();
        let children = judge.workers.map(&judge.workers.per_thread(|| ()), seeds, |(), seed| {
            let random = &mut seeded(seed);
            let costs = self.model.possible_costs(self.noise, random);
            let mut climb = || {
                // The better of two.
                let parent = random.random_range(0..self.members.len()).min(random.random_range(0..self.members.len()));
                breeder.climb(&self.members[parent].child, &costs, random)
            };
            (0..CLIMBS_ON_ONE_DRAW).flat_map(|_| climb()).flatten().collect::<Vec<_>>()
        });
        self.admit(children.concat())
    }

    /// Makes one generation. Returns false, with the members as they were, if the cutoff came first.
    pub fn advance(&mut self, judge: &mut Judge, draws: &[Draw], levels: &[f64], cutoff: Cutoff<'_>) -> bool {
        let is_first = self.generation == 0;
        let children = if is_first { Vec::new() } else { self.breed(judge) };
        let retried = if is_first { self.members.len() } else { self.members.len().min(RETRIED) };
        let rules: Vec<_> =
            self.members[..retried].iter().chain(&children).map(|member| Arc::clone(&member.rule)).collect();
        let Some(values) = judge.values(&rules, draws, cutoff) else { return false };
        self.members.splice(retried..retried, children);
        self.generation += 1;
        self.learn(&results(&values, draws, levels));
        self.select();
        true
    }

    /// The results are those of the first members.
    fn learn(&mut self, results: &[f64]) {
        let best = (0..results.len()).min_by(|&a, &b| results[a].total_cmp(&results[b])).unwrap_or(0);
        let leader = &self.members[if self.generation == 1 { best } else { 0 }].child.choices;
        // One dreadful rule must not outweigh the rest.
        let middle = median(results.iter().copied());
        let worst = middle + 6.0 * median(results.iter().map(|result| (result - middle).abs())).max(self.noise);
        let lessons = self.members.iter().zip(results).map(|(member, result)| Lesson {
            choices: &member.child.choices,
            result: result.min(worst),
            weight: 1.0 / (1.0 + (distance(&member.child.choices, leader) / NEARBY).powi(2)),
        });
        // It remembers about the last third of the search.
        self.model.learn(&lessons.collect::<Vec<_>>(), 1.0 - 1.0 / (3.0 + self.generation as f64 / 3.0));

        let costs = self.model.costs();
        let misses: Vec<f64> =
            self.members.iter().zip(results).map(|(member, result)| result - costs.of(&member.child.choices)).collect();
        let luck = median(misses.iter().copied());
        let noise = 1.5 * median(misses.iter().map(|miss| (miss - luck).abs()));
        self.noise += (noise.max(1e-4) - self.noise) / (self.generation as f64).min(5.0);
        for (position, member) in self.members.iter_mut().enumerate() {
            member.surprise *= OWN_MEMORY;
            member.results *= OWN_MEMORY;
            if let Some(miss) = misses.get(position).map(|miss| miss - luck) {
                // What noise cannot explain shows the model wrong, and counts in full.
                member.surprise += miss + TRUST * (miss - 3.0 * self.noise).max(0.0);
                member.results += 1.0;
            }
            member.estimate = costs.of(&member.child.choices)
                + member.surprise / (member.results + TRUST)
                + PRICE_OF_SIZE * self.noise * member.size as f64;
        }
    }

    fn select(&mut self) {
        let mut candidates = std::mem::take(&mut self.members);
        candidates.sort_by(|a, b| a.estimate.total_cmp(&b.estimate));
        for candidate in candidates {
            let is_apart = |other: &Member| distance(&other.child.choices, &candidate.child.choices) >= NICHE;
            if self.members.len() < SURVIVORS && self.members.iter().all(is_apart) {
                self.members.push(candidate);
            }
        }
    }

    /// Now and then takes new decisions, from under the leader, so that breeding cannot learn them by heart.
    pub fn keep_sample_fresh(&mut self, judge: &mut Judge, draws: &mut Draws<'_>) {
        if !self.generation.is_multiple_of(GENERATIONS_ON_A_SAMPLE) {
            return;
        }
        let proven = self.members.iter().take(RETRIED / 2).max_by(|a, b| a.results.total_cmp(&b.results));
        self.past_leaders.extend(proven.cloned());
        self.past_leaders.drain(..self.past_leaders.len().saturating_sub(PAST_LEADERS));

        let recording = Recording::new(&self.names, &*self.members[0].rule, judge, draws, self.random.random());
        let sample = Sample::new(recording, &self.terminals);
        let moved = |member: &Member| {
            let choices = sample.choices(&member.child.tree)?;
            Some(Member { child: Child { choices, ..member.child.clone() }, ..member.clone() })
        };
        let members: Vec<Member> = self.members.iter().filter_map(moved).collect();
        if !members.is_empty() {
            self.members = members;
            self.model.move_to(&sample);
            self.sample = sample;
        }
    }
}
