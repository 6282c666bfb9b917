//! The JSON result of `run` and `optimize`.

mod floor;
mod planner;
mod read;
mod write;

pub use read::verify_json;
pub(crate) use write::write;
