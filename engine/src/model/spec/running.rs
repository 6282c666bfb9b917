//! A shop that is already running: what is done, what is under way, and what is fixed.

use crate::model::clock::Moment;
use crate::model::time::Time;

/// A report on one step of one part.
///
/// Several reports may name the same step: one for each unit that runs it, or one for each time `at`
/// which a count was reached.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProgressSpec {
    /// The product's name.
    pub product: String,
    /// The part's name.
    pub part: String,
    /// Along the route, from 1.
    pub step: u32,
    /// So many pieces have finished this step, and so all earlier ones.
    pub done: Option<u32>,
    /// When the last of those finished it. Without it they are taken to have arrived by `now`.
    pub at: Option<Moment>,
    /// So many more are on a unit, which is set up for them.
    pub running: u32,
    /// That unit's machine. It may be left out if only one can do the step.
    pub machine: Option<String>,
    /// That unit, from 1. By default the first that no other report names.
    pub unit: Option<u32>,
    /// The working time until the running pieces end. By default their whole run time.
    pub left: Option<Time>,
    /// Whether the unit is still set up for this step, although nothing runs on it.
    pub set_up: bool,
}

impl ProgressSpec {
    /// A report that says nothing yet.
    pub fn new(product: impl Into<String>, part: impl Into<String>, step: u32) -> Self {
        ProgressSpec {
            product: product.into(),
            part: part.into(),
            step,
            done: None,
            at: None,
            running: 0,
            machine: None,
            unit: None,
            left: None,
            set_up: false,
        }
    }
}

/// Fixes where, and perhaps when, one step of a whole lot runs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PinSpec {
    /// The product's name.
    pub product: String,
    /// The part's name.
    pub part: String,
    /// Along the route, from 1.
    pub step: u32,
    /// One of the step's machines.
    pub machine: String,
    /// When its setup begins. Its sublots then follow each other on one unit.
    pub at: Option<Moment>,
}

impl PinSpec {
    /// Fixes only the machine.
    pub fn new(product: impl Into<String>, part: impl Into<String>, step: u32, machine: impl Into<String>) -> Self {
        PinSpec { product: product.into(), part: part.into(), step, machine: machine.into(), at: None }
    }
}

/// An operation of an earlier plan that keeps its unit, its size and its place in that unit's order.
///
/// They are listed in the order in which they began in that plan. A sublot's first one names the step
/// at which it stands or runs now, and its others follow step by step.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub struct FrozenSpec {
    pub product: String,
    pub part: String,
    /// Any number that tells the sublots of one part apart.
    pub sublot: u32,
    pub quantity: u32,
    /// From 1.
    pub step: u32,
    pub machine: String,
    /// From 1.
    pub unit: u32,
    /// When its pieces finished the step at which they stand, which tells their portion from others there.
    pub since: Option<Time>,
    /// Whether it shares the load of the one before it on its unit.
    pub joins_load: bool,
}
