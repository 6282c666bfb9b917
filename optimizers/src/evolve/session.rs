//! One search from beginning to end, and how its budget is shared.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lotstream_engine::{Rule, Splits};

use super::draws::{Draw, Draws, Set};
use super::judge::Judge;
use super::outcome::{Evolved, Generation, Tested};
use super::population::{Member, Population, SIMULATED};
use super::race::Race;
use super::settings::Evolve;
use super::survey::Survey;
use crate::cutoff::Cutoff;
use crate::optimizer::{OptimizeError, Stop};

/// The shares of all simulations that pick the rival, pick the formula, and test the two.
const RIVAL_SHARE: f64 = 0.02;
const CHOICE_SHARE: f64 = 0.08;
const TEST_SHARE: f64 = 0.03;
/// More would only settle which of two equal rules it is.
const MOST_FOR_THE_RIVAL: usize = 1200;
const FEWEST_TESTS: usize = 20;
const MOST_TESTS: usize = 200;
/// A short simulation says little, so a generation has as many draws as make so many operations.
const OPERATIONS_IN_A_GENERATION: u64 = 5_000;
const MOST_DRAWS_IN_A_GENERATION: u64 = 32;
/// What choosing and testing may each still take after an interrupt.
const AFTER_INTERRUPT: Duration = Duration::from_millis(500);

struct Session<'a> {
    evolve: &'a Evolve,
    began: Instant,
    time_limit: Option<Duration>,
    judge: Judge,
    draws: Draws<'a>,
    draws_in_a_generation: usize,
    generations: u64,
}

pub(super) fn run(evolve: &Evolve, progress: &mut dyn FnMut(&Generation)) -> Result<Evolved, OptimizeError> {
    let mut session = Session::new(evolve)?;
    let cutoff = session.cutoff(0.5);
    let survey = Survey::new(evolve, &mut session.judge, &mut session.draws, cutoff)?;
    let race = Race {
        rules: &survey.rules,
        levels: &survey.levels,
        simulations: session.share(RIVAL_SHARE).min(MOST_FOR_THE_RIVAL),
        cutoff,
    };
    let rival = race.run(&mut session.judge, &mut session.draws)[0].index;

    let mut population = Population::new(evolve, &mut session.judge, &mut session.draws, &survey.rules[rival]);
    let stop = session.train(&mut population, &survey.levels, progress);
    let chosen = session.choose(population.finalists(), &survey.levels, stop);
    let tests = session.test([chosen.rule, Arc::clone(&survey.rules[rival])], stop);
    Ok(Evolved {
        formula: chosen.text,
        size: chosen.size,
        by: evolve.by,
        rival: survey.names[rival].clone(),
        rivals_tried: survey.names.len(),
        unseen: session.draws.unseen(),
        tests,
        generations: session.generations,
        simulations: session.judge.simulations,
        seed: evolve.seed,
        elapsed: session.began.elapsed(),
        stop,
    })
}

impl<'a> Session<'a> {
    fn new(evolve: &'a Evolve) -> Result<Session<'a>, OptimizeError> {
        let began = Instant::now();
        let operations =
            evolve.shops.iter().map(|shop| shop.operation_count(Splits::given(shop).iter().map(<[u32]>::len)));
        let mean_operations = (operations.sum::<u64>() / evolve.shops.len() as u64).max(1);
        Ok(Session {
            evolve,
            began,
            time_limit: if evolve.budget.is_unlimited() {
                Some(Evolve::DEFAULT_TIME)
            } else {
                evolve.budget.time_limit
            },
            judge: Judge::new(evolve)?,
            draws: Draws::new(&evolve.shops, evolve.seed),
            draws_in_a_generation: OPERATIONS_IN_A_GENERATION.div_ceil(mean_operations).min(MOST_DRAWS_IN_A_GENERATION)
                as usize,
            generations: 0,
        })
    }

    /// At this share of the time limit.
    fn cutoff(&self, share: f64) -> Cutoff<'a> {
        Cutoff::new(self.began, self.time_limit.map(|limit| limit.mul_f64(share)), &self.evolve.budget.interrupt)
    }

