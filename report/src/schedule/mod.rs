//! What is said and written about one schedule.

mod account;
pub(crate) mod deadlock;
pub(crate) mod due_dates;
pub(crate) mod findings;
pub(crate) mod floor;
#[cfg(feature = "spreadsheets")]
mod floor_sheets;
pub(crate) mod gain;
pub(crate) mod limits;
pub(crate) mod measure;
#[cfg(feature = "spreadsheets")]
mod planner_sheets;
#[cfg(feature = "spreadsheets")]
pub(crate) mod sheets;
pub(crate) mod snapshot;
pub(crate) mod supplies;
pub(crate) mod tables;
pub(crate) mod text;

pub(crate) use account::{Account, Optimization};
