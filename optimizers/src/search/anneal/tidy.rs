//! Fewer setups and sublots at no loss in the objective.

use lotstream_engine::Simulator;
use rand::RngExt;

use super::walker::Walker;
use crate::crew::seeded;
use crate::search::Context;
use crate::search::pace::Stint;
use crate::search::plan::Plan;

/// The most of the budget to spend. There is that much left only if the bound was reached early.
const SHARE: f64 = 0.05;
/// The trials without a gain, for each operation, after which it stops.
const PATIENCE: u64 = 100;

impl Walker<'_> {
    fn take_if_no_worse(&mut self) -> bool {
        let score = self.verdict.score;
        self.settle(|verdict| verdict.score <= score)
    }

    /// Tries each part whole, and then each pair of neighbouring sublots. Returns whether any merged.
    fn merge_all(&mut self, stint: &mut Stint<'_>) -> bool {
        let before = self.verdict.score.sublots();
        for part in (0..self.space.shop.parts().len()).filter(|&part| self.space.most(part) > 1) {
            if self.splits.of(part).len() > 2 && stint.allows(10 * self.visits.len()) && self.recount(part, 1) {
                self.take_if_no_worse();
            }
            for sublot in (1..self.splits.of(part).len()).rev() {
                let mut merges = |keep_earlier| {
                    stint.allows(10 * self.visits.len())
                        && self.merge(part, sublot - 1, keep_earlier)
                        && self.take_if_no_worse()
                };
                let _ = merges(false) || merges(true);
            }
        }
        self.verdict.score.sublots() < before
    }

    /// Wanders among plans that are no worse, which frees further merges.
    fn wander(&mut self, stint: &mut Stint<'_>) {
        let (mut record, mut gained) = (self.verdict.score, stint.made);
        while stint.made - gained < PATIENCE * self.visits.len() as u64
            && stint.spent < 0.8
            && stint.allows(10 * self.visits.len())
        {
            let (position, coin) = (self.any_operation(), self.random.random());
            let (part, sublot) = self.part_at(position);
            let may_resplit = self.space.most(part) > 1;
            let proposed = match self.random.random_range(0..10) {
                0..2 if may_resplit => self.merge(part, sublot, coin),
                2 if may_resplit => self.dissolve(part, sublot),
                3..6 if may_resplit => self.rebalance(part, sublot),
                6 => self.reassign(position),
                7 => self.slide(position, coin),
                8 => self.shift(position, false),
                _ => self.rejoin(position),
            };
            if proposed && self.take_if_no_worse() && self.verdict.score < record {
                (record, gained) = (self.verdict.score, stint.made);
            }
        }
    }
}

pub(in crate::search) fn tidy(context: &mut Context<'_>, best: &mut Plan) {
    let (shop, space, objective) = (&context.task.shop, &context.space, context.task.objective);
    let jobs: usize = shop.products().iter().map(|product| product.jobs().len()).sum();
    let shares_setups = shop.features().families || shop.features().alternatives || jobs > shop.products().len();
    let is_split = best.splits.iter().any(|sizes| sizes.len() > 1);
    if !(is_split || shares_setups && shop.features().setups) {
        return;
    }
    let stint = context.pace.closing_stint(SHARE, 20 * best.score.sublots() as u64);
    let seeds = (0..context.pace.lanes()).map(|_| context.random.random()).collect();
    let ends = context.crew.map(&context.simulators, seeds, |simulator: &mut Simulator, seed: u64| {
        let (mut walker, mut stint) = (Walker::new(space, objective, simulator, best, seeded(seed)), stint);
        walker.merge_all(&mut stint);
        walker.wander(&mut stint);
        while walker.merge_all(&mut stint) {}
        (walker.plan(), stint.made)
    });
    let moves = ends.iter().map(|(_, made)| made).sum();
    if let Some(plan) =
        ends.into_iter().map(|(plan, _)| plan).filter(|plan| plan.score <= best.score).min_by_key(|plan| plan.score)
    {
        *best = plan;
    }
    context.end_round(moves, best, std::iter::empty());
}
