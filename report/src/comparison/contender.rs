//! What is compared, and what is kept of its replications.

use lotstream_engine::{Metric, Metrics, Product, Schedule};

/// What is kept of one replication.
#[derive(Clone, Debug, Default)]
pub struct Trial {
    metrics: Vec<f64>,
    /// For each product, the share of its jobs that were on time.
    on_time: Vec<f64>,
    broken_limits: usize,
    /// What is known of the deadlock in which it ended. It then has no figures.
    deadlock: Option<String>,
}

impl Trial {
    /// With the figures alone.
    pub fn of(metrics: &Metrics) -> Trial {
        match metrics.deadlock() {
            Some(deadlock) => Trial::deadlocked(deadlock.to_string()),
            None => Trial {
                metrics: Metric::ALL.iter().map(|&metric| metrics.value(metric)).collect(),
                broken_limits: metrics.broken_limits(),
                ..Trial::default()
            },
        }
    }

    /// With each product's share on time as well.
    pub fn new(schedule: &Schedule) -> Trial {
        let share = |product: &Product| {
            let counted = || schedule.jobs()[product.jobs()].iter().filter(|job| !job.warmup);
            counted().filter(|job| job.due.is_none_or(|due| job.completed <= due)).count() as f64
                / counted().count() as f64
        };
        Trial { on_time: schedule.shop().products().iter().map(share).collect(), ..Trial::of(&schedule.metrics()) }
    }

    /// One that never came to an end.
    pub fn deadlocked(message: String) -> Trial {
        Trial { deadlock: Some(message), ..Trial::default() }
    }
}

/// One rule with one split, or a plan.
#[derive(Clone, Debug)]
pub struct Contender {
    /// The rule's name or formula.
    pub rule: String,
    /// The split's name.
    pub split: String,
    /// One for each replication, in order, so that they pair up.
    pub trials: Vec<Trial>,
}

impl Contender {
    /// What is known of each deadlock that it met.
    pub(super) fn deadlocks(&self) -> impl Iterator<Item = &str> {
        self.trials.iter().filter_map(|trial| trial.deadlock.as_deref())
    }

    /// The mean over its replications.
    pub(super) fn broken_limits(&self) -> f64 {
        self.trials.iter().map(|trial| trial.broken_limits).sum::<usize>() as f64 / self.trials.len() as f64
    }

    pub(super) fn values(&self, metric: Metric) -> Vec<f64> {
        self.trials.iter().map(|trial| trial.metrics[column(metric)]).collect()
    }

    pub(super) fn on_time(&self, product: usize) -> f64 {
        self.trials.iter().map(|trial| trial.on_time[product]).sum::<f64>() / self.trials.len() as f64
    }
}

/// Where a metric stands in a list that has an entry for each.
pub(super) fn column(metric: Metric) -> usize {
    Metric::ALL.iter().position(|&known| known == metric).unwrap_or(0)
}
