//! How one run of a study is made.

use std::sync::Arc;
use std::time::Instant;

use lotstream_report::internal::{Number, Point, RunRecord};

use super::design::{Contestant, Study, Subject};
use super::sweep::combinations;
use crate::cli::audit;
use crate::cli::failure::Failure;
use crate::cli::methods::Method;
use crate::{Chance, Lots, LowerBound, Outcome, Registry, Rule, Simulator, Split, Splits, Task};

/// What one run is made of.
struct Run<'a> {
    subject: &'a Subject,
    registry: &'a Registry,
    /// Which of the combinations of swept values.
    combination: usize,
    contestant: &'a Contestant,
    lots: Lots,
    /// Which of the subject's shops.
    shop: usize,
    seed: u64,
}

impl Study {
    /// Runs are numbered by scenario, then swept values, then contestant, then lots, then shop, then seed.
    fn run_at(&self, index: usize) -> Run<'_> {
        let mut rest = index;
        for (subject, registry) in &self.subjects {
            let own_runs = subject.variants.len() * self.runs_of_variant();
            if rest >= own_runs {
                rest -= own_runs;
                continue;
            }
            let mut next_place = |choices: usize| {
                let place = rest % choices;
                rest /= choices;
                place
            };
            let seed = self.seeds[next_place(self.seeds.len())];
            let shop = next_place(subject.shop_count());
            let lots = self.lots[next_place(self.lots.len())];
            let contestant = &self.contestants[next_place(self.contestants.len())];
            return Run { subject, registry, combination: rest, contestant, lots, shop, seed };
        }
        unreachable!("the index is below the count of runs")
    }

    /// Makes a run, on one thread.
    pub fn run(&self, index: usize) -> Result<RunRecord, Failure> {
        let run = self.run_at(index);
        let values = self.sweeps.iter().zip(combinations(&self.sweeps).swap_remove(run.combination));
        Ok(RunRecord {
            scenario: run.subject.name.clone(),
            swept: values.map(|(sweep, value)| sweep.name_of(value).to_owned()).collect(),
            shop: run.subject.shop_seeds.as_ref().map(|seeds| seeds[run.shop]),
            ..self.figures(&run)?
        })
    }

    fn figures(&self, run: &Run) -> Result<RunRecord, Failure> {
        let &Run { subject, registry, contestant, lots, seed, .. } = run;
        let scenario = &subject.variants[run.combination * subject.shop_count() + run.shop];
        // The same for every swept value, so that their differences are not those of luck. Each shop has
        // draws of its own, since the statistics take shops to be independent.
        let chance = Chance::new(seed, run.shop as u32);
        let mut task = Task::new(&scenario.shop);
        task.objective = self.objective;
        task.lots = lots;
        task.seed = seed;
        task.threads = Some(1);
        task.budget = self.budget.clone();
        let outcome = match contestant {
            Contestant::Method(method) => {
                task.rule = self
                    .hybrid_rule
                    .as_deref()
                    .filter(|_| *method == Method::Hybrid)
                    .map(|rule| registry.rule(rule))
                    .transpose()?;
                match self.settings.optimizer(*method)?.optimize(&task) {
                    Err(error) if error.is_infeasible() => None,
                    result => Some(result?),
                }
            }
            Contestant::Rule(rule) => Some(dispatch(&task, &registry.rule(rule)?, chance)?),
        };
        let Some(outcome) = outcome.filter(|outcome| outcome.schedule.deadlock().is_none()) else {
            return Ok(RunRecord::deadlocked(&scenario.shop, contestant.name(), lots, seed));
        };
        audit::check(&outcome.schedule, contestant.name())?;
        let metric = self.metric_after_warm_up().filter(|_| scenario.shop.spec().warmup > 0);
        let (value, bound) = match metric {
            // The bound is one for all products.
            Some(metric) => (outcome.schedule.metric(metric), 0.0),
            None => (outcome.score.value(), outcome.bound.value(self.objective)),
        };
        let point = |evaluations, elapsed: std::time::Duration, best| Point {
            evaluations,
            seconds: Number(elapsed.as_secs_f64()),
            best: Number(best),
        };
        let samples = outcome.curve.iter().map(|sample| point(sample.evaluations, sample.elapsed, sample.best));
        let mut curve: Vec<Point> = samples.chain([point(outcome.evaluations, outcome.elapsed, value)]).collect();
        curve.dedup_by_key(|point| point.best);
        Ok(RunRecord {
            scenario: scenario.shop.name().to_owned(),
            swept: Vec::new(),
            shop: None,
            parts: scenario.shop.parts().len(),
            method: contestant.name().to_owned(),
            lots: lots.name().to_owned(),
            seed,
            value: Number(value),
            makespan: Number(outcome.schedule.makespan().as_f64()),
            bound: Number(bound),
            setup_time: Number(outcome.score.setup_time().as_f64()),
            sublots: outcome.score.sublots(),
            evaluations: outcome.evaluations,
            seconds: Number(outcome.elapsed.as_secs_f64()),
            curve,
            broken_limits: outcome.schedule.broken_limits().len(),
            deadlock: false,
        })
    }
}

/// A plain rule, as `run` does it with this draw. Where it may split, it takes the best of
/// `equal:1` to `equal:10`.
fn dispatch(task: &Task, rule: &Arc<dyn Rule>, chance: Chance) -> Result<Outcome, Failure> {
    let began = Instant::now();
    let shop = &task.shop;
    let mut candidates = match task.lots {
        Lots::Given => vec![Splits::given(shop)],
        Lots::None => vec![Splits::whole(shop)],
        _ => (1..=10).flat_map(|count| Splits::uniform(shop, &Split::Equal(count))).collect(),
    };
    candidates.dedup();
    let mut simulator = Simulator::new(shop);
    simulator.set_chance(chance);
    let mut schedules = Vec::new();
    for splits in &candidates {
        simulator.set_splits(splits)?;
        schedules.push(simulator.simulate(&**rule).schedule());
        schedules.sort_by_key(|schedule| schedule.score(task.objective));
        schedules.truncate(1);
    }
    let mut outcome = Outcome::new(task, schedules.remove(0));
    if shop.has_chance() {
        outcome.bound = LowerBound::for_splits(shop, outcome.schedule.splits(), Some(chance));
    }
    outcome.evaluations = candidates.len() as u64;
    outcome.elapsed = began.elapsed();
    Ok(outcome)
}
