//! What rules rank by.

use std::cmp::Ordering;

const MOST_KEYS: usize = 8;

/// A value to rank by, and further ones for its ties. The lowest goes first.
#[derive(Clone, Copy, Debug)]
pub struct Priority {
    /// Those that are not given are 0.
    keys: [f64; MOST_KEYS],
    given: usize,
}

/// The first two keys of a priority as integers with the same order.
///
/// A rule returns the pair in registers, and a queue's entry takes 24 bytes where one with a `u128` would take 32.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ShortKey(u64, u64);

impl Ord for ShortKey {
    /// As one integer, which compares without branches.
    #[inline(always)]
    fn cmp(&self, other: &ShortKey) -> Ordering {
        let joined = |key: &ShortKey| u128::from(key.0) << 64 | u128::from(key.1);
        joined(self).cmp(&joined(other))
    }
}

impl PartialOrd for ShortKey {
    #[inline(always)]
    fn partial_cmp(&self, other: &ShortKey) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Priority {
    fn eq(&self, other: &Priority) -> bool {
        self.keys == other.keys
    }
}

impl Priority {
    /// The least value goes first. It may be a [`Time`](crate::Time) or a number; not-a-number goes last.
    #[inline]
    pub fn least(value: impl Into<f64>) -> Priority {
        let mut keys = [0.0; MOST_KEYS];
        keys[0] = value.into();
        Priority { keys, given: 1 }
    }

    /// The greatest value goes first.
    #[inline]
    pub fn most(value: impl Into<f64>) -> Priority {
        Priority::least(0.0 - value.into())
    }

    /// Breaks the remaining ties by another priority. Calls can be chained, and the first eight values count.
    ///
    /// ```
    /// # use lotstream_engine::{Candidate, Priority};
    /// let rule = |c: &Candidate| Priority::least(c.setup()).then(Priority::most(c.weight())).then(Priority::least(c.run_time()));
    /// ```
    #[inline(always)]
    #[must_use]
    pub fn then(mut self, tie_break: Priority) -> Priority {
        let added = tie_break.given.min(MOST_KEYS - self.given);
        self.keys[self.given..][..added].copy_from_slice(&tie_break.keys[..added]);
        self.given += added;
        self
    }

    /// The value that is ranked by, negated for [`Priority::most`].
    pub fn value(&self) -> f64 {
        self.keys[0]
    }

    /// The first value that breaks ties, 0 if there is none.
    pub fn tie_break(&self) -> f64 {
        self.keys[1]
    }

    #[inline(always)]
    pub(crate) fn short_key(&self) -> ShortKey {
        ShortKey(ordered(self.keys[0]), ordered(self.keys[1]))
    }

    /// Whether it has more keys than [`short_key`](Self::short_key) holds.
    #[inline(always)]
    pub(crate) fn is_long(&self) -> bool {
        self.given > 2
    }

    #[inline]
    pub(crate) fn compare(&self, other: &Priority) -> Ordering {
        let given = self.given.max(other.given);
        self.keys[..given].iter().map(|&key| ordered(key)).cmp(other.keys[..given].iter().map(|&key| ordered(key)))
    }
}

/// An integer that is ordered as the number line is, with not-a-number last.
#[inline(always)]
fn ordered(value: f64) -> u64 {
    // Adding zero turns -0 into 0, so that the two tie.
    let bits = (value + 0.0).to_bits();
    // Negative numbers have all bits flipped, and the others only their sign.
    let flip = (bits as i64 >> 63) as u64 | 1 << 63;
    if value.is_nan() { u64::MAX } else { bits ^ flip }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_follow_the_number_line_and_put_nan_last() {
        let line = [f64::NEG_INFINITY, -2.5, -1e-9, 0.0, 1e-9, 7.0, f64::INFINITY, f64::NAN];
        assert!(line.map(|value| Priority::least(value).short_key()).is_sorted_by(|a, b| a < b));
        assert!(Priority::least(-0.0).short_key() == Priority::least(0.0).short_key());
        assert!(
            Priority::least(1).then(Priority::most(9)).short_key()
                < Priority::least(1).then(Priority::most(2)).short_key()
        );
    }

    #[test]
    fn a_chain_keeps_every_key_however_it_is_bracketed() {
        let [one, two, three] = [1, 2, 3].map(Priority::least);
        assert_eq!(one.then(two).then(three), one.then(two.then(three)));
        assert_eq!(one.then(two).then(three).compare(&one.then(three).then(one)), Ordering::Less);
        assert_eq!(one.then(two).then(three).compare(&one.then(two).then(one)), Ordering::Greater);
    }
}