    /// The same for the work that follows the training.
    fn closing_cutoff(&self, share: f64, stop: Stop) -> Cutoff<'a> {
        match stop {
            Stop::Interrupted => Cutoff { deadline: Some(Instant::now() + AFTER_INTERRUPT), ..Cutoff::NEVER },
            _ => self.cutoff(share),
        }
    }

    fn most_generations(&self) -> Option<u64> {
        let budget = &self.evolve.budget;
        let by_simulations = budget.evaluations.map(|count| count / (SIMULATED * self.draws_in_a_generation) as u64);
        budget.iterations.into_iter().chain(by_simulations).min()
    }

    /// So many of the simulations that the budget holds. Only a time limit that binds makes that depend on the clock.
    fn share(&self, share: f64) -> usize {
        let by_count =
            self.most_generations().map(|count| count as f64 * (SIMULATED * self.draws_in_a_generation) as f64);
        let by_time = self.time_limit.map(|limit| limit.div_duration_f64(self.judge.pace));
        (share * by_count.into_iter().chain(by_time).fold(f64::INFINITY, f64::min)) as usize
    }

    fn train(&mut self, population: &mut Population, levels: &[f64], progress: &mut dyn FnMut(&Generation)) -> Stop {
        let until = 1.0 - CHOICE_SHARE - TEST_SHARE;
        let cutoff = self.cutoff(until);
        // The first generation only ranks the seeds, and so is made whatever the count.
        let most = self.most_generations().map_or(u64::MAX, |most| most.max(1));
        while self.generations < most {
            let draws = self.draws.take(Set::Training, self.draws_in_a_generation);
            if !population.advance(&mut self.judge, &draws, levels, cutoff) {
                return cutoff.reason().unwrap_or(Stop::Interrupted);
            }
            population.keep_sample_fresh(&mut self.judge, &mut self.draws);
            self.generations += 1;
            let by_time = self.time_limit.map_or(0.0, |limit| self.began.elapsed().div_duration_f64(limit));
            progress(&Generation {
                number: self.generations,
                simulations: self.judge.simulations,
                spent: by_time.max(until * self.generations as f64 / most as f64).min(1.0),
                formula: population.leader().text.clone(),
            });
        }
        Stop::Finished
    }

    /// The shortest of the finalists that cannot be told from the best.
    fn choose(&mut self, mut finalists: Vec<Member>, levels: &[f64], stop: Stop) -> Member {
        let rules: Vec<_> = finalists.iter().map(|member| Arc::clone(&member.rule)).collect();
        let cutoff = self.closing_cutoff(1.0 - TEST_SHARE / 2.0, stop);
        let simulations = if stop == Stop::Interrupted { 0 } else { self.share(CHOICE_SHARE) };
        let runners = Race { rules: &rules, levels, simulations, cutoff }.run(&mut self.judge, &mut self.draws);
        let level = runners.iter().filter(|runner| runner.keeps_up_with(&runners[0]));
        let shortest = level.min_by_key(|runner| finalists[runner.index].size).unwrap_or(&runners[0]);
        finalists.swap_remove(shortest.index)
    }

    /// The formula and its rival, on the third set.
    fn test(&mut self, pair: [Arc<dyn Rule>; 2], stop: Stop) -> Vec<Tested> {
        const AT_A_TIME: usize = 5;
        let untested = |shop: &lotstream_engine::Shop| Tested {
            shop: shop.name().to_owned(),
            formula: Vec::new(),
            rival: Vec::new(),
        };
        let mut tests: Vec<Tested> = self.evolve.shops.iter().map(untested).collect();
        let mut record = |judge: &mut Judge, draws: Vec<Draw>| {
            let values = judge.values(&pair, &draws, Cutoff::NEVER).unwrap_or_default();
            for (position, draw) in draws.iter().enumerate() {
                tests[draw.origin].formula.push(values[0][position]);
                tests[draw.origin].rival.push(values[1][position]);
            }
        };
        let books = self.draws.books();
        if books.is_empty() {
            let cutoff = self.closing_cutoff(1.0, stop);
            for _ in 0..(self.share(TEST_SHARE) / 2).clamp(FEWEST_TESTS, MOST_TESTS) / AT_A_TIME {
                record(&mut self.judge, self.draws.take(Set::Testing, AT_A_TIME));
                if cutoff.is_reached() {
                    break;
                }
            }
        } else {
            record(&mut self.judge, books);
        }
        tests.retain(|tested| !tested.formula.is_empty());
        tests
    }
}
