//! One file for each constraint, with its data, the checks on what an author writes of it, and its timing.
//!
//! These files know the model's words and nothing of the shop's tables or the simulator, which call them.

pub mod breakdowns;
pub mod calendar;
pub mod setups;
pub mod transfer;
