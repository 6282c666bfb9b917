//! The optimizer trait, and what comes out of it.

use std::time::Duration;

use lotstream_engine::{LowerBound, Objective, Schedule, Score, Simulator, Time};

use crate::task::Task;

/// Finds splits and an order for a shop. Optimizers never print.
pub trait Optimizer: Send + Sync {
    /// Optimizes, and reports each step of the way to `progress`.
    ///
    /// # Errors
    /// If a setting is out of range, which is found before any work is done, or if it finds no feasible plan.
    fn optimize_watched(&self, task: &Task, progress: &mut dyn FnMut(&Sample)) -> Result<Outcome, OptimizeError>;

    /// Optimizes.
    ///
    /// # Errors
    /// If a setting is out of range, which is found before any work is done, or if it finds no feasible plan.
    fn optimize(&self, task: &Task) -> Result<Outcome, OptimizeError> {
        self.optimize_watched(task, &mut |_| {})
    }
}

/// A setting with which an optimizer cannot run, or finds no feasible plan.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{setting}` {demand}")]
pub struct OptimizeError {
    setting: String,
    demand: String,
}

impl OptimizeError {
    /// Names a setting, and says what it must be: `new("population", "must be at least 2")`.
    pub fn new(setting: impl Into<String>, demand: impl Into<String>) -> OptimizeError {
        OptimizeError { setting: setting.into(), demand: demand.into() }
    }

    pub(crate) fn infeasible() -> OptimizeError {
        OptimizeError::new(
            "method",
            "found no feasible plan: each one that it tried deadlocks or breaks a limit of the shop",
        )
    }

    /// Whether the settings were in order, and no plan was found.
    #[doc(hidden)]
    pub fn is_infeasible(&self) -> bool {
        *self == OptimizeError::infeasible()
    }

    /// The setting's name.
    pub fn setting(&self) -> &str {
        &self.setting
    }
}

/// How an optimizer stood at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The schedules evaluated so far.
    pub evaluations: u64,
    /// The time since it began.
    pub elapsed: Duration,
    /// The best value of the objective so far.
    pub best: f64,
    /// The mean value of its current population.
    pub mean: f64,
    /// The share of its budget that is spent, from 0 to 1.
    pub spent: f64,
}

impl Sample {
    /// For optimizers of your own: the best value after so many evaluations. The mean is that value too,
    /// and no time or budget is spent, until you set those fields.
    ///
    /// ```
    /// use lotstream_engine::{Candidate, Priority, Simulator};
    /// use lotstream_optimizers::{OptimizeError, Optimizer, Outcome, Sample, Task};
    ///
    /// struct ShortestFirst;
    ///
    /// impl Optimizer for ShortestFirst {
    ///     fn optimize_watched(&self, task: &Task, progress: &mut dyn FnMut(&Sample)) -> Result<Outcome, OptimizeError> {
    ///         let rule = |candidate: &Candidate| Priority::least(candidate.run_time());
    ///         let mut outcome = Outcome::new(task, Simulator::new(&task.shop).simulate(&rule).schedule());
    ///         let mut sample = Sample::new(1, outcome.score.value());
    ///         sample.spent = 1.0;
    ///         progress(&sample);
    ///         outcome.curve.push(sample);
    ///         Ok(outcome)
    ///     }
    /// }
    /// ```
    pub fn new(evaluations: u64, best: f64) -> Sample {
        Sample { evaluations, elapsed: Duration::ZERO, best, mean: best, spent: 0.0 }
    }
}

/// Why an optimizer stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It reached the lower bound.
    Optimal,
    /// Its iterations or evaluations were spent, or more search was unlikely to help.
    Finished,
    /// Its time was up.
    TimeLimit,
    /// It was interrupted.
    Interrupted,
}

impl Stop {
    /// The name in results.
    pub fn name(self) -> &'static str {
        match self {
            Stop::Optimal => "optimal",
            Stop::Finished => "finished",
            Stop::TimeLimit => "time-limit",
            Stop::Interrupted => "interrupted",
        }
    }
}

/// The best that an optimizer found, and how it got there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The schedule, as the engine made it.
    pub schedule: Schedule,
    /// What was minimized.
    pub objective: Objective,
    /// The schedule's score.
    pub score: Score,
    /// What no schedule that the task allows can beat.
    pub bound: LowerBound,
    /// Its course, thinned to at most some hundred samples.
    pub curve: Vec<Sample>,
    /// The schedules that it evaluated.
    pub evaluations: u64,
    /// The time that it took.
    pub elapsed: Duration,
    /// Why it stopped.
    pub stop: Stop,
}

impl Outcome {
    /// For optimizers of your own: the outcome of finding this schedule, with no curve yet.
    pub fn new(task: &Task, schedule: Schedule) -> Outcome {
        Outcome::bounded(task.objective, schedule, task.lower_bound())
    }

    pub(crate) fn bounded(objective: Objective, schedule: Schedule, bound: LowerBound) -> Outcome {
        let score = schedule.score(objective);
        Outcome {
            schedule,
            objective,
            score,
            bound,
            curve: Vec::new(),
            evaluations: 0,
            elapsed: Duration::ZERO,
            stop: Stop::Finished,
        }
    }

    /// Starts all work as late as it can, as [`Simulator::replay_late`] does. That leaves tardiness and the
    /// number of late products as they are, but may add to the other objectives.
    pub fn start_late(&mut self, margin: Time) {
        let mut simulator = Simulator::new(self.schedule.shop());
        if simulator.set_splits(self.schedule.splits()).is_ok()
            && let Ok(run) = simulator.replay_late(&self.schedule.order(), margin)
        {
            self.schedule = run.schedule();
            self.score = self.schedule.score(self.objective);
        }
        if self.stop == Stop::Optimal && !self.is_optimal() {
            self.stop = Stop::Finished;
        }
    }

    /// Whether it reaches the lower bound, which proves that nothing is better.
    pub fn is_optimal(&self) -> bool {
        self.bound.is_reached(self.objective, self.score)
    }
}
