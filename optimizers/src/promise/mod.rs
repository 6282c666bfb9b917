//! The earliest date for one more order that harms no other.
//!
//! The previous plan, carried on without that order, gives each job its limit: its due date, or its completion if
//! that is later. The order's operations then go into the gaps and the slack of that plan, under a few splits.
//! What is left of the budget goes to the search, which may also rearrange the others within their limits.

mod gaps;

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use lotstream_engine::internal::even_sizes;
use lotstream_engine::{Objective, SavedPlan, Schedule, Shop, Split, Splits, Time};
use rustc_hash::FxHashMap;

use crate::optimizer::Optimizer;
use crate::previous::Anchor;
use crate::search::Search;
use crate::task::Task;
use crate::trial;

/// Into how many sublots the new order's parts are cut, in the order of trying.
const SUBLOT_COUNTS: [u32; 5] = [1, 2, 4, 3, 6];
/// The share of the time after which no further split is tried.
const SPLITS_UNTIL: f64 = 0.5;
/// So much more than the new order does it count that another passes its limit.
const LIMIT_WEIGHT: f64 = 10_000.0;

/// The task's previous plan as it runs in the task's shop, with any new work after all else.
pub fn carried_on(task: &Task) -> Option<Schedule> {
    let anchor = Anchor::new(task.previous.as_ref()?, &task.shop, |_, sizes| sizes.to_vec())?;
    trial::replay_any(&mut task.simulator(), &anchor.splits, &anchor.order()).map(|run| run.schedule())
}

/// A plan in which one product of the task's shop ends early, and every job of `without`, a plan that lacks only
/// that product, keeps its limit. `None` if none is found.
pub fn fit_in(task: &Task, product: usize, without: &Schedule) -> Option<Schedule> {
    let began = Instant::now();
    let is_before = |share: f64| {
        let is_in_time = task.budget.time_limit.is_none_or(|limit| began.elapsed() < limit.mul_f64(share));
        is_in_time && !task.budget.interrupt.load(Ordering::Relaxed)
    };
    let job = task.shop.products()[product].jobs().start;
    let limits = gaps::Limits { completions: limits(&task.shop, without), faults: without.broken_limits().len() };
    let completed = |schedule: &Schedule| schedule.jobs()[job].completed;

    let previous = SavedPlan::from(without);
    let mut best: Option<Schedule> = None;
    let mut tried: Vec<Splits> = Vec::new();
    for count in SUBLOT_COUNTS {
        let Some(anchor) =
            Anchor::new(&previous, &task.shop, |part, sizes| cut(&task.shop, product, part, count, sizes))
        else {
            continue;
        };
        if !tried.contains(&anchor.splits) && (best.is_none() || is_before(SPLITS_UNTIL)) {
            // Until one pass is through, some of the order still stands at the very end.
            let until = if best.is_none() { 1.0 } else { SPLITS_UNTIL };
            let found = gaps::fill(&mut task.simulator(), &anchor, &limits, &|| is_before(until));
            best = best.into_iter().chain(found).min_by_key(completed);
            tried.push(anchor.splits);
        }
    }
    let mut rest = task.clone();
    rest.budget.time_limit = task.budget.time_limit.map(|limit| limit.saturating_sub(began.elapsed()));
    rest.previous = Some(Arc::new(best.as_ref().map_or(previous, SavedPlan::from)));
    let searched = (best.is_none() || is_before(1.0)).then(|| search(rest, product, &limits)).flatten();
    best.into_iter().chain(searched).min_by_key(completed)
}

/// By job. One that is never due has no slack to give, as nothing says how much it could.
fn limits(shop: &Shop, without: &Schedule) -> Vec<Time> {
    let limit = |job: &lotstream_engine::Job| {
        let name = without.shop().products()[job.product].name();
        ((name, job.arrival.unwrap_or(0)), job.completed.max(job.due.unwrap_or_default()))
    };
    let by_name: FxHashMap<(&str, usize), Time> = without.jobs().iter().map(limit).collect();
    let jobs =
        shop.products().iter().flat_map(|product| (0..product.jobs().len()).map(|arrival| (product.name(), arrival)));
    jobs.map(|job| by_name.get(&job).copied().unwrap_or(Time::NEVER)).collect()
}

/// The sizes of a part: about so many equal ones if it is the new product's, and else those that it has.
fn cut(shop: &Shop, product: usize, part: usize, count: u32, sizes: &[u32]) -> Vec<u32> {
    let part = &shop.parts()[part];
    if part.product() != product {
        sizes.to_vec()
    } else if count == 1 {
        Split::Whole.sizes(part)
    } else {
        even_sizes(part.quantity(), count.min(part.most_sublots()).max(part.fewest_sublots())).collect()
    }
}

/// Minimizes the tardiness in a copy of the shop where the limits are due dates, and the new product is due at once.
fn search(mut task: Task, product: usize, limits: &gaps::Limits) -> Option<Schedule> {
    let mut simulator = task.simulator();
    let mut spec = task.shop.spec().clone();
    for (index, (spec, known)) in spec.products.iter_mut().zip(task.shop.products()).enumerate() {
        let is_new = index == product;
        // The arrivals of a product share one due date, so for them only the check below keeps the limits.
        if !known.repeats() {
            spec.due = Some(if is_new { task.shop.now() } else { limits.completions[known.jobs().start] }.into());
        }
        spec.weight = if is_new { 1.0 } else { LIMIT_WEIGHT };
    }
    task.shop = Shop::new(spec).ok()?;
    task.objective = Objective::Tardiness;
    task.calm = 0.0;
    let found = Search::default().optimize(&task).ok()?.schedule;
    let run = trial::replay(&mut simulator, found.splits(), &found.order())?;
    limits.are_kept(run.layout(), run.broken_limits().len()).then(|| run.schedule())
}
