//! What a job's completion costs, in a form that the stages with their own timing can add up quickly.
//!
//! Costs are in weighted ticks. Like [`energy`](super::energy), they tilt the plateaus of an objective.

use lotstream_engine::internal::{JobId, JobRow, Standards, Table};
use lotstream_engine::{Objective, Simulator, Time};

/// What a tick costs a job that is on time, as a share of what it costs a late one.
const TILT: f64 = 0.002;
/// Under `late`, the penalty for being late in mean operations.
const OPERATIONS_FOR_A_LATE_JOB: f64 = 10.0;

/// What a tick past a limit costs.
const EXCESS: f64 = 1000.0;

/// A cost that rises with time.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    pub due: Time,
    /// For each tick.
    pub price: f64,
    /// For each tick past `due`.
    pub weight: f64,
    /// For being late at all. As much again is added by and by, so a job that is nearly on time is drawn in.
    pub penalty: f64,
    /// After this it would be worse by an earlier objective.
    pub limit: Option<Time>,
    /// When the previous plan had it complete.
    pub promised: Time,
    /// For each tick past that.
    pub slip: f64,
}

impl Cost {
    #[inline]
    pub fn at(&self, time: Time) -> f64 {
        let overdue = (time - self.due).ticks().max(0) as f64;
        let linear = self.price * time.ticks() as f64 + self.weight * overdue + self.excess_at(time);
        if self.penalty > 0.0 && overdue > 0.0 {
            return linear + self.penalty * (1.0 + overdue / (overdue + self.penalty));
        }
        linear
    }

    /// What slipping from the previous plan adds.
    pub fn slip_at(&self, time: Time) -> f64 {
        self.slip * (time - self.promised).ticks().max(0) as f64
    }

    /// What passing the limit adds.
    #[inline]
    pub fn excess_at(&self, time: Time) -> f64 {
        self.limit.map_or(0.0, |limit| EXCESS * (time - limit).ticks().max(0) as f64)
    }

    /// What a tick more costs a job that has just become late.
    pub fn urgency(&self) -> f64 {
        self.price + self.weight + f64::from(self.penalty > 0.0)
    }
}

/// The costs of all jobs under one objective.
pub(super) struct Costs {
    pub of_job: Table<JobId, Cost>,
    /// Whether only the job that is furthest past its `due` counts, and not the sum.
    pub only_worst: bool,
    /// The mean wall time of one step of a whole lot, in ticks.
    pub mean_operation: f64,
}

impl Costs {
    pub fn new(simulator: &Simulator, objective: Objective) -> Costs {
        let mean_operation = mean_operation(simulator);
        let cost = |job: &JobRow| {
            let weight = simulator.shop().tables().products[job.product].weight();
            let never_late = Cost { due: Time::MAX, price: TILT, ..Cost::default() };
            match (objective, job.due) {
                (Objective::Makespan, _) => Cost { due: Time::ZERO, weight: 1.0, ..never_late },
                (Objective::FlowTime, _) => Cost { due: job.release, weight: 1.0, ..Cost::default() },
                (Objective::WeightedFlowTime, _) => Cost { due: job.release, weight, ..Cost::default() },
                (Objective::MaxLateness, Some(due)) => Cost { due, weight: 1.0, ..never_late },
                (_, None) => never_late,
                (Objective::Late, Some(due)) => {
                    Cost { due, penalty: OPERATIONS_FOR_A_LATE_JOB * mean_operation, ..never_late }
                }
                (_, Some(due)) => Cost { due, weight, price: TILT * weight, ..never_late },
            }
        };
        let of_job = simulator.layout().jobs.iter().map(cost).collect();
        Costs { of_job, only_worst: matches!(objective, Objective::Makespan | Objective::MaxLateness), mean_operation }
    }

    /// Gives each job a limit such that no earlier objective gets worse than in the run that ended these jobs.
    pub fn keep_to(&mut self, standards: &Standards, jobs: &Table<JobId, JobRow>) {
        for (aim, _) in &standards.ceilings {
            let due = |job: &JobRow| job.due.map(|due| due + standards.margin - aim.margin);
            let makespan = jobs.iter().map(|job| job.completed).max();
            let worst = jobs.iter().filter_map(|job| Some(job.completed - due(job)?)).max().unwrap_or_default();
            for (cost, job) in self.of_job.iter_mut().zip(jobs.iter()) {
                let limit = match aim.objective {
                    Objective::Makespan => makespan,
                    Objective::Tardiness => due(job).map(|due| due.max(job.completed)),
                    Objective::Late => due(job).filter(|&due| job.completed <= due),
                    Objective::MaxLateness => due(job).map(|due| due + worst),
                    _ => Some(job.completed),
                };
                cost.limit = cost.limit.into_iter().chain(limit).min();
            }
        }
    }

    /// Prices each tick by which a job ends later than it was to.
    pub fn keep_near(&mut self, promised: &Table<JobId, Option<Time>>, slip: f64) {
        for (cost, &promised) in self.of_job.iter_mut().zip(promised.iter()) {
            if let Some(promised) = promised {
                *cost = Cost { promised, slip, ..*cost };
            }
        }
    }

    pub fn mean_urgency(&self) -> f64 {
        (self.of_job.iter().map(Cost::urgency).sum::<f64>() / self.of_job.len() as f64).max(f64::MIN_POSITIVE)
    }

    /// What it costs a typical late job to wait for one operation. Temperatures are multiples of this.
    pub fn unit(&self) -> f64 {
        self.mean_urgency() * self.mean_operation
    }
}

fn mean_operation(simulator: &Simulator) -> f64 {
    let shop = simulator.shop().tables();
    let mut total = 0.0;
    let mut count = 0;
    for part in simulator.layout().lots.iter().map(|lot| &shop.parts[lot.part]) {
        for step in shop.route(part) {
            let work = step.setup + step.least_run(part.quantity());
            total += work.ticks() as f64 * shop.machines[step.machine].slowdown();
            count += 1;
        }
    }
    (total / f64::from(count.max(1))).max(1.0)
}
