use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use crate::cli::output::Outputs;
use crate::cli::replanning::Replanning;
use crate::cli::{Context, files, interrupt};
use crate::planning::document::Document;
use crate::planning::failure::Failure;
use crate::planning::methods::seconds;
use crate::planning::promise::Inquiry;

/// Find the earliest date for a new order that harms no other
///
/// No other order becomes late, or later than it already is. They keep their stock.
#[derive(Args)]
#[command(
    mut_arg("previous", |previous| previous.required(true)),
    after_help = "\
-o writes .json.

Examples:
  lotstream optimize scenarios/cylinder-plant --iterations 2000 -o plan.json
  lotstream promise scenarios/cylinder-plant --previous plan.json --item CYL-63-200 --quantity 10"
)]
pub(crate) struct Promise {
    /// The scenario, without the new order
    file: PathBuf,
    /// An item, or else a product or part (also as PRODUCT/PART) to make once more
    #[arg(long, value_name = "NAME")]
    item: String,
    /// How many pieces
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    quantity: u32,
    /// The new order's name
    #[arg(long, default_value = "new order")]
    name: String,
    /// Write the plan that keeps the date as a JSON result, to go on from once the order is in the scenario
    #[arg(long, value_name = "FILE")]
    save_plan: Option<PathBuf>,
    /// Stop after this long [default: 1.5]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Stop after so many moves of the search, which gives the same date every time
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    #[command(flatten)]
    replanning: Replanning,
}

impl Promise {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let inputs = self.replanning.inputs([&self.file]);
        let outputs = Outputs::prepare(context, &["json"], &inputs)?;
        self.save_plan.iter().try_for_each(|path| files::check_writable(path, &inputs))?;
        let pending = context.read_pending(&self.file)?;
        let replan = self.replanning.replan(context, &pending)?;
        let inquiry = Inquiry {
            name: self.name,
            item: self.item,
            quantity: self.quantity,
            time_limit: self.time_limit,
            iterations: self.iterations,
        };
        let caller = context.caller();
        interrupt::stop_search_by(&caller.interrupt);
        let answer = inquiry.run(&caller, &self.file, pending, &replan)?;
        if let Some(path) = &self.save_plan {
            files::write(path, answer.plan().json().as_bytes())?;
        }
        outputs.deliver_document(&answer)
    }
}
