//! A search over dispatching: each lot gets a due time of its own making, and the shop is simulated by those.
//!
//! One move here puts a whole product earlier or later on every machine and closes the gaps, which
//! would take the annealing hundreds of steps. So it goes first, and settles the broad order.

use std::sync::Arc;

use lotstream_engine::internal::{Id, LotId};
use lotstream_engine::{Candidate, LowerBound, Objective, Priority, Ranking, Rule, Shop, Simulator, Splits};
use rand::RngExt;

use super::allowance::Allowance;
use super::context::Context;
use super::energy::{Evaluation, follow_leaders};
use super::plan::Plan;
use crate::random::{Random, seeded};
use crate::space::Space;
use crate::trial;

const ROUNDS: f64 = 6.0;
/// How much worse a policy may be at the start, and still be taken.
const TOLERANCE: f64 = 0.01;
/// The lanes start with these leads in turn.
const FIRST_LEADS: [f64; 2] = [0.5, 1.5];

#[derive(Clone)]
struct Policy {
    /// For each lot, in units of time.
    wanted: Vec<f64>,
    /// Where each job's lots begin.
    first_lots: Arc<[usize]>,
    /// How much earlier an operation is wanted for each unit of work on its way to the product.
    lead: f64,
    splits: Splits,
}

impl Rule for Policy {
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        let id = candidate.id();
        let lot = self.first_lots[id.job] + id.part - candidate.product().parts().start;
        Priority::least(self.wanted[lot] - self.lead * candidate.path_left().as_f64())
    }

    fn ranking(&self, _: &Shop) -> Ranking {
        Ranking::Fixed
    }
}

impl Policy {
    /// Wants every product when a plan completes it.
    fn after(plan: &Plan, simulator: &mut Simulator, lead: f64) -> Option<Policy> {
        let jobs = &trial::replay(simulator, &plan.splits, &plan.order)?.layout().jobs;
        let wanted = jobs.iter().flat_map(|job| job.lots.iter().map(|_| job.completed.as_f64())).collect();
        let first_lots = jobs.iter().map(|job| job.lots.start.index()).collect();
        Some(Policy { wanted, first_lots, lead, splits: plan.splits.clone() })
    }

    /// Changes the lead, or for a random lot its split, its job's time or its own.
    fn change(&mut self, space: &Space, simulator: &Simulator, horizon: f64, random: &mut Random) {
        let lot = random.random_range(0..self.wanted.len());
        let row = &simulator.layout().lots[LotId::new(lot)];
        let part = row.part.index();
        let lots_of_job = simulator.layout().jobs[row.job].lots.indices();
        let shift = horizon * (random.random::<f64>() - 0.5) / f64::from(1 << random.random_range(0..4));
        match random.random_range(0..20) {
            0 => self.lead = (self.lead + random.random::<f64>() - 0.5).clamp(0.0, 4.0),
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

/// What the lanes of one round share.
struct Round<'a> {
    space: &'a Space,
    objective: Objective,
    bound: &'a LowerBound,
    allowance: Allowance<'a>,
    operations: usize,
    /// About the length of a schedule, which sets the size of a shift.
    horizon: f64,
    /// From 1 at the start of the stage to 0 at its end.
    warmth: f64,
}

/// Where a lane stands at the end of a round.
struct LaneEnd {
    policy: Policy,
    /// `None` as long as it has met no feasible policy.
    evaluation: Option<Evaluation>,
    found: Option<Plan>,
    moves: u64,
}

fn energy(evaluation: Option<Evaluation>) -> f64 {
    evaluation.map_or(f64::INFINITY, |evaluation| evaluation.energy)
}

impl Round<'_> {
    /// Simulates a policy, and keeps its plan if that is the best found.
    fn evaluate(&self, simulator: &mut Simulator, policy: &Policy, found: &mut Option<Plan>) -> Option<Evaluation> {
        let run = trial::simulate(simulator, &policy.splits, policy)?;
        let score = run.score(self.objective);
        if found.as_ref().is_none_or(|plan| score < plan.score) {
            *found = Some(Plan::of_run(&policy.splits, run, self.objective));
        }
        Some(Evaluation::of_last_run(simulator, score, self.objective))
    }

    /// Threshold accepting: a policy is taken unless it is worse by more than a random share of the tolerance.
    fn run(&self, simulator: &mut Simulator, mut policy: Policy, seed: u64) -> LaneEnd {
        let random = &mut seeded(seed);
        let mut allowance = self.allowance;
        let mut found = None;
        let mut present = self.evaluate(simulator, &policy, &mut found);
        loop {
            if present.is_some_and(|present| self.bound.is_reached(self.objective, present.score)) {
                allowance.declare_solved();
                break;
            }
            if !allowance.allows(20 * self.operations) {
                break;
            }
            let mut changed = policy.clone();
            changed.change(self.space, simulator, self.horizon, random);
            let evaluation = self.evaluate(simulator, &changed, &mut found);
            if energy(evaluation) <= energy(present) * (1.0 + TOLERANCE * self.warmth * random.random::<f64>()) {
                policy = changed;
                present = evaluation;
            }
        }
        LaneEnd { policy, evaluation: present, found, moves: allowance.made.max(1) }
    }
}

/// Improves `best` until this share of the budget is spent.
pub(super) fn improve(context: &mut Context<'_>, seeds: &[Plan], best: &mut Plan, until: f64) {
    let from = context.spent();
    let starts = seeds.iter().cycle().zip(FIRST_LEADS.into_iter().cycle()).take(context.pace.lanes());
    let mut policies: Vec<Policy> =
        starts.filter_map(|(seed, lead)| Policy::after(seed, &mut context.simulator(), lead)).collect();
    let Some(first) = policies.first() else { return };
    let horizon = first.wanted.iter().copied().fold(0.0, f64::max);
    while context.goes_on(best, until) {
        let warmth = 1.0 - (context.spent() - from) / (until - from);
        let round = Round {
            space: &context.space,
            objective: context.task.objective,
            bound: &context.bound,
            allowance: context.allowance((until - from) / ROUNDS, until),
            operations: best.order.len(),
            horizon,
            warmth,
        };
        let jobs = policies.drain(..).map(|policy| (policy, context.random.random())).collect();
        let mut ends = context
            .workers
            .map(&context.simulators, jobs, |simulator, (policy, seed)| round.run(simulator, policy, seed));
        for plan in ends.iter_mut().filter_map(|end| end.found.take()) {
            best.keep_better(plan);
        }
        let moves = ends.iter().map(|end| end.moves).sum();
        context.end_round(moves, best, ends.iter().filter_map(|end| Some(end.evaluation?.score)));
        ends.sort_by(|a, b| energy(a.evaluation).total_cmp(&energy(b.evaluation)));
        policies.extend(ends.into_iter().map(|end| end.policy));
        // At first the lanes stay apart, to try different orders.
        if warmth < 0.6 {
            follow_leaders(&mut policies);
        }
    }
}
