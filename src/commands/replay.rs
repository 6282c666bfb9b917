use std::path::PathBuf;

use clap::Args;

use crate::Registry;
use crate::cli::Context;
use crate::cli::input::RoutingOption;
use crate::cli::output::Outputs;
use crate::cli::replanning::Now;
use crate::planning::failure::Failure;
use crate::planning::formats::TABLE_SUFFIXES;
use crate::planning::replay::Rehearsal;
use crate::planning::replications;
use crate::planning::rules::RuleChoice;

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
        let verdict = self.now.verify(context, &self.file, &self.result)?;
        let rehearsal = Rehearsal {
            rules: self.rules.into_iter().map(RuleChoice::named).collect(),
            routing: self.routing.name,
            replications: self.replications,
        };
        outputs.deliver_comparison(&rehearsal.run(&context.caller(), verdict)?)
    }
}
