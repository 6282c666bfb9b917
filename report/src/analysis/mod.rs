//! What a planner asks of a schedule: which orders are late, why, and where the machines are full.

mod bands;
mod bottlenecks;
mod explain;
mod hours;
mod lateness;
mod periods;
mod reason;

pub(crate) use bands::Bands;
pub(crate) use bottlenecks::Bottleneck;
pub(crate) use explain::{Explainer, Explanation};
pub(crate) use lateness::{LateOrder, Lateness};
pub(crate) use periods::{Periods, Usage};
pub(crate) use reason::{KINDS, Reason};
