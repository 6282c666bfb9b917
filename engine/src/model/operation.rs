//! Two ways to name an operation: by where it stands in the shop, and by its turn in an order.

/// Names one operation. All indices count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct OperationId {
    /// An index into [`Schedule::jobs`](crate::Schedule::jobs).
    pub job: usize,
    /// An index into [`Shop::parts`](crate::Shop::parts).
    pub part: usize,
    /// Among the sublots of its part, and where work is under way, of all portions of that part.
    pub sublot: usize,
    /// Along its part's route.
    pub step: usize,
}

/// One entry of an order: a sublot's next step.
///
/// Sublots are numbered from 0 in file order: by product, arrival, part and sublot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Turn {
    sublot: u32,
    choice: u16,
    unit: u16,
    manner: Manner,
}

/// What an order says of an operation besides its place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Manner {
    /// Whether it looks no further ahead than a dispatch rule does: it is not set up before its sublot
    /// arrives, it is not held back to keep a `max_wait`, and its run takes resources as they come free.
    pub reactive: bool,
    /// On a batch machine.
    pub joining: Joining,
}

/// Whether an operation shares the load before it on its unit, given that it fits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Joining {
    /// If its sublot is there when that load begins.
    #[default]
    IfThere,
    /// The load waits for it.
    Always,
    /// It begins a load of its own.
    Never,
}

const OPEN: u16 = u16::MAX;

impl Turn {
    /// On whichever of the step's machines and units would finish it first.
    #[inline]
    pub fn new(sublot: usize) -> Turn {
        Turn { sublot: sublot as u32, choice: OPEN, unit: OPEN, manner: Manner::default() }
    }

    /// On one unit, from 0, of one of the step's machines: 0 for its own, then its alternatives.
    #[inline]
    pub fn on(sublot: usize, choice: usize, unit: usize) -> Turn {
        let narrow = |index: usize| index.min(usize::from(OPEN) - 1) as u16;
        Turn { sublot: sublot as u32, choice: narrow(choice), unit: narrow(unit), manner: Manner::default() }
    }

    /// The sublot.
    #[inline]
    pub fn sublot(&self) -> usize {
        self.sublot as usize
    }

    /// The choice of machine and the unit, unless they are left open.
    #[inline]
    pub fn place(&self) -> Option<(usize, usize)> {
        (self.choice != OPEN).then_some((self.choice.into(), self.unit.into()))
    }

    #[doc(hidden)]
    #[inline]
    pub fn manner(&self) -> Manner {
        self.manner
    }

    #[doc(hidden)]
    #[inline]
    #[must_use]
    pub fn with_manner(self, manner: Manner) -> Turn {
        Turn { manner, ..self }
    }

    /// Whether it leaves the place open or names the first unit of the first choice.
    #[inline]
    pub(crate) fn allows_first_place(&self) -> bool {
        // Both are 0, or both are `OPEN`, which wraps to 0.
        (self.choice | self.unit).wrapping_add(1) <= 1
    }
}
