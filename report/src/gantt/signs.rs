//! How all charts mark idle units, resources and fixed operations.

use lotstream_engine::WaitReason;

use crate::analysis::{Fixed, Reason};

/// The fills for some of a resource in use, and for all of it.
pub(crate) const IN_USE: [&str; 2] = ["#d3b3ea", "#7a32a8"];

/// The mark of a unit that stands still.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct IdleSign {
    pub meaning: &'static str,
    /// That of the time which orders lose to it.
    pub colour: &'static str,
    /// In a terminal.
    pub letter: char,
}

impl IdleSign {
    pub fn of(reason: WaitReason) -> IdleSign {
        let (meaning, letter) = match reason {
            WaitReason::Resource(_) => ("waits for a resource", '?'),
            WaitReason::Blocked => ("blocked", '>'),
            WaitReason::Pin => ("kept clear for a pin", '^'),
            WaitReason::Load => ("waits for a fuller load", '+'),
            WaitReason::Unbroken => ("waits for a whole shift", '/'),
            WaitReason::Sublot => ("set up ahead", '-'),
            _ => ("holds work back", '~'),
        };
        // Its colour is the same for every machine.
        let colour = Reason::of_standstill(reason, 0).unwrap_or(Reason::Other).kind().colour;
        IdleSign { meaning, colour, letter }
    }
}

/// The outline of the mark at the top left corner of an operation, for SVG and for a canvas.
pub(crate) fn fixed_mark(fixed: Fixed) -> &'static str {
    match fixed {
        Fixed::Running => "m0 -3l7 4-7 4z",
        Fixed::Frozen => "m0 -2h5v5h-5z",
        Fixed::Pinned => "m0 6v-5a3 3 0 1 1 .1 0z",
    }
}

/// The same for one that breaks a limit, at the corner below.
pub(crate) const BROKEN_LIMIT_MARK: &str = "m0 -7l5.5 9.5h-11z";
