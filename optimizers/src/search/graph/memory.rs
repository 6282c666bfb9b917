//! The tabu memory: orders of two lots, and places of a lot, that may not come back for a while.
//!
//! It is a hash table without keys. A collision forbids a move needlessly, which does no harm, and
//! the table stays in the cache at any size of shop.

const BITS: u32 = 12;

pub(super) struct Memory {
    until: Box<[u32; 1 << BITS]>,
    now: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Trait {
    /// The first tag comes before the second.
    Order(u32, u32),
    /// The tag runs on the unit.
    Place(u32, u32),
}

impl Trait {
    #[inline]
    fn slot(self) -> usize {
        let (first, second) = match self {
            Trait::Order(first, second) => (first, second),
            Trait::Place(tag, unit) => (tag, !unit),
        };
        ((u64::from(first) << 32 | u64::from(second)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - BITS)) as usize
    }
}

impl Memory {
    pub fn new() -> Memory {
        Memory { until: Box::new([0; 1 << BITS]), now: 0 }
    }

    pub fn tick(&mut self) {
        self.now += 1;
        if self.now == u32::MAX / 2 {
            *self = Memory::new();
        }
    }

    pub fn forbid(&mut self, lost: Trait, tenure: u32) {
        self.until[lost.slot()] = self.now + tenure;
    }

    #[inline]
    pub fn forbids(&self, gained: Trait) -> bool {
        self.until[gained.slot()] > self.now
    }
}
