//! A checked shop as flat tables, with indices for references.

use std::ops::Range;
use std::sync::Arc;

use crate::calendar::Calendar;
use crate::changeovers::Changeovers;
use crate::spec::{BreakdownSpec, Kitting, PartSpec, ShopSpec};
use crate::split::LotLimits;
use crate::{Clock, Distribution, ShopError, Split, Splits, Time, checks, compile};

/// A shop that passed every check. It cannot change, and cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Shop(pub(crate) Arc<Tables>);

#[derive(Debug)]
pub(crate) struct Tables {
    pub spec: ShopSpec,
    pub machines: Vec<Machine>,
    pub products: Vec<Product>,
    pub parts: Vec<Part>,
    pub steps: Vec<Step>,
    pub choices: Vec<Choice>,
    pub variations: Vec<Distribution>,
    pub families: u32,
    pub features: Features,
}

/// What a shop uses beyond the core model, so that work for the rest can be skipped.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    pub setups: bool,
    pub subassemblies: bool,
    pub per_sublot_kitting: bool,
    pub alternatives: bool,
    pub groups: bool,
    pub families: bool,
    pub changeovers: bool,
    pub transfers: bool,
    pub calendars: bool,
    pub due_dates: bool,
    pub arrivals: bool,
    pub chance: bool,
}

impl Shop {
    /// Checks a description and builds the shop.
    ///
    /// # Errors
    /// With every problem in it.
    pub fn new(spec: ShopSpec) -> Result<Shop, ShopError> {
        checks::description(&spec)?;
        let shop = Shop(Arc::new(compile::tables(spec)));
        checks::horizon(&shop)?;
        Ok(shop)
    }

    /// The description that it was built from.
    pub fn spec(&self) -> &ShopSpec {
        &self.0.spec
    }

    /// The description, with these splits in place of its own.
    ///
    /// # Panics
    /// If the splits are for a shop with fewer parts.
    pub fn spec_with(&self, splits: &Splits) -> ShopSpec {
        fn assign(shop: &Shop, splits: &Splits, parts: &mut [PartSpec], index: &mut usize) {
            for part in parts {
                let sizes = splits.of(*index);
                let equal = Split::Equal(sizes.len() as u32);
                part.split = match sizes {
                    [_] => Split::Whole,
                    _ if equal.sizes(&shop.parts()[*index]) == sizes => equal,
                    _ => Split::Sizes(sizes.to_vec()),
                };
                *index += 1;
                assign(shop, splits, &mut part.parts, index);
            }
        }
        let (mut spec, mut index) = (self.spec().clone(), 0);
        for product in &mut spec.products {
            assign(self, splits, &mut product.parts, &mut index);
        }
        spec
    }

    /// The scenario's name.
    pub fn name(&self) -> &str {
        &self.0.spec.name
    }

    /// The wall clock, if the scenario has a `start`.
    pub fn clock(&self) -> Option<Clock> {
        self.0.spec.clock()
    }

    /// The machines in file order.
    #[inline]
    pub fn machines(&self) -> &[Machine] {
        &self.0.machines
    }

    /// The products in file order.
    #[inline]
    pub fn products(&self) -> &[Product] {
        &self.0.products
    }

    /// The parts of all products in file order, each subassembly before its components.
    #[inline]
    pub fn parts(&self) -> &[Part] {
        &self.0.parts
    }

    /// Whether anything in it is drawn at random.
    pub fn has_chance(&self) -> bool {
        self.0.features.chance
    }

    /// Whether any product has a due date.
    pub fn has_due_dates(&self) -> bool {
        self.0.features.due_dates
    }

    /// The long-run share of each machine's available time that the arrival streams ask for.
    /// At 1 or more its queue grows without end.
    ///
    /// Each step of each arrival is charged one setup, and is spread evenly over its alternatives.
    pub fn offered_load(&self, splits: &Splits) -> Vec<f64> {
        let mut load = vec![0.0; self.machines().len()];
        for (part, sizes) in self.parts().iter().zip(splits.iter()) {
            let Some(every) = self.products()[part.product].every else { continue };
            for step in self.route(part) {
                let factor = self.variation(step).map_or(1.0, Distribution::mean);
                for choice in self.choices(step) {
                    let run = choice.per_unit * i64::from(part.quantity()) + step.per_sublot * sizes.len() as i64;
                    let work = Time(run).as_f64() * factor + Time(choice.setup).as_f64();
                    load[choice.machine as usize] += work / f64::from(step.choice_count) / every.mean();
                }
            }
        }
        for (load, machine) in load.iter_mut().zip(self.machines()) {
            let outage = machine.breakdowns.map_or(0.0, |spec| spec.repair.mean() / spec.between.mean());
            *load *= machine.calendar.stretch().1 * (1.0 + outage) / machine.count() as f64;
        }
        load
    }

