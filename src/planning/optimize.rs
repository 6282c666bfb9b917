//! From a scenario to its best plan, checked and beside what splitting gains.

use std::sync::Arc;
use std::time::Duration;

use clap::ValueEnum;
use lotstream_engine::internal::Feature;
use lotstream_report::internal::Unsplit;

use super::caller::{Caller, Listener, Progress};
use super::document::Planned;
use super::failure::Failure;
use super::methods::{Method, Settings};
use super::rules::{self, RuleChoice};
use super::span::Span;
use super::{audit, infeasible};
use crate::{
    Lots, Objective, Optimizer, Outcome, Report, Sample, Scenario, Schedule, Search, Shop, Splits, Stop, Task, Time,
    UnknownName,
};

/// What to optimize for, and how. Each field is the flag of `lotstream optimize` that has its name.
pub struct Optimization {
    pub method: Method,
    pub lots: Lots,
    /// Each settles the ties of those before it. Without any, the scenario's counts.
    pub objectives: Vec<Objective>,
    pub margin: Option<Span>,
    pub start: Start,
    pub time_limit: Option<Duration>,
    pub iterations: Option<u64>,
    pub evaluations: Option<u64>,
    pub rule: Option<RuleChoice>,
    pub routing: String,
    pub settings: Settings,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Start {
    /// As early as it can
    Early,
    /// As late as it can, with no order made later than its due date less the margin, or than it already is
    Late,
}

impl Start {
    pub fn named(name: &str) -> Result<Start, UnknownName> {
        let name_of = |start| if start == Start::Early { "early" } else { "late" };
        UnknownName::find("start", name, Start::value_variants(), name_of)
    }
}

/// The share of the time that goes to finding how good the plan can be without splitting.
const UNSPLIT_SHARE: f64 = 0.05;
const MANY_OPERATIONS: u64 = 50_000;
/// About what it takes to replay, check and write one.
const TIME_FOR_AN_OPERATION: Duration = Duration::from_micros(10);

/// Says how many orders are on time, but by less than the margin.
fn note_margin(listener: &dyn Listener, schedule: &Schedule, margin: Time) {
    let spare = schedule.jobs().iter().filter_map(|job| Some(job.due? - job.completed));
    let count = spare.filter(|spare| (Time::ZERO..margin).contains(spare)).count();
    if count > 0 {
        let orders = if count == 1 { "order is" } else { "orders are" };
        listener.note(&format!("{count} {orders} on time, but by less than the margin"));
    }
}

/// Says what the optimizer will take for granted.
fn remark(listener: &dyn Listener, task: &Task, has_margin: bool) {
    let needs_due_dates =
        |objective: &Objective| matches!(objective, Objective::Tardiness | Objective::Late | Objective::MaxLateness);
    if (task.then.iter().chain([&task.objective]).any(needs_due_dates) || has_margin) && !task.shop.has_due_dates() {
        listener.warn("no product has a `due` time, so every schedule is on time");
    }
    if task.shop.has_chance() {
        listener
            .note("planning with the planned times: no variation, no breakdowns, and arrivals at their mean interval");
    }
    if task.shop.uses(Feature::DrawnRoutes) {
        listener.note("every arrival is planned on the listed routes, and does not draw its own");
    }
}

fn watched(listener: &dyn Listener, optimizer: &dyn Optimizer, task: &Task) -> Result<Outcome, Failure> {
    let mut show = |sample: &Sample| listener.progress(Progress::Search { objective: task.objective, sample: *sample });
    let outcome = optimizer.optimize_watched(task, &mut show);
    listener.progress(Progress::Over);
    outcome.map_err(|error| infeasible::no_plan(&task.shop, error))
}

impl Optimization {
    /// Finds what is wrong with the settings, which takes no scenario.
    pub fn check(&self) -> Result<(), Failure> {
        self.settings.optimizer(self.method)?;
        self.refuse_idle_flags()
    }

