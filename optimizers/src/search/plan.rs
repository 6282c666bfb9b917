//! A complete answer in the engine's terms, and changes to its splits that keep its order valid.

use std::ops::Range;

use lotstream_engine::{Objective, Run, Score, Shop, Simulator, Splits, Turn};

use crate::space::{Space, VALID_ORDER, WITHIN_SPACE, spread};

#[derive(Clone)]
pub(super) struct Plan {
    pub splits: Splits,
    /// Every turn names its machine and unit.
    pub order: Vec<Turn>,
    pub score: Score,
}

impl Plan {
    pub fn of_run(splits: &Splits, run: Run<'_>, objective: Objective) -> Plan {
        Plan { splits: splits.clone(), order: run.order().collect(), score: run.score(objective) }
    }

    pub fn replayed(simulator: &mut Simulator, splits: &Splits, order: &[Turn], objective: Objective) -> Plan {
        simulator.set_splits(splits).expect(WITHIN_SPACE);
        Plan::of_run(splits, simulator.replay(order).expect(VALID_ORDER), objective)
    }

    pub fn keep_better(&mut self, other: Plan) {
        if other.score < self.score {
            *self = other;
        }
    }

    /// The same order with each sublot cut into a block of smaller ones, up to every part's limit.
    /// With shared setups and no time for each sublot, that is never worse.
    pub fn refined(&self, space: &Space) -> (Splits, Vec<Turn>) {
        let pieces_of = |(part, sizes): (usize, &[u32])| {
            let mut pieces = vec![1; sizes.len()];
            for _ in sizes.len() as u32..space.most(part) {
                let can_be_cut =
                    |&sublot: &usize| sizes[sublot] / (pieces[sublot] + 1) >= space.part(part).min_sublot();
                let Some(largest) =
                    (0..sizes.len()).filter(can_be_cut).max_by_key(|&sublot| sizes[sublot].div_ceil(pieces[sublot]))
                else {
                    break;
                };
                pieces[largest] += 1;
            }
            pieces
        };
        let pieces: Vec<Vec<u32>> = self.splits.iter().enumerate().map(pieces_of).collect();
        let cut = |(sizes, pieces): (&[u32], &Vec<u32>)| {
            sizes.iter().zip(pieces).flat_map(|(&size, &count)| spread(size, count)).collect::<Vec<_>>()
        };
        let mut next = 0;
        let mut take = |&count: &u32| (next..next + count as usize, next += count as usize).0;
        let heirs: Vec<Range<usize>> = lots(&space.shop).flat_map(|part| &pieces[part]).map(&mut take).collect();
        let mut order = Vec::new();
        inherit(&self.order, &heirs, &mut order);
        (self.splits.iter().zip(&pieces).map(cut).collect(), order)
    }
}

/// The part of each lot, in the order in which the engine numbers their sublots.
pub(super) fn lots(shop: &Shop) -> impl Iterator<Item = usize> {
    shop.products().iter().flat_map(|product| product.jobs().flat_map(|_| product.parts()))
}

/// The order in which each sublot's turns are taken by its heirs, one after another.
pub(super) fn inherit(order: &[Turn], heirs: &[Range<usize>], inherited: &mut Vec<Turn>) {
    inherited.clear();
    for turn in order {
        let (choice, unit) = turn.place().unwrap_or((0, 0));
        inherited.extend(heirs[turn.sublot()].clone().map(|heir| Turn::on(heir, choice, unit)));
    }
}
