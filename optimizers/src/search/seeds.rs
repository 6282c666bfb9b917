//! Where the search starts: the dispatch rules over even splits, which give an answer at once at any size.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lotstream_engine::internal::{Feature, can_be_bounded};
use lotstream_engine::{Objective, Ranking, Rule, Shop, Splits};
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
/// The share of a time limit that the rules may take for the makespan, which they often settle.
const SHARE_FOR_MAKESPAN: f64 = 0.3;
/// For the other objectives, the next stage soon beats them. Only the likeliest get the larger share.
const SHARE_FOR_OTHERS: f64 = 0.03;
const LIKELIEST: usize = 4;

/// The rules that most often win, with a quick one first so that there is an answer at once.
fn likeliest(objective: Objective) -> &'static [&'static str] {
    match objective {
        Objective::Makespan => &["mwkr", "twkr", "winq", "mopnr", "edd", "spt"],
        Objective::FlowTime => &["twkr", "ect", "lwkr", "pt-winq-npt", "spt"],
        Objective::WeightedFlowTime => &["twkr", "order-atc", "ect", "lwkr"],
        Objective::MaxLateness => &["slack", "edd", "twkr", "mod", "cr"],
        Objective::Late => &["twkr", "order-atc", "edd", "ect", "slack", "spt"],
        _ => &["twkr", "order-atc", "edd", "slack", "atc", "mod", "ect"],
    }
}

/// One simulation to make.
#[derive(Clone, Copy)]
struct Trial<'a> {
    rule: &'a Arc<dyn Rule>,
    splits: &'a Splits,
    /// The share of a time limit by which it must be done.
    share: f64,
}

/// The likeliest first. For the makespan the split matters as much as the rule, and otherwise much less.
fn trials<'a>(objective: Objective, rules: &'a [Arc<dyn Rule>], splits: &'a [Splits]) -> Vec<Trial<'a>> {
    let all_rules_on = |splits: &'a [Splits], share: f64| {
        rules.iter().flat_map(move |rule| splits.iter().map(move |splits| Trial { rule, splits, share }))
    };
    if objective == Objective::Makespan {
        return all_rules_on(splits, SHARE_FOR_MAKESPAN).collect();
    }
    let (first, others) = splits.split_at(1);
    let mut trials: Vec<_> =
        all_rules_on(first, SHARE_FOR_OTHERS).chain(all_rules_on(others, SHARE_FOR_OTHERS)).collect();
    trials.iter_mut().take(LIKELIEST).for_each(|trial| trial.share = SHARE_FOR_MAKESPAN);
    trials
}

/// A rule that bounds its priorities looks at little of a long queue, and takes at most so many times as long as the quickest.
const EFFORT_WITH_BOUNDS: f64 = 2.0;

/// A guess at how long a trial takes for each operation, if the quickest rule takes 1.
/// A simulation cannot be cut short, so one that would overrun must not begin.
fn effort(shop: &Shop, trial: Trial<'_>) -> f64 {
    /// Ranking so many waiting operations takes about as long as all else that an operation needs.
    const RANKED: f64 = 20.0;
    let ranks_whole_queues = match trial.rule.ranking(shop) {
        Ranking::Fixed => false,
        Ranking::Changing | Ranking::BySetup => true,
        _ => shop.tables().is_coupled(),
    };
    if !ranks_whole_queues || shop.uses(Feature::Arrivals) {
        return 1.0;
    }
    let waiting = trial.splits.iter().map(<[u32]>::len).sum::<usize>() as f64 / shop.machines().len() as f64;
    let whole = 1.0 + waiting / RANKED;
    if can_be_bounded(shop, trial.splits, &**trial.rule) { whole.min(EFFORT_WITH_BOUNDS) } else { whole }
}