    #[doc(hidden)]
    #[inline]
    pub fn features(&self) -> Features {
        self.0.features
    }

    #[doc(hidden)]
    #[inline]
    pub fn steps(&self) -> &[Step] {
        &self.0.steps
    }

    #[doc(hidden)]
    #[inline]
    pub fn route(&self, part: &Part) -> &[Step] {
        &self.0.steps[part.steps.clone()]
    }

    #[doc(hidden)]
    #[inline]
    pub fn choices(&self, step: &Step) -> &[Choice] {
        &self.0.choices[step.first_choice as usize..][..step.choice_count as usize]
    }

    /// The units of all machines.
    #[doc(hidden)]
    pub fn unit_count(&self) -> usize {
        self.machines().last().map_or(0, |machine| machine.units.end)
    }

    /// The number of operations, given each part's number of sublots.
    #[doc(hidden)]
    pub fn operation_count(&self, sublot_counts: impl Iterator<Item = usize>) -> u64 {
        let operations = |(part, sublots): (&Part, usize)| {
            (part.steps.len() as u64 * self.products()[part.product].jobs.len() as u64).saturating_mul(sublots as u64)
        };
        self.parts().iter().zip(sublot_counts).map(operations).fold(0, u64::saturating_add)
    }

    #[inline]
    pub(crate) fn variation(&self, step: &Step) -> Option<&Distribution> {
        self.0.variations.get(step.variation as usize)
    }
}

/// A machine of a [`Shop`].
#[derive(Debug)]
pub struct Machine {
    pub(crate) name: String,
    /// Its units among those of all machines.
    pub(crate) units: Range<usize>,
    pub(crate) calendar: Calendar,
    pub(crate) changeovers: Changeovers,
    pub(crate) breakdowns: Option<BreakdownSpec>,
}

/// The setup class of a unit that has done nothing yet.
#[doc(hidden)]
pub const NOT_SET_UP: u32 = u32::MAX;

impl Machine {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its number of identical units.
    pub fn count(&self) -> usize {
        self.units.len()
    }

    /// When it is off shift or down for maintenance, from time 0 on. With shifts this never ends.
    pub fn closed(&self) -> impl Iterator<Item = (Time, Time)> + '_ {
        self.calendar.closed().map(|(from, to)| (Time(from), Time(to)))
    }

    /// The wall time that a unit of open time takes in a usual week.
    #[doc(hidden)]
    pub fn slowdown(&self) -> f64 {
        self.calendar.stretch().1
    }

    #[doc(hidden)]
    #[inline]
    pub fn units(&self) -> Range<usize> {
        self.units.clone()
    }

    /// The setup on a unit set up for class `from`, for a step of class `to` whose own setup is `own`.
    #[doc(hidden)]
    #[inline]
    pub fn setup(&self, from: u32, to: u32, own: i64) -> i64 {
        std::hint::select_unpredictable(from == to, 0, self.changeovers.between(from, to).unwrap_or(own))
    }
}

/// A product of a [`Shop`].
#[derive(Debug)]
pub struct Product {
    pub(crate) name: String,
    /// At all depths.
    pub(crate) parts: Range<usize>,
    /// One for each arrival.
    pub(crate) jobs: Range<usize>,
    pub(crate) assembly: Time,
    pub(crate) release: Time,
    pub(crate) due: Option<Time>,
    /// In millionths.
    pub(crate) weight: i64,
    pub(crate) calendar: Calendar,
    pub(crate) every: Option<Distribution>,
}

impl Product {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its parts at all depths, as indices into [`Shop::parts`].
    pub fn parts(&self) -> Range<usize> {
        self.parts.clone()
    }

