//! Two ways to name an operation: by where it stands in the shop, and by its turn in an order.

/// Names one operation. All indices count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct OperationId {
    /// An index into [`Schedule::jobs`](crate::Schedule::jobs).
    pub job: usize,
    /// An index into [`Shop::parts`](crate::Shop::parts).
    pub part: usize,
    /// Among the sublots of its part.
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
}

const OPEN: u16 = u16::MAX;

impl Turn {
    /// On whichever of the step's machines and units would finish it first.
    #[inline]
    pub fn new(sublot: usize) -> Turn {
        Turn { sublot: sublot as u32, choice: OPEN, unit: OPEN }
    }

    /// On one unit, from 0, of one of the step's machines: 0 for its own, then its alternatives.
    #[inline]
    pub fn on(sublot: usize, choice: usize, unit: usize) -> Turn {
        let narrow = |index: usize| index.min(usize::from(OPEN) - 1) as u16;
        Turn { sublot: sublot as u32, choice: narrow(choice), unit: narrow(unit) }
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

    /// Whether it leaves the place open or names the first unit of the first choice.
    #[inline]
    pub(crate) fn allows_first_place(&self) -> bool {
        // Both are 0, or both are `OPEN`, which wraps to 0.
        (self.choice | self.unit).wrapping_add(1) <= 1
    }
}
