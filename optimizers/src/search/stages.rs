//! Which stages a shop gets between the rules and the tidying, and their shares of the budget.

use lotstream_engine::Objective;

use super::context::Context;
use super::graph::{self, Fit, Founders};
use super::plan::Plan;
use super::policy::Policy;
use super::{anneal, blocking, flow, insertion, operators, priorities, sequence};

/// Up to so many operations, the annealing over the engine's replay finds what the models leave out.
const SMALL: usize = 100;

/// The shares of the graph's budget that go to the order of whole lots, in a flow shop and in one with stages.
const FLOW_SHARE: f64 = 0.6;
const STAGES_SHARE: f64 = 0.1;

/// Improves `best` until this share of the budget is spent.
pub(super) fn improve(context: &mut Context<'_>, seeds: &[Plan], best: &mut Plan, until: f64) {
    // The graph knows nothing of due dates, so it could not keep to an earlier objective.
    if context.task.objective == Objective::Makespan && context.standards.ceilings.is_empty() {
        for_makespan(context, seeds, best, until);
    } else {
        for_jobs(context, seeds, best, until);
    }
    if context.goes_on(best, until) {
        anneal::improve(context, best, until);
    }
}

fn for_makespan(context: &mut Context<'_>, seeds: &[Plan], best: &mut Plan, until: f64) {
    blocking::improve(context, best);
    operators::improve(context, seeds, best);
    let graph_until = graph_share(context, best, until);
    if !context.goes_on(best, graph_until) {
        return;
    }
    let mut ordered = Vec::new();
    let slopes = flow::by_slope(&context.simulator(), best.score.value());
    if flow::fits(&context.task.shop) {
        ordered = flow::improve(context, best, FLOW_SHARE * graph_until);
    } else if let Some(times) = slopes {
        let mut policy = Policy::new(&context.simulator(), best.splits.clone());
        policy.want_jobs_at(&times, &context.simulator());
        policy.lead = 1.0;
        ordered = priorities::improve(context, &[policy], best, STAGES_SHARE * graph_until);
    }
    ordered.sort_by_key(|plan| plan.score);
    if !context.goes_on(best, graph_until) {
        return;
    }
    match ordered.first() {
        Some(plan) if plan.score <= best.score => graph::improve(context, &ordered, Founders::Seeds, best, graph_until),
        _ => graph::improve(context, seeds, Founders::SeedsAndChance, best, graph_until),
    }
}

/// The share of the budget up to which the graph is searched.
fn graph_share(context: &Context<'_>, best: &Plan, until: f64) -> f64 {
    let must_choose_counts = context.space.has_choice() && !context.space.finest_is_best();
    let fit = Fit::to(&context.task.shop);
    if fit == Fit::None {
        0.0
    } else if fit == Fit::Rough || must_choose_counts {
        0.5
    } else if best.order.len() <= SMALL {
        // The graph never lets sublots overtake, which can matter in the smallest shops.
        0.7
    } else {
        until
    }
}

/// For the objectives that look at every job's completion.
fn for_jobs(context: &mut Context<'_>, seeds: &[Plan], best: &mut Plan, until: f64) {
    let shares = Shares::new(context, until);
    let mut sequenced = None;
    if context.goes_on(best, shares.sequence) {
        sequenced = sequence::improve(context, best, shares.sequence);
    }
    if context.goes_on(best, shares.priorities) {
        let mut policies = priorities::after(context, seeds);
        if let Some((policy, plan)) = &sequenced {
            policies.retain(|_| best.score < plan.score);
            policies.insert(0, policy.clone());
        }
        priorities::improve(context, &policies, best, shares.priorities);
    }
    if context.goes_on(best, shares.insertion) {
        insertion::improve(context, sequenced.as_ref().map(|(_, plan)| plan), best, shares.insertion);
    }
}

/// Where in the budget each stage ends. The annealing has the rest.
struct Shares {
    sequence: f64,
    priorities: f64,
    insertion: f64,
}

impl Shares {
    /// With fewer jobs than this, their lead times outweigh the queues that a model of loads sees.
    const MANY_JOBS: usize = 40;
    /// Beyond so many operations, the annealing has too few moves for each.
    const LARGE: usize = 1000;

    fn new(context: &Context<'_>, until: f64) -> Shares {
        let space = &context.space;
        let operations = space.operations(&space.base);
        let is_sum = !matches!(context.task.objective, Objective::Makespan | Objective::MaxLateness);
        let has_many_jobs = context.simulator().layout().jobs.len() >= Shares::MANY_JOBS;
        // A new sequence would undo what an earlier objective has reached.
        let is_sequenced = has_many_jobs && is_sum && context.standards.ceilings.is_empty();
        let from = context.spent();
        let at = |share: f64| if share > 0.0 { from + share * (until - from) } else { 0.0 };
        if !insertion::fits(&context.task.shop) {
            // The larger the shop, the less the annealing can do about the broad order.
            let priorities = match operations {
                0..=SMALL => 0.15,
                _ if operations <= Shares::LARGE => 0.4,
                _ => 0.8,
            };
            let sequence = if is_sequenced { 0.5 * priorities } else { 0.0 };
            return Shares { sequence: at(sequence), priorities: at(priorities), insertion: 0.0 };
        }
        // Reinsertion keeps a lot's sublots even and on one unit. What else they could do is for the other two to find.
        let (priorities, insertion) = match operations {
            0..=SMALL if space.has_choice() => (0.1, 0.3),
            _ if operations <= Shares::LARGE && space.has_choice() => (0.1, 0.6),
            0..=SMALL => (0.0, 0.8),
            _ => (0.0, 1.0),
        };
        // Reinsertion needs a few moves for each operation to gain much. Short of that, the sequence has more to give.
        let depth = context.pace.expected_moves(insertion::NANOSECONDS_A_MOVE) / operations as f64;
        let sequence = if is_sequenced { depth.recip().clamp(0.1, 0.6) } else { 0.0 };
        Shares { sequence: at(sequence), priorities: at(priorities), insertion: at(insertion).min(until) }
    }
}
