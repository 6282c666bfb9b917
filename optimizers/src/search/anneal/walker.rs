//! One plan that is changed step by step, with what its moves need to know of its timing.

use std::ops::Range;

use lotstream_engine::internal::{JobRow, NONE, Placement};
use lotstream_engine::{Objective, Score, Simulator, Splits, Time, Turn};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::crew::Random;
use crate::search::plan::Plan;
use crate::space::{Space, VALID_ORDER, WITHIN_SPACE};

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

/// How a plan did.
#[derive(Clone, Copy)]
pub(in crate::search) struct Verdict {
    pub score: Score,
    /// The objective with its plateaus tilted towards where it can improve.
    pub energy: f64,
}

pub(super) struct Walker<'a> {
    pub space: &'a Space,
    pub objective: Objective,
    pub simulator: &'a mut Simulator,
    pub random: Random,
    pub splits: Splits,
    /// In the order in which they begin.
    pub visits: Vec<Visit>,
    pub verdict: Verdict,
    /// The last operation of each job that adds to the objective.
    culprits: Vec<u32>,
    /// The plan on trial.
    pub trial_splits: Splits,
    pub trial: Vec<Turn>,
    pub heirs: Vec<Range<usize>>,
    pub marks: Vec<bool>,
    pub positions: Vec<u32>,
    pub spare: Vec<Turn>,
}

pub(in crate::search) fn verdict(score: Score, jobs: &[JobRow], objective: Objective) -> Verdict {
    let units = |ticks: i64| Time::from_ticks(ticks).as_f64();
    let mean_completion = jobs.iter().map(|job| units(job.completed)).sum::<f64>() / jobs.len() as f64;
    let overdue =
        jobs.iter().filter_map(|job| job.due.filter(|&due| job.completed > due).map(|due| units(job.completed - due)));
    let energy = match objective {
        Objective::Makespan => score.value() + 0.1 * mean_completion,
        // A job that is nearly on time is the one to bring in, so its hours count most.
        Objective::Late => {
            score.value()
                + overdue.map(|late| late / (late + 0.1 * mean_completion)).sum::<f64>()
                + 0.1 * libm::log1p(mean_completion)
        }
        _ => score.value() + 0.02 * mean_completion,
    };
    Verdict { score, energy }
}

impl<'a> Walker<'a> {
    pub fn new(
        space: &'a Space,
        objective: Objective,
        simulator: &'a mut Simulator,
        plan: &Plan,
        random: Random,
    ) -> Walker<'a> {
        let mut walker = Walker {
            space,
            objective,
            simulator,
            random,
            splits: plan.splits.clone(),
            visits: Vec::new(),
            verdict: Verdict { score: plan.score, energy: 0.0 },
            culprits: Vec::new(),
            trial_splits: plan.splits.clone(),
            trial: plan.order.clone(),
            heirs: Vec::new(),
            marks: Vec::new(),
            positions: Vec::new(),
            spare: Vec::new(),
        };
        walker.settle(|_| true);
        walker
    }

    pub fn plan(&self) -> Plan {
        Plan {
            splits: self.splits.clone(),
            order: self.visits.iter().map(|visit| visit.turn).collect(),
            score: self.verdict.score,
        }
    }

    /// Has the engine replay the plan on trial, and takes it if `accepts` says so.
    pub fn settle(&mut self, accepts: impl FnOnce(Verdict) -> bool) -> bool {
        self.simulator.set_splits(&self.trial_splits).expect(WITHIN_SPACE);
        let score = self.simulator.evaluate(&self.trial, self.objective).expect(VALID_ORDER);
        let verdict = verdict(score, self.simulator.jobs(), self.objective);
        if !accepts(verdict) {
            if self.trial_splits != self.splits {
                self.trial_splits.clone_from(&self.splits);
                self.simulator.set_splits(&self.splits).expect(WITHIN_SPACE);
            }
            return false;
        }
        let run = self.simulator.replay(&self.trial).expect(VALID_ORDER);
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
        self.verdict = verdict;
        self.splits.clone_from(&self.trial_splits);
        self.connect();
        true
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
        self.culprits.clear();
        self.culprits.extend(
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

    pub fn any_operation(&mut self) -> usize {
        self.random.random_range(0..self.visits.len())
    }

    /// An operation on the critical path of a job that adds to the objective: for choice, one that `suits`.
    pub fn critical_operation(&mut self, suits: impl Fn(&Self, usize) -> bool) -> usize {
        let mut next = self.culprits.choose(&mut self.random).copied().unwrap_or(NONE);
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
