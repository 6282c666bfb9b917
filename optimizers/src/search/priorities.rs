//! A search over dispatching: each lot gets a due time of its own making, and the shop is simulated by those.
//!
//! One move here puts a whole product earlier or later on every machine and closes the gaps, which
//! would take the annealing hundreds of steps. So it goes first, and settles the broad order.

use lotstream_engine::{Candidate, Priority, Ranking, Rule, Score, Shop, Simulator, Splits, Time};
use rand::RngExt;

use super::Context;
use super::anneal::{Verdict, verdict};
use super::plan::Plan;
use crate::crew::{Random, seeded};
use crate::space::{Space, WITHIN_SPACE};

const ROUNDS: f64 = 6.0;
/// How much worse a policy may be at the start, and still be taken.
const TOLERANCE: f64 = 0.01;

#[derive(Clone)]
struct Policy {
    /// For each lot, in units of time.
    wanted: Vec<f64>,
    /// How much earlier an operation is wanted for each unit of work on its way to the product.
    lead: f64,
    splits: Splits,
}

impl Rule for Policy {
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        Priority::least(self.wanted[candidate.lot()] - self.lead * candidate.path_left().as_f64())
    }

    fn ranking(&self, _: &Shop) -> Ranking {
        Ranking::Fixed
    }
}

impl Policy {
    /// Wants every product when a plan completes it.
    fn after(plan: &Plan, simulator: &mut Simulator, lead: f64) -> Policy {
        simulator.set_splits(&plan.splits).expect(WITHIN_SPACE);
        let jobs = simulator.replay(&plan.order).expect(crate::space::VALID_ORDER).jobs();
        let wanted =
            jobs.iter().flat_map(|job| job.lots.clone().map(|_| Time::from_ticks(job.completed).as_f64())).collect();
        Policy { wanted, lead, splits: plan.splits.clone() }
    }

    fn change(&mut self, space: &Space, simulator: &Simulator, horizon: f64, random: &mut Random) {
        let lot = random.random_range(0..self.wanted.len());
        let (part, job) = (simulator.lots()[lot].part as usize, &simulator.jobs()[simulator.lots()[lot].job as usize]);
        let shift = horizon * (random.random::<f64>() - 0.5) / f64::from(1 << random.random_range(0..4));
        match random.random_range(0..20) {
            0 => self.lead = (self.lead + random.random::<f64>() - 0.5).clamp(0.0, 4.0),
            1..4 if space.most(part) > 1 => {
                self.splits.set(part, &space.even(part, random.random_range(1..=space.most(part))))
            }
            4..8 if space.most(part) > 1 => self.splits.set(part, &space.draw(part, random)),
            8..14 => job.lots.clone().for_each(|lot| self.wanted[lot as usize] += shift),
            _ => self.wanted[lot] += shift,
        }
    }
}

/// Improves `best` until this share of the budget is spent.
pub(super) fn improve(context: &mut Context<'_>, seeds: &[Plan], best: &mut Plan, until: f64) {
    let (from, lanes) = (context.spent(), context.pace.lanes());
    let mut simulator = context.task.simulator();
    let start = |lane: usize| Policy::after(&seeds[lane % seeds.len()], &mut simulator, [0.5, 1.5][lane % 2]);
    let mut policies: Vec<Policy> = (0..lanes).map(start).collect();
    let horizon = policies[0].wanted.iter().copied().fold(0.0, f64::max);
    while context.goes_on(best, until) {
        let warmth = 1.0 - (context.spent() - from) / (until - from);
        let stint = context.pace.stint(((until - from) / ROUNDS).min(until - context.spent()));
        let jobs = policies.drain(..).map(|policy| (policy, context.random.random())).collect();
        let (space, objective, bound, operations) =
            (&context.space, context.task.objective, &context.bound, best.order.len());
        let mut ends = context.crew.map(&context.simulators, jobs, |simulator, (mut policy, seed): (Policy, u64)| {
            let (mut stint, random) = (stint, &mut seeded(seed));
            let mut found: Option<Plan> = None;
            let mut judge = |simulator: &mut Simulator, policy: &Policy| -> Verdict {
                simulator.set_splits(&policy.splits).expect(WITHIN_SPACE);
                let run = simulator.simulate(policy);
                let verdict = verdict(run.score(objective), run.jobs(), objective);
                if found.as_ref().is_none_or(|plan| verdict.score < plan.score) {
                    found = Some(Plan::of_run(&policy.splits, run, objective));
                }
                verdict
            };
            let mut standing = judge(simulator, &policy);
            while !bound.is_reached(objective, standing.score) && stint.allows(20 * operations) {
                let mut trial = policy.clone();
                trial.change(space, simulator, horizon, random);
                let verdict = judge(simulator, &trial);
                if verdict.energy <= standing.energy * (1.0 + TOLERANCE * warmth * random.random::<f64>()) {
                    (policy, standing) = (trial, verdict);
                }
            }
            (policy, standing, found, stint.made.max(1))
        });
        let scores: Vec<Score> = ends.iter().map(|(_, standing, ..)| standing.score).collect();
        let moves = ends.iter().map(|&(.., made)| made).sum();
        ends.iter_mut().filter_map(|(_, _, found, _)| found.take()).for_each(|plan| best.keep_better(plan));
        context.end_round(moves, best, scores.into_iter());
        ends.sort_by(|a, b| a.1.energy.total_cmp(&b.1.energy));
        policies.extend(ends.into_iter().map(|(policy, ..)| policy));
        if warmth < 0.6 {
            super::follow_leaders(&mut policies);
        }
    }
}
