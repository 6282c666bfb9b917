//! Rules, splits and saved plans side by side, over replications.

mod contender;
mod json;
mod page;
mod ranking;
mod sheets;

pub use contender::{Contender, Trial};
pub use ranking::Comparison;
