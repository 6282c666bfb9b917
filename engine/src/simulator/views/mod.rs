//! What plugins are, and what they may see: read-only views of the running shop, in planned times.

pub mod alternative;
pub mod candidate;
pub mod observer;
pub mod priority;
pub mod rule;
