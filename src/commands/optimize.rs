use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::Args;

use crate::cli::input::RoutingOption;
use crate::cli::output::Outputs;
use crate::cli::replanning::Replanning;
use crate::cli::{Context, interrupt};
use crate::planning::failure::Failure;
use crate::planning::formats::SCHEDULE_SUFFIXES;
use crate::planning::infeasible;
use crate::planning::methods::{Method, Settings, seconds};
use crate::planning::optimize::{Optimization, Start};
use crate::planning::rules::RuleChoice;
use crate::planning::simulate::operation_count;
use crate::planning::span::{Span, span};
use crate::{Lots, Objective, Splits};

/// Find the best splits, order and machines
///
/// Ctrl-C, SIGTERM or SIGHUP stops it and gives the best so far. If its plan breaks a `max_wait` or a pin,
/// it says which and exits with 1.
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
-o writes .html, .svg, .json, .csv, .tsv, .xlsx, .snap, and .ron (the scenario with the splits found).

Examples:
  lotstream optimize shop.xlsx -o plan.html
  lotstream optimize shop.ron --objective tardiness --time-limit 2 -o plan.xlsx
  lotstream optimize shop.ron --objective tardiness,flow-time --margin 4h
  lotstream optimize shop.ron --iterations 20000 -o best.ron -o result.json
  lotstream optimize shop.ron --previous result.json --now 60 --freeze 30 -o next.json
  lotstream optimize shop.ron --method hybrid --lots equal --rule mwkr"
)]
pub(crate) struct Optimize {
    /// A scenario, a spreadsheet or a benchmark file
    file: PathBuf,
    /// How to optimize
    #[arg(long, value_enum, default_value_t = Method::Search)]
    method: Method,
    /// Which splits it may choose: variable, equal, none, or given (the file's)
    #[arg(long, default_value_t = Lots::default())]
    lots: Lots,
    /// What to minimize: makespan, tardiness, late, max-lateness, flow-time or weighted-flow-time. In a list, each
    /// settles the ties of those before it [default: the file's `objective`; else the previous plan's; else tardiness
    /// in format 2 if anything has a due date; else makespan]
    #[arg(long, value_delimiter = ',', value_name = "OBJECTIVE,...")]
    objective: Vec<Objective>,
    /// Aim to finish this long before each due date, such as 4h or 2d
    #[arg(long, value_name = "SPAN", value_parser = span)]
    margin: Option<Span>,
    /// When work starts
    #[arg(long, value_enum, default_value_t = Start::Early)]
    start: Start,
    /// Search for this long [default for search: up to 10, and less where more is unlikely to help]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Stop after so many moves, or generations of a GA, which gives the same schedule every time [default for a GA: 200]
    #[arg(long, visible_alias = "generations", value_name = "N")]
    iterations: Option<u64>,
    /// Stop after evaluating so many schedules
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    evaluations: Option<u64>,
    /// The rule or formula that hybrid simulates under [default: twkr], or one more for search to start from
    #[arg(long, allow_hyphen_values = true)]
    rule: Option<String>,
    #[command(flatten)]
    routing: RoutingOption,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    replanning: Replanning,
}

impl Optimize {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let optimization = Optimization {
            method: self.method,
            lots: self.lots,
            objectives: self.objective,
            margin: self.margin,
            start: self.start,
            time_limit: self.time_limit,
            iterations: self.iterations,
            evaluations: self.evaluations,
            rule: self.rule.map(RuleChoice::named),
            routing: self.routing.name,
            settings: self.settings,
        };
        optimization.check()?;
        let outputs = Outputs::prepare(context, SCHEDULE_SUFFIXES, &self.replanning.inputs([&self.file]))?;
        let scenario = Arc::new(self.replanning.read(context, &self.file)?);
        let shop = &scenario.shop;
        let coarsest = if self.lots == Lots::Given { Splits::given(shop) } else { Splits::whole(shop) };
        outputs.check_rows(operation_count(shop, &coarsest), "operations")?;

        let caller = context.caller();
        interrupt::stop_search_by(&caller.interrupt);
        let planned = optimization.run(&caller, &scenario)?;
        outputs.deliver_document(&planned)?;
        infeasible::require_limits_kept(planned.report.schedule())
    }
}
