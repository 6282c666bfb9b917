//! Single runs. One may take only microseconds, so a shop keeps its simulator and its last rule for the next.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lotstream::internal::caller::Caller;
use lotstream::internal::failure::Failure;
use lotstream::internal::simulate;
use lotstream::{Registry, Rule, Schedule, Shop, Simulator};
use pyo3::prelude::*;

use crate::errand::{self, Errand};
use crate::error::{guarded, raise};
use crate::rule::PythonRule;

/// No rule takes long over so few operations.
const FEW_OPERATIONS: u64 = 3000;
/// Ctrl-C can wait for a run that takes no longer.
const BRIEF: Duration = Duration::from_millis(100);

struct KnownRule {
    text: String,
    rule: Arc<dyn Rule>,
    is_brief: bool,
}

pub struct Runner {
    split: String,
    routing: String,
    seed: u64,
    is_small: bool,
    simulator: Box<Simulator>,
    last_rule: Option<KnownRule>,
}

impl Runner {
    pub fn new(caller: &Caller, shop: &Shop, split: String, routing: String) -> Result<Runner, Failure> {
        let splits = simulate::splits(shop, simulate::split(&split)?.as_ref())?;
        let router = caller.registry.routing(&routing)?;
        let simulator = Box::new(simulate::simulator(&*caller.listener, shop, &splits, router, caller.seed)?);
        let is_small = simulate::operation_count(shop, &splits) <= FEW_OPERATIONS;
        Ok(Runner { split, routing, seed: caller.seed, is_small, simulator, last_rule: None })
    }

    pub fn is_for(&self, split: &str, routing: &str) -> bool {
        self.split == split && self.routing == routing
    }

    fn simulate(&mut self, rule: &dyn Rule, seed: u64) -> Schedule {
        if seed != self.seed {
            simulate::reseed(&mut self.simulator, seed);
            self.seed = seed;
        }
        self.simulator.simulate(rule).schedule()
    }

    /// Under a rule's name or a formula, without the GIL. A run that may be long gets a thread, so that it
    /// can be interrupted.
    pub fn run_named(
        mut self,
        py: Python<'_>,
        registry: &Registry,
        text: &str,
        seed: u64,
    ) -> PyResult<(Runner, Schedule)> {
        let mut known = match self.last_rule.take().filter(|known| known.text == text) {
            Some(known) => known,
            None => {
                let rule = guarded(|| Ok(registry.rule(text)?)).map_err(|failure| raise(py, failure))?;
                KnownRule { text: text.to_owned(), rule, is_brief: self.is_small }
            }
        };
        let is_brief = known.is_brief;
        let run = move || {
            let began = Instant::now();
            let schedule = self.simulate(&*known.rule, seed);
            known.is_brief = began.elapsed() < BRIEF;
            self.last_rule = Some(known);
            Ok((self, schedule))
        };
        if is_brief {
            py.detach(|| guarded(run)).map_err(|failure| raise(py, failure))
        } else {
            errand::run(py, |_| run())
        }
    }

    /// On the calling thread, and with the GIL, which the function lets go of as any Python code does.
    pub fn run_function(mut self, function: &Bound<'_, PyAny>, seed: u64) -> PyResult<(Runner, Schedule)> {
        let errand = Errand::new();
        let rule = PythonRule::new(function, &errand);
        let schedule = guarded(|| Ok(self.simulate(&rule, seed)));
        errand.conclude(function.py(), schedule).map(|schedule| (self, schedule))
    }
}
