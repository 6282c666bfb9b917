//! A sequence of whole jobs, found on a model of machine loads and judged by simulation.
//!
//! In a large order book the sequence decides most of the tardiness, and the model prices a change to
//! it thousands of times as fast as a simulation. The engine then dispatches by the sequence, so this
//! stage serves every shop. What the model leaves out only makes the sequence less good.

mod demands;
mod loads;

use lotstream_engine::internal::{Feature, JobId};
use lotstream_engine::{Objective, Simulator, Time};
use rand::RngExt;

use super::allowance::Allowance;
use super::context::Context;
use super::cost::Costs;
use super::energy::Evaluation;
use super::plan::Plan;
use super::policy::Policy;
use crate::random::{Random, seeded};
use crate::trial;
use demands::Assumptions;
use loads::LoadModel;

/// The share of a round that goes to the model. The rest tunes the dispatching.
const MODEL_SHARE: f64 = 0.6;
/// The model's temperatures, in the unit of [`Costs`].
const HOTTEST: f64 = 1.0;
const COLDEST: f64 = 0.05;
const FIRST_ASSUMPTIONS: Assumptions = Assumptions { lead: 1.2, shared_setups: 0.8, fill: 0.6 };
/// A move looks at least so many places ahead.
const SHORTEST_REACH: usize = 8;
const FIRST_LEAD: f64 = 0.6;
/// In mean operations.
const FIRST_STRETCH: f64 = 3.0;
/// At least. With more, both the rounds and their number grow.
const SIMULATIONS_IN_A_ROUND: f64 = 100.0;

/// A sequence, and the terms under which it did best.
#[derive(Clone)]
struct Lane {
    assumptions: Assumptions,
    /// Empty until the model has been run.
    sequence: Vec<JobId>,
    policy: Policy,
    energy: f64,
}

struct LaneEnd {
    lane: Lane,
    found: Option<Plan>,
    moves: u64,
}

/// What the lanes of one round share.
struct Round<'a> {
    objective: Objective,
    costs: &'a Costs,
    allowance: Allowance<'a>,
    operations: usize,
}

impl Round<'_> {
    fn run(&self, simulator: &mut Simulator, mut lane: Lane, seed: u64) -> LaneEnd {
        let random = &mut seeded(seed);
        let mut allowance = self.allowance;
        let is_first = lane.sequence.is_empty();
        let sequence = if is_first { simulator.layout().jobs.ids().collect() } else { lane.sequence };
        let mut model = LoadModel::new(simulator, self.costs, lane.assumptions, sequence);
        if is_first {
            model.sort_by_urgency();
        }
        self.anneal(&mut model, &mut allowance, random);
        lane.policy.want_jobs_at(&model.targets(), simulator);
        lane.sequence = model.sequence;

        let mut found = None;
        let mut evaluate = |policy: &Policy| Evaluation::rank(policy.evaluate(simulator, self.objective, &mut found));
        lane.energy = evaluate(&lane.policy);
        while allowance.allows(20 * self.operations) {
            let mut changed = lane.policy.clone();
            changed.change_terms(random);
            let energy = evaluate(&changed);
            if energy < lane.energy {
                lane.policy = changed;
                lane.energy = energy;
            }
        }
        LaneEnd { lane, found, moves: allowance.made.max(1) }
    }

    fn anneal(&self, model: &mut LoadModel, allowance: &mut Allowance<'_>, random: &mut Random) {
        let jobs = model.sequence.len();
        let unit = self.costs.unit() / model.slowdown;
        let mut tried_since_adding_up = 0;
        // As many places as take the time of one simulation count as one move.
        while allowance.spent < MODEL_SHARE && allowance.allows(20 * self.operations) {
            let temperature = unit * HOTTEST * libm::pow(COLDEST / HOTTEST, allowance.spent / MODEL_SHARE);
            let mut tried = 0;
            while tried < 4 * self.operations {
                // Every order of magnitude is as likely as any other.
                let reach = jobs >> random.random_range(0..=jobs.ilog2().saturating_sub(SHORTEST_REACH.ilog2()));
                tried += model.move_a_job(reach, temperature, random);
            }
            tried_since_adding_up += tried;
            if tried_since_adding_up > 100 * jobs {
                tried_since_adding_up = 0;
                model.add_up();
            }
        }
    }
}

/// The jobs as a plan completes them.
fn by_completion(simulator: &mut Simulator, plan: &Plan) -> Vec<JobId> {
    let Some(run) = trial::replay(simulator, &plan.splits, &plan.order) else { return Vec::new() };
    let jobs = &run.layout().jobs;
    let mut sequence: Vec<JobId> = jobs.ids().collect();
    sequence.sort_by_key(|&job| jobs[job].completed);
    sequence
}

/// Improves `best` until this share of the budget is spent. Returns the policy that did best, and its plan.
pub(super) fn improve(context: &mut Context<'_>, best: &mut Plan, until: f64) -> Option<(Policy, Plan)> {
    let costs = Costs::new(&context.simulator(), context.task.objective);
    let mut policy = Policy::new(&context.simulator(), context.space.base.clone());
    policy.lead = FIRST_LEAD;
    if context.task.shop.uses(Feature::SharedSetups) {
        policy.stretch = FIRST_STRETCH * Time::from_ticks(costs.mean_operation as i64).as_f64();
    }
    let operations = context.space.operations(&policy.splits);
    let mut leader = Lane { assumptions: FIRST_ASSUMPTIONS, sequence: Vec::new(), policy, energy: f64::INFINITY };
    let mut leading_plan: Option<Plan> = None;

    let share = until - context.spent();
    let lanes = context.pace.lanes();
    let by_completion = if lanes > 1 { by_completion(&mut context.simulator(), best) } else { Vec::new() };
    let simulations = context.pace.expected_moves(200.0 * operations as f64) * share / lanes as f64;
    let rounds = (simulations / SIMULATIONS_IN_A_ROUND).sqrt().clamp(1.0, 8.0).floor();
    for round in 0..rounds as usize {
        if !context.goes_on(best, until) {
            break;
        }
        let mut start = |lane: usize| {
            let mut start = leader.clone();
            if round + lane > 0 {
                start.assumptions.lead *= libm::exp(context.random.random_range(-0.6..0.6));
                start.assumptions.shared_setups = context.random.random_range(0.4..1.1);
                start.assumptions.fill = context.random.random_range(0.4..0.9);
            }
            // With very many jobs, the model has too few moves to make up for a poor start.
            if round == 0 && lane % 2 == 1 {
                start.sequence.clone_from(&by_completion);
            }
            (start, context.random.random())
        };
        let jobs = (0..lanes).map(&mut start).collect();
        let round = Round {
            objective: context.task.objective,
            costs: &costs,
            allowance: context.allowance(share / rounds, until),
            operations,
        };
        let ends =
            context.workers.map(&context.simulators, jobs, |simulator, (lane, seed)| round.run(simulator, lane, seed));
        let moves = ends.iter().map(|end| end.moves).sum();
        for LaneEnd { lane, found, .. } in ends {
            if lane.energy < leader.energy {
                leader = lane;
                leading_plan.clone_from(&found);
            }
            found.into_iter().for_each(|plan| best.keep_better(plan));
        }
        context.end_round(moves, best, std::iter::empty());
    }
    Some((leader.policy, leading_plan?))
}
