//! The schedule checker. It reads the shop's description rather than the engine's tables of times,
//! and shares no timing code with the simulator, so that a mistake in one shows up in the other.

mod claim;
mod flow;
mod hours;
mod roster;
mod units;

use std::fmt;

pub use claim::{Claim, ClaimedOperation, ClaimedProduct};

use crate::spec::PartSpec;
use crate::{Schedule, Shop, Splits, Time, Turn};
use roster::Roster;

/// The constraint that a schedule breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Breach {
    /// It names a product, part, step or unit that does not exist.
    Unknown,
    /// An operation is missing or listed twice.
    Coverage,
    /// Sublot sizes change, do not add up, or break the part's limits.
    Sublots,
    /// The machine cannot do the step.
    Machine,
    /// A unit does two things at once.
    Overlap,
    /// A setup is missing, needless or of the wrong length.
    Setup,
    /// A run has the wrong length.
    RunTime,
    /// Something starts while its machine is closed, or ends after a gap with no work left.
    Closed,
    /// An operation begins before its product's release.
    Release,
    /// An operation begins before its sublot has arrived from the step before.
    Route,
    /// A subassembly begins before its kit is there.
    Kitting,
    /// A kitting time, a completion, the makespan or the bound does not follow from the operations.
    Figures,
}

impl Breach {
    /// The name in results.
    pub fn name(self) -> &'static str {
        match self {
            Breach::Unknown => "unknown",
            Breach::Coverage => "coverage",
            Breach::Sublots => "sublots",
            Breach::Machine => "machine",
            Breach::Overlap => "overlap",
            Breach::Setup => "setup",
            Breach::RunTime => "run_time",
            Breach::Closed => "closed",
            Breach::Release => "release",
            Breach::Route => "route",
            Breach::Kitting => "kitting",
            Breach::Figures => "figures",
        }
    }
}

/// One way in which a schedule is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The kind.
    pub breach: Breach,
    /// The operation at fault, by its position in the list from 0, if it is one operation.
    pub operation: Option<usize>,
    /// What is wrong, in words.
    pub message: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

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
}

/// Checks a schedule against every constraint of the shop. A machine may idle with work in its
/// queue: that is a habit of dispatch rules, and no constraint.
///
/// # Errors
/// With the first 1000 violations.
pub fn verify(shop: &Shop, claim: &Claim<'_>) -> Result<Plan, Vec<Violation>> {
    fn flatten<'a>(parts: &'a [PartSpec], flat: &mut Vec<&'a PartSpec>) {
        for part in parts {
            flat.push(part);
            flatten(&part.parts, flat);
        }
    }
    let mut parts = Vec::new();
    shop.spec().products.iter().for_each(|product| flatten(&product.parts, &mut parts));
    let mut audit = Audit { shop, claim, parts, violations: Vec::new() };
    // Times mean little until it is known which operation is which.
    let Some(roster) = Roster::take(&mut audit) else { return Err(audit.violations) };
    units::check(&mut audit, &roster);
    let makespan = flow::check(&mut audit, &roster);
    if audit.violations.is_empty() { Ok(roster.into_plan(claim, makespan)) } else { Err(audit.violations) }
}

impl Schedule {
    /// Puts this schedule through the checker.
    ///
    /// # Errors
    /// Only if the simulator or the checker has a bug.
    pub fn verify(&self) -> Result<(), Vec<Violation>> {
        verify(&self.shop, &Claim::from(self)).map(drop)
    }
}

struct Audit<'a> {
    shop: &'a Shop,
    claim: &'a Claim<'a>,
    /// In the order of [`Shop::parts`].
    parts: Vec<&'a PartSpec>,
    violations: Vec<Violation>,
}

impl Audit<'_> {
    const MOST_VIOLATIONS: usize = 1000;

    fn report(&mut self, breach: Breach, message: fmt::Arguments<'_>) {
        if self.violations.len() < Self::MOST_VIOLATIONS {
            self.violations.push(Violation { breach, operation: None, message: message.to_string() });
        }
    }

    fn blame(&mut self, operation: usize, breach: Breach, message: fmt::Arguments<'_>) {
        if self.violations.len() < Self::MOST_VIOLATIONS {
            let message = format!("{} {message}", self.claim.operations[operation]);
            self.violations.push(Violation { breach, operation: Some(operation), message });
        }
    }
}
