//! How things are worded, in one place for all outputs.

mod names;
mod numbers;
mod times;
mod width;

pub(crate) use names::{arrival_of, job_label, job_name, job_noun, metric_title, operation_name, unit_name};
pub use numbers::{count, number};
pub(crate) use numbers::{list, percent, rounded, sizes, whole_percent};
pub(crate) use times::{
    date, day, deadline, moment, signed_span, span, span_at_least, spoken_deadline, spoken_moment, unit,
};
pub(crate) use width::{shorten, wrap};
