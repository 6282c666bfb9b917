//! An event as a line of JSON.

use lotstream_engine::{OperationId, Priority, Shop};
use serde::Serialize;

use super::entry::{Entry, Progress, Subject, Unranked, product_of};
use crate::json::{Exact, Number};
use crate::words::awaited_resource;

#[derive(Serialize)]
struct Named<'a> {
    product: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    arrival: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sublot: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<usize>,
}

#[derive(Serialize)]
struct Ranked<'a> {
    #[serde(flatten)]
    operation: Named<'a>,
    priority: Number,
    tie_break: Number,
}

#[derive(Serialize)]
struct Choice<'a> {
    unit: usize,
    setup: Exact,
    setup_shared: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    unranked: Option<&'static str>,
    candidates: Vec<Ranked<'a>>,
}

#[derive(Serialize)]
struct Idle<'a> {
    unit: usize,
    cause: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    resource: Option<&'a str>,
}

#[derive(Serialize)]
struct Line<'a> {
    time: Exact,
    event: &'static str,
    u: usize,
    v: usize,
    w: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    machine: Option<&'a str>,
    #[serde(flatten)]
    subject: Option<Named<'a>>,
    #[serde(flatten)]
    idle: Option<Idle<'a>>,
    #[serde(flatten)]
    choice: Option<Choice<'a>>,
}

fn named(shop: &Shop, job: usize, part: Option<usize>, id: Option<OperationId>) -> Named<'_> {
    let (product, arrival) = product_of(shop, job);
    Named {
        product: shop.products()[product].name(),
        arrival: arrival.map(|arrival| arrival + 1),
        part: part.map(|part| shop.parts()[part].name()),
        sublot: id.map(|id| id.sublot + 1),
        step: id.map(|id| id.step + 1),
    }
}

pub(super) fn line(shop: &Shop, entry: &Entry<'_>, progress: &Progress) -> serde_json::Result<String> {
    let operation = |id: OperationId| named(shop, id.job, Some(id.part), Some(id));
    let ranked = |&(id, priority): &(OperationId, Priority)| Ranked {
        operation: operation(id),
        priority: Number(priority.value()),
        tie_break: Number(priority.tie_break()),
    };
    let (subject, idle) = match entry.subject {
        Subject::Job { job, part } => (Some(named(shop, job, part, None)), None),
        Subject::Operation { id, .. } => (Some(operation(id)), None),
        Subject::IdleUnit { unit, reason, .. } => {
            (None, Some(Idle { unit: unit + 1, cause: reason.name(), resource: awaited_resource(shop, reason) }))
        }
    };
    let choice = entry.decision.map(|decision| Choice {
        unit: decision.unit + 1,
        setup: Exact(decision.setup),
        setup_shared: decision.setup_shared,
        unranked: entry.unranked.map(Unranked::name),
        candidates: decision.candidates.iter().map(ranked).collect(),
    });
    serde_json::to_string(&Line {
        time: Exact(progress.now),
        event: entry.event,
        u: progress.blocked,
        v: progress.ready,
        w: progress.done,
        machine: entry.subject.machine().map(|machine| shop.machines()[machine].name()),
        subject,
        idle,
        choice,
    })
}
