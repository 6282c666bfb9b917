//! How good a chromosome is.

use lotstream_engine::Score;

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

#[derive(Clone)]
pub(super) struct Individual<Chromosome> {
    pub chromosome: Chromosome,
    pub fitness: Fitness,
}
