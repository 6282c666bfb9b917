use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use lotstream_report::internal::{Unsplit, number};

use crate::cli::failure::Failure;
use crate::cli::input::{RoutingOption, operation_count};
use crate::cli::methods::{Method, Settings, seconds};
use crate::cli::output::{Outputs, SCHEDULE_SUFFIXES};
use crate::cli::replanning::Replanning;
use crate::cli::span::{Span, span};
use crate::cli::{Context, audit, infeasible, interrupt, terminal};
use crate::{
    Lots, Objective, Optimizer, Outcome, Report, Sample, Scenario, Schedule, Search, Splits, Stop, Task, Time,
};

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
    /// settles the ties of those before it [default: the file's `objective`; else tardiness in format 2 if anything
    /// has a due date; else makespan]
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

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Start {
    /// As early as it can
    Early,
    /// As late as it can, with no order made later than its due date less the margin, or than it already is
    Late,
}

/// The share of the time that goes to finding how good the plan can be without splitting.
const UNSPLIT_SHARE: f64 = 0.05;

/// Says how many orders are on time, but by less than the margin.
fn note_margin(schedule: &Schedule, margin: Time) {
    let spare = schedule.jobs().iter().filter_map(|job| Some(job.due? - job.completed));
    let count = spare.filter(|spare| (Time::ZERO..margin).contains(spare)).count();
    if count > 0 {
        let orders = if count == 1 { "order is" } else { "orders are" };
        terminal::note(&format!("{count} {orders} on time, but by less than the margin"));
    }
}

impl Optimize {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let optimizer = self.settings.optimizer(self.method)?;
        self.refuse_idle_flags()?;
        let outputs = Outputs::prepare(context, SCHEDULE_SUFFIXES, &self.replanning.inputs([&self.file]))?;
        let scenario = self.replanning.read(context, &self.file)?;
        let shop = &scenario.shop;
        let coarsest = if self.lots == Lots::Given { Splits::given(shop) } else { Splits::whole(shop) };
        outputs.check_rows(operation_count(shop, &coarsest), "operations")?;

        let mut task = self.task(context, &scenario)?;
        let needs_due_dates = |objective: &Objective| {
            matches!(objective, Objective::Tardiness | Objective::Late | Objective::MaxLateness)
        };
        if (task.then.iter().chain([&task.objective]).any(needs_due_dates) || self.margin.is_some())
            && !shop.has_due_dates()
        {
            terminal::warn("no product has a `due` time, so every schedule is on time");
        }
        interrupt::stop_search_by(&task.budget.interrupt);
        if shop.has_chance() {
            terminal::note(
                "planning with the planned times: no variation, no breakdowns, and arrivals at their mean interval",
            );
        }
        let is_open_ended = self.method == Method::Search && self.iterations.is_none() && self.evaluations.is_none();
        let time_limit = self.time_limit.or(is_open_ended.then_some(Search::DEFAULT_TIME));
        task.budget.stops_early = is_open_ended && self.time_limit.is_none();

        let whole = self.without_splitting(&*optimizer, &task, time_limit)?;
        task.budget.time_limit = time_limit.map(|limit| limit.saturating_sub(context.began.elapsed()));
        let mut outcome = Self::with_progress(&*optimizer, &task)?;
        let mut unsplit = whole.as_ref().map(|whole| Unsplit::new(whole, self.had_equal_effort(whole, &outcome)));
        if let Some(whole) = whole {
            self.keep_better(&task, &mut outcome, whole);
        }
        if self.start == Start::Late {
            let value = outcome.score.value();
            outcome.start_late(task.margin);
            // What waiting has added is no loss from splitting.
            unsplit = unsplit.filter(|_| outcome.score.value() == value);
        }
        note_margin(&outcome.schedule, task.margin);
        audit::check(&outcome.schedule, self.method.name())?;

        let report =
            Report::from(outcome).for_scenario(&scenario).by_method(self.method.name(), self.lots, task.seed, unsplit);
        outputs.deliver_schedule(&scenario, &report)?;
        infeasible::require_limits_kept(report.schedule())
    }

    fn task(&self, context: &Context, scenario: &Scenario) -> Result<Task, Failure> {
        let mut task = Task::new(&scenario.shop);
        task.objective = self.objective.first().copied().unwrap_or_else(|| scenario.objective());
        task.then = self.objective.iter().skip(1).copied().collect();
        task.margin = self.margin.map_or(Time::ZERO, |margin| margin.in_shop(&scenario.shop, "--margin"));
        task.lots = self.lots;
        task.previous = scenario.previous();
        task.seed = context.shared.seed;
        task.threads = context.threads();
        task.routing = Some(self.routing.find(context)?);
        if let Some(rule) = &self.rule {
            task.rule = Some(context.rules_with(&scenario.formulas)?.rule(rule)?);
        }
        task.budget.iterations = self.iterations;
        task.budget.evaluations = self.evaluations;
        Ok(task)
    }

    fn with_progress(optimizer: &dyn Optimizer, task: &Task) -> Result<Outcome, Failure> {
        let bar = terminal::progress(1000, false);
        let mut show = |sample: &Sample| {
            bar.set_position((sample.spent * 1000.0) as u64);
            bar.set_message(format!("{} {}", task.objective, number(sample.best, 2)));
        };
        optimizer.optimize_watched(task, &mut show).map_err(|error| infeasible::no_plan(&task.shop, error))
    }

    /// A GA gets all its generations on whole lots too, so the two runs compare unless the clock or a signal ended one.
    fn had_equal_effort(&self, whole: &Outcome, split: &Outcome) -> bool {
        let ran_its_course = |outcome: &Outcome| matches!(outcome.stop, Stop::Finished | Stop::Optimal);
        self.method != Method::Search && ran_its_course(whole) && ran_its_course(split)
    }

    /// Takes the plan on whole lots if it is better. The GAs report what they found themselves, as they
    /// are there to be compared.
    fn keep_better(&self, task: &Task, outcome: &mut Outcome, whole: Outcome) {
        // A score breaks ties by setups, where further objectives and a margin should.
        let is_tie = whole.score.faults() == outcome.score.faults() && whole.score.exact() == outcome.score.exact();
        let has_further_aims = !task.then.is_empty() || task.margin > Time::ZERO;
        let is_better = whole.score < outcome.score && !(is_tie && has_further_aims);
        if self.method == Method::Search && self.lots != Lots::Given && is_better {
            outcome.schedule = whole.schedule;
            outcome.score = whole.score;
            if let Some(last) = outcome.curve.last_mut() {
                last.best = whole.score.value();
            }
        }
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
        // A plan on whole lots would undo the previous one.
        if !splits_anything || task.previous.is_some() {
            return Ok(None);
        }
        let mut whole = task.clone();
        whole.lots = Lots::None;
        whole.budget.time_limit = time_limit.map(|limit| limit.mul_f64(UNSPLIT_SHARE));
        if self.method == Method::Search {
            for count in [&mut whole.budget.iterations, &mut whole.budget.evaluations].into_iter().flatten() {
                *count /= 10;
            }
        }
        let outcome = match optimizer.optimize(&whole) {
            Err(error) if error.is_infeasible() => return Ok(None),
            result => result?,
        };
        audit::check(&outcome.schedule, self.method.name())?;
        Ok(Some(outcome))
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
