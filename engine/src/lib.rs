//! The heart of lotstream: the shop model, the simulator, the lower
//! bound and the schedule checker. Programs should depend on `lotstream`, which re-exports what is
//! stable here.
//!
//! Describe a shop, check it, and run it under a rule:
//!
//! ```
//! use lotstream_engine::spec::{MachineSpec, PartSpec, ProductSpec, ShopSpec, StepSpec};
//! use lotstream_engine::{Candidate, Priority, Shop, Simulator, Split, Time};
//!
//! let route = vec![StepSpec::new("lathe", 3, 2), StepSpec::new("mill", 1, Time::from_f64(1.5))];
//! let mut shaft = PartSpec::new("shaft", 4, route);
//! shaft.split = Split::Equal(2);
//! let mut pump = ProductSpec::new("pump", vec![shaft]);
//! pump.assembly = 10.into();
//! let machines = vec![MachineSpec::new("lathe"), MachineSpec::new("mill")];
//! let shop = Shop::new(ShopSpec::new("One pump", machines, vec![pump]))?;
//!
//! let shortest_first = |candidate: &Candidate| Priority::least(candidate.run_time());
//! let schedule = Simulator::new(&shop).simulate(&shortest_first).schedule();
//! assert_eq!(schedule.makespan(), 24.into());
//! assert!(schedule.verify().is_ok());
//! # Ok::<(), lotstream_engine::ShopError>(())
//! ```

mod bound;
mod calendar;
mod chance;
mod changeovers;
mod checks;
mod clock;
mod compile;
mod critical;
mod distribution;
mod metrics;
mod objective;
mod problem;
mod rule;
mod schedule;
mod shop;
mod simulator;
pub mod spec;
mod split;
mod time;
mod verify;

pub use bound::LowerBound;
pub use chance::Chance;
pub use clock::{Clock, Moment, TimeUnit};
pub use critical::{Cause, Link};
pub use distribution::Distribution;
pub use metrics::{Load, Metric};
pub use objective::{Objective, Score, UnknownName};
pub use problem::{Problem, ShopError};
pub use rule::{Priority, Ranking, Routing, Rule};
pub use schedule::{Job, Operation, Schedule};
pub use shop::{Machine, Part, Product, Shop};
pub use simulator::{
    Alternative, Candidate, Decision, Event, Floor, Observer, OperationId, ReplayError, Run, Simulator, Status, Turn,
};
pub use split::{Split, SplitError, Splits};
pub use time::{ParseTimeError, Time};
pub use verify::{Breach, Plan, Violation};

pub(crate) use problem::suggest;

/// For the other crates of lotstream. Anything here may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::bound::grid;
    pub use crate::checks::{MAX_DEPTH, MAX_OPERATIONS};
    pub use crate::problem::{Hop, Place, suggest};
    pub use crate::shop::{Choice, Features, NOT_SET_UP, Step};
    pub use crate::simulator::{JobRow, Lot, NONE, Placement, Sublot};
    pub use crate::verify::{Claim, ClaimedOperation, ClaimedProduct, verify};
}
