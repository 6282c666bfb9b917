//! The default method. It runs in stages:
//!
//! 1. [`seeds`]: the dispatch rules, for an answer at once.
//! 2. For the makespan, [`graph`]: tabu search on the disjunctive graph, under a small population.
//!    For the other objectives, [`priorities`]: a search for the order in which to favour the lots.
//! 3. [`anneal`]: annealing over the engine's replay, wherever the graph is not the whole truth:
//!    calendars, `PerSublot` kitting, the other objectives, and sublots that cost time.
//! 4. The same moves once more, to merge sublots and save setups at no loss.
//!
//! For the makespan, [`blocking`] and [`operators`] come right after the rules in the shops that they fit.

mod allowance;
mod anneal;
mod blocking;
mod calm;
mod context;
mod energy;
mod graph;
mod ids;
mod operators;
mod pace;
mod plan;
mod priorities;
mod routes;
#[cfg(test)]
mod samples;
mod seeds;

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use lotstream_engine::Objective;

use crate::log::Log;
use crate::optimizer::{OptimizeError, Optimizer, Outcome, Sample, Stop};
use crate::task::Task;
use crate::trial;
use context::Context;
use graph::Fit;
use plan::Plan;

/// lotstream's own search, and the default. It chooses splits, order and machines together.
///
/// It stops at the lower bound, and after [`Search::DEFAULT_TIME`] if the budget has no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {}

impl Search {
    /// How long it runs if the budget has no limit.
    pub const DEFAULT_TIME: Duration = pace::DEFAULT_TIME;
}

/// The share of the budget after which only tidying is done.
const TIDY_FROM: f64 = 0.97;

impl Optimizer for Search {
    fn optimize_watched(&self, task: &Task, progress: &mut dyn FnMut(&Sample)) -> Result<Outcome, OptimizeError> {
        let solved = AtomicBool::new(false);
        let mut context = Context::new(task, Log::new(progress), &solved)?;
        let mut seeds = seeds::from_rules(&mut context);
        context.pace.begin_moves();
        let previous = calm::start(&mut context);
        seeds.extend(previous.clone().or_else(|| seeds::as_last_resort(&context, &seeds)));
        seeds.sort_by_key(|plan| plan.score);
        let mut best = seeds.first().ok_or_else(OptimizeError::infeasible)?.clone();
        let is_calm = calm::improve(&mut context, previous.as_ref(), &mut best);
        if !is_calm {
            improve(&mut context, &seeds, &mut best);
        }
        if !is_calm && context.pace.switch_to_clock() {
            // The stage that was under way had planned for far more moves, so it starts anew from the best so far.
            seeds.insert(0, best.clone());
            improve(&mut context, &seeds, &mut best);
        }
        drop(seeds);
        calm::settle(&mut context, previous, &mut best);
        anneal::tidy(&mut context, &mut best);

        let stop = if context.is_optimal(&best) { Stop::Optimal } else { context.pace.reason_to_stop() };
        let schedule = trial::schedule(&mut context.simulator(), &best.splits, &best.order);
        context.log.finish(task.objective, schedule, context.bound, stop)
    }
}

/// The stages between the rules and the tidying.
fn improve(context: &mut Context<'_>, seeds: &[Plan], best: &mut Plan) {
    blocking::improve(context, best);
    operators::improve(context, seeds, best);
    let graph_until = graph_share(context, best);
    if context.goes_on(best, graph_until) {
        graph::improve(context, seeds, best, graph_until);
    }
    if context.task.objective != Objective::Makespan && context.goes_on(best, TIDY_FROM) {
        // The larger the shop, the less the annealing can do about the broad order.
        let until = if best.order.len() > 300 { 0.35 } else { 0.15 };
        priorities::improve(context, seeds, best, until);
    }
    if graph_until < TIDY_FROM && context.goes_on(best, TIDY_FROM) {
        anneal::improve(context, best, TIDY_FROM);
    }
}

/// The share of the budget up to which the graph is searched.
fn graph_share(context: &Context<'_>, best: &Plan) -> f64 {
    const SMALL: usize = 100;
    let must_choose_counts = context.space.has_choice() && !context.space.finest_is_best();
    let fit = Fit::to(&context.task.shop);
    if context.task.objective != Objective::Makespan || fit == Fit::None {
        0.0
    } else if fit == Fit::Rough || must_choose_counts {
        0.5
    } else if best.order.len() <= SMALL {
        // The graph never lets sublots overtake, which can matter in the smallest shops.
        0.7
    } else {
        TIDY_FROM
    }
}
