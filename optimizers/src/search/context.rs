//! What all stages of the search share.

use std::sync::MutexGuard;
use std::sync::atomic::AtomicBool;

use lotstream_engine::internal::Standards;
use lotstream_engine::{LowerBound, Score, Simulator};

use super::allowance::Allowance;
use super::pace::Pace;
use super::plan::Plan;
use crate::log::Log;
use crate::optimizer::OptimizeError;
use crate::random::{Random, seeded};
use crate::space::Space;
use crate::task::Task;
use crate::workers::{PerThread, Workers};

/// Finer splits than this leave too few moves in any budget to pay for themselves.
const MOST_OPERATIONS: u64 = 50_000;

pub(super) struct Context<'a> {
    pub task: &'a Task,
    /// The margin, and what earlier objectives have reached.
    pub standards: &'a Standards,
    pub space: Space,
    pub bound: LowerBound,
    pub workers: Workers,
    pub simulators: PerThread<Simulator>,
    pub pace: Pace<'a>,
    pub log: Log<'a>,
    pub random: Random,
}

impl<'a> Context<'a> {
    pub fn new(
        task: &'a Task,
        standards: &'a Standards,
        log: Log<'a>,
        solved: &'a AtomicBool,
    ) -> Result<Context<'a>, OptimizeError> {
        let workers = Workers::new(task.threads)?;
        let space = Space::within(task, MOST_OPERATIONS);
        let operations = task.shop.operation_count(space.base.iter().map(<[u32]>::len));
        let mut pace = Pace::new(&task.budget, log.began, workers.threads(), operations, solved);
        if task.budget.stops_early {
            // Choosing the sublots is about as hard as placing as many operations again.
            pace.allow_early_stop(operations as usize * (1 + usize::from(space.has_choice())));
        }
        let simulator = || {
            let mut simulator = task.simulator();
            simulator.set_standards(standards.clone());
            simulator
        };
        Ok(Context {
            task,
            standards,
            space,
            bound: task.lower_bound(),
            simulators: workers.per_thread(simulator),
            pace,
            workers,
            log,
            random: seeded(task.seed),
        })
    }

    /// A simulator for the work between rounds.
    pub fn simulator(&self) -> MutexGuard<'_, Simulator> {
        self.workers.own(&self.simulators)
    }

    pub fn is_optimal(&self, plan: &Plan) -> bool {
        self.bound.is_reached(self.task.objective, plan.score)
    }

    pub fn spent(&self) -> f64 {
        self.pace.spent()
    }

    /// Whether a stage that ends at this share of the budget has more to do.
    pub fn goes_on(&self, best: &Plan, until: f64) -> bool {
        let can_change = !best.order.is_empty();
        can_change && self.spent() < until && !self.is_optimal(best) && !self.pace.must_stop()
    }

    /// One lane's part of a round that takes this share of the budget, or what is left of its stage.
    pub fn allowance(&self, share: f64, until: f64) -> Allowance<'a> {
        self.pace.allowance(share.min(until - self.spent()))
    }

    pub fn end_round(&mut self, moves: u64, best: &Plan, population: impl Iterator<Item = Score>) {
        self.pace.end_round(moves);
        if self.log.best().is_none_or(|before| best.score.value() < before) {
            self.pace.note_gain();
        }
        self.log.evaluations += moves;
        self.log.record(best.score, population, self.spent());
    }
}
