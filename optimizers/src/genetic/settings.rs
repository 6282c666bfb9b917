//! The settings of the genetic algorithms.

use crate::optimizer::OptimizeError;
use crate::task::Task;

/// What the three genetic algorithms share. The defaults are the paper's.
///
/// The number of generations is the budget's `iterations`, and 200 if it has no limit at all.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Genetics {
    /// The number of chromosomes.
    pub population: usize,
    /// The chance that a pair of parents is crossed.
    pub crossover: f64,
    /// The chance of a mutation for each gene: n genes mutate with chance 1 − (1 − this)ⁿ.
    pub mutation: f64,
    /// The share of the population, from the worst up, that offspring replace.
    pub generation_gap: f64,
}

impl Default for Genetics {
    fn default() -> Genetics {
        Genetics { population: 100, crossover: 0.7, mutation: 0.01, generation_gap: 0.8 }
    }
}

impl Genetics {
    pub(super) const GENERATIONS: u64 = 200;

    pub(super) fn offspring(&self) -> usize {
        ((self.population as f64 * self.generation_gap).round() as usize).max(1)
    }

    /// Finds a setting that is out of range, without running anything.
    ///
    /// # Errors
    /// With the first such setting.
    pub fn check(&self) -> Result<(), OptimizeError> {
        check_population("population", self.population)?;
        for (name, rate) in [("crossover", self.crossover), ("mutation", self.mutation)] {
            if !(0.0..=1.0).contains(&rate) {
                return Err(OptimizeError::new(name, format!("is {rate}, but must be a rate from 0 to 1")));
            }
        }
        if self.generation_gap > 0.0 && self.generation_gap <= 1.0 {
            Ok(())
        } else {
            Err(OptimizeError::new(
                "generation_gap",
                format!("is {}, but must be above 0 and at most 1", self.generation_gap),
            ))
        }
    }
}

pub(super) fn check_population(name: &str, size: usize) -> Result<(), OptimizeError> {
    match size {
        2..=100_000 => Ok(()),
        _ => Err(OptimizeError::new(name, format!("is {size}, but must be from 2 to 100000"))),
    }
}

/// The paper's algorithms have one objective.
pub(super) fn refuse_further_aims(task: &Task) -> Result<(), OptimizeError> {
    if !task.then.is_empty() {
        Err(OptimizeError::new("objective", "must be a single one, unless the method is `search`"))
    } else if task.margin != lotstream_engine::Time::ZERO {
        Err(OptimizeError::new("margin", "needs the method `search`"))
    } else {
        Ok(())
    }
}
