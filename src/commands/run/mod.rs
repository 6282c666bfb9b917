mod snapshot;
mod trace;

use std::path::PathBuf;

use clap::Args;
use lotstream_report::internal::count;

use crate::cli::failure::Failure;
use crate::cli::input::{self, RoutingOption};
use crate::cli::output::{Outputs, SCHEDULE_SUFFIXES};
use crate::cli::replanning::Replanning;
use crate::cli::{Context, files, infeasible, terminal};
use crate::{Chance, Registry, Report, Simulator, Split};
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
        let scenario = self.replanning.read(context, &self.file)?;
        let shop = &scenario.shop;
        let rule = context.rules_with(&scenario.formulas)?.rule(&self.rule)?;
        let splits = input::splits(shop, self.split.as_ref())?;
        outputs.check_rows(input::operation_count(shop, &splits), "operations")?;
        let mut simulator = Simulator::new(shop);
        simulator.set_splits(&splits)?;
        simulator.set_routing(self.routing.find(context)?);
        simulator.set_chance(Chance::new(context.shared.seed, 0));
        input::overloads(shop, &splits).iter().for_each(|warning| terminal::warn(warning));

        self.trace.write(context, &mut simulator, &*rule, &outputs.take("jsonl"))?;
        let schedule = simulator.simulate(&*rule).schedule();
        drop(simulator);
        let report = Report::new(schedule).for_scenario(&scenario).by_rule(&self.rule, context.shared.seed);
        if let Some(deadlock) = report.schedule().deadlock() {
            if context.shared.json {
                terminal::print(&report.to_json())?;
            }
            return Err(infeasible::deadlock_under(&self.rule, shop, deadlock));
        }
        outputs.deliver_schedule(&scenario, &report)?;
        if let broken @ 1.. = report.schedule().broken_limits().len() {
            let limits = count(broken, "limit");
            terminal::warn(&format!("this schedule breaks {limits}; `lotstream optimize` plans ahead to keep them"));
        }
        self.snapshot.as_deref().map_or(Ok(()), |path| snapshot::compare(context, path, self.update, report.schedule()))
    }
}
