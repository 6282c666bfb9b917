//! One plan that is changed step by step, with what its moves need to know of its timing.

use std::ops::Range;

use lotstream_engine::internal::{Choice, Holdup, Id, JobRow, PlacementId, Step};
use lotstream_engine::{Objective, Simulator, Splits, Turn};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::visit::{Position, Sorter, Visit};
use crate::random::Random;
use crate::search::energy::Evaluation;
use crate::search::plan::Plan;
use crate::space::Space;
use crate::trial;

/// About how many times as long the replay of a coupled shop takes.
pub(super) const COUPLED_SLOWNESS: usize = 10;

pub(super) struct Walker<'a> {
    pub space: &'a Space,
    pub objective: Objective,
    pub simulator: &'a mut Simulator,
    pub random: Random,
    pub splits: Splits,
    /// In the order in which they begin.
    pub visits: Vec<Visit>,
    pub evaluation: Evaluation,
    /// The last operation of each job that adds to the objective, or those that break a limit.
    critical_ends: Vec<Position>,
    sorter: Sorter,
    /// The plan on trial.
    pub trial_splits: Splits,
    pub trial: Vec<Turn>,
    /// Buffers that the moves keep from one to the next.
    pub replacements: Vec<Range<usize>>,
    pub marks: Vec<bool>,
    pub positions: Vec<u32>,
    pub spare: Vec<Turn>,
}

impl<'a> Walker<'a> {
    /// `None` if the plan is infeasible.
    pub fn new(
        space: &'a Space,
        objective: Objective,
        simulator: &'a mut Simulator,
        plan: &Plan,
        random: Random,
    ) -> Option<Walker<'a>> {
        let mut walker = Walker {
            space,
            objective,
            simulator,
            random,
            splits: plan.splits.clone(),
            visits: Vec::new(),
            evaluation: Evaluation { score: plan.score, energy: 0.0, moved: 0 },
            critical_ends: Vec::new(),
            sorter: Sorter::default(),
            trial_splits: plan.splits.clone(),
            trial: plan.order.clone(),
            replacements: Vec::new(),
            marks: Vec::new(),
            positions: Vec::new(),
            spare: Vec::new(),
        };
        walker.take_trial_if(|_| true).then_some(walker)
    }

    /// The machines that can do an operation.
    pub fn choices(&self, position: usize) -> &'a [Choice] {
        self.space.shop.tables().choices_of(self.step(position))
    }

    pub fn step(&self, position: usize) -> &'a Step {
        &self.space.shop.tables().steps[self.visits[position].step]
    }

    pub fn plan(&self) -> Plan {
        Plan {
            splits: self.splits.clone(),
            order: self.visits.iter().map(|visit| visit.turn).collect(),
            score: self.evaluation.score,
        }
    }

    /// Has the engine replay the plan on trial, and takes it if it breaks no more limits and `accepts` says so.
    pub fn take_trial_if(&mut self, accepts: impl FnOnce(Evaluation) -> bool) -> bool {
        let Some(score) = trial::evaluate(self.simulator, &self.trial_splits, &self.trial, self.objective) else {
            return self.reject();
        };
        let evaluation =
            Evaluation::anchored(self.space, self.simulator, self.objective, &self.trial_splits, &self.trial, score);
        if score.faults() > self.evaluation.score.faults() || !accepts(evaluation) {
            return self.reject();
        }
        // Most trials are rejected, so only now is it worth recording the operations. A coupled replay always does.
        let is_coupled = self.space.shop.tables().is_coupled();
        if !is_coupled && trial::replay(self.simulator, &self.trial_splits, &self.trial).is_none() {
            return self.reject();
        }
        let run = self.simulator.last_run();
        self.sorter.read(run, is_coupled, &mut self.visits);
        let makespan = run.makespan();
        let counts = |job: &&JobRow| match self.objective {
            Objective::Makespan => job.completed == makespan,
            Objective::FlowTime | Objective::WeightedFlowTime => true,
            Objective::MaxLateness => job.due.is_some_and(|due| (job.completed - due).as_f64() >= score.value()),
            _ => job.due.is_some_and(|due| job.completed > due),
        };
        let ends = run.layout().jobs.iter().filter(counts).map(|job| self.sorter.position(run.last_operation(job)));
        self.critical_ends.clear();
        if score.is_feasible() {
            self.critical_ends.extend(ends);
        } else {
            let broken = run.broken_limits().iter().map(|limit| Some(PlacementId::new(limit.operation())));
            self.critical_ends.extend(broken.map(|operation| self.sorter.position(operation)));
        }
        self.evaluation = evaluation;
        self.splits.clone_from(&self.trial_splits);
        true
    }

    /// Goes back to the present splits, whose tables the moves read from the simulator. Returns false.
    fn reject(&mut self) -> bool {
        if self.trial_splits != self.splits {
            self.trial_splits.clone_from(&self.splits);
            let restored = self.simulator.set_splits(&self.splits);
            debug_assert!(restored.is_ok(), "the simulator has taken these splits before");
        }
        false
    }

    /// Whether an operation had to wait for something other than its own sublot.
    pub fn was_held_up(&self, position: usize) -> bool {
        self.visits[position].holdup != Holdup::Sublot
    }

    /// What a move costs, counted in nodes of the graph, which are about ten times cheaper to time.
    pub fn move_cost(&self) -> usize {
        10 * self.visits.len() * if self.space.shop.tables().is_coupled() { COUPLED_SLOWNESS } else { 1 }
    }

    pub fn any_operation(&mut self) -> usize {
        self.random.random_range(0..self.visits.len())
    }

    /// An operation on the critical path of a job that adds to the objective: for choice, one that `suits`.
    pub fn critical_operation(&mut self, suits: impl Fn(&Self, usize) -> bool) -> usize {
        let mut next = self.critical_ends.choose(&mut self.random).and_then(|end| end.get());
        self.positions.clear();
        while let Some(position) = next {
            if suits(self, position) {
                self.positions.push(position as u32);
            }
            next = self.visits[position].held_by.get();
        }
        self.positions
            .choose(&mut self.random)
            .map(|&position| position as usize)
            .unwrap_or_else(|| self.any_operation())
    }

    /// Puts the present order on trial, for a move to change.
    pub fn copy_order(&mut self) {
        self.trial.clear();
        self.trial.extend(self.visits.iter().map(|visit| visit.turn));
    }
}
