//! The default method. It runs in stages:
//!
//! 1. [`seeds`]: the dispatch rules, for an answer at once.
//! 2. For the makespan, [`flow`] orders whole lots where all work flows one way, and [`graph`] runs tabu
//!    search on the disjunctive graph. For the other objectives, [`sequence`] orders whole jobs,
//!    [`priorities`] settles which lots to favour, and [`insertion`] takes jobs out and puts them back.
//! 3. [`anneal`]: annealing over the engine's replay, for whatever those leave out.
//! 4. The same moves once more, to merge sublots and save setups at no loss.
//!
//! For the makespan, [`blocking`] and [`operators`] come right after the rules in the shops that they fit.
//! [`stages`] says which of them a shop gets. With several objectives, all this runs once for each of the [`aims`].

mod aims;
mod allowance;
mod anneal;
mod blocking;
mod calm;
mod clock;
mod context;
mod cost;
mod diversity;
mod energy;
mod flow;
mod graph;
mod insertion;
mod operators;
mod pace;
mod plan;
mod policy;
mod priorities;
mod routes;
#[cfg(test)]
mod samples;
mod seeds;
mod sequence;
mod stages;

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use lotstream_engine::Time;
use lotstream_engine::internal::Standards;

use crate::log::Log;
use crate::optimizer::{OptimizeError, Optimizer, Outcome, Sample, Stop};
use crate::task::Task;
use crate::trial;
use context::Context;
use plan::Plan;

/// lotstream's own search, and the default. It chooses splits, order and machines together.
///
/// It stops at the lower bound. If the budget has no limit, it also stops when more time is unlikely
/// to help, and after [`Search::DEFAULT_TIME`] at the latest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {}

impl Search {
    /// The longest that it runs if the budget has no limit.
    pub const DEFAULT_TIME: Duration = pace::DEFAULT_TIME;
}

/// The share of the budget after which only tidying is done.
const TIDY_FROM: f64 = 0.97;

impl Optimizer for Search {
    fn optimize_watched(&self, task: &Task, progress: &mut dyn FnMut(&Sample)) -> Result<Outcome, OptimizeError> {
        if task.margin < Time::ZERO || task.margin > Time::MAX {
            return Err(OptimizeError::new("margin", "must be from 0 to 1000000000000"));
        }
        let began = Instant::now();
        let aims = aims::of(task);
        let mut standards = Standards::default();
        let mut so_far: Option<(Outcome, Plan)> = None;
        let mut moves = 0;
        let mut spent = 0.0;
        for (position, &aim) in aims.iter().enumerate() {
            let share = aims::share(position, aims.len());
            let budget = aims::part_of(&task.budget, share, moves, began.elapsed());
            let own_task = Task { objective: aim.objective, budget, ..task.clone() };
            standards.margin = aim.margin;
            // Whoever watches sees one search for the first objective.
            let first_value = so_far.as_ref().map(|(outcome, _)| outcome.score.value());
            let mut report = |sample: &Sample| {
                let best = first_value.unwrap_or(sample.best);
                progress(&Sample { best, spent: spent + (1.0 - spent) * share * sample.spent, ..*sample });
            };
            let pursuit = Pursuit { task: &own_task, standards: &standards, is_last: position + 1 == aims.len() };
            let (outcome, plan, made) = pursuit.run(so_far.as_ref().map(|(_, plan)| plan), &mut report)?;
            standards.ceilings.push((aim, plan.score.exact()));
            moves += made;
            spent += (1.0 - spent) * share;
            so_far = Some((if let Some((first, _)) = so_far { continued(first, outcome) } else { outcome }, plan));
        }
        let (outcome, _) = so_far.expect("there is always a first objective");
        Ok(outcome)
    }
}

/// The outcome for the first objective, with the schedule that a later search has made of it.
fn continued(first: Outcome, later: Outcome) -> Outcome {
    let score = later.schedule.score(first.objective);
    let is_cut_short = later.stop != Stop::Optimal && first.stop != Stop::Optimal || later.stop == Stop::Interrupted;
    let mut outcome = Outcome {
        score,
        schedule: later.schedule,
        evaluations: first.evaluations + later.evaluations,
        elapsed: first.elapsed + later.elapsed,
        stop: if is_cut_short { later.stop } else { first.stop },
        ..first
    };
    if let Some(last) = outcome.curve.last_mut() {
        *last = Sample { best: score.value(), evaluations: outcome.evaluations, elapsed: outcome.elapsed, ..*last };
    }
    outcome
}

/// Improves `best` until this share of the budget is spent.
fn improve(context: &mut Context<'_>, mut seeds: Vec<Plan>, best: &mut Plan, until: f64) {
    stages::improve(context, &seeds, best, until);
    // The stages that were under way had planned for another budget, so they start anew from the best so far.
    while !context.is_optimal(best) && (context.pace.switch_to_clock() || context.pace.extend()) {
        seeds.insert(0, best.clone());
        stages::improve(context, &seeds, best, until);
    }
}

/// The search for one objective.
struct Pursuit<'a> {
    task: &'a Task,
    standards: &'a Standards,
    is_last: bool,
}

impl Pursuit<'_> {
    /// Returns the outcome, its plan with the score under the standards, and the moves that it took.
    fn run(
        &self,
        start: Option<&Plan>,
        progress: &mut dyn FnMut(&Sample),
    ) -> Result<(Outcome, Plan, u64), OptimizeError> {
        let task = self.task;
        let solved = AtomicBool::new(false);
        let mut context = Context::new(task, self.standards, Log::new(progress), &solved)?;
        let mut seeds = match start {
            None => seeds::from_rules(&mut context),
            Some(plan) => seeds::from_plan(&mut context, plan),
        };
        context.pace.begin_moves();
        let previous = calm::start(&mut context);
        seeds.extend(previous.clone().or_else(|| seeds::as_last_resort(&context, &seeds)));
        seeds.sort_by_key(|plan| plan.score);
        let mut best = seeds.first().ok_or_else(OptimizeError::infeasible)?.clone();
        if !calm::improve(&mut context, previous.as_ref(), &mut best) {
            let has_more_to_do = previous.is_some() || self.is_last && anneal::may_have_to_tidy(&context);
            improve(&mut context, seeds, &mut best, if has_more_to_do { TIDY_FROM } else { 1.0 });
        }
        calm::settle(&mut context, previous, &mut best);
        if self.is_last {
            anneal::tidy(&mut context, &mut best);
        }

        let stop = if context.is_optimal(&best) { Stop::Optimal } else { context.pace.reason_to_stop() };
        context.simulator().set_standards(Standards::default());
        let schedule = trial::schedule(&mut context.simulator(), &best.splits, &best.order);
        let moves = context.pace.moves_made();
        Ok((context.log.finish(task.objective, schedule, context.bound, stop)?, best, moves))
    }
}