    /// The plan has passed the checker, but for the limits that it admits to breaking.
    pub fn run(&self, caller: &Caller, scenario: &Arc<Scenario>) -> Result<Planned, Failure> {
        self.check()?;
        let listener = &*caller.listener;
        let optimizer = self.settings.optimizer(self.method)?;
        let mut task = self.task(caller, scenario)?;
        remark(listener, &task, self.margin.is_some());
        self.compare_aims(listener, scenario);
        let is_open_ended = self.method == Method::Search && self.iterations.is_none() && self.evaluations.is_none();
        let time_limit = self.time_limit.or(is_open_ended.then_some(Search::DEFAULT_TIME));
        task.budget.stops_early = is_open_ended && self.time_limit.is_none();

        let closing = time_limit.and_then(|limit| self.closing_time(&task, limit));
        let whole = if closing.is_some() { None } else { self.without_splitting(&*optimizer, &task, time_limit)? };
        task.budget.time_limit =
            time_limit.map(|limit| limit.saturating_sub(caller.began.elapsed() + closing.unwrap_or_default()));
        let mut outcome = watched(listener, &*optimizer, &task)?;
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
        note_margin(listener, &outcome.schedule, task.margin);
        audit::check(&outcome.schedule, self.method.name())?;

        let report = Report::from(outcome).for_scenario(scenario).with_aims(&task.then, task.margin);
        let report = report.by_method(self.method.name(), self.lots, task.seed, unsplit);
        Ok(Planned { scenario: Arc::clone(scenario), report })
    }

    fn task(&self, caller: &Caller, scenario: &Scenario) -> Result<Task, Failure> {
        let mut task = Task::new(&scenario.shop);
        task.objective = self.objectives.first().copied().unwrap_or_else(|| scenario.objective());
        task.then = self.objectives.iter().skip(1).copied().collect();
        task.margin =
            self.margin.map_or(Time::ZERO, |margin| margin.in_shop(&*caller.listener, &scenario.shop, "--margin"));
        task.lots = self.lots;
        task.previous = scenario.previous();
        task.seed = caller.seed;
        task.threads = caller.threads;
        task.routing = Some(caller.registry.routing(&self.routing)?);
        if let Some(rule) = &self.rule {
            task.rule = Some(rule.find(&rules::with_formulas(&caller.registry, &scenario.formulas)?)?);
        }
        task.budget.iterations = self.iterations;
        task.budget.evaluations = self.evaluations;
        task.budget.interrupt = Arc::clone(&caller.interrupt);
        Ok(task)
    }

    /// Another aim than yesterday's undoes yesterday's plan, so it should not come about by a forgotten flag.
    fn compare_aims(&self, listener: &dyn Listener, scenario: &Scenario) {
        let Some(previous) = scenario.previous() else { return };
        if let Some(old) = previous.objective.filter(|_| self.objectives.is_empty()) {
            match scenario.stated_objective() {
                Some(own) if own != old => listener.warn(&format!(
                    "the previous plan's objective was {old}, but the scenario's is {own}, so much may move; \
                     --objective {old} keeps to the old one"
                )),
                None if old != scenario.default_objective() => {
                    listener
                        .note(&format!("the objective is {old}, as in the previous plan; --objective sets another"));
                }
                _ => {}
            }
        }
        if previous.has_further_aims && self.objectives.len() < 2 && self.margin.is_none() {
            listener
                .note("the previous plan had a margin or further objectives, which count only if they are given again");
        }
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

    fn splits_anything(&self, shop: &Shop) -> bool {
        match self.lots {
            Lots::None => false,
            Lots::Given => Splits::given(shop) != Splits::whole(shop),
            _ => shop.parts().iter().any(|part| part.most_sublots() > 1),
        }
    }

    /// For a shop so large that one plan on whole lots would overrun its share: the time to keep back instead,
    /// for checking and writing a plan that splitting has made larger still.
    fn closing_time(&self, task: &Task, limit: Duration) -> Option<Duration> {
        let operations = task.shop.operation_count(Splits::whole(&task.shop).iter().map(<[u32]>::len));
        let one_plan = TIME_FOR_AN_OPERATION.mul_f64(operations as f64);
        let is_too_large = operations > MANY_OPERATIONS && one_plan > limit.mul_f64(UNSPLIT_SHARE);
        (is_too_large && self.splits_anything(&task.shop)).then(|| one_plan.min(limit / 5))
    }

    /// The same method on whole lots, briefly, if there is any splitting to compare it with.
    fn without_splitting(
        &self,
        optimizer: &dyn Optimizer,
        task: &Task,
        time_limit: Option<Duration>,
    ) -> Result<Option<Outcome>, Failure> {
        // A plan on whole lots would undo the previous one.
        if !self.splits_anything(&task.shop) || task.previous.is_some() {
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
