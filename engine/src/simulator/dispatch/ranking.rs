//! Asks a rule which of several operations goes first.

use std::cmp::{Ordering, Reverse};

use crate::model::ids::SublotId;
use crate::model::operation::OperationId;
use crate::simulator::rows::Ticket;
use crate::simulator::state::State;
use crate::simulator::views::candidate::Candidate;
use crate::simulator::views::priority::{Priority, ShortKey};
use crate::simulator::views::rule::Rule;

/// A key and its sublot, reversed so that the standard heap gives the lowest.
pub(super) type Entry = Reverse<(ShortKey, Ticket)>;

/// A rule, and the shop that it looks at.
#[derive(Clone, Copy)]
pub(super) struct Ranker<'a> {
    pub state: &'a State,
    pub rule: &'a dyn Rule,
}

impl<'a> Ranker<'a> {
    #[inline(always)]
    pub fn candidate(self, sublot: SublotId) -> Candidate<'a> {
        Candidate { state: self.state, sublot }
    }

    #[inline(always)]
    fn key(self, sublot: SublotId) -> ShortKey {
        self.rule.short_key(&self.candidate(sublot))
    }

    #[inline(always)]
    pub fn entry(self, sublot: SublotId) -> Entry {
        let ticket = self.state.ticket(sublot);
        Reverse((self.key(sublot), ticket))
    }

    /// By what stays fixed while it waits.
    #[inline(always)]
    pub fn fixed_entry(self, sublot: SublotId) -> Entry {
        let ticket = self.state.ticket(sublot);
        Reverse((self.rule.fixed_short_key(&self.candidate(sublot)), ticket))
    }

    /// The order of two operations whose short keys are equal.
    #[inline]
    fn settle_tie(self, one: SublotId, other: SublotId) -> Ordering {
        let (a, b) = (self.candidate(one), self.candidate(other));
        let by_further_keys = match self.state.has_long_priorities.get() {
            true => self.rule.priority(&a).compare(&self.rule.priority(&b)),
            false => Ordering::Equal,
        };
        by_further_keys
            .then_with(|| self.rule.break_tie(&a, &b))
            .then(self.state.ticket(one).cmp(&self.state.ticket(other)))
    }

    /// The position of the first-ranked in a list that is not empty.
    #[inline]
    pub fn first(self, listed: &[SublotId]) -> usize {
        if listed.len() == 1 {
            return 0;
        }
        let mut first = 0;
        let mut least = self.key(listed[0]);
        for (position, &sublot) in listed.iter().enumerate().skip(1) {
            let key = self.key(sublot);
            if key < least || key == least && self.settle_tie(sublot, listed[first]).is_lt() {
                first = position;
                least = key;
            }
        }
        first
    }

    /// Puts the first-ranked first.
    pub fn sort(self, sublots: &mut [SublotId]) {
        sublots.sort_by_cached_key(|&sublot| self.key(sublot));
        for tied in sublots.chunk_by_mut(|&one, &other| self.key(one) == self.key(other)) {
            tied.sort_by(|&one, &other| self.settle_tie(one, other));
        }
    }

    /// For an observer: all of them, the first-ranked first.
    pub fn all(self, waiting: impl Iterator<Item = SublotId>) -> Vec<(OperationId, Priority)> {
        let mut ranked: Vec<_> = waiting.map(|sublot| (sublot, self.rule.priority(&self.candidate(sublot)))).collect();
        ranked.sort_by(|(one, a), (other, b)| a.compare(b).then_with(|| self.settle_tie(*one, *other)));
        ranked.into_iter().map(|(sublot, priority)| (self.candidate(sublot).id(), priority)).collect()
    }
}
