//! A plan as names and times, which outlives the shop that it was made for.

use std::borrow::Cow;

use jiff::civil::DateTime;
use rustc_hash::FxHashMap;

use crate::model::clock::{Clock, Moment, TimeUnit};
use crate::model::objective::Objective;
use crate::model::spec::ProgressSpec;
use crate::model::time::Time;
use crate::schedule::record::{Operation, Schedule};
use crate::shop::step::Binding;
use crate::shop::tables::Shop;

/// A plan that a later one can go on from, although orders, machines and times have changed.
///
/// Make one from a [`Schedule`], or read one from a JSON result.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SavedPlan {
    #[doc(hidden)]
    pub name: String,
    /// The date of its time 0, and its unit.
    #[doc(hidden)]
    pub start: Option<(DateTime, TimeUnit)>,
    #[doc(hidden)]
    pub now: Time,
    /// The reports that it was made under.
    #[doc(hidden)]
    pub progress: Vec<ProgressSpec>,
    #[doc(hidden)]
    pub products: Vec<SavedProduct>,
    /// The whole quantity of each part, by the names of its product and itself.
    #[doc(hidden)]
    pub quantities: FxHashMap<(String, String), u32>,
    /// In the order in which they begin.
    #[doc(hidden)]
    pub operations: Vec<SavedOperation>,
    /// Which order got what stock.
    #[doc(hidden)]
    pub stock: Vec<SavedSupply>,
    /// What had to be bought.
    #[doc(hidden)]
    pub purchases: Vec<SavedSupply>,
    /// What it was made or judged for, if it says.
    #[doc(hidden)]
    pub objective: Option<Objective>,
    /// Whether it was optimized with further objectives or a margin.
    #[doc(hidden)]
    pub has_further_aims: bool,
    /// What messages call it. Empty unless it was read from a file.
    #[doc(hidden)]
    pub file: String,
}

/// Pieces of an item for an order, as in a JSON result.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "the fields are those of the result format")]
pub struct SavedSupply {
    pub order: String,
    pub item: String,
    pub quantity: u32,
    pub at: Option<Time>,
}

/// A product as in a JSON result.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "the fields are those of the result format")]
pub struct SavedProduct {
    pub name: String,
    pub arrival: u32,
    pub completed: Time,
    pub due: Option<Time>,
}

/// An operation as in a JSON result, where numbers count from 1.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "the fields are those of the result format")]
pub struct SavedOperation {
    pub product: String,
    pub arrival: u32,
    pub part: String,
    pub sublot: u32,
    pub step: u32,
    pub quantity: u32,
    pub machine: String,
    pub unit: u32,
    pub setup_start: Time,
    pub start: Time,
    pub end: Time,
    pub setup_time: Time,
    pub run_time: Time,
    pub resources: Vec<String>,
    pub turn: Option<u32>,
    pub reactive: bool,
    /// Whether it was on its unit when the plan began.
    pub running: bool,
    /// Whether it shares the load of one before it.
    pub joins_load: bool,
}

impl SavedOperation {
    /// Work of no length at this very time is still to come, like all that begins then.
    pub fn has_ended(&self, time: Time) -> bool {
        self.end <= time && self.setup_start < time
    }

    /// As messages name it.
    pub fn name(&self) -> String {
        format!("{}/{} sublot {} step {} on {}", self.product, self.part, self.sublot, self.step, self.machine)
    }
}

/// One sublot's operations, as positions in the plan, along its route.
pub(super) type SavedSublot = Vec<usize>;

impl SavedPlan {
    /// The moment from which it plans.
    pub fn now(&self) -> Moment {
        let date = self.clock().and_then(|clock| clock.date(self.now).filter(|&date| clock.time(date) == self.now));
        date.map_or(self.now.into(), Moment::Date)
    }

    fn clock(&self) -> Option<Clock> {
        self.start.map(|(start, unit)| Clock { start, unit })
    }

