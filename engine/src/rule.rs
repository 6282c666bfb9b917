//! The plugin traits: dispatch rules and routing rules.

use std::cmp::Ordering;

use crate::{Alternative, Candidate, Shop, Time};

/// Chooses what an idle machine starts next.
///
/// Any `Fn(&Candidate) -> Priority` is a rule.
pub trait Rule: Send + Sync {
    /// The lowest goes first. Ties go to file order.
    fn priority(&self, candidate: &Candidate<'_>) -> Priority;

    /// What can change a priority while its operation waits. The default is always right, and a
    /// narrower one keeps long queues fast.
    fn ranking(&self, _shop: &Shop) -> Ranking {
        Ranking::Changing
    }

    /// Orders operations as `priority` does, by values that stay fixed while they wait: a whole
    /// queue under [`Ranking::Fixed`], and one group of it under the grouped rankings.
    fn fixed_priority(&self, candidate: &Candidate<'_>) -> Priority {
        self.priority(candidate)
    }

    /// Under [`Ranking::Changing`]: decides between equal priorities before file order does.
    fn break_tie(&self, _a: &Candidate<'_>, _b: &Candidate<'_>) -> Ordering {
        Ordering::Equal
    }
}

impl<F: Fn(&Candidate<'_>) -> Priority + Send + Sync> Rule for F {
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        self(candidate)
    }
}

/// A rule's promise about how its priorities move, from which the engine picks a queue structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ranking {
    /// The order of the waiting operations never changes. Each is ranked once, as it arrives.
    Fixed,
    /// It changes only when an operation of the same product starts, and the order within a
    /// product stays as it is.
    ByProduct,
    /// The order stays as it is among the operations that go to the same machine next.
    ByNextMachine,
    /// It changes only with the operation's setup, and the order within one step stays as it is.
    BySetup,
    /// No promise. Every waiting operation is ranked anew at each decision.
    Changing,
}

/// Chooses among the alternative machines of a step, at the moment that the sublot reaches it.
///
/// Any `Fn(&Alternative) -> Priority` is a routing rule.
pub trait Routing: Send + Sync {
    /// The lowest is chosen. Ties go to the one that the step lists first.
    fn priority(&self, alternative: &Alternative<'_>) -> Priority;
}

impl<F: Fn(&Alternative<'_>) -> Priority + Send + Sync> Routing for F {
    fn priority(&self, alternative: &Alternative<'_>) -> Priority {
        self(alternative)
    }
}

/// A value to rank by, and optionally a second one for ties. The lowest goes first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Priority {
    first: f64,
    second: f64,
}

impl From<Time> for f64 {
    #[inline]
    fn from(time: Time) -> f64 {
        time.as_f64()
    }
}

impl Priority {
    /// The least value goes first. It may be a [`Time`] or a number; not-a-number goes last.
    #[inline]
    pub fn least(value: impl Into<f64>) -> Priority {
        Priority { first: value.into(), second: 0.0 }
    }

    /// The greatest value goes first.
    #[inline]
    pub fn most(value: impl Into<f64>) -> Priority {
        Priority::least(0.0 - value.into())
    }

    /// Breaks ties by the first value of another priority.
    #[inline]
    #[must_use]
    pub fn then(self, tie_break: Priority) -> Priority {
        Priority { second: tie_break.first, ..self }
    }

    /// The value that is ranked by, negated for [`Priority::most`].
    pub fn value(&self) -> f64 {
        self.first
    }

    /// The value that breaks ties, 0 if there is none.
    pub fn tie_break(&self) -> f64 {
        self.second
    }

    /// An integer with the same order, which compares without branches.
    #[inline]
    pub(crate) fn key(self) -> u128 {
        fn ordered(value: f64) -> u128 {
            // Adding zero turns -0 into 0, so that the two tie.
            let bits = (value + 0.0).to_bits();
            let flip = (bits as i64 >> 63) as u64 | 1 << 63;
            u128::from(if value.is_nan() { u64::MAX } else { bits ^ flip })
        }
        ordered(self.first) << 64 | ordered(self.second)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_follow_the_number_line_and_put_nan_last() {
        let line = [f64::NEG_INFINITY, -2.5, -1e-9, 0.0, 1e-9, 7.0, f64::INFINITY, f64::NAN];
        assert!(line.map(|value| Priority::least(value).key()).is_sorted_by(|a, b| a < b));
        assert_eq!(Priority::least(-0.0).key(), Priority::least(0.0).key());
        assert!(Priority::least(1).then(Priority::most(9)).key() < Priority::least(1).then(Priority::most(2)).key());
    }
}
