use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use crate::cli::input::RoutingOption;
use crate::cli::output::Outputs;
use crate::cli::{Context, interrupt};
use crate::planning::compare::metric;
use crate::planning::evolve::Evolution;
use crate::planning::failure::Failure;
use crate::planning::methods::seconds;
use crate::{Metric, Scenario};

/// Invent a dispatch rule for these shops
///
/// It prints a formula for --rule, and its gain over the best other rule on draws that it never saw.
/// Ctrl-C stops it and gives the best so far.
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
-o writes .json.

Examples:
  lotstream evolve shop.ron --by flow-time --time-limit 2
  lotstream evolve shop.ron --iterations 5 --max-size 15 -o rule.json"
)]
pub(crate) struct Evolve {
    /// Shops with chance, or fixed order books. From six books on, some are held back for the test
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Minimize makespan, flow-time, tardiness, late, setup-time or kit-wait [default: as for `compare`]
    #[arg(long, value_name = "METRIC", value_parser = metric)]
    by: Option<Metric>,
    /// Search for this long, the test included [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Stop after so many generations, which gives the same formula every time
    #[arg(long, visible_alias = "generations", value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    iterations: Option<u64>,
    /// The most variables, numbers, operators and functions in the formula, up to 80 [default: 40]
    #[arg(long, value_name = "N")]
    max_size: Option<usize>,
    #[command(flatten)]
    routing: RoutingOption,
}

impl Evolve {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let outputs = Outputs::prepare(context, &["json"], &self.files)?;
        let scenarios: Vec<Scenario> = self.files.iter().map(|path| context.read(path)).collect::<Result<_, _>>()?;
        let named: Vec<_> = self.files.iter().map(|path| path.display().to_string()).zip(&scenarios).collect();
        let Evolve { by, time_limit, iterations, max_size, routing, .. } = self;
        let caller = context.caller();
        interrupt::stop_search_by(&caller.interrupt);
        let evolution = Evolution { by, time_limit, iterations, max_size, routing: routing.name };
        outputs.deliver_document(&evolution.run(&caller, &named)?)
    }
}
