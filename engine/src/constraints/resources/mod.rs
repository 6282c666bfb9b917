//! Resources: pools of operators, tools or fixtures that operations hold besides their unit.
//!
//! An operation begins when all that it needs first is free and on shift. Work advances only while
//! the machine and all that it holds are open, and keeps what it holds while it pauses.

mod checks;
mod needs;
mod pools;

pub use checks::{check_needs, check_resources};
pub use needs::{Need, Needs, NeedsIndex, Phase, Resource};
pub use pools::{Grant, Pools, Refusal};
