//! What comes of a run: the record of each operation, the schedule, and what can be read from it.

pub mod critical;
pub mod extras;
pub mod loads;
pub mod metrics;
pub mod placement;
pub mod record;
