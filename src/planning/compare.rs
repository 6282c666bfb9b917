//! Ranks dispatch rules and splits.

use std::sync::Arc;

use lotstream_engine::internal::Feature;
use lotstream_report::internal::Comparison;

use super::caller::{Caller, Listener};
use super::failure::Failure;
use super::replications::{self, Driver, Entrant, replicate, warn_of_load};
use super::rules::{self, RuleChoice};
use super::simulate;
use crate::{Metric, Objective, Scenario, Split, Splits, UnknownName};

/// What to compare. Each field is the flag of `lotstream compare` that has its name.
pub struct Contest {
    /// Without any, every rule takes part.
    pub rules: Vec<RuleChoice>,
    /// Without any, the file's own are used.
    pub splits: Vec<String>,
    pub routing: String,
    pub replications: Option<u32>,
    pub by: Option<Metric>,
}

/// A scenario, and each rule with each split for it.
pub struct Field {
    scenario: Arc<Scenario>,
    entrants: Vec<Entrant>,
}

impl Field {
    /// How many figures it adds to the result.
    pub fn figures(&self) -> usize {
        self.entrants.len() * Metric::ALL.len()
    }
}

/// By its name in results, or without that name's `mean_`.
pub fn metric(name: &str) -> Result<Metric, UnknownName> {
    let short = |name: &str| name.replace('_', "-").trim_start_matches("mean-").to_owned();
    let names: Vec<String> = Metric::ALL.iter().map(|metric| short(metric.name())).collect();
    let found = names.iter().position(|known| *known == short(name));
    found
        .map(|index| Metric::ALL[index])
        .ok_or_else(|| UnknownName::new("metric", name, names.iter().map(String::as_str)))
}

/// One metric ranks in all scenarios, so the first of them decides.
pub(super) fn default_metric(listener: &dyn Listener, scenarios: &[&Scenario]) -> Metric {
    // With a stream of arrivals, the makespan says little more than when the last one came.
    let has_arrivals = scenarios.iter().any(|scenario| scenario.shop.uses(Feature::Arrivals));
    let objective = |scenario: &Scenario| match scenario.objective() {
        Objective::Makespan if has_arrivals && scenario.stated_objective().is_none() => Objective::FlowTime,
        objective => objective,
    };
    let first = objective(scenarios[0]);
    if scenarios.iter().any(|scenario| objective(scenario) != first) {
        listener.note(&format!(
            "the scenarios have different objectives, so all are ranked by that of the first, {first}; --by sets another"
        ));
    }
    replications::metric_of(listener, first)
}

impl Contest {
    pub fn field(&self, caller: &Caller, scenario: Arc<Scenario>) -> Result<Field, Failure> {
        let registry = rules::with_formulas(&caller.registry, &scenario.formulas)?;
        let choices = if self.rules.is_empty() {
            registry.rules().map(|(name, _)| RuleChoice::named(name)).collect()
        } else {
            self.rules.clone()
        };
        let split = |name: &str| {
            let split = simulate::split(name)?;
            let splits = simulate::splits(&scenario.shop, split.as_ref())?;
            Ok((split.as_ref().map_or("given".to_owned(), Split::to_string), Arc::new(splits)))
        };
        let names = self.splits.iter().map(String::as_str).chain(self.splits.is_empty().then_some("given"));
        let splits: Vec<(String, Arc<Splits>)> = names.map(split).collect::<Result<_, Failure>>()?;
        let mut entrants = Vec::new();
        for choice in choices {
            let rule = choice.find(&registry)?;
            entrants.extend(splits.iter().cloned().map(|(split, splits)| Entrant {
                name: choice.name.clone(),
                driver: Driver::Rule(Arc::clone(&rule)),
                split,
                splits,
            }));
        }
        Ok(Field { scenario, entrants })
    }

    /// There must be at least one field.
    pub fn run(&self, caller: &Caller, fields: &[Field]) -> Result<Comparison, Failure> {
        let routing = caller.registry.routing(&self.routing)?;
        let scenarios: Vec<&Scenario> = fields.iter().map(|field| &*field.scenario).collect();
        let has_chance = scenarios.iter().any(|scenario| scenario.shop.has_chance());
        let replications = self.replications.unwrap_or(if has_chance { 10 } else { 1 });
        let by = self.by.unwrap_or_else(|| default_metric(&*caller.listener, &scenarios));
        let mut comparison = Comparison::new(by, caller.seed, replications as usize);
        for Field { scenario, entrants } in fields {
            let shop = &scenario.shop;
            warn_of_load(&*caller.listener, &mut comparison, shop, entrants);
            comparison.add(shop, replicate(caller, shop, entrants, &routing, replications)?, None);
        }
        Ok(comparison)
    }
}
