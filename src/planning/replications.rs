//! Rules and plans over replications, for `compare` and `replay`.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use lotstream_report::internal::{Comparison, Contender, Trial};
use rayon::prelude::*;

use super::caller::{Caller, Listener, Progress};
use super::failure::Failure;
use super::simulate::overloads;
use crate::{Chance, Meter, Metric, Objective, ReplayError, Routing, Rule, Shop, Simulator, Splits, Turn};

/// Reads a number of replications.
pub fn parser() -> clap::builder::RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(1..=1_000_000)
}

/// The metric to rank by for an objective. Where none is that very objective, it says which stands in.
pub fn metric_of(listener: &dyn Listener, objective: Objective) -> Metric {
    let stand_in = |metric: Metric, name: &str| {
        listener.note(&format!("the objective {objective} is no metric to rank by, so {name} stands in for it"));
        metric
    };
    match objective {
        Objective::Makespan => Metric::Makespan,
        Objective::Late => Metric::Late,
        Objective::FlowTime => Metric::MeanFlowTime,
        Objective::Tardiness => Metric::Tardiness,
        Objective::WeightedFlowTime => stand_in(Metric::MeanFlowTime, "the unweighted flow time"),
        _ => stand_in(Metric::Tardiness, "tardiness"),
    }
}

/// What decides the order on the machines.
pub enum Driver {
    Rule(Arc<dyn Rule>),
    Plan(Vec<Turn>),
}

pub struct Entrant {
    pub name: String,
    pub driver: Driver,
    pub split: String,
    pub splits: Arc<Splits>,
}

/// Simulates every entrant in every replication. Each depends on its own numbers alone, and so not on the threads.
pub fn replicate(
    caller: &Caller,
    shop: &Shop,
    entrants: &[Entrant],
    routing: &Arc<dyn Routing>,
    replications: u32,
) -> Result<Vec<Contender>, Failure> {
    let by_product = entrants.iter().any(|entrant| matches!(entrant.driver, Driver::Plan(_)));
    let total = entrants.len() as u64 * u64::from(replications);
    let done = AtomicU64::new(0);
    let count_one =
        || caller.listener.progress(Progress::Runs { done: done.fetch_add(1, Ordering::Relaxed) + 1, total });
    let trial = |simulator: &mut Simulator, entrant: &Entrant, replication: u32| {
        caller.check_interrupt()?;
        simulator.set_splits(&entrant.splits)?;
        simulator.set_routing(Arc::clone(routing));
        simulator.set_chance(Chance::new(caller.seed, replication));
        let run = match &entrant.driver {
            Driver::Rule(rule) => Ok(simulator.simulate(&**rule)),
            Driver::Plan(order) => simulator.replay(order),
        };
        count_one();
        match run {
            Ok(run) => Ok(Trial::new(&run.schedule())),
            Err(error @ ReplayError::Deadlock { .. }) => Ok(Trial::deadlocked(error.to_string())),
            Err(error) => Err(Failure::plain(error)),
        }
    };
    let figures = |meter: &mut Meter, entrant: &Entrant, rule: &dyn Rule, replication: u32| {
        caller.check_interrupt()?;
        meter.set_splits(&entrant.splits)?;
        meter.set_routing(Arc::clone(routing));
        meter.set_chance(Chance::new(caller.seed, replication));
        let metrics = meter.measure(rule);
        count_one();
        Ok(Trial::of(&metrics))
    };
    let contender = |entrant: &Entrant| {
        let each = (0..replications).into_par_iter();
        let trials: Result<_, Failure> = match &entrant.driver {
            Driver::Rule(rule) if !by_product => each
                .map_init(|| Meter::new(shop), |meter, replication| figures(meter, entrant, &**rule, replication))
                .collect(),
            _ => each
                .map_init(|| Simulator::new(shop), |simulator, replication| trial(simulator, entrant, replication))
                .collect(),
        };
        Ok(Contender { rule: entrant.name.clone(), split: entrant.split.clone(), trials: trials? })
    };
    let contenders = caller.in_parallel(|| entrants.par_iter().map(contender).collect());
    caller.listener.progress(Progress::Over);
    contenders?
}

/// Adds the warnings about load to a comparison, and shows them now, before the runs.
pub fn warn_of_load(listener: &dyn Listener, comparison: &mut Comparison, shop: &Shop, entrants: &[Entrant]) {
    let mut warnings: Vec<String> = entrants.iter().flat_map(|entrant| overloads(shop, &entrant.splits)).collect();
    warnings.sort();
    warnings.dedup();
    for warning in warnings {
        listener.warn(&warning);
        comparison.warn(warning);
    }
}
