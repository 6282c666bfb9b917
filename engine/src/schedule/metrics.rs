//! Figures that sum up a schedule.

use std::iter::once;

use super::extras::{Deadlock, Extras};
use super::record::Schedule;
use crate::model::objective::{Completion, Objective, measure_as_f64};
use crate::model::time::Time;

/// A figure that sums up a schedule. Less is better. All but the makespan leave out the warm-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// When the last product is complete.
    Makespan,
    /// The mean time from a product's release to its completion.
    MeanFlowTime,
    /// The sum over products of weight × time past due.
    Tardiness,
    /// The number of late products.
    Late,
    /// The total working time of setups.
    SetupTime,
    /// The mean over products of [`Job::kit_wait`](crate::Job::kit_wait).
    MeanKitWait,
}

impl Metric {
    /// Every metric.
    pub const ALL: &[Metric] = &[
        Metric::Makespan,
        Metric::MeanFlowTime,
        Metric::Tardiness,
        Metric::Late,
        Metric::SetupTime,
        Metric::MeanKitWait,
    ];

    /// The name in results.
    pub fn name(self) -> &'static str {
        match self {
            Metric::Makespan => "makespan",
            Metric::MeanFlowTime => "mean_flow_time",
            Metric::Tardiness => "tardiness",
            Metric::Late => "late",
            Metric::SetupTime => "setup_time",
            Metric::MeanKitWait => "mean_kit_wait",
        }
    }
}

/// The figures of one run, as a [`Meter`](crate::Meter) gives them.
#[derive(Clone, Debug, Default)]
pub struct Metrics {
    makespan: Time,
    /// The jobs after the warm-up. The sums are over those, and exact.
    counted: i128,
    flow_time: i128,
    tardiness: i128,
    late: i128,
    kit_wait: i128,
    setup_time: Time,
    broken_limits: usize,
    deadlock: Option<Deadlock>,
}

impl Metrics {
    pub(crate) fn with_faults(extras: &Extras) -> Metrics {
        Metrics { broken_limits: extras.broken.len(), deadlock: extras.deadlock.clone(), ..Metrics::default() }
    }

    #[inline]
    pub(crate) fn add_job(&mut self, job: Completion, kit_wait: Time, is_warmup: bool) {
        self.makespan = self.makespan.max(job.completed);
        if is_warmup {
            return;
        }
        self.counted += 1;
        self.flow_time += Objective::FlowTime.measure(once(job));
        self.tardiness += Objective::Tardiness.measure(once(job));
        self.late += Objective::Late.measure(once(job));
        self.kit_wait += i128::from(kit_wait.ticks());
    }

    pub(crate) fn add_setups(&mut self, time: Time) {
        self.setup_time += time;
    }

    /// The value of a metric, to six decimals.
    pub fn value(&self, metric: Metric) -> f64 {
        let counted = self.counted.max(1);
        match metric {
            Metric::Makespan => self.makespan.as_f64(),
            Metric::MeanFlowTime => measure_as_f64(self.flow_time / counted),
            Metric::Tardiness => measure_as_f64(self.tardiness),
            Metric::Late => measure_as_f64(self.late),
            Metric::SetupTime => self.setup_time.as_f64(),
            Metric::MeanKitWait => Time::from_ticks((self.kit_wait / counted) as i64).as_f64(),
        }
    }

    /// How many times a `max_wait` or a pin was not kept.
    pub fn broken_limits(&self) -> usize {
        self.broken_limits
    }

    /// The standstill in which the run ended, if it did. Its figures then mean nothing.
    pub fn deadlock(&self) -> Option<&Deadlock> {
        self.deadlock.as_ref()
    }
}

impl Schedule {
    /// The value of a metric, to six decimals.
    pub fn metric(&self, metric: Metric) -> f64 {
        self.metrics().value(metric)
    }

    #[doc(hidden)]
    pub fn metrics(&self) -> Metrics {
        let mut metrics = Metrics::with_faults(&self.extras);
        for job in self.jobs.iter() {
            metrics.add_job(self.completion(job), job.kit_wait, job.warmup);
        }
        let counted = self.operations.iter().filter(|operation| !self.jobs[operation.id.job].warmup);
        metrics.add_setups(counted.map(|operation| operation.setup_time).sum());
        metrics
    }
}
