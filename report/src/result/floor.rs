//! The fields of a result for resources, loads, waits and work under way. Each is there only where it applies.

use std::collections::BTreeMap;
use std::ops::Not;

use lotstream_engine::internal::Feature;
use lotstream_engine::{Batch, Booking, BrokenLimit, Load, Schedule, Shop};
use serde::Serialize;

use crate::analysis::{Batches, Fixed, ResourceUse, Standstill, fixed_operations, resource_uses, standstills};
use crate::json::{Exact, Number};
use crate::words::{awaited_resource, limit_name, limit_sentence};

#[derive(Serialize)]
pub(super) struct Fields<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    broken_limits: Option<Vec<LimitRow>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    resources: Vec<ResourceRow<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    loads: Vec<LoadRow<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    waits: Vec<WaitRow<'a>>,
}

#[derive(Serialize)]
struct LimitRow {
    limit: &'static str,
    operation: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    allowed: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    waited: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<Exact>,
    message: String,
}

#[derive(Serialize)]
struct ResourceRow<'a> {
    name: &'a str,
    count: usize,
    open: Exact,
    busy: Exact,
    utilisation: Number,
    awaited: Exact,
}

#[derive(Serialize)]
struct LoadRow<'a> {
    machine: &'a str,
    unit: usize,
    setup_start: Exact,
    start: Exact,
    end: Exact,
    fill: Number,
    operations: Vec<usize>,
}

#[derive(Serialize)]
struct WaitRow<'a> {
    machine: &'a str,
    unit: usize,
    from: Exact,
    to: Exact,
    cause: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    resource: Option<&'a str>,
    operation: usize,
}

impl<'a> Fields<'a> {
    pub fn of(schedule: &'a Schedule) -> Fields<'a> {
        let shop = schedule.shop();
        let batches = Batches::new(schedule);
        let has_limits = shop.uses(Feature::MaxWaits) || shop.uses(Feature::TimedPins);
        Fields {
            broken_limits: has_limits
                .then(|| schedule.broken_limits().iter().map(|row| limit(schedule, row)).collect()),
            resources: resource_uses(schedule).iter().map(|row| resource(shop, row)).collect(),
            loads: batches.all.iter().map(|row| load(shop, &batches, row)).collect(),
            waits: standstills(schedule).iter().flatten().map(|row| wait(schedule, row)).collect(),
        }
    }
}

fn limit(schedule: &Schedule, limit: &BrokenLimit) -> LimitRow {
    let row = LimitRow {
        limit: limit_name(limit),
        operation: limit.operation(),
        allowed: None,
        waited: None,
        at: None,
        message: limit_sentence(schedule, limit),
    };
    match *limit {
        BrokenLimit::MaxWait { allowed, waited, .. } => {
            LimitRow { allowed: Some(Exact(allowed)), waited: Some(Exact(waited)), ..row }
        }
        BrokenLimit::Pin { at, .. } => LimitRow { at: Some(Exact(at)), ..row },
        _ => row,
    }
}

fn resource<'a>(shop: &'a Shop, used: &ResourceUse) -> ResourceRow<'a> {
    let resource = &shop.resources()[used.resource];
    ResourceRow {
        name: resource.name(),
        count: resource.count(),
        open: Exact(used.open),
        busy: Exact(used.busy),
        utilisation: Number(used.utilisation()),
        awaited: Exact(used.awaited),
    }
}

fn load<'a>(shop: &'a Shop, batches: &Batches<'_>, batch: &Batch) -> LoadRow<'a> {
    let first = batches.first(batch);
    LoadRow {
        machine: shop.machines()[first.machine()].name(),
        unit: first.unit() + 1,
        setup_start: Exact(first.setup_start()),
        start: Exact(first.start()),
        end: Exact(first.end()),
        fill: Number(batch.fill),
        operations: batch.operations.clone(),
    }
}

fn wait<'a>(schedule: &'a Schedule, standstill: &Standstill) -> WaitRow<'a> {
    let operation = &schedule.operations()[standstill.operation];
    WaitRow {
        machine: schedule.shop().machines()[operation.machine()].name(),
        unit: operation.unit() + 1,
        from: Exact(standstill.from),
        to: Exact(standstill.to),
        cause: standstill.reason.name(),
        resource: awaited_resource(schedule.shop(), standstill.reason),
        operation: standstill.operation,
    }
}

/// The parts of a machine's idle time.
#[derive(Serialize)]
pub(super) struct MachineFields {
    #[serde(skip_serializing_if = "Option::is_none")]
    blocked: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    waiting: Option<Exact>,
}

impl MachineFields {
    pub fn of(shop: &Shop, load: &Load) -> MachineFields {
        MachineFields {
            blocked: shop.uses(Feature::Buffers).then_some(Exact(load.blocked)),
            waiting: shop.uses(Feature::Resources).then_some(Exact(load.waiting)),
        }
    }
}

/// What an operation has besides its place and its times.
#[derive(Serialize)]
pub(super) struct OperationFields<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    blocked_until: Option<Exact>,
    #[serde(skip_serializing_if = "Not::not")]
    running: bool,
    #[serde(skip_serializing_if = "Not::not")]
    frozen: bool,
    #[serde(skip_serializing_if = "Not::not")]
    pinned: bool,
    #[serde(skip_serializing_if = "Not::not")]
    joins_load: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    resources: Vec<BookingRow<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    turn: Option<u32>,
    #[serde(skip_serializing_if = "Not::not")]
    reactive: bool,
}

#[derive(Serialize)]
struct BookingRow<'a> {
    name: &'a str,
    count: Number,
    from: Exact,
    to: Exact,
}

/// What is worked out once for all operations.
pub(super) struct Operations<'a> {
    schedule: &'a Schedule,
    turns: Vec<u32>,
    fixed: BTreeMap<usize, Fixed>,
}

impl<'a> Operations<'a> {
    pub fn of(schedule: &'a Schedule) -> Operations<'a> {
        Operations { schedule, turns: schedule.turn_numbers(), fixed: fixed_operations(schedule) }
    }

    pub fn fields(&self, index: usize) -> OperationFields<'a> {
        let schedule = self.schedule;
        let operation = &schedule.operations()[index];
        let fixed = self.fixed.get(&index).copied();
        OperationFields {
            blocked_until: (operation.freed() > operation.end()).then_some(Exact(operation.freed())),
            running: fixed == Some(Fixed::Running),
            frozen: fixed == Some(Fixed::Frozen),
            pinned: fixed == Some(Fixed::Pinned),
            joins_load: operation.joins_load(),
            resources: schedule.bookings_of(index).iter().map(|row| booking(schedule.shop(), row)).collect(),
            turn: self.turns.get(index).copied(),
            reactive: operation.turn().manner().reactive,
        }
    }
}

fn booking<'a>(shop: &'a Shop, booking: &Booking) -> BookingRow<'a> {
    BookingRow {
        name: shop.resources()[booking.resource].name(),
        count: Number(booking.count),
        from: Exact(booking.from),
        to: Exact(booking.to),
    }
}
