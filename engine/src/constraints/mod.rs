//! One file for each constraint, with its data, the checks on what an author writes of it, and its timing.
//!
//! These files know the model's words and nothing of the shop's tables or the simulator, which call them.

pub mod batches;
pub mod breakdowns;
pub mod buffers;
pub mod calendar;
pub mod drawn_routes;
pub mod pins;
pub mod progress;
pub mod resources;
pub mod setups;
pub mod transfer;
pub mod unbroken;
pub mod waits;
