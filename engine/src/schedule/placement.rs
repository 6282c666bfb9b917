//! The record of one operation: when it ran, and why no earlier.
//!
//! Only the simulator writes it. The critical path and the search read it, and so they
//! follow a new constraint without knowing of it.

use crate::model::ids::{PlacementId, StepId, SublotId, UnitId};
use crate::model::operation::Manner;
use crate::model::time::Time;

/// One operation as it was placed.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// Whose it is.
    pub sublot: SublotId,
    /// Which step.
    pub step: StepId,
    /// Where it ran.
    pub unit: UnitId,
    /// The position of that unit's machine among the step's choices.
    pub choice: u16,
    /// What its turn said besides its place.
    pub manner: Manner,
    /// Whether it shares the load of the operation before it on its unit, which has the setup.
    pub joined: bool,
    /// Which of its sublot and its unit came last.
    pub holdup: Holdup,
    /// The operation before it on its unit.
    pub unit_before: Option<PlacementId>,
    /// Its sublot's previous step, or the operation that completed its kit.
    pub route_before: Option<PlacementId>,
    /// When its sublot reached the machine.
    pub arrived: Time,
    /// When its setup begins.
    pub setup_start: Time,
    /// When its run begins.
    pub start: Time,
    /// When its run ends.
    pub end: Time,
    /// When its unit is free for the next operation.
    pub freed: Time,
    /// The working time of its setup.
    pub setup: Time,
    /// The working time of its run.
    pub run: Time,
}

impl Placement {
    /// The operation that it waited for, if it was one.
    #[inline]
    pub fn held_by(&self) -> Option<PlacementId> {
        match self.holdup {
            Holdup::Sublot => self.route_before,
            Holdup::Unit => self.unit_before,
        }
    }

    /// One of which only the beginning is known.
    pub(crate) fn begun(sublot: SublotId, step: StepId, unit: UnitId, choice: u16, time: Time) -> Placement {
        Placement {
            sublot,
            step,
            unit,
            choice,
            manner: Manner::default(),
            joined: false,
            holdup: Holdup::Sublot,
            unit_before: None,
            route_before: None,
            arrived: time,
            setup_start: time,
            start: time,
            end: time,
            freed: time,
            setup: Time::ZERO,
            run: Time::ZERO,
        }
    }
}

/// Which of its sublot and its unit an operation had to wait for. After that its machine may have been
/// closed, or it may have had a [`Wait`](crate::Wait).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holdup {
    /// Its own sublot: the step before, its kit, or its release.
    Sublot,
    /// Its unit, which another operation held.
    Unit,
}
