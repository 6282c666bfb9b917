//! A scenario as it stands at its `now`, and the work that can be done on it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use lotstream::internal::caller::Listener;
use lotstream::internal::failure::Failure;
use lotstream::internal::replay::Rehearsal;
use lotstream::internal::rules::{self, RuleChoice};
use lotstream::internal::{infeasible, reading, simulate, writing};
use lotstream::{Format, Registry, Replan, Scenario, Schedule};
use lotstream_report::internal::Comparison;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::arguments::{
    self, CompareArguments, EvolveArguments, File, OptimizeArguments, PromiseArguments, StateArguments,
};
use crate::document::Document;
use crate::errand::{self, Errand, Terms, lock};
use crate::error::guarded;
use crate::plan::{Plan, Simulated};
use crate::rule::Labelled;
use crate::runner::Runner;
use crate::source::Source;

#[pyclass(frozen, module = "lotstream._native")]
pub struct Shop {
    source: Source,
    replan: Replan,
    scenario: Arc<Scenario>,
    /// With the file's own formulas.
    registry: Registry,
    /// That of the last run. It is taken out while in use, so another thread or a rule's own call makes a new one.
    runner: Mutex<Option<Runner>>,
}

type Listing<'a> = Vec<(&'a str, &'a str)>;

fn ranking(comparison: Comparison) -> Result<Document, Failure> {
    if comparison.ranks_nothing() { Err(infeasible::all_deadlock()) } else { Ok(Document::new(Arc::new(comparison))) }
}

/// Where the command delivers a plan and then fails, a function can do only one of the two.
fn warn_of_broken_limits(listener: &dyn Listener, schedule: &Schedule) {
    if let Err(Failure::Infeasible(complaint)) = infeasible::require_limits_kept(schedule) {
        listener.warn(&complaint.text);
    }
}

impl Shop {
    fn choices(&self, py: Python<'_>, rules: &[Labelled], errand: &Arc<Errand>) -> PyResult<Vec<RuleChoice>> {
        rules.iter().map(|rule| rule.choice(py, &self.registry, errand)).collect()
    }

    fn take_runner(&self, py: Python<'_>, split: &str, routing: &str) -> PyResult<Runner> {
        let kept = lock(&self.runner).take();
        if let Some(runner) = kept.filter(|runner| runner.is_for(split, routing)) {
            return Ok(runner);
        }
        let shop = self.scenario.shop.clone();
        let split = split.to_owned();
        let routing = routing.to_owned();
        errand::run(py, move |caller| Runner::new(caller, &shop, split, routing))
    }
}

#[pymethods]
impl Shop {
    #[new]
    fn new(py: Python<'_>, source: &Source, state: StateArguments) -> PyResult<Shop> {
        let source = source.clone();
        errand::run(py, move |caller| {
            let replan = state.read()?.replan(&source.reading, &source.pending)?;
            let pending = Scenario::clone(&source.pending);
            let scenario = reading::carry_on(&*caller.listener, &source.file, pending, &replan)?;
            let registry = rules::with_formulas(&caller.registry, &scenario.formulas)?;
            Ok(Shop { source, replan, scenario: Arc::new(scenario), registry, runner: Mutex::default() })
        })
    }

    #[getter]
    fn name(&self) -> &str {
        self.scenario.shop.name()
    }

    #[getter]
    fn machines(&self) -> Vec<&str> {
        self.scenario.shop.machines().iter().map(|machine| machine.name()).collect()
    }

    #[getter]
    fn products(&self) -> Vec<&str> {
        self.scenario.shop.products().iter().map(|product| product.name()).collect()
    }

    #[getter]
    fn objective(&self) -> String {
        self.scenario.objective().to_string()
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        self.scenario.notes.clone()
    }

    #[getter]
    fn has_previous(&self) -> bool {
        self.scenario.previous().is_some()
    }

