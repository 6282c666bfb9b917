//! One plan that is changed step by step, with what its moves need to know of its timing.

use std::ops::Range;

use lotstream_engine::internal::{Choice, Features, JobRow, NONE, Placement, Step};
use lotstream_engine::{Objective, Simulator, Splits, Turn};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::random::Random;
use crate::search::energy::Evaluation;
use crate::search::plan::Plan;
use crate::space::Space;
use crate::trial;

/// An operation of the present plan. The neighbours are positions in the order, or `NONE`.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub placement: Placement,
    pub turn: Turn,
    pub lot: u32,
    pub job: u32,
    pub machine_before: u32,
    pub machine_after: u32,
    /// Its previous step, or the last component to reach its kit.
    pub route_before: u32,
}

pub(super) struct Walker<'a> {
    pub space: &'a Space,
    pub objective: Objective,
    pub simulator: &'a mut Simulator,
    pub uses: Features,
    pub random: Random,
    pub splits: Splits,
    /// In the order in which they begin.
    pub visits: Vec<Visit>,
    pub evaluation: Evaluation,
    /// The last operation of each job that adds to the objective.
    critical_ends: Vec<u32>,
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
            uses: space.shop.features(),
            random,
            splits: plan.splits.clone(),
            visits: Vec::new(),
            evaluation: Evaluation { score: plan.score, energy: 0.0 },
            critical_ends: Vec::new(),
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
        self.space.shop.choices(self.step(position))
    }

    pub fn step(&self, position: usize) -> &'a Step {
        &self.space.shop.steps()[self.visits[position].placement.step as usize]
    }

    pub fn plan(&self) -> Plan {
        Plan {
            splits: self.splits.clone(),
            order: self.visits.iter().map(|visit| visit.turn).collect(),
            score: self.evaluation.score,
        }
    }

    /// Has the engine replay the plan on trial, and takes it if it is feasible and `accepts` says so.
    pub fn take_trial_if(&mut self, accepts: impl FnOnce(Evaluation) -> bool) -> bool {
        let Some(score) = trial::evaluate(self.simulator, &self.trial_splits, &self.trial, self.objective) else {
            return self.reject();
        };
        let evaluation = Evaluation::of_last_run(self.simulator, score, self.objective);
        if !accepts(evaluation) {
            return self.reject();
        }
        // Most trials are rejected, so only now is it worth recording the operations.
        let Some(run) = trial::replay(self.simulator, &self.trial_splits, &self.trial) else { return self.reject() };
        let visit = |(&placement, turn)| Visit {
            placement,
            turn,
            lot: 0,
            job: 0,
            machine_before: NONE,
            machine_after: NONE,
            route_before: NONE,
        };
        self.visits.clear();
        self.visits.extend(run.placements().iter().zip(run.order()).map(visit));
        self.visits.sort_by_key(|visit| visit.placement.setup_start);
        self.evaluation = evaluation;
        self.splits.clone_from(&self.trial_splits);
        self.connect();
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

    fn connect(&mut self) {
        let (shop, sublots, lots, jobs) =
            (&self.space.shop, self.simulator.sublots(), self.simulator.lots(), self.simulator.jobs());
        let units = shop.unit_count();
        self.positions.clear();
        self.positions.resize(units + sublots.len() + lots.len() + jobs.len(), NONE);
        let (last_on_unit, rest) = self.positions.split_at_mut(units);
        let (last_of_sublot, last_into_kit) = rest.split_at_mut(sublots.len());
        for index in 0..self.visits.len() {
            let placement = self.visits[index].placement;
            let sublot = &sublots[placement.sublot as usize];
            let machine_before = std::mem::replace(&mut last_on_unit[placement.unit as usize], index as u32);
            if let Some(previous) = self.visits.get_mut(machine_before as usize) {
                previous.machine_after = index as u32;
            }
            let previous_step = std::mem::replace(&mut last_of_sublot[placement.sublot as usize], index as u32);
            let route_before = if previous_step == NONE { last_into_kit[sublot.lot as usize] } else { previous_step };
            self.visits[index] =
                Visit { lot: sublot.lot, job: sublot.job, machine_before, route_before, ..self.visits[index] };
            if placement.step + 1 == sublot.end_step {
                let parent = lots[sublot.lot as usize].parent;
                let latest =
                    &mut last_into_kit[if parent == NONE { lots.len() + sublot.job as usize } else { parent as usize }];
                let delivered =
                    |visit: &Visit| visit.placement.end + shop.steps()[visit.placement.step as usize].transfer;
                if self
                    .visits
                    .get(*latest as usize)
                    .is_none_or(|other| delivered(other) <= delivered(&self.visits[index]))
                {
                    *latest = index as u32;
                }
            }
        }
        let makespan = jobs.iter().map(|job| job.completed).max().unwrap_or(0);
        let counts = |job: &JobRow| match self.objective {
            Objective::Makespan => job.completed == makespan,
            Objective::FlowTime => true,
            _ => job.due.is_some_and(|due| job.completed > due),
        };
        self.critical_ends.clear();
        self.critical_ends.extend(
            jobs.iter().zip(&last_into_kit[lots.len()..]).filter(|(job, _)| counts(job)).map(|(_, &last)| last),
        );
    }

    /// Whether an operation had to wait for the one before it on its machine.
    pub fn was_held_up(&self, position: usize) -> bool {
        let visit = &self.visits[position];
        self.visits
            .get(visit.machine_before as usize)
            .is_some_and(|previous| previous.placement.end > visit.placement.arrived)
    }

    /// What a move costs, counted in nodes of the graph, which are about ten times cheaper to time.
    pub fn move_cost(&self) -> usize {
        10 * self.visits.len()
    }

    pub fn any_operation(&mut self) -> usize {
        self.random.random_range(0..self.visits.len())
    }

    /// An operation on the critical path of a job that adds to the objective: for choice, one that `suits`.
    pub fn critical_operation(&mut self, suits: impl Fn(&Self, usize) -> bool) -> usize {
        let mut next = self.critical_ends.choose(&mut self.random).copied().unwrap_or(NONE);
        self.positions.clear();
        while let Some(visit) = self.visits.get(next as usize) {
            if suits(self, next as usize) {
                self.positions.push(next);
            }
            next = if self.was_held_up(next as usize) { visit.machine_before } else { visit.route_before };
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
