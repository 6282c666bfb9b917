//! The makespan of shops in which all work flows the same way.
//!
//! There, a lot must pass another on every machine at once to gain anything, which no move on the
//! disjunctive graph does. So the order of whole lots is settled first, and the graph goes on from it.

mod line;
mod stages;

use lotstream_engine::internal::{Feature, Features, Lot, Step};
use lotstream_engine::{Objective, Shop, Simulator, Splits, Time, Turn};
use rand::RngExt;

use super::context::Context;
use super::plan::{Draft, Plan};
use crate::random::seeded;
use line::{Line, Permutation, Stage};
pub(super) use stages::by_slope;

/// The features under which a line's times are the engine's, or with sublots a little later.
const HANDLED: Features =
    Features::of(&[Feature::Setups, Feature::Transfers, Feature::DueDates, Feature::Chance, Feature::SizeLimits]);
/// With fewer lots, the graph finds their order by itself.
const FEWEST_LOTS: usize = 10;
const ROUNDS: f64 = 10.0;

/// Whether all lots are there from the start, and visit all machines once in the same order.
pub(super) fn fits(shop: &Shop) -> bool {
    let tables = shop.tables();
    let machines = |part| tables.route(part).iter().map(|step| step.machine);
    let Some(first) = tables.parts.first().filter(|_| tables.parts.len() >= FEWEST_LOTS) else { return false };
    let mut visited: Vec<_> = machines(first).collect();
    visited.sort_unstable();
    tables.features.within(HANDLED)
        && visited.len() > 1
        && visited.windows(2).all(|pair| pair[0] != pair[1])
        && tables.parts.iter().all(|part| machines(part).eq(machines(first)))
        && Simulator::new(shop).layout().jobs.iter().all(|job| job.release == Time::ZERO)
}

/// Each lot's sublots run without a break on every machine, so one lag says how soon a step can follow the one before.
fn line(simulator: &Simulator) -> Line {
    let shop = simulator.shop().tables();
    let layout = simulator.layout();
    let mut stages = Vec::new();
    for lot in layout.lots.iter() {
        let runs = |step: &Step| -> Vec<Time> {
            layout.sublots[lot.sublots].iter().map(|sublot| step.least_run(sublot.quantity)).collect()
        };
        let route = shop.route(&shop.parts[lot.part]);
        for (position, step) in route.iter().enumerate() {
            let own = runs(step);
            let length = step.setup + own.iter().copied().sum::<Time>();
            let overlap = route.get(position + 1).map(|next| overlap(&own, next.setup, &runs(next)));
            stages.push(Stage { length, lag: step.transfer.duration() - overlap.unwrap_or_default() });
        }
    }
    Line { machines: stages.len() / layout.lots.len(), stages }
}

/// How long before a step ends the next can start, so that no sublot is wanted there before it is done.
fn overlap(runs: &[Time], next_setup: Time, next_runs: &[Time]) -> Time {
    let mut left: Time = runs.iter().copied().sum();
    let mut wanted_after = Time::ZERO;
    let mut overlap = Time::NEVER;
    for (sublot, (&run, &next_run)) in runs.iter().zip(next_runs).enumerate() {
        left -= run;
        overlap = overlap.min(left + wanted_after);
        wanted_after += if sublot == 0 { next_setup + next_run } else { next_run };
    }
    overlap
}

fn plan(simulator: &mut Simulator, splits: &Splits, permutation: &Permutation) -> Option<Plan> {
    simulator.set_splits(splits).ok()?;
    let layout = simulator.layout();
    let turns = |lot: Lot| {
        let steps = layout.sublots[lot.sublots.start].steps;
        steps.iter().flat_map(move |_| lot.sublots.indices().map(|sublot| Turn::on(sublot, 0, 0)))
    };
    let order = permutation.lots.iter().flat_map(|&lot| turns(layout.lots.as_slice()[lot])).collect();
    Draft { splits: splits.clone(), order }.replay(simulator, Objective::Makespan)
}

/// Improves `best` until this share of the budget is spent. Returns each lane's best plan.
pub(super) fn improve(context: &mut Context<'_>, best: &mut Plan, until: f64) -> Vec<Plan> {
    let splits = if context.space.finest_is_best() { best.refined(&context.space).splits } else { best.splits.clone() };
    let Ok(()) = context.simulator().set_splits(&splits) else { return Vec::new() };
    let line = line(&context.simulator());
    let share = (until - context.spent()) / ROUNDS;
    let mut lanes: Vec<(Option<Permutation>, Option<Plan>)> = vec![(None, None); context.pace.lanes()];
    while context.goes_on(best, until) {
        let allowance = context.allowance(share, until);
        let jobs = lanes.iter_mut().map(|lane| (lane, context.random.random())).collect();
        let moves = context.workers.map(&context.simulators, jobs, |simulator, ((present, kept), seed)| {
            let random = &mut seeded(seed);
            let mut allowance = allowance;
            *present = present.take().or_else(|| line::construct(&line, &mut allowance, random));
            let found = present.as_mut().map(|present| line::search(&line, present, &mut allowance, random));
            let found = found.and_then(|found| plan(simulator, &splits, &found));
            *kept = kept.take().into_iter().chain(found).min_by_key(|plan: &Plan| plan.score);
            allowance.made.max(1)
        });
        let plans = || lanes.iter().filter_map(|(_, plan)| plan.as_ref());
        plans().for_each(|plan| best.keep_better(plan.clone()));
        context.end_round(moves.iter().sum(), best, plans().map(|plan| plan.score));
        if plans().next().is_none() {
            // The line is too long to be put in order even once.
            break;
        }
    }
    lanes.into_iter().filter_map(|(_, plan)| plan).collect()
}
