//! The fields of a result for resources, loads, waits and work under way. Each is there only where it applies.

use std::ops::Not;

use lotstream_engine::internal::Binding;
use lotstream_engine::{Booking, Schedule, Shop};
use serde::Serialize;

use crate::json::{Exact, Number};

/// What an operation has besides its place and its times.
#[derive(Serialize)]
pub(super) struct OperationFields<'a> {
    #[serde(skip_serializing_if = "Not::not")]
    running: bool,
    #[serde(skip_serializing_if = "Not::not")]
    frozen: bool,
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

impl<'a> OperationFields<'a> {
    /// `turns` are the schedule's turn numbers.
    pub fn of(schedule: &'a Schedule, index: usize, turns: &[u32]) -> OperationFields<'a> {
        let operation = &schedule.operations()[index];
        let binding = schedule.binding(operation);
        OperationFields {
            running: binding == Binding::Running,
            frozen: binding == Binding::Frozen,
            joins_load: operation.joins_load(),
            resources: schedule.bookings_of(index).iter().map(|row| booking(schedule.shop(), row)).collect(),
            turn: turns.get(index).copied(),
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
