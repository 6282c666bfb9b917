//! The plugin traits: dispatch rules and routing rules.

use std::cmp::Ordering;

use super::alternative::Alternative;
use super::candidate::Candidate;
use super::priority::{Priority, ShortKey};
use crate::shop::tables::Shop;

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
    #[inline(always)]
    fn fixed_priority(&self, candidate: &Candidate<'_>) -> Priority {
        self.priority(candidate)
    }

    /// Under [`Ranking::Changing`]: decides between equal priorities before file order does.
    fn break_tie(&self, _a: &Candidate<'_>, _b: &Candidate<'_>) -> Ordering {
        Ordering::Equal
    }

    /// Whether its priorities compare across machines, so that a scarce resource goes to the machine with the
    /// most pressing work and not to the first in the file. The search's own rules do that.
    #[doc(hidden)]
    fn ranks_machines(&self) -> bool {
        false
    }

    /// Where the ranking promises nothing, [`Bounds`] can still keep long queues fast.
    fn bounds(&self) -> Option<&dyn Bounds> {
        None
    }

    // The queues call these two. They are compiled anew for each rule, so that the unused keys of a
    // priority cost nothing.

    #[doc(hidden)]
    fn short_key(&self, candidate: &Candidate<'_>) -> ShortKey {
        shorten(self.priority(candidate), candidate)
    }

    #[doc(hidden)]
    fn fixed_short_key(&self, candidate: &Candidate<'_>) -> ShortKey {
        shorten(self.fixed_priority(candidate), candidate)
    }
}

/// Three numbers of a rule's choosing that describe a waiting operation.
pub type Measures = [f64; 3];

/// A rule's promise of how good a priority can be, by which the engine rules out whole ranges of a long queue.
///
/// The rule's priorities must have at most two keys, and it must not override [`Rule::break_tie`].
pub trait Bounds: Send + Sync {
    /// They must not fall while the operation waits. The queue is kept sorted by the first.
    fn measures(&self, candidate: &Candidate<'_>) -> Measures;

    /// A priority that no operation beats whose measures are each at least these. `queue` is any that waits with them.
    fn at_best(&self, least: &Measures, queue: &Candidate<'_>) -> Priority;

    /// Whether the measures may fall after all, when another operation of the product starts.
    fn follow_product(&self) -> bool {
        false
    }
}

#[inline(always)]
fn shorten(priority: Priority, candidate: &Candidate<'_>) -> ShortKey {
    if priority.is_long() {
        candidate.state.has_long_priorities.set(true);
    }
    priority.short_key()
}

impl<F: Fn(&Candidate<'_>) -> Priority + Send + Sync> Rule for F {
    #[inline(always)]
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
