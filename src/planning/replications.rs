//! Rules and plans over replications, for `compare` and `replay`.

use std::sync::Arc;

use lotstream_report::internal::{Comparison, Contender, Trial};
use rayon::prelude::*;

use super::context::Context;
use super::failure::Failure;
use super::{input, terminal};
use crate::{Chance, Metric, Objective, ReplayError, Routing, Rule, Shop, Simulator, Splits, Turn};

/// Reads a number of replications.
pub(crate) fn parser() -> clap::builder::RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(1..=1_000_000)
}

/// The metric to rank by for an objective.
pub(crate) fn metric_of(objective: Objective) -> Metric {
    match objective {
        Objective::Makespan => Metric::Makespan,
        Objective::Late => Metric::Late,
        Objective::FlowTime => Metric::MeanFlowTime,
        _ => Metric::Tardiness,
    }
}

/// What decides the order on the machines.
pub(crate) enum Driver {
    Rule(Arc<dyn Rule>),
    Plan(Vec<Turn>),
}

pub(crate) struct Entrant {
    pub name: String,
    pub driver: Driver,
    pub split: String,
    pub splits: Arc<Splits>,
}

/// Simulates every entrant in every replication. Each depends on its own numbers alone, and so not on the threads.
pub(crate) fn replicate(
    context: &Context,
    shop: &Shop,
    entrants: &[Entrant],
    routing: &Arc<dyn Routing>,
    replications: u32,
) -> Result<Vec<Contender>, Failure> {
    let by_product = entrants.iter().any(|entrant| matches!(entrant.driver, Driver::Plan(_)));
    let bar = terminal::progress(entrants.len() as u64 * u64::from(replications), true);
    let trial = |simulator: &mut Simulator, entrant: &Entrant, replication: u32| {
        simulator.set_splits(&entrant.splits)?;
        simulator.set_routing(Arc::clone(routing));
        simulator.set_chance(Chance::new(context.shared.seed, replication));
        let run = match &entrant.driver {
            Driver::Rule(rule) => Ok(simulator.simulate(&**rule)),
            Driver::Plan(order) => simulator.replay(order),
        };
        bar.inc(1);
        match run {
            Ok(run) => Ok(Trial::new(&run.schedule(), by_product)),
            Err(error @ ReplayError::Deadlock { .. }) => Ok(Trial::deadlocked(error.to_string())),
            Err(error) => Err(Failure::plain(error)),
        }
    };
    let contender = |entrant: &Entrant| {
        let trials = (0..replications)
            .into_par_iter()
            .map_init(|| Simulator::new(shop), |simulator, replication| trial(simulator, entrant, replication));
        Ok(Contender {
            rule: entrant.name.clone(),
            split: entrant.split.clone(),
            trials: trials.collect::<Result<_, Failure>>()?,
        })
    };
    context.in_parallel(|| entrants.par_iter().map(contender).collect())?
}

/// Adds the warnings about load to a comparison, and shows them now, before the runs.
pub(crate) fn warn_of_load(comparison: &mut Comparison, shop: &Shop, entrants: &[Entrant]) {
    let mut warnings: Vec<String> =
        entrants.iter().flat_map(|entrant| input::overloads(shop, &entrant.splits)).collect();
    warnings.sort();
    warnings.dedup();
    for warning in warnings {
        terminal::warn(&warning);
        comparison.warn(warning);
    }
}
