//! The tables, tests and charts of a study.

mod charts;
mod differences;
mod files;
mod page;
mod record;
mod relative;
mod results;
mod tables;
mod trends;

pub use record::{Point, RunRecord};
pub use results::{StudyReport, SweptField, SweptValue, WarmUp};
