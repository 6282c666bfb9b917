use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use lotstream_engine::internal::Feature;
use lotstream_report::internal::Comparison;

use crate::cli::failure::Failure;
use crate::cli::input::{self, RoutingOption};
use crate::cli::output::{Outputs, TABLE_SUFFIXES};
use crate::cli::replanning::Replanning;
use crate::cli::replications::{self, Driver, Entrant, replicate, warn_of_load};
use crate::cli::{Context, terminal};
use crate::{Metric, Objective, Scenario, Split, Splits, UnknownName};

/// Rank dispatch rules and splits
#[derive(Args)]
#[command(after_help = "\
-o writes .html, .svg, .json, .csv, .tsv and .xlsx.

Examples:
  lotstream compare shop.ron
  lotstream compare shop.ron --rule twkr --rule mwkr --split whole --split equal:3
  lotstream compare shop.ron --by tardiness --replications 30 -o ranking.html")]
pub(crate) struct Compare {
    /// Scenarios, spreadsheets or benchmark files
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// A rule's name, or a formula. Repeatable [default: every rule]
    #[arg(long = "rule", value_name = "RULE", allow_hyphen_values = true)]
    rules: Vec<String>,
    /// given, whole, equal:N or size:N. Repeatable [default: given]
    #[arg(long = "split", value_name = "SPLIT")]
    splits: Vec<String>,
    #[command(flatten)]
    routing: RoutingOption,
    /// How often to simulate each, with fresh draws [default: 1, or 10 if anything is left to chance]
    #[arg(long, value_name = "N", value_parser = replications::parser())]
    replications: Option<u32>,
    /// Rank by makespan, flow-time, tardiness, late, setup-time or kit-wait [default: the objective that
    /// `optimize` would take, but flow-time in place of makespan with arrivals]
    #[arg(long, value_name = "METRIC", value_parser = metric)]
    by: Option<Metric>,
    #[command(flatten)]
    replanning: Replanning,
}

/// By its name in results, or without that name's `mean_`.
fn metric(name: &str) -> Result<Metric, UnknownName> {
    let short = |name: &str| name.replace('_', "-").trim_start_matches("mean-").to_owned();
    let names: Vec<String> = Metric::ALL.iter().map(|metric| short(metric.name())).collect();
    let found = names.iter().position(|known| *known == short(name));
    found
        .map(|index| Metric::ALL[index])
        .ok_or_else(|| UnknownName::new("metric", name, names.iter().map(String::as_str)))
}

/// One metric ranks in all scenarios, so the first of them decides.
fn default_metric(scenarios: &[&Scenario]) -> Metric {
    // With a stream of arrivals, the makespan says little more than when the last one came.
    let has_arrivals = scenarios.iter().any(|scenario| scenario.shop.uses(Feature::Arrivals));
    let objective = |scenario: &Scenario| match scenario.objective() {
        Objective::Makespan if has_arrivals && scenario.stated_objective().is_none() => Objective::FlowTime,
        objective => objective,
    };
    let first = objective(scenarios[0]);
    if scenarios.iter().any(|scenario| objective(scenario) != first) {
        terminal::note(&format!(
            "the scenarios have different objectives, so all are ranked by that of the first, {first}; --by sets another"
        ));
    }
    replications::metric_of(first)
}

impl Compare {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let outputs = Outputs::prepare(context, TABLE_SUFFIXES, &self.replanning.inputs(&self.files))?;
        let routing = self.routing.find(context)?;
        let field: Vec<(Scenario, Vec<Entrant>)> =
            self.files.iter().map(|path| self.entrants(context, path)).collect::<Result<_, _>>()?;
        let figures = field.iter().map(|(_, entrants)| entrants.len() * Metric::ALL.len()).sum::<usize>();
        outputs.check_rows(figures as u64, "figures")?;
        let scenarios: Vec<&Scenario> = field.iter().map(|(scenario, _)| scenario).collect();
        let replications = self
            .replications
            .unwrap_or(if scenarios.iter().any(|scenario| scenario.shop.has_chance()) { 10 } else { 1 });
        let by = self.by.unwrap_or_else(|| default_metric(&scenarios));
        let mut comparison = Comparison::new(by, context.shared.seed, replications as usize);
        for (Scenario { shop, .. }, entrants) in &field {
            warn_of_load(&mut comparison, shop, entrants);
            comparison.add(shop, replicate(context, shop, entrants, &routing, replications)?, None);
        }
        outputs.deliver_comparison(&comparison)
    }

    fn entrants(&self, context: &Context, path: &std::path::Path) -> Result<(Scenario, Vec<Entrant>), Failure> {
        let scenario = self.replanning.read(context, path)?;
        let registry = context.rules_with(&scenario.formulas)?;
        let rules = if self.rules.is_empty() {
            registry.rules().map(|(name, _)| name.to_owned()).collect()
        } else {
            self.rules.clone()
        };
        let split = |name: &str| {
            let split = Some(name).filter(|&name| name != "given").map(str::parse::<Split>).transpose()?;
            Ok((
                split.as_ref().map_or("given".to_owned(), Split::to_string),
                Arc::new(input::splits(&scenario.shop, split.as_ref())?),
            ))
        };
        let names = self.splits.iter().map(String::as_str).chain(self.splits.is_empty().then_some("given"));
        let splits: Vec<(String, Arc<Splits>)> = names.map(split).collect::<Result<_, Failure>>()?;
        let mut entrants = Vec::new();
        for name in rules {
            let rule = registry.rule(&name)?;
            entrants.extend(splits.iter().cloned().map(|(split, splits)| Entrant {
                name: name.clone(),
                driver: Driver::Rule(Arc::clone(&rule)),
                split,
                splits,
            }));
        }
        Ok((scenario, entrants))
    }
}