    /// Its jobs, one for each arrival, as indices into [`Schedule::jobs`](crate::Schedule::jobs).
    pub fn jobs(&self) -> Range<usize> {
        self.jobs.clone()
    }

    /// Whether it has `arrivals`.
    pub fn repeats(&self) -> bool {
        self.every.is_some()
    }

    /// Its assembly time.
    pub fn assembly(&self) -> Time {
        self.assembly
    }

    /// Its weight in tardiness.
    pub fn weight(&self) -> f64 {
        Time(self.weight).as_f64()
    }

    pub(crate) fn due_if_released(&self, release: i64) -> Option<i64> {
        self.due.map(|due| if self.repeats() { release + due.0 } else { due.0 })
    }
}

/// A part of a [`Shop`].
#[derive(Debug)]
pub struct Part {
    pub(crate) name: String,
    pub(crate) product: usize,
    pub(crate) parent: Option<usize>,
    pub(crate) components: Vec<usize>,
    pub(crate) kitting: Kitting,
    pub(crate) steps: Range<usize>,
    pub(crate) split: Split,
    pub(crate) limits: LotLimits,
}

impl Part {
    /// Where optimizers stop for a part without `max_sublots`.
    const DEFAULT_MOST_SUBLOTS: u32 = 10;

    /// Its name, which is unique in its product.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its product, as an index into [`Shop::products`].
    pub fn product(&self) -> usize {
        self.product
    }

    /// The subassembly that it goes into, as an index into [`Shop::parts`].
    pub fn parent(&self) -> Option<usize> {
        self.parent
    }

    /// Its number of pieces.
    #[inline]
    pub fn quantity(&self) -> u32 {
        self.limits.quantity
    }

    /// The length of its route.
    #[inline]
    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// The fewest pieces in a sublot.
    pub fn min_sublot(&self) -> u32 {
        self.limits.min_sublot
    }

    /// The most sublots that an optimizer may choose.
    pub fn most_sublots(&self) -> u32 {
        let max_sublots = self.limits.max_sublots.or(Some(Part::DEFAULT_MOST_SUBLOTS));
        LotLimits { max_sublots, ..self.limits }.most_sublots()
    }

    #[doc(hidden)]
    pub fn components(&self) -> &[usize] {
        &self.components
    }

    #[doc(hidden)]
    pub fn kitting(&self) -> Kitting {
        self.kitting
    }

    #[doc(hidden)]
    pub fn steps(&self) -> Range<usize> {
        self.steps.clone()
    }
}

/// A step in ticks, sized to one cache line. The first choice is repeated here for the hot loops.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub machine: u32,
    /// Steps of one class share a setup: the family, or else a number of the step's own.
    pub class: u32,
    pub setup: i64,
    pub per_unit: i64,
    pub per_sublot: i64,
    pub transfer: i64,
    /// On the fastest choice, which is how work left is counted.
    pub least_per_unit: i64,
    pub first_choice: u32,
    pub choice_count: u32,
    variation: u32,
}

impl Step {
    pub(crate) fn new(
        spec: &crate::spec::StepSpec,
        choices: &[Choice],
        first: usize,
        class: u32,
        variation: u32,
    ) -> Step {
        Step {
            machine: choices[0].machine,
            class,
            setup: choices[0].setup,
            per_unit: choices[0].per_unit,
            per_sublot: spec.per_sublot.0,
            transfer: spec.transfer.0,
            least_per_unit: choices.iter().map(|choice| choice.per_unit).min().unwrap_or(0),
            first_choice: first as u32,
            choice_count: choices.len() as u32,
            variation,
        }
    }

    #[inline]
    pub fn least_run(&self, quantity: u32) -> i64 {
        self.least_per_unit * i64::from(quantity) + self.per_sublot
    }

    #[inline]
    pub fn run(&self, choice: &Choice, quantity: u32) -> i64 {
        choice.per_unit * i64::from(quantity) + self.per_sublot
    }

    #[inline]
    pub(crate) fn own_choice(&self) -> Choice {
        Choice { machine: self.machine, setup: self.setup, per_unit: self.per_unit }
    }
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub machine: u32,
    pub setup: i64,
    pub per_unit: i64,
}
