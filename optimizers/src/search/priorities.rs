//! A search over dispatching: each lot gets a due time of its own making, and the shop is simulated by those.
//!
//! One move here puts a whole product earlier or later on every machine and closes the gaps, which
//! would take the annealing hundreds of steps. So it goes first, and settles the broad order.

use lotstream_engine::{LowerBound, Objective, Simulator};
use rand::RngExt;

use super::allowance::Allowance;
use super::context::Context;
use super::energy::{Evaluation, follow_leaders};
use super::plan::Plan;
use super::policy::Policy;
use crate::random::seeded;
use crate::space::Space;

const ROUNDS: f64 = 6.0;
/// How much worse a policy may be at the start, and still be taken.
const TOLERANCE: f64 = 0.01;
/// The lanes start with these leads in turn.
const FIRST_LEADS: [f64; 2] = [0.5, 1.5];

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

impl Round<'_> {
    /// Threshold accepting: a policy is taken unless it is worse by more than a random share of the tolerance.
    fn run(&self, simulator: &mut Simulator, mut policy: Policy, seed: u64) -> LaneEnd {
        let random = &mut seeded(seed);
        let mut allowance = self.allowance;
        let mut found = None;
        let mut present = policy.evaluate(simulator, self.objective, &mut found);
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
            let evaluation = changed.evaluate(simulator, self.objective, &mut found);
            let energy = Evaluation::rank(present);
            if Evaluation::rank(evaluation) <= energy + energy.abs() * TOLERANCE * self.warmth * random.random::<f64>()
            {
                policy = changed;
                present = evaluation;
            }
        }
        LaneEnd { policy, evaluation: present, found, moves: allowance.made.max(1) }
    }
}

/// For each lane, a policy that follows one of the seeds.
pub(super) fn after(context: &Context<'_>, seeds: &[Plan]) -> Vec<Policy> {
    let starts = seeds.iter().cycle().zip(FIRST_LEADS.into_iter().cycle()).take(context.pace.lanes());
    starts.filter_map(|(seed, lead)| Policy::after(seed, &mut context.simulator(), lead)).collect()
}

/// Improves `best` until this share of the budget is spent. Returns the best plan of each lane's last round.
pub(super) fn improve(context: &mut Context<'_>, starts: &[Policy], best: &mut Plan, until: f64) -> Vec<Plan> {
    let from = context.spent();
    let mut policies: Vec<Policy> = starts.iter().cycle().take(context.pace.lanes()).cloned().collect();
    let mut plans = Vec::new();
    let Some(first) = policies.first() else { return plans };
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
        plans = ends.iter_mut().filter_map(|end| end.found.take()).collect();
        plans.iter().for_each(|plan| best.keep_better(plan.clone()));
        let moves = ends.iter().map(|end| end.moves).sum();
        context.end_round(moves, best, ends.iter().filter_map(|end| Some(end.evaluation?.score)));
        ends.sort_by(|a, b| Evaluation::rank(a.evaluation).total_cmp(&Evaluation::rank(b.evaluation)));
        policies.extend(ends.into_iter().map(|end| end.policy));
        // At first the lanes stay apart, to try different orders.
        if warmth < 0.6 {
            follow_leaders(&mut policies);
        }
    }
    plans
}
