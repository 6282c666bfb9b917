//! Amounts that may be fractions and must still add up exactly: of a resource, or of an oven's room.

use std::ops::{Add, AddAssign, Sub, SubAssign};

use super::time::Time;

/// In millionths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Amount(pub i64);

impl Amount {
    /// Nothing.
    pub const ZERO: Amount = Amount(0);
    /// The range that a description may use, which keeps every product with a quantity in 64 bits.
    pub const ALLOWED: std::ops::RangeInclusive<f64> = 0.000_001..=1e9;

    /// The nearest to a number.
    pub fn new(amount: f64) -> Amount {
        Amount(Time::from_f64(amount).ticks())
    }

    /// As a number.
    pub fn as_f64(self) -> f64 {
        Time::from_ticks(self.0).as_f64()
    }

    /// So many of it, held low enough that a few such can be added.
    pub fn times(self, count: u32) -> Amount {
        Amount(self.0.saturating_mul(count.into()).min(i64::MAX / 4))
    }

    /// The share of a time that this is of a whole, rounded down.
    pub fn share_of(self, time: Time, whole: Amount) -> Time {
        Time::from_ticks((i128::from(time.ticks()) * i128::from(self.0) / i128::from(whole.0)) as i64)
    }
}

impl Add for Amount {
    type Output = Amount;
    fn add(self, other: Amount) -> Amount {
        Amount(self.0.saturating_add(other.0))
    }
}

impl Sub for Amount {
    type Output = Amount;
    fn sub(self, other: Amount) -> Amount {
        Amount(self.0 - other.0)
    }
}

impl AddAssign for Amount {
    fn add_assign(&mut self, other: Amount) {
        *self = *self + other;
    }
}

impl SubAssign for Amount {
    fn sub_assign(&mut self, other: Amount) {
        *self = *self - other;
    }
}
