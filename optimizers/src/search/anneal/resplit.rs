//! Moves that change a part's split. Each returns whether it put a plan on trial.

use std::cmp::Ordering;
use std::ops::Range;

use lotstream_engine::internal::{Id, even_sizes};
use rand::RngExt;

use super::walker::Walker;
use crate::search::plan::replace_sublots;
use crate::space::some_pieces;
use crate::task::Lots;

/// What replaces the sublot `old` of a part when one is removed.
fn after_removal(old: usize, removed: usize) -> Range<usize> {
    match old.cmp(&removed) {
        Ordering::Less => old..old + 1,
        Ordering::Equal => 0..0,
        Ordering::Greater => old - 1..old,
    }
}

/// What replaces the sublot `old` of a part when one is cut in two.
fn after_division(old: usize, divided: usize) -> Range<usize> {
    match old.cmp(&divided) {
        Ordering::Less => old..old + 1,
        Ordering::Equal => old..old + 2,
        Ordering::Greater => old + 1..old + 2,
    }
}

impl Walker<'_> {
    /// The part of an operation, and its sublot within the part.
    pub fn part_at(&self, position: usize) -> (usize, usize) {
        let visit = &self.visits[position];
        let lot = &self.simulator.layout().lots[visit.lot];
        (lot.part.index(), visit.sublot.since(lot.sublots.start))
    }

    /// Gives a part new sizes. `replacements(n)` are the new sublots that take the turns of the old n-th.
    fn resplit(&mut self, part: usize, sizes: &[u32], replacements: impl Fn(usize) -> Range<usize>) -> bool {
        if sizes.iter().any(|&size| size > self.space.part(part).max_size()) {
            return false;
        }
        self.replacements.clear();
        let mut first = 0;
        for lot in self.simulator.layout().lots.iter() {
            let is_changed = lot.part.index() == part;
            let of_sublot = |sublot: usize| if is_changed { replacements(sublot) } else { sublot..sublot + 1 };
            self.replacements.extend(
                (0..lot.sublots.len())
                    .map(of_sublot)
                    .map(|replacements| first + replacements.start..first + replacements.end),
            );
            first += if is_changed { sizes.len() } else { lot.sublots.len() };
        }
        self.spare.clear();
        self.spare.extend(self.visits.iter().map(|visit| visit.turn));
        replace_sublots(&self.spare, &self.replacements, &mut self.trial);
        self.trial_splits.set(part, sizes);
        true
    }

    /// So many even sublots.
    pub fn recount(&mut self, part: usize, count: u32) -> bool {
        self.resize(part, &self.space.even(part, count))
    }

    /// These sublots, which take the old ones' turns in proportion.
    pub fn resize(&mut self, part: usize, sizes: &[u32]) -> bool {
        let old = self.splits.of(part).len();
        // Rounding up keeps the earlier turns when sublots go, and rounding down the later.
        let round = if self.random.random() { old - 1 } else { 0 };
        let border = |sublot: usize| (sublot * sizes.len() + round) / old;
        sizes != self.splits.of(part) && self.resplit(part, sizes, |sublot| border(sublot)..border(sublot + 1))
    }

    /// Joins a sublot with the next. They take the turns of the earlier or of the later.
    pub fn merge(&mut self, part: usize, sublot: usize, keep_earlier: bool) -> bool {
        let mut sizes = self.splits.of(part).to_vec();
        if sublot + 1 >= sizes.len() {
            return false;
        } else if self.space.lots != Lots::Variable {
            return self.recount(part, sizes.len() as u32 - 1);
        }
        sizes[sublot] += sizes.remove(sublot + 1);
        let dropped = sublot + usize::from(keep_earlier);
        self.resplit(part, &sizes, |old| after_removal(old, dropped))
    }

    /// Removes a sublot, and shares its pieces out among the others.
    pub fn dissolve(&mut self, part: usize, sublot: usize) -> bool {
        let mut sizes = self.splits.of(part).to_vec();
        if sizes.len() < 3 || self.space.lots != Lots::Variable {
            return false;
        }
        let shares = even_sizes(sizes.remove(sublot), sizes.len() as u32);
        sizes.iter_mut().zip(shares).for_each(|(size, share)| *size += share);
        self.resplit(part, &sizes, |old| after_removal(old, sublot))
    }

    /// Cuts a sublot in two at a random point. Both take its turns.
    fn divide(&mut self, part: usize, sublot: usize) -> bool {
        let mut sizes = self.splits.of(part).to_vec();
        let least = self.space.part(part).min_sublot();
        if sizes.len() as u32 >= self.space.most(part) || sizes[sublot] / 2 < least {
            return false;
        }
        let first = self.random.random_range(least..=sizes[sublot] - least);
        sizes[sublot] -= first;
        sizes.insert(sublot, first);
        self.resplit(part, &sizes, |old| after_division(old, sublot))
    }

    /// Shifts pieces between a sublot and another of its part.
    pub fn rebalance(&mut self, part: usize, sublot: usize) -> bool {
        let mut sizes = self.splits.of(part).to_vec();
        if sizes.len() < 2 || self.space.lots != Lots::Variable {
            return false;
        }
        let other = (sublot + self.random.random_range(1..sizes.len())) % sizes.len();
        let (from, to) = if self.random.random_ratio(2, 3) { (sublot, other) } else { (other, sublot) };
        let limits = self.space.part(part);
        let spare = (sizes[from] - limits.min_sublot()).min(limits.max_size() - sizes[to]);
        let Some(pieces) = some_pieces(spare, &mut self.random) else {
            return false;
        };
        sizes[from] -= pieces;
        sizes[to] += pieces;
        self.trial_splits.set(part, &sizes);
        self.copy_order();
        true
    }

    /// Any change to the split of an operation's part.
    pub fn change_split(&mut self, position: usize) -> bool {
        let (part, sublot) = self.part_at(position);
        let most = self.space.most(part);
        let keep_earlier = self.random.random();
        match self.random.random_range(0..10) {
            _ if most == 1 => false,
            draw if draw == 0 || self.space.lots == Lots::Equal => {
                let count = self.random.random_range(1..=most);
                self.recount(part, count)
            }
            1 => self.merge(part, sublot.saturating_sub(usize::from(keep_earlier)), keep_earlier),
            2 => self.merge(part, sublot, keep_earlier),
            3..=5 => self.divide(part, sublot),
            _ => self.rebalance(part, sublot),
        }
    }
}
