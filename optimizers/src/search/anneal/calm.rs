//! Small steps from a previous plan, and back towards it.

use lotstream_engine::Simulator;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::walker::Walker;
use crate::previous::Movement;
use crate::random::seeded;
use crate::search::allowance::Allowance;
use crate::search::context::Context;
use crate::search::energy::Evaluation;
use crate::search::plan::Plan;

/// After each round, all lanes go on from the best.
const ROUNDS: f64 = 12.0;
/// The share of the budget for putting things back.
const SETTLE_SHARE: f64 = 0.09;
/// The trials without a gain, for each operation that has moved, after which that stops.
const PATIENCE: usize = 20;

impl Walker<'_> {
    /// Puts one operation that has moved, or its lot's split, back on trial as it was.
    fn restore(&mut self) -> bool {
        let Some(anchor) = &self.space.anchor else { return false };
        self.copy_order();
        let mut movements = Vec::new();
        anchor.compare(self.simulator.layout(), &self.splits, &self.trial, |position, movement| {
            movements.push((position, movement))
        });
        let Some(&(position, movement)) = movements.choose(&mut self.random) else { return false };
        match (movement, self.visits[position].machine_before.get()) {
            (Movement::Resplit, _) => {
                let (part, _) = self.part_at(position);
                self.resize(part, anchor.splits.of(part))
            }
            (Movement::Reassigned(turn), _) => {
                self.trial[position] = turn;
                true
            }
            (Movement::Overtaken, Some(previous)) if self.random.random() => self.slide(previous, true),
            (Movement::Overtaken, _) => self.slide(position, false),
        }
    }

    /// Gives each part its previous split if that lowers the energy.
    fn restore_splits(&mut self, allowance: &mut Allowance<'_>) {
        let Some(anchor) = &self.space.anchor else { return };
        for (part, sizes) in anchor.splits.iter().enumerate() {
            let present = self.evaluation;
            if self.splits.of(part) != sizes && allowance.allows(self.move_cost()) && self.resize(part, sizes) {
                self.take_trial_if(|trial| trial.energy < present.energy);
            }
        }
    }

    /// Takes each move that lowers the energy, and leaves the objective no worse than `worst`.
    fn descend(&mut self, allowance: &mut Allowance<'_>, worst: i128) {
        while allowance.allows(self.move_cost()) {
            let is_proposed = if self.evaluation.moved > 0 && self.random.random_ratio(1, 10) {
                self.restore()
            } else {
                self.propose()
            };
            let present = self.evaluation;
            if is_proposed {
                self.take_trial_if(|trial| {
                    trial.score.faults() < present.score.faults()
                        || trial.energy < present.energy && trial.score.exact() <= worst.max(present.score.exact())
                });
            }
        }
    }

    fn settle(&mut self, allowance: &mut Allowance<'_>) {
        let mut failures = 0;
        while failures < PATIENCE * self.evaluation.moved && allowance.allows(self.move_cost()) {
            let present = self.evaluation;
            if self.restore() {
                self.take_trial_if(|trial| {
                    trial.score.exact() <= present.score.exact() && trial.moved <= present.moved
                });
            }
            failures = if self.evaluation.moved < present.moved { 0 } else { failures + 1 };
        }
    }
}

/// Lets each lane walk from `best`, and goes on from the one whose end ranks first.
fn round<Rank: PartialOrd>(
    context: &mut Context<'_>,
    best: &mut Plan,
    allowance: Allowance<'_>,
    walk: impl Fn(&mut Walker<'_>, &mut Allowance<'_>) + Sync,
    rank: impl Fn(&Evaluation) -> Rank,
) {
    let seeds = (0..context.pace.lanes()).map(|_| context.random.random()).collect();
    let space = &context.space;
    let objective = context.task.objective;
    let ends = context.workers.map(&context.simulators, seeds, |simulator: &mut Simulator, seed: u64| {
        let mut walker = Walker::new(space, objective, simulator, best, seeded(seed))?;
        let mut allowance = allowance;
        walk(&mut walker, &mut allowance);
        Some((walker.evaluation, walker.plan(), allowance.made))
    });
    let moves = ends.iter().flatten().map(|&(.., moves)| moves).sum::<u64>().max(1);
    let first =
        ends.into_iter().flatten().reduce(|first, other| if rank(&other.0) < rank(&first.0) { other } else { first });
    if let Some((_, plan, _)) = first {
        *best = plan;
    }
    context.end_round(moves, best, std::iter::empty());
}

/// Improves `best` until this share of the budget is spent, by moves that are worth what they disturb.
pub(in crate::search) fn descend(context: &mut Context<'_>, best: &mut Plan, until: f64) {
    let worst = best.score.exact();
    let share = (until - context.spent()) / ROUNDS;
    while context.goes_on(best, until) {
        let allowance = context.allowance(share, until);
        round(
            context,
            best,
            allowance,
            |walker, allowance| walker.descend(allowance, worst),
            |end| (end.score.faults(), end.energy),
        );
    }
}

/// Goes back to the previous plan's splits wherever new ones are not worth what they disturb.
pub(in crate::search) fn restore_splits(context: &mut Context<'_>, plan: &mut Plan, until: f64) {
    let allowance = context.allowance(until - context.spent(), until);
    round(context, plan, allowance, |walker, allowance| walker.restore_splits(allowance), |end| end.energy);
}

/// Puts back whatever of the previous plan can be put back at no loss.
pub(in crate::search) fn settle(context: &mut Context<'_>, best: &mut Plan) {
    if !best.order.is_empty() {
        let allowance = context.pace.closing_allowance(SETTLE_SHARE, 2000);
        round(
            context,
            best,
            allowance,
            |walker, allowance| walker.settle(allowance),
            |end| (end.score.faults(), end.score.exact(), end.moved),
        );
    }
}
