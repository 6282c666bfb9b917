//! A shop as its author describes it: plain data, with names for references.
//!
//! Each struct has a `new` for its required fields. Chain a setter for each of the others, or assign
//! to them, and then hand the [`ShopSpec`] to [`Shop::new`](crate::Shop::new), which checks it.

mod resources;
mod running;
mod setters;

pub use resources::{During, NeedSpec, ResourceSpec};
pub use running::{FrozenSpec, PinSpec, ProgressSpec};

use jiff::civil::{self, Date, DateTime, Weekday};

use super::clock::{Clock, Moment, TimeUnit};
use super::distribution::Distribution;
use super::split::{LotLimits, Split};
use super::time::Time;

/// A whole shop.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShopSpec {
    /// Shown in every result.
    pub name: String,
    /// In the order in which idle machines choose.
    pub machines: Vec<MachineSpec>,
    /// In the order that breaks ties.
    pub products: Vec<ProductSpec>,
    /// The date of time 0.
    pub start: Option<DateTime>,
    /// What a time of 1 means once there is a `start`.
    pub time_unit: TimeUnit,
    /// The calendars that machines and products may name.
    pub calendars: Vec<CalendarSpec>,
    /// The factor on the run time of every step that has none of its own.
    pub vary: Option<Distribution>,
    /// How many of the first products to arrive are left out of the statistics.
    pub warmup: u32,
    /// The operators, tools and fixtures that steps and machines may need.
    pub resources: Vec<ResourceSpec>,
    /// Nothing new starts before this moment.
    pub now: Moment,
    /// What is done or running at `now`.
    pub progress: Vec<ProgressSpec>,
    /// Steps whose machine or time is fixed.
    pub pinned: Vec<PinSpec>,
    #[doc(hidden)]
    pub frozen: Vec<FrozenSpec>,
}

impl ShopSpec {
    /// A shop that never closes and where nothing is left to chance.
    pub fn new(name: impl Into<String>, machines: Vec<MachineSpec>, products: Vec<ProductSpec>) -> Self {
        ShopSpec {
            name: name.into(),
            machines,
            products,
            start: None,
            time_unit: TimeUnit::default(),
            calendars: Vec::new(),
            vary: None,
            warmup: 0,
            resources: Vec::new(),
            now: Moment::At(Time::ZERO),
            progress: Vec::new(),
            pinned: Vec::new(),
            frozen: Vec::new(),
        }
    }

    pub(crate) fn clock(&self) -> Option<Clock> {
        self.start.map(|start| Clock { start, unit: self.time_unit })
    }

    /// A moment on the schedule's clock. A date without a `start`, which the checks refuse, gives 0.
    pub(crate) fn time(&self, moment: Moment) -> Time {
        moment.resolve(self.clock()).unwrap_or_default()
    }

    #[doc(hidden)]
    pub fn now_time(&self) -> Time {
        self.time(self.now)
    }

    /// A time as messages show it: as a date, if there is a clock.
    pub(crate) fn show(&self, time: Time) -> String {
        let date = self.clock().and_then(|clock| clock.date(time));
        date.map_or_else(|| time.to_string(), |date| date.strftime("%Y-%m-%d %H:%M").to_string())
    }

    pub(crate) fn every_part(&self) -> impl Iterator<Item = &PartSpec> {
        self.products.iter().flat_map(ProductSpec::every_part)
    }

    pub(crate) fn every_step(&self) -> impl Iterator<Item = &StepSpec> {
        self.every_part().flat_map(|part| &part.route)
    }
}

/// A machine, or a group of identical units with one queue.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MachineSpec {
    /// Unique in the shop.
    pub name: String,
    /// The number of units.
    pub count: u32,
    /// The name of its calendar. Without one it is always open.
    pub calendar: Option<String>,
    /// Planned maintenance, from and to.
    pub down: Vec<(Moment, Moment)>,
    /// Setup times that depend on the previous family.
    pub changeovers: Vec<ChangeoverSpec>,
    /// Unplanned stops.
    pub breakdowns: Option<BreakdownSpec>,
    /// The family that it is set up for at first: one for all units, or one for each, where an empty
    /// name means none.
    pub set_up_for: Vec<String>,
    /// What all its steps need. A step's own need for the same resource replaces the machine's.
    pub needs: Vec<NeedSpec>,
    /// Makes it a batch machine, whose loads hold this much of the parts' `space`.
    pub capacity: Option<f64>,
    /// The places for finished sublots behind it, shared by its units. Without it there is no limit.
    pub buffer: Option<u32>,
    /// Whether a plan may set it up before the sublot arrives.
    pub setup_ahead: bool,
}

