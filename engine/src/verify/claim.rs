//! A schedule as someone states it: names and times that nothing vouches for yet.

use std::borrow::Cow;
use std::fmt;

use crate::model::chance::Chance;
use crate::model::time::Time;
use crate::schedule::record::{Job, Operation, Schedule};

/// A schedule to be checked. Figures that are left out are not checked.
#[derive(Clone, Debug, Default)]
pub struct Claim<'a> {
    /// In any order, but those of no length that share an instant and a unit run as listed.
    pub operations: Vec<ClaimedOperation<'a>>,
    /// What it says of the products.
    pub products: Vec<ClaimedProduct<'a>>,
    /// The makespan that it states.
    pub makespan: Option<Time>,
    /// The lower bound that it states.
    pub lower_bound: Option<Time>,
    /// The replication that its times were drawn from. Without one they are planned times.
    pub chance: Option<Chance>,
}

/// An operation as in a JSON result, where numbers count from 1.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "the fields are those of the result format")]
pub struct ClaimedOperation<'a> {
    pub product: Cow<'a, str>,
    pub arrival: u32,
    pub part: Cow<'a, str>,
    pub sublot: u32,
    pub step: u32,
    pub quantity: u32,
    pub machine: Cow<'a, str>,
    pub unit: u32,
    pub setup_start: Time,
    pub start: Time,
    pub end: Time,
    /// The pool that meets each of its needs, without those for a setup that it does not do. If there
    /// are none, each need has the pool that it prefers.
    pub resources: Vec<Cow<'a, str>>,
    /// In a coupled shop: its place in the order that it was replayed by. It is not checked.
    pub turn: Option<u32>,
    /// Whether it looks no further ahead than a rule does. It is not checked.
    pub reactive: bool,
}

/// A product as in a JSON result.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the fields are those of the result format")]
pub struct ClaimedProduct<'a> {
    pub name: Cow<'a, str>,
    pub arrival: u32,
    pub kitted: Option<Time>,
    pub completed: Option<Time>,
}

impl fmt::Display for ClaimedOperation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arrival = if self.arrival > 1 { format!("#{}", self.arrival) } else { String::new() };
        write!(f, "{}{arrival}/{} sublot {} step {}", self.product, self.part, self.sublot, self.step)
    }
}

impl<'a> From<&'a Schedule> for Claim<'a> {
    fn from(schedule: &'a Schedule) -> Claim<'a> {
        let shop = schedule.shop();
        let number = |index: usize| index as u32 + 1;
        let product = |job: &Job| ClaimedProduct {
            name: shop.products()[job.product].name().into(),
            arrival: number(job.arrival.unwrap_or(0)),
            kitted: Some(job.kitted),
            completed: Some(job.completed),
        };
        let products: Vec<ClaimedProduct<'a>> = schedule.jobs().iter().map(product).collect();
        let turns = schedule.turn_numbers();
        let operation = |(index, operation): (usize, &Operation)| ClaimedOperation {
            product: products[operation.id().job].name.clone(),
            arrival: products[operation.id().job].arrival,
            part: shop.parts()[operation.id().part].name().into(),
            sublot: number(operation.id().sublot),
            step: number(operation.id().step),
            quantity: operation.quantity(),
            machine: shop.machines()[operation.machine()].name().into(),
            unit: number(operation.unit()),
            setup_start: operation.setup_start(),
            start: operation.start(),
            end: operation.end(),
            resources: schedule
                .bookings_of(index)
                .iter()
                .map(|booking| shop.resources()[booking.resource].name().into())
                .collect(),
            turn: turns.get(index).copied(),
            reactive: operation.turn().manner().reactive,
        };
        let operations = schedule.operations().iter().enumerate().map(operation).collect();
        Claim {
            operations,
            products,
            makespan: Some(schedule.makespan()),
            lower_bound: None,
            chance: schedule.chance(),
        }
    }
}
