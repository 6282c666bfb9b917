//! How one run of a study is made.

use std::sync::Arc;
use std::time::Instant;

use lotstream_report::internal::{Number, Point, RunRecord};

use super::design::{Contestant, Study};
use crate::cli::audit;
use crate::cli::failure::Failure;
use crate::cli::methods::Method;
use crate::{Chance, Lots, LowerBound, Outcome, Rule, Simulator, Split, Splits, Task};

impl Study {
    /// Runs are numbered by scenario, then contestant, then lots, then seed. Each has one thread.
    pub fn run(&self, index: usize) -> Result<RunRecord, Failure> {
        let mut rest = index;
        let mut next_place = |choices: usize| {
            let place = rest % choices;
            rest /= choices;
            place
        };
        let seed = self.seeds[next_place(self.seeds.len())];
        let lots = self.lots[next_place(self.lots.len())];
        let contestant = &self.contestants[next_place(self.contestants.len())];
        let (scenario, registry) = &self.scenarios[next_place(self.scenarios.len())];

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
            Contestant::Rule(rule) => Some(dispatch(&task, &registry.rule(rule)?)?),
        };
        let Some(outcome) = outcome.filter(|outcome| outcome.schedule.deadlock().is_none()) else {
            return Ok(RunRecord::deadlocked(&scenario.shop, contestant.name(), lots, seed));
        };
        audit::check(&outcome.schedule, contestant.name())?;
        let point = |evaluations, elapsed: std::time::Duration, best| Point {
            evaluations,
            seconds: Number(elapsed.as_secs_f64()),
            best: Number(best),
        };
        let samples = outcome.curve.iter().map(|sample| point(sample.evaluations, sample.elapsed, sample.best));
        let mut curve: Vec<Point> =
            samples.chain([point(outcome.evaluations, outcome.elapsed, outcome.score.value())]).collect();
        curve.dedup_by_key(|point| point.best);
        Ok(RunRecord {
            scenario: scenario.shop.name().to_owned(),
            parts: scenario.shop.parts().len(),
            method: contestant.name().to_owned(),
            lots: lots.name().to_owned(),
            seed,
            value: Number(outcome.score.value()),
            makespan: Number(outcome.schedule.makespan().as_f64()),
            bound: Number(outcome.bound.value(self.objective)),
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

/// A plain rule, as `run` does it with the task's seed. Where it may split, it takes the best of
/// `equal:1` to `equal:10`.
fn dispatch(task: &Task, rule: &Arc<dyn Rule>) -> Result<Outcome, Failure> {
    let began = Instant::now();
    let shop = &task.shop;
    let chance = Chance::new(task.seed, 0);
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
