//! A machine of a checked shop.

use crate::constraints::calendar::Calendar;
use crate::constraints::setups::{Changeovers, SetupClass};
use crate::model::amount::Amount;
use crate::model::ids::{Ids, NeedsId, UnitId};
use crate::model::spec::BreakdownSpec;
use crate::model::time::Time;

/// A machine of a [`Shop`](crate::Shop).
#[derive(Debug)]
pub struct Machine {
    pub(crate) name: String,
    pub(crate) units: Ids<UnitId>,
    pub(crate) calendar: Calendar,
    pub(crate) changeovers: Changeovers,
    pub(crate) breakdowns: Option<BreakdownSpec>,
    pub(crate) capacity: Option<Amount>,
    pub(crate) buffer: Option<u32>,
    pub(crate) setup_ahead: bool,
    /// The needs of its steps, if all have the same.
    pub(crate) shared_needs: Option<NeedsId>,
}

impl Machine {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its number of identical units.
    #[inline]
    pub fn count(&self) -> usize {
        self.units.len()
    }

    /// When it is off shift or down for maintenance, from time 0 on. With shifts this never ends.
    pub fn closed(&self) -> impl Iterator<Item = (Time, Time)> + '_ {
        self.calendar.closed().map(|span| (span.from, span.to))
    }

    /// How much open time lies between 0 and `time`.
    #[doc(hidden)]
    pub fn open_before(&self, time: Time) -> Time {
        self.calendar.open_before(time)
    }

    /// What a load holds, if it is a batch machine.
    pub fn capacity(&self) -> Option<f64> {
        self.capacity.map(Amount::as_f64)
    }

    /// The places behind it, if they are limited.
    pub fn buffer(&self) -> Option<u32> {
        self.buffer
    }

    /// The wall time that a unit of open time takes in a usual week.
    #[doc(hidden)]
    pub fn slowdown(&self) -> f64 {
        self.calendar.slowdown()
    }

    /// Its units among those of all machines.
    #[doc(hidden)]
    pub fn units(&self) -> std::ops::Range<usize> {
        self.units.indices()
    }

    #[doc(hidden)]
    #[inline]
    pub fn unit_ids(&self) -> Ids<UnitId> {
        self.units
    }

    /// The time that replaces a step's own setup between these classes, if there is one.
    #[doc(hidden)]
    #[inline]
    pub fn changeover(&self, from: SetupClass, to: SetupClass) -> Option<Time> {
        self.changeovers.between(from, to)
    }

    /// The setup on a unit set up for class `from`, for a step of class `to` whose own setup is `own`.
    #[inline]
    pub(crate) fn setup(&self, from: SetupClass, to: SetupClass, own: Time) -> Time {
        to.setup_after(from, self.changeover(from, to).unwrap_or(own))
    }
}
