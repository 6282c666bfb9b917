//! Takes whole jobs out of a schedule and puts them back, on a model that times whole lots.
//!
//! For due dates, a schedule is a tight packing of jobs that each run through with little waiting. No
//! exchange of two operations leads from one such packing to another, but reinserting a few jobs does.
//!
//! A schedule is a list of operations on a [`model`], which [`timing`] gives its times. A [`walk`] anneals over
//! the moves in [`insert`] and [`shift`]. A small shop gets a [`population`] of walks, and a large one a
//! [`sweep`], in which each walk has one [`window`].

mod build;
mod committed;
mod fit;
mod floor;
mod former;
mod ids;
mod insert;
mod model;
mod outlook;
mod population;
mod shift;
mod sweep;
mod timing;
mod walk;
mod whole_shop;
mod window;

use lotstream_engine::internal::{JobId, Step, Table};
use lotstream_engine::{Splits, Time};

use super::context::Context;
use super::cost::Costs;
use super::energy::MOVE_COST;
use super::plan::Plan;
use crate::space::Space;
use crate::trial;
pub(super) use fit::fits;
use timing::Forward;
use walk::{Cooling, Solution};
use whole_shop::WholeShop;

/// Sublots cost this stage nothing, but the engine has to replay them and the planner to read them.
const MOST_OPERATIONS: u64 = 400_000;

/// The moves of a walk for each job, over the root of all the moves for each job.
const WALK_LENGTH: f64 = 6.0;
/// With fewer, one long annealing does better than a population.
const FEWEST_WALKS: f64 = 8.0;

const COOLING: Cooling = Cooling { from: 0.2, to: 0.03 };
/// Near a previous plan, only the smallest losses are worth a try.
const CALM_COOLING: Cooling = Cooling { from: 0.02, to: 0.003 };
/// A lot that moves often needs another split too, which the model cannot see. So a move counts this many times.
const KNOCK_ON: f64 = 3.0;

/// About what a move takes in a large plant.
pub(super) const NANOSECONDS_A_MOVE: f64 = 40_000.0;

/// The fewest sublots for batch machines, the most where a cut is free, and elsewhere as many as a plan has.
fn splits(context: &Context<'_>, plan: &Plan) -> Splits {
    let space = Space::within(context.task, MOST_OPERATIONS);
    let shop = space.shop.tables();
    let is_batched =
        |step: &Step| shop.choices_of(step).iter().any(|choice| shop.machines[choice.machine].capacity().is_some());
    let count = |part: usize| {
        if shop.route(space.part(part)).iter().any(is_batched) {
            1
        } else if space.cuts_are_free(part) {
            u32::MAX
        } else {
            plan.splits.of(part).len() as u32
        }
    };
    (0..space.shop.parts().len()).map(|part| space.even(part, count(part))).collect()
}

/// The model, and the best that it makes of the plans. With `promised`, it prices each job's slip from that time.
fn prepare(
    context: &Context<'_>,
    seed: Option<&Plan>,
    best: &Plan,
    promised: Option<&Table<JobId, Option<Time>>>,
) -> Option<(WholeShop, Solution)> {
    let simulator = &mut *context.simulator();
    let mut costs = Costs::new(simulator, context.task.objective);
    costs.keep_to(context.standards, &trial::replay(simulator, &best.splits, &best.order)?.layout().jobs);
    if let Some(promised) = promised {
        costs.keep_near(promised, context.space.slip_cost);
    }
    let shop = WholeShop::new(simulator, splits(context, best), &costs, best)?;
    let solution =
        |plan: &Plan| Some(Solution::of(&shop.model, shop.list_of(plan, simulator)?, &mut Forward::default()));
    let solutions = seed.into_iter().chain([best]).filter_map(solution);
    let start = solutions.min_by(|a, b| a.energy.total_cmp(&b.energy))?;
    (!start.list.is_empty()).then_some((shop, start))
}

/// Improves `best` until this share of the budget is spent. It starts from that or from the seed.
pub(super) fn improve(context: &mut Context<'_>, seed: Option<&Plan>, best: &mut Plan, until: f64) {
    let Some((shop, start)) = prepare(context, seed, best, None) else { return };
    let model = &shop.model;
    // The more moves there are for each job, the longer a walk may be, and the more walks there can be.
    let depth = sweep::expected_moves(context, &shop, until) / model.bundles.len() as f64;
    let walks = depth.sqrt() / WALK_LENGTH;
    if sweep::window_size(&shop) == model.operations.len() && walks >= FEWEST_WALKS {
        population::improve(context, &shop, &start, best, walks, until);
    } else {
        sweep::improve(context, &shop, start, best, COOLING, until);
    }
    context.space.make_room_for(&best.splits);
}

/// Makes room for the new work in a previous plan, until this share of the budget is spent. It pays for each
/// operation that it moves and each job that it delays. The model needs even sublots to time a plan well, so
/// the result has splits of its own.
pub(super) fn rearrange(context: &mut Context<'_>, plan: &Plan, until: f64) -> Option<Plan> {
    let anchor = context.space.anchor.clone()?;
    let (mut shop, start) = prepare(context, None, plan, Some(&anchor.completed))?;
    shop.model.move_price = KNOCK_ON * MOVE_COST * start.energy / start.list.len() as f64;
    shop.model.former = former::places(&shop.model, &start.list);
    let found = sweep::improve(context, &shop, start, &mut plan.clone(), CALM_COOLING, until);
    shop.draft(&found.list).replay(&mut context.simulator(), context.task.objective)
}
