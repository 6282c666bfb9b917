//! The tables, tests and charts of a study.

mod charts;
mod differences;
mod files;
mod page;
mod record;
mod results;
mod tables;

pub use record::{Point, RunRecord};
pub use results::StudyReport;