/// The best plans of the rules, the best first.
pub(super) fn from_rules(context: &mut Context<'_>) -> Vec<Plan> {
    let objective = context.task.objective;
    let rules = rules(context.task);
    let splits = splits(&context.space);
    let given = Splits::given(&context.task.shop);
    let default_rule = &rules[position_of_default(context.task)];
    let mut has_baseline = false;
    let shop = &context.task.shop;
    let trials = trials(objective, &rules, &splits);
    // The first tells by its time which others there is time for. A second that is sure to be quick runs beside it.
    let is_quick = |&second: &Trial<'_>| objective != Objective::Makespan && effort(shop, second) <= EFFORT_WITH_BOUNDS;
    let first_round = if trials.get(1).is_some_and(is_quick) { context.pace.lanes().min(2) } else { 1 };
    let mut waiting = trials.into_iter();
    let mut for_each_operation = Duration::ZERO;
    let mut plans: Vec<Plan> = Vec::new();
    // In rounds, so that a large shop's plans are not all held at once.
    while !plans.first().is_some_and(|best| context.is_optimal(best)) {
        let is_in_time = |&trial: &Trial<'_>| {
            let takes = for_each_operation.mul_f64(context.space.operations(trial.splits) as f64 * effort(shop, trial));
            plans.is_empty() || !context.pace.is_too_late_for_rule(takes, trial.share)
        };
        let count = if for_each_operation.is_zero() { first_round } else { context.pace.lanes() };
        let round: Vec<Trial<'_>> = waiting.by_ref().filter(is_in_time).take(count).collect();
        let Some(first) = round.first() else { break };
        let began = Instant::now();
        let found = context.workers.map(&context.simulators, round.clone(), |simulator, trial| {
            trial::simulate(simulator, trial.splits, &**trial.rule)
                .map(|run| Plan::of_run(trial.splits, run, objective))
        });
        if for_each_operation.is_zero() {
            let operations = context.space.operations(first.splits).max(1);
            let effort = round.iter().map(|&trial| effort(shop, trial).min(EFFORT_WITH_BOUNDS)).fold(1.0, f64::max);
            for_each_operation = began.elapsed().div_f64(operations as f64 * effort).max(Duration::from_nanos(1));
        }
        has_baseline |= round.iter().any(|trial| Arc::ptr_eq(trial.rule, default_rule) && *trial.splits == given);
        plans.extend(found.into_iter().flatten());
        keep_best(context, &mut plans, round.len());
    }
    if !has_baseline && context.space.allows(&given) && !plans.first().is_some_and(|best| context.is_optimal(best)) {
        add_baseline(context, &given, &mut plans);
    }
    plans
}

/// The plan for an earlier objective, with its score for this one.
pub(super) fn from_plan(context: &mut Context<'_>, plan: &Plan) -> Vec<Plan> {
    context.space.make_room_for(&plan.splits);
    let mut plans = Vec::from_iter(plan.draft().replay(&mut context.simulator(), context.task.objective));
    keep_best(context, &mut plans, 1);
    plans
}

/// Where the default rule stands among [`rules`].
fn position_of_default(task: &Task) -> usize {
    let position = likeliest(task.objective).iter().position(|&name| name == Registry::DEFAULT_RULE);
    usize::from(task.rule.is_some()) + position.expect("the default rule is among the likeliest")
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
    context.pace.count_rules(simulations as u64);
    if let Some(best) = plans.first() {
        context.log.record(best.score, plans.iter().map(|plan| plan.score), context.spent());
    }
}

/// The task's own rule, and then all that are built in.
fn rules(task: &Task) -> Vec<Arc<dyn Rule>> {
    let registry = Registry::new();
    let first = likeliest(task.objective);
    let others = registry.rules().map(|(name, _)| name).filter(|name| !first.contains(name));
    let built_in = first.iter().copied().chain(others).flat_map(|name| registry.rule(name));
    task.rule.clone().into_iter().chain(built_in).collect()
}

/// One sublot for each unit of a wide group, even splits of several counts, and the file's own.
fn splits(space: &Space) -> Vec<Splits> {
    let parts = 0..space.shop.parts().len();
    let given = Some(Splits::given(&space.shop)).filter(|given| space.contains(given));
    let units = |part: usize| u32::try_from(space.most_units(part)).unwrap_or(u32::MAX);
    let is_wide = parts.clone().any(|part| units(part) > WIDE);
    let one_for_each_unit = is_wide.then(|| parts.clone().map(|part| space.even(part, units(part))).collect());
    let mut splits = Vec::new();
    for candidate in one_for_each_unit.into_iter().chain(COUNTS.map(|count| space.even_throughout(count))).chain(given)
    {
        if !splits.contains(&candidate) {
            splits.push(candidate);
        }
    }
    splits
}
