//! The paper's algorithm II.

use lotstream_engine::{Simulator, Splits};
use lotstream_rules::Registry;

use super::Genetics;
use super::evolution::{evolve, one_run_each};
use crate::crew::Crew;
use crate::space::{Space, WITHIN_SPACE};
use crate::watch::Log;
use crate::{OptimizeError, Optimizer, Outcome, Sample, Task};

/// A genetic algorithm over splits alone, each scored by a simulation under the task's dispatch rule.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Hybrid {
    /// Its settings.
    pub genetics: Genetics,
}

impl Optimizer for Hybrid {
    fn optimize_watched(&self, task: &Task, progress: &mut dyn FnMut(&Sample)) -> Result<Outcome, OptimizeError> {
        self.genetics.check()?;
        let (mut log, crew, bound) = (Log::new(progress), Crew::new(task.threads)?, task.lower_bound());
        let rule = task
            .rule
            .clone()
            .unwrap_or_else(|| Registry::new().rule(Registry::DEFAULT_RULE).expect("the default rule is built in"));
        let (space, simulators) = (Space::new(task), crew.tools(|| task.simulator()));
        let score = |simulator: &mut Simulator, splits: &Splits| {
            simulator.set_splits(splits).expect(WITHIN_SPACE);
            simulator.simulate(&*rule).score(task.objective)
        };
        // With a single split to choose from, one simulation says all.
        let mut task = task.clone();
        if !space.has_choice() {
            task.budget.evaluations = Some(1);
        }
        let (splits, stop) = evolve(&space, self.genetics, &task, &mut log, one_run_each(&crew, &simulators, score));
        let mut simulator = task.simulator();
        simulator.set_splits(&splits).expect(WITHIN_SPACE);
        Ok(log.finish(task.objective, simulator.simulate(&*rule).schedule(), bound, stop))
    }
}
