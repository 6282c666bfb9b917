//! Planning again from a previous plan.
//!
//! The new work is put into the old order. As long as that beats every rule, the plan is only improved
//! where a gain outweighs the delays that it brings to other orders, and not searched anew. Either way,
//! whatever has moved is put back at the end if that costs nothing.

mod insert;

use lotstream_engine::Objective;

use super::context::Context;
use super::energy::Evaluation;
use super::plan::Plan;
use super::{anneal, insertion};
use crate::trial;

/// The share of the budget by which the new work must have a place.
const INSERT_UNTIL: f64 = 0.2;
/// And by which room must have been made for it.
const MAKE_ROOM_UNTIL: f64 = 0.8;
/// After this share, only what has moved is put back.
pub(super) const SETTLE_FROM: f64 = 0.88;
/// Up to so many operations a full search is soon done, and settles back among its best plans.
const SMALL: usize = 100;

/// The previous plan with the new work in it, if there is a previous plan that can still be run.
pub(super) fn start(context: &mut Context<'_>) -> Option<Plan> {
    let anchor = context.space.anchor.clone()?;
    context.space.slip_cost = context.task.calm * slip_cost(context);
    insert::new_work(context, &anchor, INSERT_UNTIL)
}

/// What it costs, in the objective's terms, that one job ends one unit of time later than it was to: about
/// half of what the same time is worth where it counts.
fn slip_cost(context: &Context<'_>) -> f64 {
    let shop = &context.task.shop;
    let jobs = context.simulator().layout().jobs.len() as f64;
    match context.task.objective {
        Objective::Tardiness => {
            0.5 * shop
                .products()
                .iter()
                .map(|product| product.weight())
                .filter(|&weight| weight > 0.0)
                .reduce(f64::min)
                .unwrap_or(1.0)
        }
        Objective::Late => 2.0 / (context.bound.makespan() - shop.now()).as_f64().max(1e-6),
        _ => 0.5 / jobs,
    }
}

/// Improves the previous plan in small steps, unless a full search is called for. Returns whether it did.
pub(super) fn improve(context: &mut Context<'_>, previous: Option<&Plan>, best: &mut Plan) -> bool {
    let stays = previous.is_some_and(|previous| previous.order.len() > SMALL && previous.is_as_good_as(best));
    match previous.filter(|_| stays) {
        Some(previous) => {
            best.clone_from(previous);
            make_room(context, best);
            anneal::descend(context, best, SETTLE_FROM);
        }
        None => context.space.slip_cost = 0.0,
    }
    stays
}

/// A tightly packed plan has no gaps for new work, which then ends late. Reinsertion can let it through.
/// Its model only estimates what that moves and delays, so the engine has the last word.
fn make_room(context: &mut Context<'_>, best: &mut Plan) {
    let has_new_job = context.space.anchor.as_ref().is_some_and(|anchor| anchor.completed.contains(&None));
    let is_by_jobs = context.task.objective != Objective::Makespan && context.space.slip_cost > 0.0;
    if !(has_new_job && is_by_jobs && insertion::fits(&context.task.shop) && context.goes_on(best, MAKE_ROOM_UNTIL)) {
        return;
    }
    let Some(mut rearranged) = insertion::rearrange(context, best, MAKE_ROOM_UNTIL) else { return };
    context.space.make_room_for(&rearranged.splits);
    anneal::restore_splits(context, &mut rearranged, SETTLE_FROM);
    let objective = context.task.objective;
    let evaluate = |plan: &Plan| {
        let simulator = &mut *context.simulator();
        trial::replay(simulator, &plan.splits, &plan.order)?;
        Some(Evaluation::anchored(&context.space, simulator, objective, &plan.splits, &plan.order, plan.score))
    };
    if Evaluation::rank(evaluate(&rearranged)) < Evaluation::rank(evaluate(best)) {
        *best = rearranged;
    }
}

/// Among equally good plans, goes to the one that moves least.
pub(super) fn settle(context: &mut Context<'_>, previous: Option<Plan>, best: &mut Plan) {
    let Some((previous, anchor)) = previous.zip(context.space.anchor.clone()) else { return };
    let moved = |plan: &Plan| {
        let mut simulator = context.simulator();
        simulator
            .set_splits(&plan.splits)
            .map_or(usize::MAX, |()| anchor.moved(simulator.layout(), &plan.splits, &plan.order))
    };
    if previous.is_as_good_as(best) && (!best.is_as_good_as(&previous) || moved(&previous) < moved(best)) {
        *best = previous;
    }
    anneal::settle(context, best);
}
