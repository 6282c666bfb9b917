//! From some scenarios to a rule that is invented for them.

use std::sync::Arc;
use std::time::Duration;

use lotstream_report::internal::Terminal;

use super::caller::{Caller, Progress};
use super::compare::default_metric;
use super::document::Document;
use super::failure::Failure;
use super::{rules, simulate};
use crate::{Discovery, Evolve, Generation, Metric, OptimizeError, Scenario, Splits};

/// Each field is the flag of `lotstream evolve` that has its name.
pub struct Evolution {
    pub by: Option<Metric>,
    pub time_limit: Option<Duration>,
    pub iterations: Option<u64>,
    pub max_size: Option<usize>,
    pub routing: String,
}

impl Evolution {
    /// There must be at least one scenario. Each has the name that messages give it.
    pub fn run(&self, caller: &Caller, named: &[(String, &Scenario)]) -> Result<Discovery, Failure> {
        let listener = &*caller.listener;
        let scenarios: Vec<&Scenario> = named.iter().map(|&(_, scenario)| scenario).collect();
        let by = self.by.unwrap_or_else(|| default_metric(listener, &scenarios));
        let mut evolve = Evolve::new(scenarios.iter().map(|scenario| scenario.shop.clone()).collect(), by);
        evolve.rivals =
            rules::with_formulas(&caller.registry, scenarios.iter().flat_map(|scenario| &scenario.formulas))?;
        evolve.routing = Some(caller.registry.routing(&self.routing)?);
        evolve.max_size = self.max_size.unwrap_or(evolve.max_size);
        evolve.seed = caller.seed;
        evolve.threads = caller.threads;
        evolve.budget.iterations = self.iterations;
        evolve.budget.time_limit = self.time_limit.map(|limit| limit.saturating_sub(caller.began.elapsed()));
        evolve.budget.interrupt = Arc::clone(&caller.interrupt);
        for shop in &evolve.shops {
            simulate::overloads(shop, &Splits::given(shop)).iter().for_each(|warning| listener.warn(warning));
        }

        let mut show = |generation: &Generation| listener.progress(Progress::Generation(generation.clone()));
        let evolved = evolve.run_watched(&mut show);
        listener.progress(Progress::Over);
        evolved.map(Discovery::from).map_err(|error| refusal(named, error))
    }
}

fn refusal(named: &[(String, &Scenario)], error: OptimizeError) -> Failure {
    let remedy = match error.setting() {
        "by" => "choose another metric with --by, or a shop in which the order of work changes this one",
        "shops" => "`lotstream run` shows a deadlock's ring",
        _ => return error.into(),
    };
    let names: Vec<&str> = named.iter().map(|(name, _)| name.as_str()).collect();
    Failure::new(format!("{}: {error}", names.join(", ")), remedy)
}

impl Document for Discovery {
    fn text(&self, terminal: Terminal) -> String {
        self.to_text(terminal.columns)
    }

    fn json(&self) -> String {
        self.to_json()
    }
}