impl MachineSpec {
    /// One unit that is always open.
    pub fn new(name: impl Into<String>) -> Self {
        MachineSpec {
            name: name.into(),
            count: 1,
            calendar: None,
            down: Vec::new(),
            changeovers: Vec::new(),
            breakdowns: None,
            set_up_for: Vec::new(),
            needs: Vec::new(),
            capacity: None,
            buffer: None,
            setup_ahead: false,
        }
    }
}

/// The setup between two families, in place of the step's own.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChangeoverSpec {
    /// The family of the previous operation, or `*` for any.
    pub from: String,
    /// The family of the next one, or `*` for any.
    pub to: String,
    /// How long the change takes.
    pub time: Time,
}

impl ChangeoverSpec {
    /// Applies in this direction only.
    pub fn new(from: impl Into<String>, to: impl Into<String>, time: impl Into<Time>) -> Self {
        ChangeoverSpec { from: from.into(), to: to.into(), time: time.into() }
    }
}

/// How each unit of a machine fails. Both times count only while the machine is open.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BreakdownSpec {
    /// From the end of one repair to the next failure, whether the unit is busy or idle.
    pub between: Distribution,
    /// From a failure to the end of its repair.
    pub repair: Distribution,
}

impl BreakdownSpec {
    /// Each unit draws its own failures.
    pub fn new(between: Distribution, repair: Distribution) -> Self {
        BreakdownSpec { between, repair }
    }
}

/// Weekly shifts, less holidays.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CalendarSpec {
    /// Unique in the shop.
    pub name: String,
    /// They may overlap.
    pub shifts: Vec<ShiftSpec>,
    /// No shift begins on these days. One that began the evening before runs to its end.
    pub holidays: Vec<Date>,
}

impl CalendarSpec {
    /// A calendar without holidays.
    pub fn new(name: impl Into<String>, shifts: Vec<ShiftSpec>) -> Self {
        CalendarSpec { name: name.into(), shifts, holidays: Vec::new() }
    }
}

/// One shift on some days of the week.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShiftSpec {
    /// The days on which it begins.
    pub days: Vec<Weekday>,
    /// When it begins.
    pub from: civil::Time,
    /// When it ends: on the next day, unless this is later than `from`.
    pub to: civil::Time,
}

impl ShiftSpec {
    /// Equal times make a shift of 24 hours.
    pub fn new(days: Vec<Weekday>, from: civil::Time, to: civil::Time) -> Self {
        ShiftSpec { days, from, to }
    }
}

/// A product: parts that are kitted and then assembled.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProductSpec {
    /// Unique in the shop.
    pub name: String,
    /// Its kit.
    pub parts: Vec<PartSpec>,
    /// Starts once the kit is complete, and needs no machine.
    pub assembly: Time,
    /// The earliest start. With `arrivals`, the first arrival.
    pub release: Moment,
    /// With `arrivals`, this counts from each arrival.
    pub due: Option<Moment>,
    /// Its weight in tardiness, to six decimals.
    pub weight: f64,
    /// The name of the calendar that its assembly follows.
    pub calendar: Option<String>,
    /// Repeats the product.
    pub arrivals: Option<ArrivalSpec>,
}

impl ProductSpec {
    /// A product released at time 0, with no assembly time and no due date.
    pub fn new(name: impl Into<String>, parts: Vec<PartSpec>) -> Self {
        ProductSpec {
            name: name.into(),
            parts,
            assembly: Time::ZERO,
            release: Moment::At(Time::ZERO),
            due: None,
            weight: 1.0,
            calendar: None,
            arrivals: None,
        }
    }

    /// Its parts at all depths in file order, each subassembly before its components.
    pub(crate) fn every_part(&self) -> impl Iterator<Item = &PartSpec> {
        let mut pending: Vec<&PartSpec> = self.parts.iter().rev().collect();
        std::iter::from_fn(move || pending.pop().inspect(|part| pending.extend(part.parts.iter().rev())))
    }

    pub(crate) fn job_count(&self) -> u32 {
        self.arrivals.map_or(1, |arrivals| arrivals.count)
    }
}

/// A stream of orders for one product.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ArrivalSpec {
    /// The time from one arrival to the next.
    pub every: Distribution,
    /// How many arrive in all.
    pub count: u32,
    /// Each part of each arrival does so many of its listed steps, picked and ordered at random.
    pub steps: Option<Distribution>,
    /// Each step of each arrival draws its `per_unit` from this. Unlike a `vary`, rules see it.
    pub per_unit: Option<Distribution>,
    /// Each arrival is due after so many times its own longest path of work, in place of the product's `due`.
    pub due_factor: Option<f64>,
    /// Streams that differ only in this get different arrivals and routes from the same [`Chance`](crate::Chance).
    pub seed: u32,
}

