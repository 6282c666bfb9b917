use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use crate::Metric;
use crate::cli::Context;
use crate::cli::input::RoutingOption;
use crate::cli::output::Outputs;
use crate::cli::replanning::Replanning;
use crate::planning::compare::{Contest, Field, metric};
use crate::planning::failure::Failure;
use crate::planning::formats::TABLE_SUFFIXES;
use crate::planning::replications;
use crate::planning::rules::RuleChoice;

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

impl Compare {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let outputs = Outputs::prepare(context, TABLE_SUFFIXES, &self.replanning.inputs(&self.files))?;
        let contest = Contest {
            rules: self.rules.into_iter().map(RuleChoice::named).collect(),
            splits: self.splits,
            routing: self.routing.name,
            replications: self.replications,
            by: self.by,
        };
        let caller = context.caller();
        let field = |path: &PathBuf| contest.field(&caller, Arc::new(self.replanning.read(context, path)?));
        let fields: Vec<Field> = self.files.iter().map(field).collect::<Result<_, _>>()?;
        outputs.check_rows(fields.iter().map(Field::figures).sum::<usize>() as u64, "figures")?;
        outputs.deliver_comparison(&contest.run(&caller, &fields)?)
    }
}
