//! What is compared, and what is kept of its replications.

use lotstream_engine::{Metric, Product, Schedule};

/// What is kept of one replication.
#[derive(Clone, Debug)]
pub struct Trial {
    metrics: Vec<f64>,
    /// For each product, the share of its jobs that were on time.
    on_time: Vec<f64>,
}

impl Trial {
    /// The shares on time are worked out only if asked for, as a shop may have very many products.
    pub fn new(schedule: &Schedule, by_product: bool) -> Trial {
        let share = |product: &Product| {
            let counted = || schedule.jobs()[product.jobs()].iter().filter(|job| !job.warmup);
            counted().filter(|job| job.due.is_none_or(|due| job.completed <= due)).count() as f64
                / counted().count() as f64
        };
        let products = schedule.shop().products().iter().filter(|_| by_product);
        Trial {
            metrics: Metric::ALL.iter().map(|&metric| schedule.metric(metric)).collect(),
            on_time: products.map(share).collect(),
        }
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
