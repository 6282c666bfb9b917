//! The changes as a field of a result, and as the result of `diff`.

use lotstream_engine::internal::SavedOperation;
use serde::{Serialize, Serializer};

use super::operations::Moved;
use super::orders::OrderChange;
use super::record::Changes;
use crate::json::Exact;

#[derive(Serialize)]
struct Document<'a> {
    since: Exact,
    #[serde(skip_serializing_if = "Option::is_none")]
    frozen_until: Option<Exact>,
    compared_operations: usize,
    orders: Vec<OrderRow<'a>>,
    operations: Vec<OperationRow<'a>>,
    #[serde(skip_serializing_if = "<[String]>::is_empty")]
    released: &'a [String],
}

#[derive(Serialize)]
struct OrderRow<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    arrival: Option<u32>,
    change: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    became: Option<&'static str>,
    before: Option<Exact>,
    after: Option<Exact>,
    due: Option<Exact>,
}

#[derive(Serialize)]
struct OperationRow<'a> {
    operation: usize,
    product: &'a str,
    part: &'a str,
    sublot: u32,
    step: u32,
    changed: Vec<&'static str>,
    before: Side<'a>,
    after: Side<'a>,
}

#[derive(Serialize)]
struct Side<'a> {
    machine: &'a str,
    unit: u32,
    quantity: u32,
    start: Exact,
}

fn order(change: &OrderChange) -> OrderRow<'_> {
    OrderRow {
        name: &change.name,
        arrival: change.arrival,
        change: change.kind.name(),
        became: change.became_late.then_some("late").or(change.became_on_time.then_some("on_time")),
        before: change.before.map(Exact),
        after: change.after.map(Exact),
        due: change.due.map(Exact),
    }
}

fn side(operation: &SavedOperation) -> Side<'_> {
    Side {
        machine: &operation.machine,
        unit: operation.unit,
        quantity: operation.quantity,
        start: Exact(operation.start),
    }
}

fn operation(moved: &Moved) -> OperationRow<'_> {
    OperationRow {
        operation: moved.index,
        product: &moved.after.product,
        part: &moved.after.part,
        sublot: moved.after.sublot,
        step: moved.after.step,
        changed: moved.what(),
        before: side(&moved.before),
        after: side(&moved.after),
    }
}

impl Serialize for Changes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let document = Document {
            since: Exact(self.since),
            frozen_until: self.frozen_until.map(Exact),
            compared_operations: self.compared,
            orders: self.orders.iter().map(order).collect(),
            operations: self.moved.iter().map(operation).collect(),
            released: &self.released,
        };
        document.serialize(serializer)
    }
}
