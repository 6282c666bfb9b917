//! The schedule checker. It reads the shop's description rather than the engine's tables of times,
//! and shares no timing code with the simulator, so that a mistake in one shows up in the other.
//!
//! Only the initial state of a running shop comes from the checked shop: where each portion stands, and
//! what is on each unit. The checker still counts the pieces against the reports itself.

mod audit;
mod buffers;
pub mod claim;
mod flow;
mod hours;
mod order;
mod resources;
mod roster;
mod running;
mod setups;
mod sublots;
mod units;
mod uptime;
pub mod violation;

use crate::model::chance::Chance;
use crate::model::operation::Turn;
use crate::model::time::Time;
use crate::schedule::record::Schedule;
use crate::shop::splits::Splits;
use crate::shop::tables::Shop;
use audit::Audit;
use claim::Claim;
use roster::Roster;
use violation::Violation;

/// A schedule that passed, reduced to what a replay needs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// Its sublot sizes.
    pub splits: Splits,
    /// Its operations in the order in which they begin, each on its machine and unit.
    pub order: Vec<Turn>,
    /// Its makespan.
    pub makespan: Time,
    /// The replication that it was made in, if its times were drawn.
    #[doc(hidden)]
    pub chance: Option<Chance>,
}

/// Checks a schedule against every constraint of the shop. A machine may idle with work in its
/// queue: that is a habit of dispatch rules, and no constraint.
///
/// # Errors
/// With the first 1000 violations.
pub fn verify(shop: &Shop, claim: &Claim<'_>) -> Result<Plan, Vec<Violation>> {
    let mut audit = Audit::new(shop, claim);
    // Times mean little until it is known which operation is which.
    let Some(roster) = Roster::take(&mut audit) else { return Err(audit.violations) };
    let by_unit = units::sorted(&audit, &roster);
    units::check(&mut audit, &by_unit);
    buffers::check(&mut audit, &roster, &by_unit);
    running::check(&mut audit, &roster, &by_unit);
    let makespan = flow::check(&mut audit, &roster);
    if !audit.violations.is_empty() {
        return Err(audit.violations);
    }
    Ok(Plan { order: order::turns(&audit, &roster, &by_unit), splits: roster.splits, makespan, chance: claim.chance })
}

impl Schedule {
    /// Puts this schedule through the checker.
    ///
    /// # Errors
    /// If it has [broken limits](Self::broken_limits) or ended in a [deadlock](Self::deadlock). Anything
    /// else is a bug in the simulator or the checker.
    pub fn verify(&self) -> Result<(), Vec<Violation>> {
        verify(&self.shop, &Claim::from(self)).map(drop)
    }
}
