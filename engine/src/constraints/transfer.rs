//! Transfers: a delay between a step and the sublot's next step or its kit, which holds no machine.

use crate::model::review::{At, Review};
use crate::model::spec::StepSpec;
use crate::model::time::Time;

/// The way from one step to what follows it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Transfer(Time);

impl Transfer {
    pub(crate) fn after(step: &StepSpec) -> Transfer {
        Transfer(step.transfer)
    }

    pub(crate) fn check(review: &mut Review<'_>, at: impl At, step: &StepSpec) {
        review.duration(at, "transfer", step.transfer);
    }

    /// When a sublot whose step ends at `end` arrives.
    #[inline(always)]
    pub(crate) fn arrival(self, end: Time) -> Time {
        end + self.0
    }

    /// How long it takes, for those who reason about spans rather than instants.
    #[inline(always)]
    pub fn duration(self) -> Time {
        self.0
    }
}
