//! A complete answer in the engine's terms, and changes to its splits that keep its order valid.

use std::collections::BinaryHeap;
use std::ops::Range;

use lotstream_engine::internal::even_sizes;
use lotstream_engine::{Objective, Run, Score, Shop, Simulator, Splits, Turn};

use crate::space::Space;
use crate::trial;

/// Splits and an order that the engine has run to the end.
#[derive(Clone)]
pub(super) struct Plan {
    pub splits: Splits,
    /// Every turn names its machine and unit.
    pub order: Vec<Turn>,
    pub score: Score,
}

/// Splits and an order that the engine has yet to try.
pub(super) struct Draft {
    pub splits: Splits,
    pub order: Vec<Turn>,
}

impl Draft {
    /// `None` if it is infeasible.
    pub fn replay(&self, simulator: &mut Simulator, objective: Objective) -> Option<Plan> {
        trial::replay(simulator, &self.splits, &self.order).map(|run| Plan::of_run(&self.splits, run, objective))
    }
}

impl Plan {
    pub fn of_run(splits: &Splits, run: Run<'_>, objective: Objective) -> Plan {
        Plan { splits: splits.clone(), order: run.order().collect(), score: run.score(objective) }
    }

    pub fn keep_better(&mut self, other: Plan) {
        if other.score < self.score {
            *self = other;
        }
    }

    /// By its faults and its objective alone.
    pub fn is_as_good_as(&self, other: &Plan) -> bool {
        (self.score.faults(), self.score.exact()) <= (other.score.faults(), other.score.exact())
    }

    pub fn draft(&self) -> Draft {
        Draft { splits: self.splits.clone(), order: self.order.clone() }
    }

    /// The same order with each sublot cut into a block of smaller ones, up to every part's limit.
    /// With shared setups and no time for each sublot, that is never worse.
    pub fn refined(&self, space: &Space) -> Draft {
        let counts_of = |(part, sizes)| block_lengths(sizes, space.most(part), space.part(part).min_sublot());
        let counts: Vec<Vec<u32>> = self.splits.iter().enumerate().map(counts_of).collect();
        let cut = |(sizes, counts): (&[u32], &Vec<u32>)| -> Vec<u32> {
            sizes.iter().zip(counts).flat_map(|(&size, &count)| even_sizes(size, count)).collect()
        };
        let mut replacements = Vec::new();
        let mut first = 0;
        for &count in part_of_each_lot(&space.shop).flat_map(|part| &counts[part]) {
            let end = first + count as usize;
            replacements.push(first..end);
            first = end;
        }
        let mut order = Vec::new();
        replace_sublots(&self.order, &replacements, &mut order);
        Draft { splits: self.splits.iter().zip(&counts).map(cut).collect(), order }
    }
}

/// Into how many to cut each sublot, for at most `most` in all. Each cut goes to the sublot whose
/// fractions are then the largest, which leaves the sizes as even as they can be.
fn block_lengths(sizes: &[u32], most: u32, min_sublot: u32) -> Vec<u32> {
    let mut counts = vec![1; sizes.len()];
    let entry = |sublot: usize, count: u32| {
        let can_be_cut = sizes[sublot] / (count + 1) >= min_sublot;
        can_be_cut.then(|| (sizes[sublot].div_ceil(count), sublot))
    };
    let mut largest: BinaryHeap<_> = (0..sizes.len()).filter_map(|sublot| entry(sublot, 1)).collect();
    for _ in sizes.len()..most as usize {
        let Some((_, sublot)) = largest.pop() else { break };
        counts[sublot] += 1;
        largest.extend(entry(sublot, counts[sublot]));
    }
    counts
}

/// In the order in which the engine numbers the lots' sublots.
pub(super) fn part_of_each_lot(shop: &Shop) -> impl Iterator<Item = usize> {
    shop.products().iter().flat_map(|product| product.jobs().flat_map(|_| product.parts()))
}

/// Gives each turn of an old sublot to the new sublots that replace it, one after another.
pub(super) fn replace_sublots(order: &[Turn], replacements: &[Range<usize>], new_order: &mut Vec<Turn>) {
    new_order.clear();
    for turn in order {
        let (choice, unit) = turn.place().unwrap_or((0, 0));
        new_order.extend(
            replacements[turn.sublot()].clone().map(|sublot| Turn::on(sublot, choice, unit).with_manner(turn.manner())),
        );
    }
}
