//! Fewer setups and sublots at no loss in the objective.

use lotstream_engine::internal::Feature;
use lotstream_engine::{Shop, Simulator, Splits};
use rand::RngExt;

use super::merge::without_idle_cuts;
use super::walker::{COUPLED_SLOWNESS, Walker};
use crate::random::seeded;
use crate::search::allowance::Allowance;
use crate::search::context::Context;
use crate::search::plan::{Plan, part_of_each_lot};

/// The most of the budget to spend. There is that much left only if the bound was reached early.
const SHARE: f64 = 0.05;
/// The trials without a gain, for each operation, after which it stops.
const PATIENCE: u64 = 100;
/// However few moves the budget has, tidying gets this many for each sublot.
const MOVES_FOR_EACH_SUBLOT: u64 = 20;
/// The most sublots that count towards that, on average over the lots.
const MOST_SUBLOTS_COUNTED: usize = 10;
/// And the most operations that those moves may replay in all.
const MOST_WORK: u64 = 20_000_000;

struct Tidied {
    plan: Plan,
    moves: u64,
}

impl Walker<'_> {
    fn tidy(mut self, mut allowance: Allowance<'_>, patience: u64) -> Tidied {
        self.merge_all(&mut allowance);
        self.wander(&mut allowance, patience);
        while self.merge_all(&mut allowance) {}
        Tidied { plan: self.plan(), moves: allowance.made }
    }

    fn take_if_no_worse(&mut self) -> bool {
        let present = self.evaluation;
        self.take_trial_if(|trial| trial.score <= present.score && trial.moved <= present.moved)
    }

    /// Tries each part whole, and then each pair of neighbouring sublots. Returns whether any merged.
    fn merge_all(&mut self, allowance: &mut Allowance<'_>) -> bool {
        let before = self.evaluation.score.sublots();
        for part in (0..self.space.shop.parts().len()).filter(|&part| self.space.most(part) > 1) {
            if self.splits.of(part).len() > 2 && allowance.allows(self.move_cost()) && self.recount(part, 1) {
                self.take_if_no_worse();
            }
            for sublot in (1..self.splits.of(part).len()).rev() {
                for keep_earlier in [false, true] {
                    if allowance.allows(self.move_cost())
                        && self.merge(part, sublot - 1, keep_earlier)
                        && self.take_if_no_worse()
                    {
                        break;
                    }
                }
            }
        }
        self.evaluation.score.sublots() < before
    }

    /// Wanders among plans that are no worse, which frees further merges.
    fn wander(&mut self, allowance: &mut Allowance<'_>, patience: u64) {
        let mut record = self.evaluation.score;
        let mut last_gain = allowance.made;
        // The end of the allowance is left for the merges that this frees.
        while allowance.made - last_gain < patience.saturating_mul(self.visits.len() as u64)
            && allowance.spent < 0.8
            && allowance.allows(self.move_cost())
        {
            let position = self.any_operation();
            let coin = self.random.random();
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
            if proposed && self.take_if_no_worse() && self.evaluation.score < record {
                record = self.evaluation.score;
                last_gain = allowance.made;
            }
        }
    }
}

/// Whether another order could save setups.
fn may_save_setups(shop: &Shop) -> bool {
    let repeats = shop.products().iter().any(|product| product.jobs().len() > 1);
    let shares_setups = shop.uses(Feature::SharedSetups) || shop.uses(Feature::Alternatives) || repeats;
    shares_setups && shop.uses(Feature::Setups)
}

fn is_split(splits: &Splits) -> bool {
    splits.iter().any(|sizes| sizes.len() > 1)
}

/// Whether any plan of the task could be worth tidying.
pub(in crate::search) fn may_have_to_tidy(context: &Context<'_>) -> bool {
    context.space.has_choice() || is_split(&context.space.base) || may_save_setups(&context.task.shop)
}

fn is_worth_tidying(context: &Context<'_>, plan: &Plan) -> bool {
    !plan.order.is_empty() && (is_split(&plan.splits) || may_save_setups(&context.task.shop))
}

pub(in crate::search) fn tidy(context: &mut Context<'_>, best: &mut Plan) {
    if !is_worth_tidying(context, best) {
        return;
    }
    // A previous plan's sublots stay as they are unless that costs something, which only the moves know.
    if context.space.anchor.is_none() {
        let merged = without_idle_cuts(&context.space, context.task.objective, &mut context.simulator(), best);
        merged.into_iter().for_each(|plan| best.keep_better(plan));
    }
    let patience = if context.pace.runs_to_deadline() && !context.is_optimal(best) { u64::MAX } else { PATIENCE };
    // Each move replays all sublots, so moves for every sublot of a very fine split would take quadratic time.
    let lots = part_of_each_lot(&context.task.shop).count();
    let sublots = best.score.sublots().min(MOST_SUBLOTS_COUNTED * lots);
    let slowness = if context.task.shop.tables().is_coupled() { COUPLED_SLOWNESS } else { 1 };
    let least_moves = (MOVES_FOR_EACH_SUBLOT * sublots as u64).min(MOST_WORK / (slowness * best.order.len()) as u64);
    let allowance = context.pace.closing_allowance(SHARE, least_moves);
    let seeds = (0..context.pace.lanes()).map(|_| context.random.random()).collect();
    let space = &context.space;
    let objective = context.task.objective;
    let ends = context.workers.map(&context.simulators, seeds, |simulator: &mut Simulator, seed: u64| {
        // On a large plan, even getting ready takes long.
        let mut first_look = allowance;
        first_look.allows(0).then_some(())?;
        Walker::new(space, objective, simulator, best, seeded(seed)).map(|walker| walker.tidy(allowance, patience))
    });
    let moves = ends.iter().flatten().map(|end| end.moves).sum();
    let tidiest = ends.into_iter().flatten().map(|end| end.plan).min_by_key(|plan| plan.score);
    if let Some(plan) = tidiest.filter(|plan| plan.score <= best.score) {
        *best = plan;
    }
    context.end_round(moves, best, std::iter::empty());
}
