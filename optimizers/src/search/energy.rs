//! What the annealing and the search over priorities minimize.
//!
//! Most moves leave an objective as it is: the makespan depends on one job, and the number of late jobs
//! moves in whole steps. The energy tilts those plateaus towards where the objective can improve.

use lotstream_engine::{Objective, Score, Simulator, Splits, Turn};

use crate::space::Space;

/// What each operation costs that has moved from the previous plan, as a share of the energy for each operation.
pub(super) const MOVE_COST: f64 = 0.05;

/// How a plan did.
#[derive(Clone, Copy)]
pub(super) struct Evaluation {
    pub score: Score,
    pub energy: f64,
    /// The operations that differ from the previous plan, if there is one.
    pub moved: usize,
}

impl Evaluation {
    /// The energy by which to compare dispatching. A plan that breaks limits is far worse than any that
    /// keeps them, and one that could not be run is behind all others.
    pub fn rank(evaluation: Option<Evaluation>) -> f64 {
        let with_faults = |own: Evaluation| own.energy + own.score.faults() as f64 * (own.energy.abs() + 1.0);
        evaluation.map_or(f64::INFINITY, with_faults)
    }

    /// Of the simulator's last run, which had these splits, this order and this score, with what it costs to
    /// move from the previous plan.
    pub fn anchored(
        space: &Space,
        simulator: &Simulator,
        objective: Objective,
        splits: &Splits,
        order: &[Turn],
        score: Score,
    ) -> Evaluation {
        let own = Evaluation::of_last_run(simulator, score, objective);
        let Some(anchor) = &space.anchor else { return own };
        let moved = anchor.moved(simulator.layout(), splits, order);
        if space.slip_cost == 0.0 {
            return Evaluation { moved, ..own };
        }
        let for_moves = MOVE_COST * own.energy * moved as f64 / anchor.operations.len().max(1) as f64;
        let energy = own.energy + for_moves + space.slip_cost * anchor.slip(&simulator.layout().jobs);
        Evaluation { energy, moved, ..own }
    }

    /// Of the simulator's last run, which had this score.
    pub fn of_last_run(simulator: &Simulator, score: Score, objective: Objective) -> Evaluation {
        let jobs = &simulator.layout().jobs;
        let mean_completion = jobs.iter().map(|job| job.completed.as_f64()).sum::<f64>() / jobs.len() as f64;
        let energy = match objective {
            Objective::Makespan => score.value() + 0.1 * mean_completion,
            Objective::Late => {
                let lateness = jobs.iter().filter_map(|job| Some((job.completed - job.due?).as_f64()));
                // A job that is nearly on time is the one to bring in, so its hours count most.
                let nearness = lateness.filter(|&late| late > 0.0).map(|late| late / (late + 0.1 * mean_completion));
                score.value() + nearness.sum::<f64>() + 0.1 * libm::log1p(mean_completion)
            }
            _ => score.value() + 0.02 * mean_completion,
        };
        Evaluation { score, energy, moved: 0 }
    }
}

/// The lanes with more energy go on from where those with less stand.
pub(super) fn follow_leaders<Lane: Clone>(best_first: &mut [Lane]) {
    let (leaders, followers) = best_first.split_at_mut(best_first.len().div_ceil(2));
    followers.clone_from_slice(&leaders[..followers.len()]);
}
