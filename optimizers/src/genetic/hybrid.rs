//! The paper's algorithm II.

use lotstream_engine::{Simulator, Splits};

use super::evolution::{evolve, one_run_each};
use super::fitness::{Fitness, or_previous};
use super::settings::{Genetics, refuse_further_aims};
use crate::log::Log;
use crate::optimizer::{OptimizeError, Optimizer, Outcome, Sample};
use crate::space::Space;
use crate::task::{Task, default_rule};
use crate::trial;
use crate::workers::Workers;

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
        refuse_further_aims(task)?;
        let mut log = Log::new(progress);
        let workers = Workers::new(task.threads)?;
        let bound = task.lower_bound();
        let rule = task.rule.clone().unwrap_or_else(default_rule);
        let space = Space::new(task);
        let simulators = workers.per_thread(|| task.simulator());
        let fitness = |simulator: &mut Simulator, splits: &Splits| {
            Fitness::of(trial::simulate(simulator, splits, &*rule).map(|run| run.score(task.objective)))
        };
        // With a single split to choose from, one simulation says all.
        let mut task = task.clone();
        if !space.has_choice() {
            task.budget.evaluations = Some(1);
        }
        let evolved = evolve(&space, self.genetics, &task, &mut log, one_run_each(&workers, &simulators, fitness));
        let mut simulator = workers.own(&simulators);
        let run = evolved.best.and_then(|splits| trial::simulate(&mut simulator, &splits, &*rule));
        log.finish(task.objective, or_previous(run.map(|run| run.schedule()), &task, &space), bound, evolved.stop)
    }
}
