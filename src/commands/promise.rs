use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use lotstream_optimizers::internal::{carried_on, fit_in};
use lotstream_report::internal::{Promise as Answer, to_json};

use crate::cli::failure::Failure;
use crate::cli::methods::seconds;
use crate::cli::output::{Outputs, Versioned};
use crate::cli::replanning::Replanning;
use crate::cli::{Context, audit, files, interrupt, terminal};
use crate::{Report, Scenario, Task};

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

/// A customer is waiting on the telephone.
const DEFAULT_TIME: Duration = Duration::from_millis(1500);

impl Promise {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let inputs = self.replanning.inputs([&self.file]);
        let outputs = Outputs::prepare(context, &["json"], &inputs)?;
        self.save_plan.iter().try_for_each(|path| files::check_writable(path, &inputs))?;
        let pending = context.read_pending(&self.file)?;
        let replan = self.replanning.replan(context, &pending)?;
        let with_order = pending.with_new_order(&self.name, &self.item, self.quantity)?;
        let without = context.carry_on(&self.file, pending, &replan)?;
        let scenario = with_order.carried_on(&replan)?;

        let before = carried_on(&task(context, &without))
            .ok_or_else(|| no_date("the previous plan can no longer be carried out"))?;
        let mut task = task(context, &scenario);
        interrupt::stop_search_by(&task.budget.interrupt);
        let time_limit = self.time_limit.or(self.iterations.is_none().then_some(DEFAULT_TIME));
        task.budget.time_limit = time_limit.map(|limit| limit.saturating_sub(context.began.elapsed()));
        task.budget.iterations = self.iterations;
        let product = scenario.shop.products().iter().position(|product| product.name() == self.name);
        let product = product.expect("the order has just been added");
        let schedule = fit_in(&task, product, &before)
            .ok_or_else(|| no_date("no place was found for the order that harms no other"))?;
        audit::check(&schedule, "promise")?;

        let answer = Answer::new(&scenario, &before, &schedule, product, &self.item, self.quantity);
        if let Some(path) = &self.save_plan {
            files::write(path, Report::new(schedule).for_scenario(&scenario).to_json().as_bytes())?;
        }
        let text = || answer.page().for_terminal(terminal::screen());
        outputs.deliver(text, || to_json(&Versioned::from(answer.fields())), |_| Ok(Vec::new()))
    }
}

fn task(context: &Context, scenario: &Scenario) -> Task {
    let mut task = Task::new(&scenario.shop);
    task.previous = scenario.previous();
    task.seed = context.shared.seed;
    task.threads = context.threads();
    task
}

fn no_date(cause: &str) -> Failure {
    Failure::new(cause, "plan again with `lotstream optimize --previous`, and promise from that plan")
}
