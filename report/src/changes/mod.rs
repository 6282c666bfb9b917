//! What has changed from one plan to the next, matched by name.

mod json;
mod operations;
mod orders;
mod record;
mod show;

pub use record::Changes;
