//! How a schedule keeps its due dates.

use std::cmp::Reverse;

use lotstream_engine::{Job, Schedule, Time};

use super::bottlenecks::{Bottleneck, bottlenecks};
use super::explain::{Explainer, Explanation};
use super::reason::{KINDS, Kind};

pub(crate) struct LateOrder {
    /// An index into the schedule's jobs.
    pub job: usize,
    pub by: Time,
    pub why: Explanation,
}

/// Like the metrics, it leaves out the warm-up.
pub(crate) struct Lateness {
    /// The number of orders that have a due date.
    pub due: usize,
    /// The latest first.
    pub late: Vec<LateOrder>,
    /// The order that is on time with the least to spare, and how much that is.
    pub closest: Option<(usize, Time)>,
    /// Every machine: first those that hold the late orders up most, and then the busiest.
    pub bottlenecks: Vec<Bottleneck>,
}

impl Lateness {
    pub fn new(schedule: &Schedule) -> Lateness {
        let counted = |(index, job): (usize, &Job)| Some((index, job.lateness().filter(|_| !job.warmup)?));
        let (mut overdue, on_time): (Vec<_>, Vec<_>) =
            schedule.jobs().iter().enumerate().filter_map(counted).partition(|&(_, by)| by > Time::ZERO);
        overdue.sort_by_key(|&(_, by)| Reverse(by));

        let mut late = Vec::new();
        if !overdue.is_empty() {
            let explainer = Explainer::new(schedule);
            late.extend(overdue.into_iter().map(|(job, by)| LateOrder { job, by, why: explainer.explain(job) }));
        }
        Lateness {
            due: late.len() + on_time.len(),
            closest: on_time.iter().map(|&(job, by)| (job, Time::ZERO - by)).min_by_key(|&(_, spare)| spare),
            bottlenecks: bottlenecks(schedule, &late.iter().map(|order| (order.job, &order.why)).collect::<Vec<_>>()),
            late,
        }
    }

    pub fn on_time(&self) -> usize {
        self.due - self.late.len()
    }

    /// Over the late orders alone, and 0 if there are none.
    pub fn mean(&self) -> f64 {
        self.late.iter().map(|order| order.by.as_f64()).sum::<f64>() / self.late.len().max(1) as f64
    }

    /// The kinds that took any of the late orders' time, in the order of their columns, each with its share.
    pub fn shares(&self) -> Vec<(&'static Kind, f64)> {
        let total_of = |kind| self.late.iter().map(|order| order.why.total_of(kind).as_f64()).sum::<f64>();
        let totals: Vec<(&Kind, f64)> = KINDS.iter().map(|kind| (kind, total_of(kind))).collect();
        let all: f64 = totals.iter().map(|&(_, total)| total).sum();
        totals.into_iter().filter(|&(_, total)| total > 0.0).map(|(kind, total)| (kind, total / all)).collect()
    }

    /// The machines that have any of a share, each with it, the greatest first.
    pub fn ranked_by(&self, share: fn(&Bottleneck) -> f64) -> Vec<(&Bottleneck, f64)> {
        let mut rows: Vec<_> = self.bottlenecks.iter().map(|row| (row, share(row))).filter(|row| row.1 > 0.0).collect();
        rows.sort_by(|a, b| b.1.total_cmp(&a.1));
        rows
    }
}