    #[getter]
    fn rules(&self) -> Listing<'_> {
        self.registry.rules().collect()
    }

    #[getter]
    fn routings(&self) -> Listing<'_> {
        self.registry.routings().collect()
    }

    fn file(&self, py: Python<'_>, format: String) -> PyResult<Vec<u8>> {
        let scenario = Arc::clone(&self.scenario);
        errand::run(py, move |_| Ok(scenario.write(format.parse::<Format>()?).map_err(Failure::plain)?.bytes))
    }

    fn save(&self, py: Python<'_>, path: PathBuf, expand: bool, inputs: Vec<PathBuf>) -> PyResult<()> {
        let scenario = Arc::clone(&self.scenario);
        errand::run(py, move |caller| {
            let scenario = if expand { Arc::new(Scenario::clone(&scenario).expanded()) } else { scenario };
            let inputs: Vec<&Path> = inputs.iter().map(PathBuf::as_path).collect();
            writing::check(&scenario, &path, &inputs)?;
            let losses = writing::write(&*caller.listener, &scenario, &path, &inputs)?;
            losses.iter().for_each(|loss| caller.listener.warn(loss));
            Ok(())
        })
    }

    fn run(&self, rule: &Bound<'_, PyAny>, label: String, split: &str, routing: &str, seed: u64) -> PyResult<Plan> {
        let py = rule.py();
        let runner = self.take_runner(py, split, routing)?;
        let (runner, schedule) = match rule.cast::<PyString>() {
            Ok(text) => runner.run_named(py, &self.registry, &text.to_string_lossy(), seed)?,
            Err(_) => runner.run_function(rule, seed)?,
        };
        *lock(&self.runner) = Some(runner);
        if schedule.deadlock().is_some() || !schedule.broken_limits().is_empty() {
            let errand = Errand::new();
            let judged = guarded(|| {
                simulate::refuse_deadlock(&schedule, &label)?;
                simulate::warn_of_broken_limits(&*errand, &schedule);
                Ok(())
            });
            errand.conclude(py, judged)?;
        }
        Ok(Simulated { scenario: Arc::clone(&self.scenario), schedule, rule: label, seed }.into())
    }

    /// If an exception ends it, `keep` is first given the best plan so far.
    fn optimize(
        &self,
        py: Python<'_>,
        arguments: OptimizeArguments,
        rule: Option<Labelled>,
        terms: Terms,
        keep: &Bound<'_, PyAny>,
    ) -> PyResult<Plan> {
        let errand = Errand::new();
        let rule = self.choices(py, rule.as_slice(), &errand)?.pop();
        let scenario = Arc::clone(&self.scenario);
        errand.run_keeping(keep, &terms, move |caller| {
            let planned = arguments.read(rule)?.run(caller, &scenario)?;
            warn_of_broken_limits(&*caller.listener, planned.report.schedule());
            Ok(Plan::from(planned))
        })
    }

    /// For all these shops together. `keep` is as for `optimize`.
    #[staticmethod]
    fn evolve(
        shops: Vec<PyRef<'_, Shop>>,
        arguments: EvolveArguments,
        terms: Terms,
        keep: &Bound<'_, PyAny>,
    ) -> PyResult<Document> {
        let named = |shop: &PyRef<'_, Shop>| (shop.source.file.display().to_string(), Arc::clone(&shop.scenario));
        let scenarios: Vec<_> = shops.iter().map(named).collect();
        Errand::new().run_keeping(keep, &terms, move |caller| {
            let named: Vec<_> = scenarios.iter().map(|(name, scenario)| (name.clone(), &**scenario)).collect();
            Ok(Document::new(Arc::new(arguments.read()?.run(caller, &named)?)))
        })
    }

    fn compare(
        &self,
        py: Python<'_>,
        arguments: CompareArguments,
        rules: Vec<Labelled>,
        terms: Terms,
    ) -> PyResult<Document> {
        let errand = Errand::new();
        let rules = self.choices(py, &rules, &errand)?;
        let scenario = Arc::clone(&self.scenario);
        errand.run(py, &terms, move |caller| {
            let contest = arguments.read(rules)?;
            ranking(contest.run(caller, &[contest.field(caller, scenario)?])?)
        })
    }

    fn replay(
        &self,
        result: File,
        now: Option<String>,
        rules: Vec<Labelled>,
        routing: String,
        replications: u32,
        terms: Bound<'_, PyAny>,
    ) -> PyResult<Document> {
        let py = terms.py();
        let errand = Errand::new();
        let rehearsal = Rehearsal { rules: self.choices(py, &rules, &errand)?, routing, replications };
        let source = self.source.clone();
        errand.run(py, &terms.extract()?, move |caller| {
            let verdict = source.verdict(caller, result, arguments::now(now.as_deref())?)?;
            ranking(rehearsal.run(caller, verdict)?)
        })
    }

    /// The answer, and the plan that keeps it.
    fn promise(&self, py: Python<'_>, arguments: PromiseArguments, terms: Terms) -> PyResult<(Document, Plan)> {
        let source = self.source.clone();
        let replan = self.replan.clone();
        // With the notes that it has by now, so that they are not told again.
        let mut pending = Scenario::clone(&source.pending);
        pending.notes.clone_from(&self.scenario.notes);
        Errand::new().run(py, &terms, move |caller| {
            let answer = arguments.read().run(caller, &source.file, pending, &replan)?;
            let plan = Plan::from(answer.plan());
            Ok((Document::new(Arc::new(answer)), plan))
        })
    }
}
