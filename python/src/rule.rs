//! A Python function as a dispatch rule.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use lotstream::internal::failure::Failure;
use lotstream::internal::rules::RuleChoice;
use lotstream::{Priority, Registry, Rule};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

use crate::candidate::Candidate;
use crate::errand::Errand;
use crate::error::{guarded, raise};

/// As many as a `Priority` holds.
const MOST_KEYS: usize = 8;
/// So many calls take about as long as Python lets one thread keep the GIL.
const CALLS_IN_A_TURN: u32 = 1 << 14;

pub struct PythonRule {
    function: Py<PyAny>,
    errand: Arc<Errand>,
    calls: AtomicU32,
}

impl PythonRule {
    pub fn new(function: &Bound<'_, PyAny>, errand: &Arc<Errand>) -> PythonRule {
        errand.expect_python_rule();
        PythonRule { function: function.clone().unbind(), errand: Arc::clone(errand), calls: AtomicU32::new(1) }
    }

    fn ask(&self, py: Python<'_>, candidate: Candidate) -> PyResult<Priority> {
        // A function that is written in C never gives other threads a turn, nor looks for Ctrl-C.
        if self.calls.fetch_add(1, Ordering::Relaxed).is_multiple_of(CALLS_IN_A_TURN) {
            py.detach(|| ());
        }
        py.check_signals()?;
        let answer = self.function.bind(py).call1((candidate,))?;
        priority(&answer).ok_or_else(|| {
            let shown = answer.repr().map(|text| text.to_string_lossy().chars().take(60).collect::<String>());
            let cause = format!("the rule returned {}, which is no priority", shown.unwrap_or_default());
            let remedy = format!("return a number, or a tuple of 1 to {MOST_KEYS} numbers; the lowest goes first");
            raise(py, Failure::new(cause, remedy))
        })
    }
}

fn priority(answer: &Bound<'_, PyAny>) -> Option<Priority> {
    let key = |value: &Bound<'_, PyAny>| value.extract::<f64>().ok().map(Priority::least);
    match answer.cast::<PyTuple>() {
        Ok(keys) if keys.len() > MOST_KEYS => None,
        Ok(keys) => keys.iter().map(|value| key(&value)).reduce(|before, next| Some(before?.then(next?)))?,
        Err(_) => key(answer),
    }
}

impl Rule for PythonRule {
    /// A rule cannot return an error, so after an exception it unwinds the work up to `guarded`. Unlike a panic,
    /// that prints nothing. The errand keeps the exception.
    fn priority(&self, candidate: &lotstream::Candidate<'_>) -> Priority {
        let ask = |py: Python<'_>| self.ask(py, candidate.into()).map_err(|error| self.errand.fail(error)).ok();
        let priority = if self.errand.is_given_up() { None } else { Python::try_attach(ask).flatten() };
        priority.unwrap_or_else(|| resume_unwind(Box::new("a Python rule was given up")))
    }
}

/// What results call a rule, and its name, its formula or a function.
#[derive(FromPyObject)]
pub struct Labelled(String, Py<PyAny>);

impl Labelled {
    pub fn choice(&self, py: Python<'_>, registry: &Registry, errand: &Arc<Errand>) -> PyResult<RuleChoice> {
        let Labelled(label, rule) = self;
        let rule = rule.bind(py);
        let given: Arc<dyn Rule> = match rule.cast::<PyString>() {
            Ok(text) => {
                let text = text.to_string_lossy();
                guarded(|| Ok(registry.rule(&text)?)).map_err(|failure| raise(py, failure))?
            }
            Err(_) => Arc::new(PythonRule::new(rule, errand)),
        };
        Ok(RuleChoice { name: label.clone(), given: Some(given) })
    }
}
