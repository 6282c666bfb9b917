//! The JSON result of `run` and `optimize`.

mod floor;
mod planner;
mod read;
mod saved;
mod state;
mod write;

pub use read::verify_json;
pub use saved::{plan_from_json, state_from_json};
pub(crate) use write::write;
