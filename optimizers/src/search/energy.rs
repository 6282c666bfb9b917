//! What the annealing and the search over priorities minimize.
//!
//! Most moves leave an objective as it is: the makespan depends on one job, and the number of late jobs
//! moves in whole steps. The energy tilts those plateaus towards where the objective can improve.

use lotstream_engine::{Objective, Score, Simulator};

/// How a plan did.
#[derive(Clone, Copy)]
pub(super) struct Evaluation {
    pub score: Score,
    pub energy: f64,
}

impl Evaluation {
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
        Evaluation { score, energy }
    }
}

/// The lanes with more energy go on from where those with less stand.
pub(super) fn follow_leaders<Lane: Clone>(best_first: &mut [Lane]) {
    let (leaders, followers) = best_first.split_at_mut(best_first.len().div_ceil(2));
    followers.clone_from_slice(&leaders[..followers.len()]);
}
