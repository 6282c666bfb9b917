//! Studies: what one consists of, and how each of its runs is made.

mod read;
mod store;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use lotstream_report::internal::{Number, Point, RunRecord};

pub(crate) use store::{Shard, Store};

use crate::cli::failure::Failure;
use crate::cli::methods::{Method, Settings};
use crate::{
    Budget, Chance, Lots, LowerBound, NamedFormula, Objective, Outcome, Registry, Rule, Scenario, Simulator, Split,
    Splits, Task,
};

/// A method, or a plain dispatch rule by its name or formula.
enum Contestant {
    Method(Method),
    Rule(String),
}

impl Contestant {
    fn name(&self) -> &str {
        match self {
            Contestant::Method(method) => method.name(),
            Contestant::Rule(rule) => rule,
        }
    }
}

pub(crate) struct Study {
    pub name: String,
    pub objective: Objective,
    /// The study's file, and those of its scenarios.
    pub inputs: Vec<PathBuf>,
    /// Each with the rules that it and the study name.
    scenarios: Vec<(Scenario, Registry)>,
    formulas: Vec<NamedFormula>,
    contestants: Vec<Contestant>,
    lots: Vec<Lots>,
    seeds: Vec<u64>,
    budget: Budget,
    settings: Settings,
    hybrid_rule: Option<String>,
}

impl Study {
    pub fn run_count(&self) -> usize {
        [self.contestants.len(), self.lots.len(), self.seeds.len()]
            .into_iter()
            .fold(self.scenarios.len(), usize::saturating_mul)
    }

    /// Everything that decides the results, so that a changed study is known by its digest.
    /// Stored runs depend on this text staying as it is: add lines only for settings that are used.
    fn description(&self) -> String {
        let all = self.settings.resolved();
        let formula = |named: &NamedFormula| (named.name.clone(), named.formula.clone(), named.tie_breaks.clone());
        let rates = [all.genetics.crossover, all.genetics.mutation, all.genetics.generation_gap];
        let terms = serde_json::json!([
            self.objective.name(),
            self.contestants.iter().map(Contestant::name).collect::<Vec<_>>(),
            self.lots.iter().map(|lots| lots.name()).collect::<Vec<_>>(),
            self.seeds,
            [
                self.budget.iterations,
                self.budget.evaluations,
                self.budget.time_limit.map(|limit| limit.as_micros() as u64)
            ],
            [all.genetics.population as u64, all.inner_population as u64, all.inner_generations],
            rates.map(|rate| rate.to_string()),
            self.hybrid_rule,
            self.formulas.iter().map(formula).collect::<Vec<_>>(),
        ]);
        self.scenarios.iter().fold(terms.to_string(), |text, (scenario, _)| text + &scenario.to_ron())
    }

    /// Runs are numbered by scenario, then contestant, then lots, then seed. Each has one thread.
    pub fn run(&self, index: usize) -> Result<RunRecord, Failure> {
        let (rest, seed) = (index / self.seeds.len(), self.seeds[index % self.seeds.len()]);
        let (rest, lots) = (rest / self.lots.len(), self.lots[rest % self.lots.len()]);
        let ((scenario, registry), contestant) =
            (&self.scenarios[rest / self.contestants.len()], &self.contestants[rest % self.contestants.len()]);
        let mut task = Task::new(&scenario.shop);
        (task.objective, task.lots, task.seed, task.threads, task.budget) =
            (self.objective, lots, seed, Some(1), self.budget.clone());
        let outcome = match contestant {
            Contestant::Method(method) => {
                task.rule = self
                    .hybrid_rule
                    .as_deref()
                    .filter(|_| *method == Method::Hybrid)
                    .map(|rule| registry.rule(rule))
                    .transpose()?;
                self.settings.optimizer(*method)?.optimize(&task)?
            }
            Contestant::Rule(rule) => dispatch(&task, &registry.rule(rule)?)?,
        };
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
        })
    }
}

/// A plain rule, as `run` does it with the task's seed. Where it may split, it takes the best of
/// `equal:1` to `equal:10`.
fn dispatch(task: &Task, rule: &Arc<dyn Rule>) -> Result<Outcome, Failure> {
    let (began, shop, chance) = (Instant::now(), &task.shop, Chance::new(task.seed, 0));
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
    (outcome.evaluations, outcome.elapsed) = (candidates.len() as u64, began.elapsed());
    Ok(outcome)
}
