//! The annealing itself. The temperature follows the share of worse plans that is taken, so one
//! setting serves every objective and every scale of times.

use lotstream_engine::Simulator;
use rand::RngExt;

use super::walker::Walker;
use crate::crew::seeded;
use crate::search::Context;
use crate::search::plan::Plan;

/// Rounds in one cooling. After each, the lanes compare notes.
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
    fn propose(&mut self) -> bool {
        let (uses, anywhere) = (self.space.shop.features(), self.random.random_ratio(1, 5));
        let aim = |walker: &mut Self, suits: fn(&Self, usize) -> bool| {
            if anywhere { walker.any_operation() } else { walker.critical_operation(suits) }
        };
        match self.random.random_range(0..100) {
            0..20 if self.space.has_choice() => {
                let position = aim(self, |_, _| true);
                self.change_split(position)
            }
            20..38 if uses.alternatives || uses.groups => {
                let position = aim(self, |walker, position| walker.is_flexible(position));
                self.reassign(position)
            }
            38..43 if uses.setups => {
                let position = aim(self, |walker, position| walker.visits[position].placement.setup > 0);
                self.rejoin(position)
            }
            draw @ 43..60 => {
                let position = aim(self, |_, _| true);
                self.shift(position, draw < 47)
            }
            _ => {
                let position = aim(self, Self::was_held_up);
                match self.visits[position].machine_before as usize {
                    previous if previous < self.visits.len() && self.random.random() => self.slide(previous, true),
                    _ => self.slide(position, false),
                }
            }
        }
    }

    fn is_flexible(&self, position: usize) -> bool {
        let (shop, step) = (&self.space.shop, self.visits[position].placement.step as usize);
        shop.steps()[step].choice_count > 1 || shop.machines()[shop.steps()[step].machine as usize].count() > 1
    }
}

/// Improves `best` until this share of the budget is spent.
pub(in crate::search) fn improve(context: &mut Context<'_>, best: &mut Plan, until: f64) {
    let (from, lanes, operations) = (context.spent(), context.pace.lanes(), best.order.len() as f64);
    let depth = context.pace.expected_moves(500.0 + 30.0 * operations) * (until - from) / lanes as f64 / operations;
    // A small shop cools many times over. A large one has no time to recover from much heat.
    let coolings = (depth / MOVES_FOR_EACH_OPERATION).ceil().min(200.0);
    let hottest = (0.01 * depth.sqrt()).clamp(0.005, 0.4);
    let length = (until - from) / coolings;
    let mut states = vec![Lane { plan: best.clone(), energy: 0.0, temperature: 0.0 }; lanes];
    while context.goes_on(best, until) {
        let cooled = ((context.spent() - from) / length).fract();
        let stint = context.pace.stint((length / ROUNDS).min(until - context.spent()));
        let jobs = states.drain(..).map(|lane| (lane, context.random.random())).collect();
        let (space, objective, bound, record) = (&context.space, context.task.objective, &context.bound, best.score);
        let ends =
            context.crew.map(&context.simulators, jobs, |simulator: &mut Simulator, (lane, seed): (Lane, u64)| {
                let (mut walker, mut stint, mut temperature) =
                    (Walker::new(space, objective, simulator, &lane.plan, seeded(seed)), stint, lane.temperature);
                let mut found: Option<Plan> = None;
                while stint.allows(10 * walker.visits.len()) {
                    let is_record = walker.verdict.score < found.as_ref().map_or(record, |plan| plan.score);
                    if is_record && bound.is_reached(objective, found.insert(walker.plan()).score) {
                        stint.declare_solved();
                        break;
                    }
                    if !walker.propose() {
                        continue;
                    }
                    let wanted = hottest * libm::pow(COLDEST / hottest, (cooled + stint.spent / ROUNDS).min(1.0));
                    let (energy, luck) = (walker.verdict.energy, -libm::log(walker.random.random::<f64>()));
                    walker.settle(|verdict| {
                        let rise = verdict.energy - energy;
                        if rise <= 0.0 {
                            return true;
                        } else if temperature == 0.0 {
                            temperature = rise * wanted;
                        }
                        let taken = rise < temperature * luck;
                        temperature *= libm::exp(0.2 * (wanted - f64::from(taken)));
                        taken
                    });
                }
                let lane = Lane { plan: walker.plan(), energy: walker.verdict.energy, temperature };
                (lane, found, stint.made.max(1))
            });
        let mut moves = 0;
        for (lane, found, made) in ends {
            moves += made;
            found.into_iter().chain([lane.plan.clone()]).for_each(|plan| best.keep_better(plan));
            states.push(lane);
        }
        context.end_round(moves, best, states.iter().map(|lane| lane.plan.score));
        // The worse half goes on from the better half's plans.
        states.sort_by(|a, b| a.energy.total_cmp(&b.energy));
        crate::search::follow_leaders(&mut states);
    }
}
