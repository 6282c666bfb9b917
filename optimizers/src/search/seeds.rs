//! Where the search starts: the dispatch rules over even splits, which give an answer at once at any size.

use std::sync::Arc;

use lotstream_engine::{Rule, Splits};
use lotstream_rules::Registry;

use super::Context;
use super::plan::Plan;
use crate::space::WITHIN_SPACE;

/// The share of a time limit after which no further rule is tried.
const SHARE: f64 = 0.3;
const KEPT: usize = 16;
/// Those that are quick on long queues and most often win come first.
const FIRST: [&str; 6] = ["mwkr", "twkr", "winq", "mopnr", "edd", "spt"];

/// At least one plan, the best first.
pub(super) fn sow(context: &mut Context<'_>) -> Vec<Plan> {
    let (task, space, registry) = (context.task, &context.space, Registry::new());
    let others = registry.rules().map(|(name, _)| name).filter(|name| !FIRST.contains(name));
    let rules: Vec<Arc<dyn Rule>> = task
        .rule
        .clone()
        .into_iter()
        .chain(FIRST.into_iter().chain(others).flat_map(|name| registry.rule(name)))
        .collect();

    let mut splits: Vec<Splits> = Vec::new();
    let even = |count: u32| (0..task.shop.parts().len()).map(|part| space.even(part, count)).collect::<Splits>();
    let given = Some(Splits::given(&task.shop)).filter(|given| space.contains(given));
    for candidate in [1, 4, 2, u32::MAX, 3, 6].map(even).into_iter().chain(given) {
        if !splits.contains(&candidate) {
            splits.push(candidate);
        }
    }

    let jobs: Vec<(&dyn Rule, &Splits)> =
        rules.iter().flat_map(|rule| splits.iter().map(move |splits| (&**rule, splits))).collect();
    let mut plans: Vec<Plan> = Vec::new();
    // In rounds, so that a large shop's plans are not all held at once.
    for round in jobs.chunks(context.pace.lanes()) {
        let out_of_time = context.pace.alarm.rings() || context.pace.is_timed() && context.pace.spent(0) > SHARE;
        if plans.first().is_some_and(|best| out_of_time || context.is_optimal(best)) {
            break;
        }
        plans.extend(context.crew.map(&context.simulators, round.to_vec(), |simulator, (rule, splits)| {
            simulator.set_splits(splits).expect(WITHIN_SPACE);
            Plan::of_run(splits, simulator.simulate(rule), task.objective)
        }));
        context.log.evaluations += round.len() as u64;
        plans.sort_by_key(|plan| plan.score);
        plans.dedup_by_key(|plan| plan.score);
        plans.truncate(KEPT);
        context.log.record(plans[0].score, plans.iter().map(|plan| plan.score), context.pace.spent(0));
    }
    plans
}
