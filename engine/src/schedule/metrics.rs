//! Figures that sum up a schedule.

use super::record::Schedule;
use crate::model::objective::{Objective, measure_as_f64};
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

impl Schedule {
    /// The value of a metric, to six decimals.
    pub fn metric(&self, metric: Metric) -> f64 {
        let counted = || self.jobs.iter().filter(|job| !job.warmup);
        let measure = |objective: Objective| {
            measure_as_f64(objective.measure(counted().map(|job| self.completion(job)).collect::<Vec<_>>().into_iter()))
        };
        match metric {
            Metric::Makespan => self.makespan().as_f64(),
            Metric::MeanFlowTime => measure(Objective::FlowTime),
            Metric::Tardiness => measure(Objective::Tardiness),
            Metric::Late => measure(Objective::Late),
            Metric::SetupTime => {
                let operations = self.operations.iter().filter(|operation| !self.jobs[operation.id.job].warmup);
                operations.map(|operation| operation.setup_time).sum::<Time>().as_f64()
            }
            Metric::MeanKitWait => {
                let total: i128 = counted().map(|job| i128::from(job.kit_wait.0)).sum();
                Time((total / counted().count().max(1) as i128) as i64).as_f64()
            }
        }
    }
}
