//! Figures that sum up a schedule.

use super::record::Schedule;
use crate::model::ids::{Id, MachineId, Table};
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

/// How a machine spent the time up to the makespan, as a mean over its units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Load {
    /// On shift and not under maintenance. The other four add up to this.
    pub open: Time,
    /// Running.
    pub run: Time,
    /// Setting up.
    pub setup: Time,
    /// Broken down.
    pub broken: Time,
    /// Waiting for work.
    pub idle: Time,
}

impl Load {
    /// One of its times as a share of the open time, 0 if it never opened.
    pub fn share(&self, time: Time) -> f64 {
        if self.open > Time::ZERO { time.as_f64() / self.open.as_f64() } else { 0.0 }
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

    /// Each machine's load, in file order.
    pub fn loads(&self) -> Vec<Load> {
        let machines = &self.shop.tables().machines;
        let mut runs: Table<MachineId, Time> = vec![Time::ZERO; machines.len()].into();
        let mut setups = runs.clone();
        for operation in self.operations.iter() {
            runs[operation.machine] += operation.run_time;
            setups[operation.machine] += operation.setup_time;
        }
        let makespan = self.makespan();
        let loads = machines.entries().map(|(id, machine)| {
            let open = machine.calendar.open_before(makespan);
            let run = runs[id].shared_by(machine.count());
            let setup = setups[id].shared_by(machine.count());
            let broken = self.mean_broken_time(id);
            Load { open, run, setup, broken, idle: open - run - setup - broken }
        });
        loads.collect()
    }

    /// In open time, as a mean over the machine's units.
    fn mean_broken_time(&self, id: MachineId) -> Time {
        let machine = &self.shop.tables().machines[id];
        if machine.breakdowns.is_none() {
            return Time::ZERO;
        }
        let length = |(from, to): (Time, Time)| machine.calendar.open_before(to) - machine.calendar.open_before(from);
        let broken_on = |unit: usize| self.breakdowns(id.index(), unit).map(length).sum::<Time>();
        (0..machine.count()).map(|unit| broken_on(unit).shared_by(machine.count())).sum()
    }
}
