//! Every failure, a panic too, becomes a `lotstream.Error`.

use std::panic::{AssertUnwindSafe, catch_unwind};

use lotstream::internal::failure::{Complaint, Failure, Fault};
use pyo3::prelude::*;

/// Turns a panic into a failure. Whoever calls this uses nothing again that the work left half done.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let cause = format!("lotstream failed: {}", message.unwrap_or("for no stated reason"));
        Err(Failure::Defect(Complaint::new(&cause, "this is a bug in lotstream: please report it with the scenario")))
    })
}

pub fn raise(py: Python<'_>, failure: Failure) -> PyErr {
    let (kind, complaint) = match failure {
        Failure::Input(complaint) => ("input", complaint),
        Failure::Infeasible(complaint) => ("infeasible", complaint),
        Failure::Defect(complaint) => ("defect", complaint),
        Failure::Interrupted | Failure::Check => {
            ("stopped", Complaint::new("the work was stopped before it had a result", "let it run to its end"))
        }
    };
    let problem = |Fault { file, place, cause, remedy }| (file, place, cause, remedy);
    let problems: Vec<_> = complaint.faults.into_iter().map(problem).collect();
    let module = py.import("lotstream._errors");
    let error = module.and_then(|module| module.call_method1("from_library", (complaint.text, kind, problems)));
    error.map_or_else(|error| error, PyErr::from_value)
}