    /// The same plan in the times of a shop whose `start` or unit may have changed.
    #[doc(hidden)]
    pub fn on_clock_of(&self, shop: &Shop) -> Cow<'_, SavedPlan> {
        let Some((old, new)) = self.clock().zip(shop.clock()).filter(|(old, new)| old != new) else {
            return Cow::Borrowed(self);
        };
        let length = |time: Time| {
            let ticks = i128::from(time.ticks()) * i128::from(old.unit.seconds()) / i128::from(new.unit.seconds());
            Time::from_ticks(ticks.clamp(-i128::from(Time::MAX.ticks()), Time::MAX.ticks().into()) as i64)
        };
        let instant = |time: Time| new.time(old.start) + length(time);
        let mut plan = SavedPlan { start: Some((new.start, new.unit)), now: instant(self.now), ..self.clone() };
        for row in &mut plan.progress {
            row.at = row.at.and_then(|at| at.resolve(Some(old))).map(|at| instant(at).into());
        }
        for product in &mut plan.products {
            product.completed = instant(product.completed);
            product.due = product.due.map(instant);
        }
        for supply in plan.stock.iter_mut().chain(&mut plan.purchases) {
            supply.at = supply.at.map(instant);
        }
        for operation in &mut plan.operations {
            for time in [&mut operation.setup_start, &mut operation.start, &mut operation.end] {
                *time = instant(*time);
            }
            operation.setup_time = length(operation.setup_time);
            operation.run_time = length(operation.run_time);
        }
        Cow::Owned(plan)
    }

    /// By product, arrival and part, in the order of their numbers.
    pub(super) fn sublots(&self) -> FxHashMap<(&str, u32, &str), Vec<SavedSublot>> {
        let lot_of = |index: usize| {
            let operation = &self.operations[index];
            (operation.product.as_str(), operation.arrival, operation.part.as_str())
        };
        let sublot_of = |index: usize| (lot_of(index), self.operations[index].sublot);
        let mut sorted: Vec<usize> = (0..self.operations.len()).collect();
        sorted.sort_by_key(|&index| (sublot_of(index), self.operations[index].step));
        let mut lots: FxHashMap<_, Vec<SavedSublot>> = FxHashMap::default();
        for sublot in sorted.chunk_by(|&a, &b| sublot_of(a) == sublot_of(b)) {
            lots.entry(lot_of(sublot[0])).or_default().push(sublot.to_vec());
        }
        lots
    }
}

impl From<&Schedule> for SavedPlan {
    fn from(schedule: &Schedule) -> SavedPlan {
        let shop = schedule.shop();
        let number = |index: usize| index as u32 + 1;
        let product_name = |product: usize| shop.products()[product].name().to_owned();
        let products: Vec<SavedProduct> = (schedule.jobs().iter())
            .map(|job| SavedProduct {
                name: product_name(job.product),
                arrival: number(job.arrival.unwrap_or(0)),
                completed: job.completed,
                due: job.due,
            })
            .collect();
        let turns = schedule.turn_numbers();
        let operation = |(index, operation): (usize, &Operation)| SavedOperation {
            product: products[operation.id().job].name.clone(),
            arrival: products[operation.id().job].arrival,
            part: shop.parts()[operation.id().part].name().to_owned(),
            sublot: number(operation.id().sublot),
            step: number(operation.id().step),
            quantity: operation.quantity(),
            machine: shop.machines()[operation.machine()].name().to_owned(),
            unit: number(operation.unit()),
            setup_start: operation.setup_start(),
            start: operation.start(),
            end: operation.end(),
            setup_time: operation.setup_time(),
            run_time: operation.run_time(),
            resources: schedule
                .bookings_of(index)
                .iter()
                .map(|booking| shop.resources()[booking.resource].name().to_owned())
                .collect(),
            turn: turns.get(index).copied(),
            reactive: operation.turn().manner().reactive,
            running: schedule.binding(operation) == Binding::Running,
            joins_load: operation.joins_load(),
        };
        SavedPlan {
            name: shop.name().to_owned(),
            start: shop.clock().map(|clock| (clock.start, clock.unit)),
            now: shop.now(),
            progress: shop.spec().progress.clone(),
            quantities: shop
                .parts()
                .iter()
                .map(|part| ((product_name(part.product()), part.name.clone()), part.origin.quantity))
                .collect(),
            operations: schedule.operations().iter().enumerate().map(operation).collect(),
            products,
            ..SavedPlan::default()
        }
    }
}
