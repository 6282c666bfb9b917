//! Batch machines: a load holds sublots of one setup class up to the capacity. They begin and end
//! together, after one setup, and take the longest of their run times.

use crate::model::amount::Amount;
use crate::model::review::{At, Review};
use crate::model::spec::{MachineSpec, PartSpec};

pub fn check_machine(review: &mut Review<'_>, at: impl At, machine: &MachineSpec) {
    let Some(capacity) = machine.capacity else { return };
    review.amount(&at, "capacity", capacity);
    if machine.setup_ahead {
        let cause = format!("`{}` has both `capacity` and `setup_ahead`, which cannot be combined", machine.name);
        review.report(
            at().field("setup_ahead"),
            cause,
            "leave out `setup_ahead`: a load is set up once it is complete",
        );
    }
}

pub fn pieces_in(capacity: f64, part: &PartSpec) -> u32 {
    u32::try_from(Amount::new(capacity).0 / Amount::new(part.space).0).unwrap_or(u32::MAX)
}

/// The most pieces of a part that fit into one load, if this is a batch machine. It reports a piece
/// that does not fit at all.
pub fn pieces_in_a_load(review: &mut Review<'_>, at: impl At, part: &PartSpec, machine: &MachineSpec) -> Option<u32> {
    let capacity = machine.capacity?;
    let pieces = pieces_in(capacity, part);
    if pieces == 0 {
        let cause = format!(
            "a piece of `{}` takes a `space` of {}, but the `capacity` of `{}` is {capacity}",
            part.name, part.space, machine.name
        );
        review.report(at().field("space"), cause, "give both in the same unit, or route it to a larger machine");
        return None;
    }
    Some(pieces)
}

/// A load that is being put together.
#[derive(Clone, Copy, Debug)]
pub struct Fill {
    capacity: Amount,
    taken: Amount,
}

impl Fill {
    pub fn new(capacity: Amount, first: Amount) -> Fill {
        Fill { capacity, taken: first }
    }

    /// With one more sublot, if there is room for it.
    pub fn with(self, space: Amount) -> Option<Fill> {
        (self.taken + space <= self.capacity).then_some(Fill { taken: self.taken + space, ..self })
    }
}
