//! The contenders of each scenario in order, with the verdict on each figure.

use std::cmp::Ordering;

use lotstream_engine::internal::Feature;
use lotstream_engine::{Metric, Shop};

use super::contender::{Contender, column};
use crate::statistics::{Estimate, Source, leaders, quantile};

/// One contender's result in one metric.
#[derive(Clone, Copy)]
pub(super) struct Figure {
    pub estimate: Estimate,
    /// Whether it is the best, or cannot be told from it.
    pub leads: bool,
}

pub(super) struct Row {
    pub contender: Contender,
    /// One for each metric.
    pub figures: Vec<Figure>,
}

impl Row {
    pub fn figure(&self, metric: Metric) -> Figure {
        self.figures[column(metric)]
    }

    /// The means by which rows are ordered: that of one metric, and then all to break ties.
    fn means(&self, first: Metric) -> impl Iterator<Item = f64> {
        [self.figure(first)].into_iter().chain(self.figures.iter().copied()).map(|figure| figure.estimate.mean)
    }

    /// Quantiles of the makespan, each with its name in results.
    pub fn makespan_spread(&self) -> [(&'static str, f64); 5] {
        let makespans = self.contender.values(Metric::Makespan);
        let shares = [("min", 0.0), ("p05", 0.05), ("p50", 0.5), ("p95", 0.95), ("max", 1.0)];
        shares.map(|(name, share)| (name, quantile(&makespans, share)))
    }
}

/// One scenario's ranking.
pub(super) struct Group {
    pub shop: Shop,
    /// The best first.
    pub rows: Vec<Row>,
    /// Those that met a deadlock in any replication, the fewest first. They have no rank and no figures: a mean
    /// over the replications that they got through would flatter them.
    pub deadlocked: Vec<Contender>,
    /// The makespan that the plan promised, if a plan is among the rows.
    pub promised: Option<f64>,
}

impl Group {
    pub fn has_splits(&self) -> bool {
        let mut splits = self.rows.iter().map(|row| &row.contender).chain(&self.deadlocked).map(|one| &one.split);
        splits.next().is_some_and(|first| splits.any(|split| split != first))
    }

    /// Whether its shop has limits that a run can break.
    pub fn has_limits(&self) -> bool {
        self.shop.uses(Feature::MaxWaits) || self.shop.uses(Feature::TimedPins)
    }

    pub fn name(&self, row: &Row) -> String {
        self.name_of(&row.contender)
    }

    pub fn name_of(&self, contender: &Contender) -> String {
        if self.has_splits() { format!("{} {}", contender.rule, contender.split) } else { contender.rule.clone() }
    }

    pub fn due_products(&self) -> impl Iterator<Item = (usize, &str)> {
        self.shop
            .spec()
            .products
            .iter()
            .enumerate()
            .filter(|(_, product)| product.due.is_some())
            .map(|(index, product)| (index, product.name.as_str()))
    }
}

/// The result of `compare` and `replay`.
pub struct Comparison {
    pub(super) by: Metric,
    pub(super) seed: u64,
    pub(super) replications: usize,
    pub(super) groups: Vec<Group>,
    pub(super) warnings: Vec<String>,
}

/// Each contender's figure in one metric.
fn judge(contenders: &[Contender], metric: Metric, source: Source) -> Vec<Figure> {
    let samples: Vec<Vec<f64>> = contenders.iter().map(|contender| contender.values(metric)).collect();
    let verdicts = leaders(&samples, source);
    samples.iter().zip(verdicts).map(|(sample, leads)| Figure { estimate: Estimate::of(sample), leads }).collect()
}

impl Comparison {
    /// With no scenario yet.
    pub fn new(by: Metric, seed: u64, replications: usize) -> Comparison {
        Comparison { by, seed, replications, groups: Vec::new(), warnings: Vec::new() }
    }

    /// Adds one scenario's contenders, of which there must be at least one.
    pub fn add(&mut self, shop: &Shop, contenders: Vec<Contender>, promised: Option<f64>) {
        let (contenders, mut deadlocked): (Vec<Contender>, Vec<Contender>) =
            contenders.into_iter().partition(|contender| contender.deadlocks().next().is_none());
        deadlocked.sort_by_key(|contender| contender.deadlocks().count());
        let source = if shop.has_chance() { Source::Draws } else { Source::Repeats };
        let columns: Vec<Vec<Figure>> = Metric::ALL.iter().map(|&metric| judge(&contenders, metric, source)).collect();
        let row = |(index, contender)| Row { contender, figures: columns.iter().map(|column| column[index]).collect() };
        let mut rows: Vec<Row> = contenders.into_iter().enumerate().map(row).collect();
        rows.sort_by(|a, b| a.means(self.by).partial_cmp(b.means(self.by)).unwrap_or(Ordering::Equal));
        self.groups.push(Group { shop: shop.clone(), rows, deadlocked, promised });
    }

    /// Whether every contender of every scenario met a deadlock.
    pub fn ranks_nothing(&self) -> bool {
        self.rows().next().is_none()
    }

    /// Every contender that met a deadlock, with its group.
    pub(super) fn deadlocked(&self) -> impl Iterator<Item = (&Group, &Contender)> {
        self.groups.iter().flat_map(|group| group.deadlocked.iter().map(move |contender| (group, contender)))
    }

    /// Adds a warning to the page and the JSON.
    pub fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// Every row, with its group and its rank there.
    pub(super) fn rows(&self) -> impl Iterator<Item = (&Group, usize, &Row)> {
        self.groups.iter().flat_map(|group| group.rows.iter().zip(1..).map(move |(row, rank)| (group, rank, row)))
    }
}
