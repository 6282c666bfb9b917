//! Where the search starts: the dispatch rules over even splits, which give an answer at once at any size.

use std::sync::Arc;

use lotstream_engine::{Rule, Splits};
use lotstream_rules::Registry;

use super::context::Context;
use super::plan::Plan;
use crate::space::Space;
use crate::task::{Task, default_rule};
use crate::trial;

const KEPT: usize = 16;
/// The numbers of sublots to try, the likeliest first. Each is cut down to a part's limit.
const COUNTS: [u32; 6] = [1, 4, 2, FINEST, 3, 6];
/// Some rules look at a whole queue for each choice, so finer splits are left to the later stages.
const FINEST: u32 = 256;
/// More units than this are beyond those counts.
const WIDE: u32 = 6;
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
    let mut tried = 0;
    // In rounds, so that a large shop's plans are not all held at once.
    for round in jobs.chunks(context.pace.lanes()) {
        let out_of_time = context.pace.rules_must_stop();
        if plans.first().is_some_and(|best| out_of_time || context.is_optimal(best)) {
            break;
        }
        let found = context.workers.map(&context.simulators, round.to_vec(), |simulator, (rule, splits)| {
            trial::simulate(simulator, splits, rule).map(|run| Plan::of_run(splits, run, objective))
        });
        plans.extend(found.into_iter().flatten());
        keep_best(context, &mut plans, round.len());
        tried += round.len();
    }
    // The jobs go rule by rule, so this tells whether they have covered the file's own split under the default rule.
    let given = Splits::given(&context.task.shop);
    let rules_done = tried / splits.len();
    let is_covered = splits.contains(&given) && rules_done >= rules_up_to_default(context.task);
    if !is_covered && context.space.allows(&given) && !plans.first().is_some_and(|best| context.is_optimal(best)) {
        add_baseline(context, &given, &mut plans);
    }
    plans
}

/// How many of the rules must run for the default one to be among them.
fn rules_up_to_default(task: &Task) -> usize {
    let position = FIRST.iter().position(|&name| name == Registry::DEFAULT_RULE);
    position.map_or(usize::MAX, |position| usize::from(task.rule.is_some()) + position + 1)
}

/// Tries the file's own split under the default rule, however late it is: the search must not do worse
/// than a plain run. If that wins, the space grows to hold it, so that the search can go on from there.
fn add_baseline(context: &mut Context<'_>, given: &Splits, plans: &mut Vec<Plan>) {
    let objective = context.task.objective;
    let baseline = trial::simulate(&mut context.simulator(), given, &*default_rule())
        .map(|run| Plan::of_run(given, run, objective));
    if let Some(plan) = baseline.filter(|plan| plans.first().is_none_or(|best| plan.score < best.score)) {
        context.space.make_room_for(given);
        plans.push(plan);
    }
    keep_best(context, plans, 1);
}

/// If every rule ends in a deadlock or breaks limits: one sublot at a time, which seldom does.
pub(super) fn as_last_resort(context: &Context<'_>, plans: &[Plan]) -> Option<Plan> {
    if plans.first().is_some_and(|best| best.score.is_feasible()) {
        return None;
    }
    let splits = &context.space.base;
    let mut simulator = context.simulator();
    simulator.set_splits(splits).ok()?;
    let order = crate::mend::one_at_a_time(simulator.layout());
    trial::replay_any(&mut simulator, splits, &order).map(|run| Plan::of_run(splits, run, context.task.objective))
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

/// One sublot for each unit of a wide group, even splits of several counts, and the file's own.
fn splits(space: &Space) -> Vec<Splits> {
    let parts = 0..space.shop.parts().len();
    let even = |count: u32| parts.clone().map(|part| space.even(part, count)).collect::<Splits>();
    let given = Some(Splits::given(&space.shop)).filter(|given| space.contains(given));
    let units = |part: usize| u32::try_from(space.most_units(part)).unwrap_or(u32::MAX);
    let is_wide = parts.clone().any(|part| units(part) > WIDE);
    let one_for_each_unit = is_wide.then(|| parts.clone().map(|part| space.even(part, units(part))).collect());
    let mut splits = Vec::new();
    for candidate in one_for_each_unit.into_iter().chain(COUNTS.map(even)).chain(given) {
        if !splits.contains(&candidate) {
            splits.push(candidate);
        }
    }
    splits
}
