//! The earliest date for a new order that harms no other.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use lotstream_optimizers::internal::{carried_on, fit_in};
use lotstream_report::internal::{Promise, Terminal, to_json};

use super::audit;
use super::caller::Caller;
use super::document::{Document, Planned};
use super::failure::Failure;
use super::formats::Versioned;
use super::reading;
use crate::{Replan, Report, Scenario, Schedule, Task};

/// A customer is waiting on the telephone.
const DEFAULT_TIME: Duration = Duration::from_millis(1500);

/// Each field is the flag of `lotstream promise` that has its name.
pub struct Inquiry {
    pub name: String,
    pub item: String,
    pub quantity: u32,
    pub time_limit: Option<Duration>,
    pub iterations: Option<u64>,
}

pub struct Answer {
    promise: Promise,
    /// With the new order.
    scenario: Arc<Scenario>,
    schedule: Schedule,
}

impl Inquiry {
    /// `file` names the scenario, whose progress and pins are pending. `replan` must have a previous plan.
    pub fn run(&self, caller: &Caller, file: &Path, pending: Scenario, replan: &Replan) -> Result<Answer, Failure> {
        let with_order = pending.with_new_order(&self.name, &self.item, self.quantity)?;
        let without = reading::carry_on(&*caller.listener, file, pending, replan)?;
        let scenario = with_order.carried_on(replan)?;

        let before = carried_on(&task(caller, &without))
            .ok_or_else(|| no_date("the previous plan can no longer be carried out"))?;
        let mut task = task(caller, &scenario);
        task.budget.interrupt = Arc::clone(&caller.interrupt);
        let time_limit = self.time_limit.or(self.iterations.is_none().then_some(DEFAULT_TIME));
        task.budget.time_limit = time_limit.map(|limit| limit.saturating_sub(caller.began.elapsed()));
        task.budget.iterations = self.iterations;
        let product = scenario.shop.products().iter().position(|product| product.name() == self.name);
        let product = product.expect("the order has just been added");
        let schedule = fit_in(&task, product, &before)
            .ok_or_else(|| no_date("no place was found for the order that harms no other"))?;
        audit::check(&schedule, "promise")?;

        let promise = Promise::new(&scenario, &before, &schedule, product, &self.item, self.quantity);
        Ok(Answer { promise, scenario: Arc::new(scenario), schedule })
    }
}

fn task(caller: &Caller, scenario: &Scenario) -> Task {
    let mut task = Task::new(&scenario.shop);
    task.previous = scenario.previous();
    task.seed = caller.seed;
    task.threads = caller.threads;
    task
}

fn no_date(cause: &str) -> Failure {
    Failure::new(cause, "plan again with `lotstream optimize --previous`, and promise from that plan")
}

impl Answer {
    /// The plan that keeps the date.
    pub fn plan(&self) -> Planned {
        let report = Report::new(self.schedule.clone()).for_scenario(&self.scenario);
        Planned { scenario: Arc::clone(&self.scenario), report }
    }
}

impl Document for Answer {
    fn text(&self, terminal: Terminal) -> String {
        self.promise.page().for_terminal(terminal)
    }

    fn json(&self) -> String {
        to_json(&Versioned::from(self.promise.fields()))
    }
}
