//! How things are worded, in one place for all outputs.

mod names;
mod numbers;
mod width;

pub(crate) use names::{arrival_of, job_label, job_name, metric_title, operation_name, unit_name};
pub use numbers::{count, number};
pub(crate) use numbers::{moment, percent, rounded, sizes, unit};
pub(crate) use width::{shorten, wrap};
