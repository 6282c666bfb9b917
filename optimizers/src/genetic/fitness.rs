//! How good a chromosome is.

use lotstream_engine::{Schedule, Score};

use crate::space::Space;
use crate::task::Task;
use crate::trial;

/// Less is better, so an infeasible chromosome is the worst of all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fitness {
    Feasible(Score),
    Infeasible,
}

impl Fitness {
    pub fn of(score: Option<Score>) -> Fitness {
        score.map_or(Fitness::Infeasible, Fitness::Feasible)
    }

    pub fn score(self) -> Option<Score> {
        match self {
            Fitness::Feasible(score) => Some(score),
            Fitness::Infeasible => None,
        }
    }
}

/// The previous plan, with new work after it, unless the schedule that was found is better.
pub(super) fn or_previous(found: Option<Schedule>, task: &Task, space: &Space) -> Option<Schedule> {
    let Some(anchor) = &space.anchor else { return found };
    let previous = trial::replay_any(&mut task.simulator(), &anchor.splits, &anchor.order()).map(|run| run.schedule());
    let quality =
        |schedule: &Schedule| (schedule.score(task.objective).faults(), schedule.score(task.objective).exact());
    previous.into_iter().chain(found).min_by_key(quality)
}

#[derive(Clone)]
pub(super) struct Individual<Chromosome> {
    pub chromosome: Chromosome,
    pub fitness: Fitness,
}
