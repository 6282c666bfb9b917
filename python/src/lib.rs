//! `lotstream._native`, the compiled part of the Python module.
//!
//! It only converts values and waits for the library. The classes that users see, with their documentation and
//! the checks of their arguments, are in `python/lotstream`, and `_native.pyi` there lists what is here.

mod arguments;
mod candidate;
mod document;
mod errand;
mod error;
mod plan;
mod rule;
mod runner;
mod shop;
mod source;
mod tables;

use std::ffi::OsString;
use std::panic::catch_unwind;

use lotstream::internal::{run_command, silence_workbook_panics};
use lotstream::{Formula, Registry};
use pyo3::prelude::*;

/// Runs the `lotstream` command, and returns its exit code. It takes charge of the process's signals.
#[pyfunction]
fn command_line(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    /// As that of any Rust program.
    const PANICKED: u8 = 101;
    py.detach(|| catch_unwind(|| run_command(Registry::new(), arguments)).unwrap_or(PANICKED))
}

/// The name and meaning of each variable of a formula.
#[pyfunction]
fn variables() -> Vec<(&'static str, &'static str)> {
    Formula::variables().collect()
}

#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    silence_workbook_panics();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(command_line, module)?)?;
    module.add_function(wrap_pyfunction!(variables, module)?)?;
    module.add_class::<candidate::Candidate>()?;
    module.add_class::<document::Document>()?;
    module.add_class::<plan::Plan>()?;
    module.add_class::<shop::Shop>()?;
    module.add_class::<source::Source>()
}
