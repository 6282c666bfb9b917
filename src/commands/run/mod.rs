mod snapshot;
mod trace;

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use crate::cli::input::RoutingOption;
use crate::cli::output::Outputs;
use crate::cli::replanning::Replanning;
use crate::cli::terminal::{self, Console};
use crate::cli::{Context, files};
use crate::planning::document::Document;
use crate::planning::failure::Failure;
use crate::planning::formats::SCHEDULE_SUFFIXES;
use crate::planning::simulate;
use crate::{Registry, Split};
use trace::TraceOptions;

/// Simulate a shop under a dispatch rule
///
/// It lists each `max_wait` and pin that the rule broke. A deadlock is shown with its ring, and exits with 1.
#[derive(Args)]
#[command(after_help = "\
-o writes .html, .svg, .json, .csv, .tsv, .xlsx, .ron (the scenario as split), .snap, and .jsonl (the trace).

Examples:
  lotstream run shop.ron --rule spt --split equal:3
  lotstream run shop.ron --rule \"2*run_time + winq + next_run_time\"
  lotstream run shop.ron --trace --trace-machine lathe --trace-to 100
  lotstream run shop.ron --snapshot shop.snap --update")]
pub(crate) struct Run {
    /// A scenario, a spreadsheet or a benchmark file
    file: PathBuf,
    /// A rule's name, or a formula; `lotstream rules` lists both
    #[arg(long, default_value = Registry::DEFAULT_RULE, allow_hyphen_values = true)]
    rule: String,
    /// Split every part as whole, equal:N or size:N [default: as the file says]
    #[arg(long)]
    split: Option<Split>,
    #[command(flatten)]
    routing: RoutingOption,
    /// Compare the schedule with this file, and exit with 1 if it differs
    #[arg(long, value_name = "FILE")]
    snapshot: Option<PathBuf>,
    /// Write the snapshot instead of failing
    #[arg(long, requires = "snapshot")]
    update: bool,
    #[command(flatten)]
    trace: TraceOptions,
    #[command(flatten)]
    replanning: Replanning,
}

impl Run {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let inputs = self.replanning.inputs([&self.file].into_iter().chain(&self.snapshot));
        let mut outputs = Outputs::prepare(context, &[SCHEDULE_SUFFIXES, &["jsonl"]].concat(), &inputs)?;
        if let Some(path) = self.snapshot.as_deref().filter(|_| self.update) {
            files::check_writable(path, &self.replanning.inputs([&self.file]))?;
        }
        let scenario = Arc::new(self.replanning.read(context, &self.file)?);
        let shop = &scenario.shop;
        let rule = context.rules_with(&scenario.formulas)?.rule(&self.rule)?;
        let splits = simulate::splits(shop, self.split.as_ref())?;
        outputs.check_rows(simulate::operation_count(shop, &splits), "operations")?;
        let console = Console::default();
        let seed = context.shared.seed;
        let mut simulator = simulate::simulator(&console, shop, &splits, self.routing.find(context)?, seed)?;

        self.trace.write(context, &mut simulator, &*rule, &outputs.take("jsonl"))?;
        let schedule = simulator.simulate(&*rule).schedule();
        drop(simulator);
        let planned = simulate::report(&scenario, schedule, &self.rule, seed);
        let schedule = planned.report.schedule();
        if schedule.deadlock().is_some() && context.shared.json {
            terminal::print(&planned.json())?;
        }
        simulate::refuse_deadlock(schedule, &self.rule)?;
        outputs.deliver_document(&planned)?;
        simulate::warn_of_broken_limits(&console, schedule);
        self.snapshot.as_deref().map_or(Ok(()), |path| snapshot::compare(context, path, self.update, schedule))
    }
}
