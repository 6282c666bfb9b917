//! Scenario files.
//!
//! The `ron` crate stops at the first mistake, keeps no places and reads numbers as floats. Users
//! are owed every problem at its line and exact times, so the syntax is read here, and a test
//! holds it to the `ron` crate's.

mod document;
mod read;
mod syntax;
mod write;

pub use document::{Document, Fields};
pub(crate) use read::read;
pub use syntax::Value;
pub(crate) use syntax::looks_like;
pub(crate) use write::write;

/// The newest version of the scenario format.
const FORMAT: u32 = 1;
