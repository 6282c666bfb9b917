//! A step of a checked shop.

use crate::constraints::setups::SetupClass;
use crate::constraints::transfer::Transfer;
use crate::model::ids::{ChoiceId, Ids, MachineId, NeedsId, PartId, PinId, StepId, UnitId, VariationId};
use crate::model::time::Time;

/// What the hot loops read of a step, in one cache line. A constraint that few steps have keeps a
/// table of its own instead.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The first choice's, repeated to save a lookup.
    pub machine: MachineId,
    /// Whom it shares its setup with.
    pub class: SetupClass,
    /// The first choice's.
    pub setup: Time,
    /// The first choice's.
    pub per_unit: Time,
    /// Run time that every sublot pays.
    pub per_sublot: Time,
    /// The way to the next step, or to the kit.
    pub transfer: Transfer,
    /// On the fastest choice, which is how work left is counted.
    pub least_per_unit: Time,
    /// The machines that can do it.
    pub choices: Ids<ChoiceId>,
    pub(crate) variation: Option<VariationId>,
}

impl Step {
    /// The run time of a sublot on the fastest choice.
    #[inline]
    pub fn least_run(&self, quantity: u32) -> Time {
        self.least_per_unit.times(quantity) + self.per_sublot
    }

    /// The planned run time of a sublot.
    #[inline]
    pub fn run(&self, choice: &Choice, quantity: u32) -> Time {
        choice.per_unit.times(quantity) + self.per_sublot
    }

    /// The first choice's machine and times, without its needs.
    #[inline]
    pub(crate) fn first_choice(&self) -> Choice {
        Choice { machine: self.machine, setup: self.setup, per_unit: self.per_unit, needs: None }
    }
}

/// What few steps have.
#[derive(Clone, Copy, Debug, Default)]
pub struct Terms {
    /// Whether its place or time is fixed.
    pub binding: Binding,
    /// Whether it is running or frozen in the load before it on its unit.
    pub joins_load: bool,
    /// The longest wait from the end of the step before it to the start of its run.
    pub max_wait_before: Option<Time>,
    /// Whether it may not pause.
    pub unbroken: bool,
    /// The time of the first pin that waits for its pieces.
    pub feeds_pin_at: Option<Time>,
}

/// How far a step's place and time are fixed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Binding {
    /// It goes through its machine's queue.
    #[default]
    Free,
    /// It is on its unit when the plan begins.
    Running,
    /// It keeps the unit and the order of an earlier plan.
    Frozen,
    /// It begins at a given time.
    Pinned(PinId),
}

/// A running or frozen operation.
#[derive(Clone, Copy, Debug)]
pub struct Commitment {
    /// Its portion, which is one sublot.
    pub part: PartId,
    /// Its step, which has one choice.
    pub step: StepId,
    /// Its unit.
    pub unit: UnitId,
}

/// A machine that can do a step, and its times there.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    /// The machine.
    pub machine: MachineId,
    /// The setup, unless it is shared or a changeover replaces it.
    pub setup: Time,
    /// The run time of one piece.
    pub per_unit: Time,
    /// The resources that it needs there.
    pub needs: Option<NeedsId>,
}
