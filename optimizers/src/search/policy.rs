//! A dispatch rule that the search makes itself: each lot is wanted at a time, and the most pressing goes first.

use std::sync::Arc;

use lotstream_engine::internal::{Id, JobId, LotId, SetupClass, StepId, Table};
use lotstream_engine::{Candidate, Objective, Priority, Ranking, Rule, Shop, Simulator, Splits};
use rand::RngExt;
use rustc_hash::FxHashMap;

use super::energy::Evaluation;
use super::plan::Plan;
use crate::random::Random;
use crate::space::Space;
use crate::trial;

#[derive(Clone)]
pub(super) struct Policy {
    /// For each lot, in units of time.
    pub wanted: Vec<f64>,
    /// How much earlier an operation is wanted for each unit of work on its way to the product.
    pub lead: f64,
    /// Operations of one setup class count as wanted together within stretches of time this long. That
    /// saves setups and fills ovens, and keeps each priority fixed, which is quick in the longest queues.
    pub stretch: f64,
    pub splits: Splits,
    tables: Arc<Tables>,
}

struct Tables {
    /// Where each job's lots begin.
    first_lots: Vec<usize>,
    /// For each step that shares its class, where in a stretch that class has its borders. They differ, so
    /// that the classes take turns.
    phases: Table<StepId, Option<f64>>,
}

impl Rule for Policy {
    #[inline(always)]
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        /// Where in its stretch a class is wanted: early, as being late costs more than being early.
        const WANTED_AT: f64 = 0.3;
        let id = candidate.id();
        let lot = self.tables.first_lots[id.job] + id.part - candidate.product().parts().start;
        let wanted = self.wanted[lot] - self.lead * candidate.path_left().as_f64();
        let phase = || {
            let steps = candidate.part().steps();
            self.tables.phases[steps.start.plus(steps.len() - candidate.steps_left() as usize)]
        };
        let together = |phase: f64| ((wanted / self.stretch + phase).floor() - phase + WANTED_AT) * self.stretch;
        let first = if self.stretch > 0.0 { phase().map_or(wanted, together) } else { wanted };
        Priority::least(first).then(Priority::least(wanted))
    }

    fn ranking(&self, _: &Shop) -> Ranking {
        Ranking::Fixed
    }

    fn ranks_machines(&self) -> bool {
        true
    }
}

fn phases(shop: &Shop) -> Table<StepId, Option<f64>> {
    const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
    let steps = &shop.tables().steps;
    // For each class, its number and its steps.
    let mut classes: FxHashMap<SetupClass, (usize, usize)> = FxHashMap::default();
    for step in steps.iter() {
        let number = classes.len();
        classes.entry(step.class).or_insert((number, 0)).1 += 1;
    }
    let phase = |(number, count): (usize, usize)| (count > 1).then(|| (number as f64 * GOLDEN_RATIO).fract());
    steps.iter().map(|step| phase(classes[&step.class])).collect()
}

impl Policy {
    /// Wants every lot at once.
    pub fn new(simulator: &Simulator, splits: Splits) -> Policy {
        let layout = simulator.layout();
        let first_lots = layout.jobs.iter().map(|job| job.lots.start.index()).collect();
        let tables = Arc::new(Tables { first_lots, phases: phases(simulator.shop()) });
        Policy { wanted: vec![0.0; layout.lots.len()], lead: 0.0, stretch: 0.0, splits, tables }
    }

    /// Wants every product when a plan completes it.
    pub fn after(plan: &Plan, simulator: &mut Simulator, lead: f64) -> Option<Policy> {
        let jobs = &trial::replay(simulator, &plan.splits, &plan.order)?.layout().jobs;
        let completions = jobs.iter().map(|job| job.completed.as_f64()).collect();
        let mut policy = Policy { lead, ..Policy::new(simulator, plan.splits.clone()) };
        policy.want_jobs_at(&completions, simulator);
        Some(policy)
    }

    pub fn want_jobs_at(&mut self, times: &Table<JobId, f64>, simulator: &Simulator) {
        self.wanted = simulator.layout().lots.iter().map(|lot| times[lot.job]).collect();
    }

    /// Simulates it, and keeps its plan if that is the best found.
    pub fn evaluate(
        &self,
        simulator: &mut Simulator,
        objective: Objective,
        found: &mut Option<Plan>,
    ) -> Option<Evaluation> {
        let run = trial::simulate(simulator, &self.splits, self)?;
        let score = run.score(objective);
        if found.as_ref().is_none_or(|plan| score < plan.score) {
            *found = Some(Plan::of_run(&self.splits, run, objective));
        }
        Some(Evaluation::of_last_run(simulator, score, objective))
    }

    /// Changes something that bears on all lots.
    pub fn change_terms(&mut self, random: &mut Random) {
        let factor = libm::exp(random.random_range(-0.8..0.8));
        if self.stretch > 0.0 && random.random() {
            self.stretch *= factor;
        } else {
            self.lead *= factor;
        }
    }

    /// Changes the lead, or for a random lot its split, its job's time or its own.
    /// `horizon` is about the length of a schedule.
    pub fn change(&mut self, space: &Space, simulator: &Simulator, horizon: f64, random: &mut Random) {
        let lot = random.random_range(0..self.wanted.len());
        let row = &simulator.layout().lots[LotId::new(lot)];
        let part = row.part.index();
        let lots_of_job = simulator.layout().jobs[row.job].lots.indices();
        let shift = horizon * (random.random::<f64>() - 0.5) / f64::from(1 << random.random_range(0..4));
        match random.random_range(0..20) {
            0 => self.lead = (self.lead + random.random::<f64>() - 0.5).max(0.0),
            1..4 if space.most(part) > 1 => {
                let count = random.random_range(1..=space.most(part));
                self.splits.set(part, &space.even(part, count));
            }
            4..8 if space.most(part) > 1 => self.splits.set(part, &space.draw(part, random)),
            8..14 => lots_of_job.for_each(|lot| self.wanted[lot] += shift),
            _ => self.wanted[lot] += shift,
        }
    }
}
