//! The default method. It runs in stages:
//!
//! 1. [`seeds`]: the dispatch rules, for an answer at once.
//! 2. For the makespan, [`graph`]: tabu search on the disjunctive graph, under a small population.
//!    For the other objectives, [`priorities`]: a search for the order in which to favour the lots.
//! 3. [`anneal`]: annealing over the engine's replay, wherever the graph is not the whole truth:
//!    calendars, `PerSublot` kitting, the other objectives, and sublots that cost time.
//! 4. The same moves once more, to merge sublots and save setups at no loss.

mod anneal;
mod graph;
mod pace;
mod plan;
mod priorities;
mod seeds;

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use lotstream_engine::{LowerBound, Objective, Score, Simulator};

use crate::crew::{Crew, Random, seeded};
use crate::space::{Space, VALID_ORDER, WITHIN_SPACE};
use crate::watch::{Alarm, Log};
use crate::{Lots, OptimizeError, Optimizer, Outcome, Sample, Stop, Task};
use pace::{Measure, Pace};
use plan::Plan;

/// lotstream's own search, and the default. It chooses splits, order and machines together.
///
/// It stops at the lower bound, and after [`Search::DEFAULT_TIME`] if the budget has no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {}

impl Search {
    /// How long it runs if the budget has no limit.
    pub const DEFAULT_TIME: Duration = Duration::from_secs(10);
}

/// Finer splits than this leave too few moves in any budget to pay for themselves.
const MOST_OPERATIONS: u64 = 50_000;
/// The share of the budget after which only tidying is done.
const TIDY_FROM: f64 = 0.97;

/// Given lanes with the best first, the worse half goes on from where the better half stands.
fn follow_leaders<Lane: Clone>(lanes: &mut [Lane]) {
    let (leaders, followers) = lanes.split_at_mut(lanes.len().div_ceil(2));
    followers.clone_from_slice(&leaders[..followers.len()]);
}

/// What all stages share.
struct Context<'a> {
    task: &'a Task,
    space: Space,
    bound: LowerBound,
    crew: Crew,
    simulators: Vec<Mutex<Simulator>>,
    pace: Pace<'a>,
    log: Log<'a>,
    random: Random,
    moves: u64,
}

impl Context<'_> {
    fn is_optimal(&self, plan: &Plan) -> bool {
        self.bound.is_reached(self.task.objective, plan.score)
    }

    fn spent(&self) -> f64 {
        self.pace.spent(self.moves)
    }

    /// Whether a stage that ends at this share of the budget has more to do.
    fn goes_on(&self, best: &Plan, until: f64) -> bool {
        self.spent() < until && !self.is_optimal(best) && !self.pace.alarm.rings()
    }

    fn end_round(&mut self, moves: u64, best: &Plan, population: impl ExactSizeIterator<Item = Score>) {
        self.moves += moves;
        self.log.evaluations += moves;
        self.pace.solved.store(false, Ordering::Relaxed);
        self.log.record(best.score, population, self.spent());
    }

    /// Whether the finest split can mimic every other, so that only sizes and order are left to choose.
    fn finest_is_best(&self) -> bool {
        let shop = &self.task.shop;
        let gains_by_cutting = |(part, row): (usize, &lotstream_engine::Part)| {
            self.space.most(part) == 1 || shop.route(row).iter().all(|step| step.per_sublot == 0)
        };
        self.task.lots == Lots::Variable && shop.parts().iter().enumerate().all(gains_by_cutting)
    }

    /// The share of the budget up to which the graph is searched.
    fn graph_share(&self, best: &Plan) -> f64 {
        const SMALL: usize = 100;
        /// The graph lists every unit that can do each step, which very large groups would make too long.
        const MOST_WAYS: usize = 10_000_000;
        let (shop, uses) = (&self.task.shop, self.task.shop.features());
        let choices = shop.steps().iter().flat_map(|step| shop.choices(step));
        let ways: usize = choices.map(|choice| shop.machines()[choice.machine as usize].count()).sum();
        if self.task.objective != Objective::Makespan || ways > MOST_WAYS {
            0.0
        } else if uses.calendars || uses.per_sublot_kitting || self.space.has_choice() && !self.finest_is_best() {
            0.5
        } else if best.order.len() <= SMALL {
            // The graph never lets sublots overtake, which can matter in the smallest shops.
            0.7
        } else {
            TIDY_FROM
        }
    }
}

impl Optimizer for Search {
    fn optimize_watched(&self, task: &Task, progress: &mut dyn FnMut(&Sample)) -> Result<Outcome, OptimizeError> {
        let (log, crew, budget) = (Log::new(progress), Crew::new(task.threads)?, &task.budget);
        let time_limit = if budget.is_unlimited() { Some(Search::DEFAULT_TIME) } else { budget.time_limit };
        let moves = budget.iterations.into_iter().chain(budget.evaluations).min();
        let measure = moves.map_or(Measure::Time(time_limit.unwrap_or_default()), Measure::Moves);
        let (alarm, solved) =
            (Alarm { deadline: log.after(time_limit), interrupt: &budget.interrupt }, AtomicBool::new(false));
        let mut context = Context {
            task,
            space: Space::within(task, MOST_OPERATIONS),
            bound: task.lower_bound(),
            simulators: crew.tools(|| task.simulator()),
            pace: Pace { measure, alarm, began: log.began, threads: crew.size(), solved: &solved },
            crew,
            log,
            random: seeded(task.seed),
            moves: 0,
        };

        let seeds = seeds::sow(&mut context);
        let mut best = seeds[0].clone();
        let until = context.graph_share(&best);
        if context.goes_on(&best, until) {
            graph::evolve(&mut context, &seeds, &mut best, until);
        }
        if task.objective != Objective::Makespan && context.goes_on(&best, TIDY_FROM) {
            // The larger the shop, the less the annealing can do about the broad order.
            let until = if best.order.len() > 300 { 0.35 } else { 0.15 };
            priorities::improve(&mut context, &seeds, &mut best, until);
        }
        drop(seeds);
        if until < TIDY_FROM && context.goes_on(&best, TIDY_FROM) {
            anneal::improve(&mut context, &mut best, TIDY_FROM);
        }
        anneal::tidy(&mut context, &mut best);

        let stop = match alarm.reason() {
            _ if context.is_optimal(&best) => Stop::Optimal,
            Some(reason) => reason,
            None if moves.is_some() => Stop::Finished,
            None => Stop::TimeLimit,
        };
        let Context { log, bound, simulators, .. } = context;
        let mut simulator = simulators[0].lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        simulator.set_splits(&best.splits).expect(WITHIN_SPACE);
        Ok(log.finish(task.objective, simulator.replay(&best.order).expect(VALID_ORDER).schedule(), bound, stop))
    }
}
