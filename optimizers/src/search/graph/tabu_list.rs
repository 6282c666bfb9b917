//! The tabu list: orders of two lots, and places of a lot, that may not come back for a while.
//!
//! It is a hash table without keys. A collision forbids a move needlessly, which does no harm, and
//! the table stays in the cache at any size of shop.

use super::ids::{LotStepId, UnitId};

const BITS: u32 = 12;

pub(super) struct TabuList {
    until: Box<[u32; 1 << BITS]>,
    now: u32,
}

/// Something that is true of a schedule, and that a move can end or bring about.
#[derive(Clone, Copy)]
pub(super) enum Attribute {
    Order { earlier: LotStepId, later: LotStepId },
    Place { lot_step: LotStepId, unit: UnitId },
}

impl Attribute {
    /// By Fibonacci hashing. The unit's bits are inverted, so that no place has the key of an order.
    #[inline]
    fn slot(self) -> usize {
        let pack = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
        let key = match self {
            Attribute::Order { earlier, later } => pack(earlier.into(), later.into()),
            Attribute::Place { lot_step, unit } => pack(lot_step.into(), !u32::from(unit)),
        };
        (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - BITS)) as usize
    }
}

impl TabuList {
    pub fn new() -> TabuList {
        TabuList { until: Box::new([0; 1 << BITS]), now: 0 }
    }

    pub fn tick(&mut self) {
        self.now += 1;
        if self.now == u32::MAX / 2 {
            *self = TabuList::new();
        }
    }

    pub fn forbid(&mut self, lost: Attribute, tenure: u32) {
        self.until[lost.slot()] = self.now + tenure;
    }

    #[inline]
    pub fn forbids(&self, gained: Attribute) -> bool {
        self.until[gained.slot()] > self.now
    }
}
