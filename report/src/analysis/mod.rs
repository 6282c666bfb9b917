//! What a planner asks of a schedule: which orders are late, why, and where the machines are full.

mod bands;
mod batches;
mod bottlenecks;
mod explain;
mod fixed;
mod hours;
mod lateness;
mod parts;
mod periods;
mod reason;
mod resources;
mod standstills;

pub(crate) use bands::Bands;
pub(crate) use batches::Batches;
pub(crate) use bottlenecks::Bottleneck;
pub(crate) use explain::{Explainer, Explanation};
pub(crate) use fixed::{Fixed, fixed_operations};
pub(crate) use lateness::{LateOrder, Lateness};
pub use parts::part_specs;
pub(crate) use parts::{WholePart, portion_specs, whole_parts};
pub(crate) use periods::{Periods, Usage};
pub(crate) use reason::{KINDS, Kind, Reason};
pub(crate) use resources::{Level, ResourceUse, levels, resource_uses, scarcest_first};
pub(crate) use standstills::{Standstill, standstills};
