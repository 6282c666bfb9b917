//! A scenario at a later moment: its `now`, the reports from the floor, and the plan that it goes on from.
//!
//! The order matters. `now` comes first, then the reports, which say whose stock is used. Only then are the
//! orders expanded, the rest of the progress taken from the previous plan, and the pins judged.

mod carry;
#[cfg(feature = "spreadsheets")]
mod lists;
mod new_order;
mod options;
mod rows;
mod supplies;
mod tally;
mod words;

pub use options::Replan;