impl ArrivalSpec {
    /// The first arrives at the product's `release`.
    pub fn new(every: Distribution, count: u32) -> Self {
        ArrivalSpec { every, count, steps: None, per_unit: None, due_factor: None, seed: 0 }
    }
}

/// When a subassembly may start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kitting {
    /// Once every piece of every component is done.
    #[default]
    Whole,
    /// Each sublot in turn, once every component has enough pieces for it and those before it.
    PerSublot,
}

/// A batch of equal pieces and the route that they take.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PartSpec {
    /// Unique in its product, at any depth.
    pub name: String,
    /// The number of pieces.
    pub quantity: u32,
    /// The steps in order. A part with a `release` and no components may have none: its pieces are
    /// bought or in stock, and are there at that time.
    pub route: Vec<StepSpec>,
    /// How it is split unless an optimizer or the caller says otherwise.
    pub split: Split,
    /// The most sublots in any split. Without it, see [`Part::most_sublots`](crate::Part::most_sublots).
    pub max_sublots: Option<u32>,
    /// The fewest pieces in any sublot.
    pub min_sublot: u32,
    /// Its components, which make it a subassembly.
    pub parts: Vec<PartSpec>,
    /// How it waits for its components.
    pub kitting: Kitting,
    /// Nothing of it starts before then, as when its material is late.
    pub release: Option<Moment>,
    /// The most pieces in any sublot, such as a pallet holds.
    pub max_size: Option<u32>,
    /// What it is. Parts of one item share their setups step by step, except where a step has a family.
    pub item: Option<String>,
    /// What one piece takes of a batch machine's `capacity`, to six decimals.
    pub space: f64,
}

impl PartSpec {
    /// An unsplit part without components.
    pub fn new(name: impl Into<String>, quantity: u32, route: Vec<StepSpec>) -> Self {
        PartSpec {
            name: name.into(),
            quantity,
            route,
            split: Split::Whole,
            max_sublots: None,
            min_sublot: 1,
            parts: Vec::new(),
            kitting: Kitting::Whole,
            release: None,
            max_size: None,
            item: None,
            space: 1.0,
        }
    }

    /// The limits that the part itself states. Pieces with no route only arrive, all together.
    pub(crate) fn limits(&self) -> LotLimits {
        if self.route.is_empty() {
            return LotLimits::single(self.quantity);
        }
        LotLimits {
            quantity: self.quantity,
            max_sublots: self.max_sublots,
            min_sublot: self.min_sublot,
            max_size: self.max_size,
        }
    }
}

/// One step of a route.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StepSpec {
    /// The machines that can do it: the step's own first, then its alternatives.
    pub choices: Vec<ChoiceSpec>,
    /// Steps of one family share a setup.
    pub family: Option<String>,
    /// Run time that every sublot pays.
    pub per_sublot: Time,
    /// The delay before the sublot reaches its next step or its kit.
    pub transfer: Time,
    /// The factor on its run time. It is boxed because few of a large shop's steps have one.
    pub vary: Option<Box<Distribution>>,
    /// What the shop calls it, such as "Deburr".
    pub name: Option<String>,
    /// The resources that it needs besides its machine.
    pub needs: Vec<NeedSpec>,
    /// The run of the sublot's next step starts within this time of this one's end.
    pub max_wait: Option<Time>,
    /// Whether its setup and run must fit into one stretch of open time.
    pub unbroken: bool,
}

impl StepSpec {
    /// A step that one machine can do.
    pub fn new(machine: impl Into<String>, setup: impl Into<Time>, per_unit: impl Into<Time>) -> Self {
        StepSpec::among(vec![ChoiceSpec::new(machine, setup, per_unit)])
    }

    /// A step that any of several machines can do.
    pub fn among(choices: Vec<ChoiceSpec>) -> Self {
        StepSpec {
            choices,
            family: None,
            per_sublot: Time::ZERO,
            transfer: Time::ZERO,
            vary: None,
            name: None,
            needs: Vec::new(),
            max_wait: None,
            unbroken: false,
        }
    }
}

/// A machine that can do a step, and its times there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChoiceSpec {
    /// The machine's name.
    pub machine: String,
    /// Skipped when the machine's previous operation was of the same step or family.
    pub setup: Time,
    /// The run time of one piece.
    pub per_unit: Time,
}

impl ChoiceSpec {
    /// The times apply on this machine only.
    pub fn new(machine: impl Into<String>, setup: impl Into<Time>, per_unit: impl Into<Time>) -> Self {
        ChoiceSpec { machine: machine.into(), setup: setup.into(), per_unit: per_unit.into() }
    }
}
