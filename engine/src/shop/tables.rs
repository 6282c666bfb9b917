//! The shop, and the tables behind it.

use std::sync::Arc;

use super::features::{Feature, Features};
use super::machine::Machine;
use super::part::Part;
use super::product::Product;
use super::step::{Choice, Commitment, Step, Terms};
use crate::constraints::pins::Pin;
use crate::constraints::resources::{Need, Needs, Resource};
use crate::constraints::setups::{Classes, SetupClass};
use crate::model::chance::Chance;
use crate::model::clock::Clock;
use crate::model::distribution::Distribution;
use crate::model::ids::{
    ChoiceId, Id, MachineId, NeedsId, PartId, PinId, ProductId, ResourceId, StepId, Table, UnitId, VariationId,
};
use crate::model::problem::Problem;
use crate::model::spec::ShopSpec;
use crate::model::time::Time;

/// A shop that passed every check. It cannot change, and cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Shop(pub(crate) Arc<Tables>);

/// A shop's rows, by id.
#[derive(Debug)]
pub struct Tables {
    pub(crate) spec: ShopSpec,
    /// In file order.
    pub machines: Table<MachineId, Machine>,
    /// Machine by machine.
    pub units: Table<UnitId, Unit>,
    /// In file order.
    pub products: Table<ProductId, Product>,
    /// In file order, each subassembly before its components.
    pub parts: Table<PartId, Part>,
    /// Part by part.
    pub steps: Table<StepId, Step>,
    /// Step by step.
    pub choices: Table<ChoiceId, Choice>,
    pub(crate) variations: Table<VariationId, Distribution>,
    pub(crate) classes: Classes,
    /// For each step. Empty if no step has any.
    pub(crate) terms: Table<StepId, Terms>,
    /// In file order.
    pub resources: Table<ResourceId, Resource>,
    /// The sets of needs that choices refer to.
    pub needs: Table<NeedsId, Needs>,
    /// In the order in which they are placed, the running ones first.
    pub commitments: Vec<Commitment>,
    /// By time.
    pub(crate) pins: Table<PinId, Pin>,
    pub(crate) notes: Vec<Problem>,
    pub(crate) released: Vec<(usize, String)>,
    /// What it uses beyond the core model.
    pub features: Features,
}

/// A unit, and the state in which every run finds it.
#[derive(Clone, Copy, Debug)]
pub struct Unit {
    /// The machine that it belongs to.
    pub machine: MachineId,
    /// Its position among that machine's units.
    pub number: u16,
    /// What it is set up for at first.
    pub set_up_for: SetupClass,
}

impl Tables {
    /// The steps that a part has to do.
    #[inline]
    pub fn route(&self, part: &Part) -> &[Step] {
        &self.steps[part.steps]
    }

    /// The machines that can do a step.
    #[inline]
    pub fn choices_of(&self, step: &Step) -> &[Choice] {
        &self.choices[step.choices]
    }

    /// What is unusual about a step.
    #[inline]
    pub fn terms(&self, step: StepId) -> Terms {
        self.terms.get(step.index()).copied().unwrap_or_default()
    }

    /// The resources that a step needs on one of its machines.
    #[inline]
    pub fn needs_of(&self, choice: &Choice) -> &[Need] {
        choice.needs.map_or(&[], |needs| &self.needs[needs].list)
    }

    /// Whether an operation's times can depend on operations that come later in an order.
    #[inline]
    pub fn is_coupled(&self) -> bool {
        !self.features.within(Features::INDEPENDENT)
    }

    /// How many units can do a step, on all its machines.
    pub fn units_for(&self, step: &Step) -> usize {
        self.choices_of(step).iter().map(|choice| self.machines[choice.machine].count()).sum()
    }

    #[inline]
    pub(crate) fn variation(&self, step: &Step) -> Option<&Distribution> {
        step.variation.map(|variation| &self.variations[variation])
    }

    /// The release of every job, in file order.
    pub(crate) fn releases(&self, chance: Option<Chance>) -> impl Iterator<Item = Time> + '_ {
        self.products.entries().flat_map(move |(id, product)| product.releases(id, chance))
    }
}

impl Shop {
    /// The description that it was built from.
    pub fn spec(&self) -> &ShopSpec {
        &self.0.spec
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

    /// The resources in file order.
    pub fn resources(&self) -> &[Resource] {
        &self.0.resources
    }

    /// Nothing new starts before this time.
    pub fn now(&self) -> Time {
        self.0.spec.now_time()
    }

    /// What was assumed about the description or passed over in it, and what to do if that is wrong.
    pub fn notes(&self) -> &[Problem] {
        &self.0.notes
    }

    /// The frozen operations that could not be kept, by their position in the description, and why.
    #[doc(hidden)]
    pub fn released(&self) -> &[(usize, String)] {
        &self.0.released
    }

    /// Whether anything in it is drawn at random.
    pub fn has_chance(&self) -> bool {
        self.uses(Feature::Chance)
    }

    /// Whether any product has a due date.
    pub fn has_due_dates(&self) -> bool {
        self.uses(Feature::DueDates)
    }

    #[doc(hidden)]
    #[inline]
    pub fn tables(&self) -> &Tables {
        &self.0
    }

    #[doc(hidden)]
    #[inline]
    pub fn uses(&self, feature: Feature) -> bool {
        self.0.features.has(feature)
    }

    /// The number of operations, given each part's number of sublots.
    #[doc(hidden)]
    pub fn operation_count(&self, sublot_counts: impl Iterator<Item = usize>) -> u64 {
        let operations = |(part, sublots): (&Part, usize)| {
            let jobs = self.0.products[part.product].jobs.len();
            (part.steps.len() as u64 * jobs as u64).saturating_mul(sublots as u64)
        };
        self.parts().iter().zip(sublot_counts).map(operations).fold(0, u64::saturating_add)
    }
}
