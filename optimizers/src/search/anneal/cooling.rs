//! The annealing itself. The temperature follows the share of worse plans that is taken, so one
//! setting serves every objective and every scale of times.

use lotstream_engine::internal::Feature;
use lotstream_engine::{LowerBound, Objective, Score, Simulator};
use rand::RngExt;

use super::walker::{COUPLED_SLOWNESS, Walker};
use crate::random::seeded;
use crate::search::allowance::Allowance;
use crate::search::context::Context;
use crate::search::energy::follow_leaders;
use crate::search::plan::Plan;
use crate::space::Space;

/// Rounds in one cooling. After each, the worse lanes go on from the better ones' plans.
const ROUNDS: f64 = 20.0;
/// The longest that one cooling takes.
const MOVES_FOR_EACH_OPERATION: f64 = 3000.0;
/// The share of worse plans that is taken at the end of a cooling.
const COLDEST: f64 = 0.002;

#[derive(Clone)]
struct Lane {
    plan: Plan,
    energy: f64,
    temperature: f64,
}

impl Walker<'_> {
    /// Puts some neighbour of the plan on trial. Most moves aim at a critical path.
    pub fn propose(&mut self) -> bool {
        let shop = &self.space.shop;
        let is_coupled = shop.tables().is_coupled();
        if is_coupled && self.random.random_ratio(2, 5) {
            return self.propose_coupled();
        }
        // In a coupled shop, work that is off the path can hold it up too.
        let anywhere = self.random.random_ratio(if is_coupled { 2 } else { 1 }, 5);
        let aim = |walker: &mut Self, suits: fn(&Self, usize) -> bool| {
            if anywhere { walker.any_operation() } else { walker.critical_operation(suits) }
        };
        match self.random.random_range(0..100) {
            0..20 if self.space.has_choice() => {
                let position = aim(self, |_, _| true);
                self.change_split(position)
            }
            20..38 if shop.uses(Feature::Alternatives) || shop.uses(Feature::Groups) => {
                let position = aim(self, |walker, position| walker.is_flexible(position));
                self.reassign(position)
            }
            38..43 if shop.uses(Feature::Setups) => {
                let position = aim(self, |walker, position| walker.visits[position].has_setup);
                self.rejoin(position)
            }
            draw @ 43..60 => {
                let position = aim(self, |_, _| true);
                self.shift(position, draw < 47)
            }
            _ => {
                let position = aim(self, Self::was_held_up);
                match self.visits[position].machine_before.get() {
                    Some(previous) if self.random.random() => self.slide(previous, true),
                    _ => self.slide(position, false),
                }
            }
        }
    }

    fn is_flexible(&self, position: usize) -> bool {
        self.space.shop.tables().units_for(self.step(position)) > 1
    }
}

/// The Metropolis test, which also steers the temperature so that the `wanted` share of worse plans is taken.
///
/// `threshold` is an exponential draw, so a rise is taken with chance exp(−rise / temperature).
fn accepts(rise: f64, threshold: f64, wanted: f64, temperature: &mut f64) -> bool {
    if rise <= 0.0 {
        return true;
    }
    if *temperature == 0.0 {
        // The first rise gives the scale.
        *temperature = rise * wanted;
    }
    let taken = rise < *temperature * threshold;
    // Each one taken cools and each one refused warms, and the two balance at the wanted share.
    *temperature *= libm::exp(0.2 * (wanted - f64::from(taken)));
    taken
}

/// What the lanes of one round share.
struct Round<'a> {
    space: &'a Space,
    objective: Objective,
    bound: &'a LowerBound,
    allowance: Allowance<'a>,
    /// The best score before this round.
    record: Score,
    /// The share of worse plans that is taken at the start of a cooling.
    hottest: f64,
    /// The share of the present cooling that is done.
    cooled: f64,
}

struct LaneEnd {
    lane: Lane,
    /// The best plan on its way, if that beat the record.
    found: Option<Plan>,
    moves: u64,
}

impl Round<'_> {
    fn run(&self, simulator: &mut Simulator, lane: Lane, seed: u64) -> LaneEnd {
        let Some(mut walker) = Walker::new(self.space, self.objective, simulator, &lane.plan, seeded(seed)) else {
            return LaneEnd { lane, found: None, moves: 1 };
        };
        let mut allowance = self.allowance;
        let mut temperature = lane.temperature;
        let mut found: Option<Plan> = None;
        while allowance.allows(walker.move_cost()) {
            let present = walker.evaluation;
            if present.score < found.as_ref().map_or(self.record, |plan| plan.score) {
                found = Some(walker.plan());
                if self.bound.is_reached(self.objective, present.score) {
                    allowance.declare_solved();
                    break;
                }
            }
            if !walker.propose() {
                continue;
            }
            let cooled = (self.cooled + allowance.spent / ROUNDS).min(1.0);
            let wanted = self.hottest * libm::pow(COLDEST / self.hottest, cooled);
            let threshold = -libm::log(walker.random.random::<f64>());
            walker.take_trial_if(|trial| accepts(trial.energy - present.energy, threshold, wanted, &mut temperature));
        }
        let lane = Lane { plan: walker.plan(), energy: walker.evaluation.energy, temperature };
        LaneEnd { lane, found, moves: allowance.made.max(1) }
    }
}

/// Improves `best` until this share of the budget is spent.
pub(in crate::search) fn improve(context: &mut Context<'_>, best: &mut Plan, until: f64) {
    let from = context.spent();
    let lane_count = context.pace.lanes();
    let operations = best.order.len() as f64;
    let slowness = if context.task.shop.tables().is_coupled() { COUPLED_SLOWNESS as f64 } else { 1.0 };
    // The moves that each lane has for each operation.
    let depth = context.pace.expected_moves(500.0 + 30.0 * slowness * operations) * (until - from)
        / lane_count as f64
        / operations;
    // A small shop cools many times over. A large one has no time to recover from much heat.
    let coolings = (depth / MOVES_FOR_EACH_OPERATION).ceil().min(200.0);
    let hottest = (0.01 * depth.sqrt()).clamp(0.005, 0.4);
    let share_of_a_cooling = (until - from) / coolings;
    let mut lanes = vec![Lane { plan: best.clone(), energy: 0.0, temperature: 0.0 }; lane_count];
    while context.goes_on(best, until) {
        let round = Round {
            space: &context.space,
            objective: context.task.objective,
            bound: &context.bound,
            allowance: context.allowance(share_of_a_cooling / ROUNDS, until),
            record: best.score,
            hottest,
            cooled: ((context.spent() - from) / share_of_a_cooling).fract(),
        };
        let jobs = lanes.drain(..).map(|lane| (lane, context.random.random())).collect();
        let ends =
            context.workers.map(&context.simulators, jobs, |simulator, (lane, seed)| round.run(simulator, lane, seed));
        let moves = ends.iter().map(|end| end.moves).sum();
        for end in ends {
            if let Some(plan) = end.found {
                best.keep_better(plan);
            }
            best.keep_better(end.lane.plan.clone());
            lanes.push(end.lane);
        }
        context.end_round(moves, best, lanes.iter().map(|lane| lane.plan.score));
        lanes.sort_by(|a, b| a.energy.total_cmp(&b.energy));
        follow_leaders(&mut lanes);
    }
}
