//! What has changed from one plan to the next, matched by name.

mod json;
mod operations;
mod orders;
mod record;
#[cfg(feature = "spreadsheets")]
mod sheets;
mod show;

pub use record::Changes;
