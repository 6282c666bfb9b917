//! A comparison as JSON.

use std::collections::BTreeMap;

use lotstream_engine::Metric;
use serde::Serialize;

use super::contender::Contender;
use super::ranking::{Comparison, Figure, Group, Row};
use crate::json::{FORMAT, Number, to_json};

#[derive(Serialize)]
struct Interval {
    mean: Number,
    low: Number,
    high: Number,
    tied_with_best: bool,
}

#[derive(Serialize)]
struct OnTime<'a> {
    product: &'a str,
    chance: Number,
}

#[derive(Serialize)]
struct Line<'a> {
    scenario: &'a str,
    rule: &'a str,
    split: &'a str,
    rank: usize,
    metrics: BTreeMap<&'static str, Interval>,
    #[serde(skip_serializing_if = "Option::is_none")]
    broken_limits: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    makespan_spread: Option<BTreeMap<&'static str, Number>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    on_time: Option<Vec<OnTime<'a>>>,
}

#[derive(Serialize)]
struct Deadlocked<'a> {
    scenario: &'a str,
    rule: &'a str,
    split: &'a str,
    deadlocks: usize,
    first: Option<&'a str>,
}

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    ranked_by: &'static str,
    seed: u64,
    replications: usize,
    warnings: &'a [String],
    results: Vec<Line<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    deadlocked: Vec<Deadlocked<'a>>,
}

fn interval(&Figure { estimate, leads }: &Figure) -> Interval {
    Interval {
        mean: Number(estimate.mean),
        low: Number(estimate.low),
        high: Number(estimate.high),
        tied_with_best: leads,
    }
}

fn line<'a>(group: &'a Group, rank: usize, row: &'a Row) -> Line<'a> {
    let has_plan = group.promised.is_some();
    let on_time = |(index, product)| OnTime { product, chance: Number(row.contender.on_time(index)) };
    Line {
        scenario: group.shop.name(),
        rule: &row.contender.rule,
        split: &row.contender.split,
        rank,
        metrics: Metric::ALL.iter().map(|metric| metric.name()).zip(row.figures.iter().map(interval)).collect(),
        broken_limits: group.has_limits().then(|| Number(row.contender.broken_limits())),
        makespan_spread: has_plan
            .then(|| row.makespan_spread().map(|(name, makespan)| (name, Number(makespan))).into()),
        on_time: has_plan.then(|| group.due_products().map(on_time).collect()),
    }
}

fn deadlocked<'a>((group, contender): (&'a Group, &'a Contender)) -> Deadlocked<'a> {
    Deadlocked {
        scenario: group.shop.name(),
        rule: &contender.rule,
        split: &contender.split,
        deadlocks: contender.deadlocks().count(),
        first: contender.deadlocks().next(),
    }
}

impl Comparison {
    /// The JSON result.
    pub fn to_json(&self) -> String {
        to_json(&Document {
            format: FORMAT,
            ranked_by: self.by.name(),
            seed: self.seed,
            replications: self.replications,
            warnings: &self.warnings,
            results: self.rows().map(|(group, rank, row)| line(group, rank, row)).collect(),
            deadlocked: self.deadlocked().map(deadlocked).collect(),
        })
    }
}
