use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use lotstream_report::internal::Comparison;

use crate::Registry;
use crate::cli::failure::Failure;
use crate::cli::input::RoutingOption;
use crate::cli::output::{Outputs, TABLE_SUFFIXES};
use crate::cli::replanning::Now;
use crate::cli::replications::{self, Driver, Entrant, replicate, warn_of_load};
use crate::cli::{Context, terminal};

/// Try a saved plan under chance, beside a dispatch rule
///
/// Each machine keeps the plan's order, and each operation starts as soon as it can. The rules use
/// the plan's splits, and meet the same run times, breakdowns and arrivals.
#[derive(Args)]
#[command(after_help = "\
-o writes .html, .svg, .json, .csv, .tsv and .xlsx.

Examples:
  lotstream optimize shop.ron --iterations 20000 -o plan.json
  lotstream replay shop.ron plan.json --rule edd --replications 500")]
pub(crate) struct Replay {
    /// The scenario, with its variation and breakdowns
    file: PathBuf,
    /// A JSON result of `optimize` or `run`
    result: PathBuf,
    /// A rule's name, or a formula, to set beside the plan. Repeatable
    #[arg(long = "rule", value_name = "RULE", default_value = Registry::DEFAULT_RULE, allow_hyphen_values = true)]
    rules: Vec<String>,
    #[command(flatten)]
    routing: RoutingOption,
    /// How often to simulate each, with fresh draws
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = replications::parser())]
    replications: u32,
    #[command(flatten)]
    now: Now,
}

impl Replay {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let outputs = Outputs::prepare(context, TABLE_SUFFIXES, &[&self.file, &self.result])?;
        let (scenario, checked) = self.now.check(context, &self.file, &self.result)?;
        let shop = &scenario.shop;
        let registry = context.rules_with(&scenario.formulas)?;
        let plan = checked.map_err(|violations| {
            Failure::in_file(
                &self.result,
                format!("this is no valid plan for the scenario: {}", violations[0]),
                "`lotstream verify` lists what is wrong",
            )
        })?;
        if !shop.has_chance() {
            terminal::note(
                "nothing in this scenario is left to chance, so every replication is the same: add `vary` or `breakdowns`",
            );
        }
        let splits = Arc::new(plan.splits);
        let entrant = |name: &str, driver| Entrant {
            name: name.to_owned(),
            driver,
            split: "plan".to_owned(),
            splits: Arc::clone(&splits),
        };
        let mut entrants = vec![entrant("plan", Driver::Plan(plan.order))];
        for name in &self.rules {
            entrants.push(entrant(name, Driver::Rule(registry.rule(name)?)));
        }
        let by = replications::metric_of(scenario.objective());
        let mut comparison = Comparison::new(by, context.shared.seed, self.replications as usize);
        warn_of_load(&mut comparison, shop, &entrants);
        let contenders = replicate(context, shop, &entrants, &self.routing.find(context)?, self.replications)?;
        comparison.add(shop, contenders, Some(plan.makespan.as_f64()));
        outputs.deliver_comparison(&comparison)
    }
}
