use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clap::Args;
use lotstream_report::internal::number;

use crate::cli::failure::Failure;
use crate::cli::input::RoutingOption;
pub(crate) use crate::cli::methods::seconds;
use crate::cli::methods::{Method, Settings};
use crate::cli::output::{Outputs, SCHEDULE_SUFFIXES};
use crate::cli::{Context, terminal};
use crate::{Lots, Objective, Optimizer, Outcome, Report, Sample, Search, Splits, Task};

/// Find the best splits, order and machines
///
/// Ctrl-C stops it and gives the best so far.
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
-o writes .html, .svg, .json, .csv, .tsv, .xlsx, .snap, and .ron (the scenario with the splits found).

Examples:
  lotstream optimize shop.xlsx -o plan.html
  lotstream optimize shop.ron --objective tardiness --time-limit 2 -o plan.xlsx
  lotstream optimize shop.ron --iterations 20000 -o best.ron -o result.json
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
    /// What to minimize: makespan, tardiness, late or flow-time
    #[arg(long, default_value_t = Objective::default())]
    objective: Objective,
    /// Stop after this long [default for search: 10]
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
}

/// The share of the time that goes to finding how good the plan can be without splitting.
const UNSPLIT_SHARE: f64 = 0.05;

/// The first Ctrl-C asks for the best so far, and the second gives up on that.
fn stop_on_interrupt(flag: Arc<AtomicBool>) {
    const KILLED_BY_SIGINT: i32 = 130;
    let handler = move || {
        if flag.swap(true, Ordering::Relaxed) {
            std::process::exit(KILLED_BY_SIGINT);
        }
    };
    if let Err(error) = ctrlc::set_handler(handler) {
        terminal::warn(&format!("Ctrl-C will not keep the best so far: {error}"));
    }
}

impl Optimize {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let optimizer = self.settings.optimizer(self.method)?;
        self.refuse_idle_flags()?;
        let outputs = Outputs::prepare(context, SCHEDULE_SUFFIXES, &[&self.file])?;
        let scenario = context.read(&self.file)?;
        let shop = &scenario.shop;
        if matches!(self.objective, Objective::Tardiness | Objective::Late) && !shop.has_due_dates() {
            terminal::warn("no product has a `due` time, so every schedule is on time");
        }

        let mut task = Task::new(shop);
        task.objective = self.objective;
        task.lots = self.lots;
        task.seed = context.shared.seed;
        task.threads = context.threads();
        task.routing = Some(self.routing.find(context)?);
        task.rule = self
            .rule
            .as_deref()
            .map(|rule| Ok::<_, Failure>(context.rules_with(&scenario.formulas)?.rule(rule)?))
            .transpose()?;
        task.budget.iterations = self.iterations;
        task.budget.evaluations = self.evaluations;
        stop_on_interrupt(Arc::clone(&task.budget.interrupt));
        if shop.has_chance() {
            terminal::note(
                "planning with the planned times: no variation, no breakdowns, and arrivals at their mean interval",
            );
        }
        let is_open_ended = self.method == Method::Search && self.iterations.is_none() && self.evaluations.is_none();
        let time_limit = self.time_limit.or(is_open_ended.then_some(Search::DEFAULT_TIME));

        let unsplit = self.without_splitting(&*optimizer, &task, time_limit)?;
        task.budget.time_limit = time_limit.map(|limit| limit.saturating_sub(context.began.elapsed()));
        let bar = terminal::progress(1000, false);
        let mut outcome = optimizer.optimize_watched(&task, &mut |sample: &Sample| {
            bar.set_position((sample.spent * 1000.0) as u64);
            bar.set_message(format!("{} {}", self.objective, number(sample.best, 2)));
        })?;
        drop(bar);
        let unsplit_score = unsplit.as_ref().map(|unsplit| unsplit.score);
        // The GAs report what they found themselves, as they are there to be compared.
        if let Some(better) = unsplit.filter(|unsplit| {
            self.method == Method::Search && self.lots != Lots::Given && unsplit.score < outcome.score
        }) {
            outcome.schedule = better.schedule;
            outcome.score = better.score;
            outcome.curve.last_mut().into_iter().for_each(|last| last.best = better.score.value());
        }
        outputs.deliver_schedule(
            &scenario,
            &Report::from(outcome).by_method(self.method.name(), self.lots, task.seed, unsplit_score),
        )
    }

    /// The same method on whole lots, briefly, if there is any splitting to compare it with.
    fn without_splitting(
        &self,
        optimizer: &dyn Optimizer,
        task: &Task,
        time_limit: Option<Duration>,
    ) -> Result<Option<Outcome>, Failure> {
        let splits_anything = match self.lots {
            Lots::None => false,
            Lots::Given => Splits::given(&task.shop) != Splits::whole(&task.shop),
            _ => task.shop.parts().iter().any(|part| part.most_sublots() > 1),
        };
        let mut whole = task.clone();
        whole.lots = Lots::None;
        whole.budget.time_limit = time_limit.map(|limit| limit.mul_f64(UNSPLIT_SHARE));
        if self.method == Method::Search {
            for count in [&mut whole.budget.iterations, &mut whole.budget.evaluations].into_iter().flatten() {
                *count /= 10;
            }
        }
        Ok(splits_anything.then(|| optimizer.optimize(&whole)).transpose()?)
    }

    /// A flag that would change nothing is more likely a mistake than a wish.
    fn refuse_idle_flags(&self) -> Result<(), Failure> {
        let (cause, remedy) = match self.method {
            Method::Search if self.settings != Settings::default() => {
                ("search has no population or rates to set", "add --method hybrid, bilevel or integrated")
            }
            Method::Bilevel | Method::Integrated if self.rule.is_some() => {
                ("this method uses no dispatch rule", "leave out --rule, or use --method hybrid")
            }
            _ => return Ok(()),
        };
        Err(Failure::new(cause, remedy))
    }
}
