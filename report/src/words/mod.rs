//! How things are worded, in one place for all outputs.

mod floor;
mod names;
mod numbers;
mod times;
mod width;

pub use floor::limit_sentence;
pub(crate) use floor::{awaited_resource, held_resources, idle_phrase, limit_name, limit_phrase, load_members};
pub(crate) use names::{arrival_of, job_label, job_name, job_noun, metric_title, operation_name, pool_name, unit_name};
pub(crate) use numbers::round_step;
pub use numbers::{count, number};
pub(crate) use numbers::{list, percent, rounded, sizes, whole_percent};
pub(crate) use times::{
    date, day, deadline, moment, signed_span, span, span_at_least, spoken_deadline, spoken_moment, unit,
};
pub(crate) use width::{shorten, wrap};
