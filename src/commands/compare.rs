use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use lotstream_report::internal::{Comparison, Contender, Trial};
use rayon::prelude::*;

use crate::cli::failure::Failure;
use crate::cli::input::{self, RoutingOption};
use crate::cli::output::{Outputs, TABLE_SUFFIXES};
use crate::cli::{Context, terminal};
use crate::{Chance, Metric, Routing, Rule, Shop, Simulator, Split, Splits, Turn, UnknownName};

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
    #[arg(long, value_name = "N", value_parser = replications())]
    replications: Option<u32>,
    /// Rank by makespan, flow-time, tardiness, late, setup-time or kit-wait [default: makespan, or flow-time with arrivals]
    #[arg(long, value_name = "METRIC", value_parser = metric)]
    by: Option<Metric>,
}

pub(super) fn replications() -> clap::builder::RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(1..=1_000_000)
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

/// What decides the order on the machines.
pub(super) enum Driver {
    Rule(Arc<dyn Rule>),
    Plan(Vec<Turn>),
}

pub(super) struct Entrant {
    pub name: String,
    pub driver: Driver,
    pub split: String,
    pub splits: Arc<Splits>,
}

/// Simulates every entrant in every replication. Each depends on its own numbers alone, and so not on the threads.
pub(super) fn replicate(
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
            Driver::Rule(rule) => simulator.simulate(&**rule),
            Driver::Plan(order) => simulator.replay(order).map_err(Failure::plain)?,
        };
        bar.inc(1);
        Ok(Trial::new(&run.schedule(), by_product))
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
pub(super) fn warn_of_load(comparison: &mut Comparison, shop: &Shop, entrants: &[Entrant]) {
    let mut warnings: Vec<String> =
        entrants.iter().flat_map(|entrant| input::overloads(shop, &entrant.splits)).collect();
    warnings.sort();
    warnings.dedup();
    for warning in warnings {
        terminal::warn(&warning);
        comparison.warn(warning);
    }
}

pub(super) fn deliver(outputs: &Outputs, comparison: &Comparison) -> Result<(), Failure> {
    let other = |suffix: &str| match suffix {
        "html" => Ok(comparison.page(true).to_html().into_bytes()),
        "svg" => Ok(comparison.to_svg().into_bytes()),
        "xlsx" => comparison.to_xlsx(),
        _ => Ok(comparison.to_delimited(if suffix == "tsv" { b'\t' } else { b',' })),
    };
    outputs.deliver(|| comparison.page(false).for_terminal(terminal::screen()), || comparison.to_json(), other)
}

impl Compare {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let (outputs, routing) = (Outputs::prepare(context, TABLE_SUFFIXES, &self.files)?, self.routing.find(context)?);
        let field: Vec<(Shop, Vec<Entrant>)> =
            self.files.iter().map(|path| self.entrants(context, path)).collect::<Result<_, _>>()?;
        let has_arrivals = field.iter().any(|(shop, _)| shop.features().arrivals);
        let replications =
            self.replications.unwrap_or(if field.iter().any(|(shop, _)| shop.has_chance()) { 10 } else { 1 });
        let by = self.by.unwrap_or(if has_arrivals { Metric::MeanFlowTime } else { Metric::Makespan });
        let mut comparison = Comparison::new(by, context.shared.seed, replications as usize);
        for (shop, entrants) in &field {
            warn_of_load(&mut comparison, shop, entrants);
            comparison.add(shop, replicate(context, shop, entrants, &routing, replications)?, None);
        }
        deliver(&outputs, &comparison)
    }

    fn entrants(&self, context: &Context, path: &std::path::Path) -> Result<(Shop, Vec<Entrant>), Failure> {
        let scenario = context.read(path)?;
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
        Ok((scenario.shop, entrants))
    }
}
