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
mod checked;
mod constraints;
mod model;
mod replan;
mod schedule;
mod shop;
mod simulator;
mod verify;

pub use bound::LowerBound;
pub use constraints::resources::Resource;
pub use model::chance::Chance;
pub use model::clock::{Clock, Moment, TimeUnit};
pub use model::distribution::Distribution;
pub use model::objective::{Objective, Score};
pub use model::operation::{OperationId, Turn};
pub use model::problem::{Problem, ShopError, UnknownName};
pub use model::spec;
pub use model::split::{Split, SplitError};
pub use model::time::{ParseTimeError, Time};
pub use replan::Replanned;
pub use replan::saved::SavedPlan;
pub use schedule::critical::{Cause, Link};
pub use schedule::extras::{Booking, BrokenLimit, Deadlock, Wait, WaitReason};
pub use schedule::loads::{Batch, Load, ResourceLoad};
pub use schedule::metrics::{Metric, Metrics};
pub use schedule::record::{Job, Operation, Schedule};
pub use shop::machine::Machine;
pub use shop::part::Part;
pub use shop::product::Product;
pub use shop::splits::Splits;
pub use shop::tables::Shop;
pub use simulator::Simulator;
pub use simulator::meter::Meter;
pub use simulator::replay::ReplayError;
pub use simulator::run::Run;
pub use simulator::views::alternative::Alternative;
pub use simulator::views::candidate::Candidate;
pub use simulator::views::observer::{Decision, Event, Floor, Observer, Status};
pub use simulator::views::priority::Priority;
pub use simulator::views::rule::{Bounds, Measures, Ranking, Routing, Rule};
pub use verify::Plan;
pub use verify::violation::{Breach, Violation};

/// For the other crates of lotstream. Anything here may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::bound::grid::grid;
    pub use crate::constraints::resources::{Need as ResourceNeed, Needs};
    pub use crate::constraints::setups::SetupClass;
    pub use crate::model::amount::Amount;
    pub use crate::model::ids::*;
    pub use crate::model::objective::{Aim, Standards};
    pub use crate::model::operation::{Joining, Manner};
    pub use crate::model::problem::{Hop, Place, note_on, suggest};
    pub use crate::model::split::even_sizes;
    pub use crate::replan::lineage::{Heritage, Lineage};
    pub use crate::replan::saved::{SavedOperation, SavedProduct, SavedSupply};
    pub use crate::schedule::placement::{Holdup, Placement};
    pub use crate::shop::checks::{MAX_DEPTH, MAX_OPERATIONS};
    pub use crate::shop::features::{Feature, Features};
    pub use crate::shop::step::{Binding, Choice, Commitment, Step, Terms};
    pub use crate::shop::tables::Tables;
    pub use crate::simulator::can_be_bounded;
    pub use crate::simulator::rows::{JobRow, Kit, Lot, Need, Sublot};
    pub use crate::simulator::state::Layout;
    pub use crate::verify::claim::{Claim, ClaimedOperation, ClaimedProduct};
    pub use crate::verify::verify;
}
