//! Where the search starts: the dispatch rules over even splits, which give an answer at once at any size.

use std::sync::Arc;

use lotstream_engine::{Rule, Splits};
use lotstream_rules::Registry;

use super::context::Context;
use super::plan::Plan;
use crate::space::Space;
use crate::task::Task;
use crate::trial;

/// The share of a time limit after which no further rule is tried.
const SHARE: f64 = 0.3;
const KEPT: usize = 16;
/// The numbers of sublots to try, the likeliest first. Each is cut down to a part's limit.
const COUNTS: [u32; 6] = [1, 4, 2, u32::MAX, 3, 6];
/// Those that are quick on long queues and most often win come first.
const FIRST: [&str; 6] = ["mwkr", "twkr", "winq", "mopnr", "edd", "spt"];

/// The best feasible plans of the rules, the best first.
pub(super) fn from_rules(context: &mut Context<'_>) -> Vec<Plan> {
    let objective = context.task.objective;
    let rules = rules(context.task);
    let splits = splits(&context.space);
    let jobs: Vec<(&dyn Rule, &Splits)> =
        rules.iter().flat_map(|rule| splits.iter().map(move |splits| (&**rule, splits))).collect();
    let mut plans: Vec<Plan> = Vec::new();
    // In rounds, so that a large shop's plans are not all held at once.
    for round in jobs.chunks(context.pace.lanes()) {
        let out_of_time = context.pace.must_stop() || context.pace.is_timed() && context.spent() > SHARE;
        if plans.first().is_some_and(|best| out_of_time || context.is_optimal(best)) {
            break;
        }
        let found = context.workers.map(&context.simulators, round.to_vec(), |simulator, (rule, splits)| {
            trial::simulate(simulator, splits, rule).map(|run| Plan::of_run(splits, run, objective))
        });
        plans.extend(found.into_iter().flatten());
        keep_best(context, &mut plans, round.len());
    }
    plans
}

/// Ends a round of so many simulations.
fn keep_best(context: &mut Context<'_>, plans: &mut Vec<Plan>, simulations: usize) {
    plans.sort_by_key(|plan| plan.score);
    plans.dedup_by_key(|plan| plan.score);
    plans.truncate(KEPT);
    context.log.evaluations += simulations as u64;
    if let Some(best) = plans.first() {
        context.log.record(best.score, plans.iter().map(|plan| plan.score), context.spent());
    }
}

/// The task's own rule, and then all that are built in.
fn rules(task: &Task) -> Vec<Arc<dyn Rule>> {
    let registry = Registry::new();
    let others = registry.rules().map(|(name, _)| name).filter(|name| !FIRST.contains(name));
    let built_in = FIRST.into_iter().chain(others).flat_map(|name| registry.rule(name));
    task.rule.clone().into_iter().chain(built_in).collect()
}

/// Even splits of several counts, and the file's own.
fn splits(space: &Space) -> Vec<Splits> {
    let parts = 0..space.shop.parts().len();
    let even = |count: u32| parts.clone().map(|part| space.even(part, count)).collect::<Splits>();
    let given = Some(Splits::given(&space.shop)).filter(|given| space.contains(given));
    let mut splits = Vec::new();
    for candidate in COUNTS.map(even).into_iter().chain(given) {
        if !splits.contains(&candidate) {
            splits.push(candidate);
        }
    }
    splits
}
