//! The shop as the checker sees it, straight from its description, and what has been found so far.

use std::fmt;

use rustc_hash::FxHashMap;

use super::claim::{Claim, ClaimedOperation};
use super::violation::{Breach, Violation};
use crate::constraints::drawn_routes::{DrawnStep, RouteDraw};
use crate::model::ids::{Id, Ids, PartId, StepId, UnitId};
use crate::model::operation::OperationId;
use crate::model::outline::Outline;
use crate::model::spec::{MachineSpec, ShopSpec, StepSpec};
use crate::shop::part::Part;
use crate::shop::step::Binding;
use crate::shop::tables::Shop;

/// A claimed operation, identified.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// Its part is one of the outline's.
    pub id: OperationId,
    /// Its position in the claim.
    pub listed: usize,
    pub machine: usize,
    pub choice: usize,
    /// The portion of its part that its sublot belongs to, and its number there.
    pub portion: PartId,
    pub sublot_in_portion: usize,
}

pub(super) struct Audit<'a> {
    pub shop: &'a Shop,
    pub spec: &'a ShopSpec,
    pub claim: &'a Claim<'a>,
    pub outline: Outline<'a>,
    /// For each part of the outline. They are the shop's initial state.
    pub portions: Vec<Ids<PartId>>,
    /// By job and part, the routes that chance has drawn in place of the listed ones.
    drawn: FxHashMap<(usize, usize), Vec<DrawnStep>>,
    pub violations: Vec<Violation>,
}

impl<'a> Audit<'a> {
    const MOST_VIOLATIONS: usize = 1000;

    pub fn new(shop: &'a Shop, claim: &'a Claim<'a>) -> Audit<'a> {
        let outline = Outline::new(shop.spec());
        let mut portions = vec![Ids::default(); outline.parts.len()];
        for (id, part) in shop.tables().parts.entries() {
            let known: &mut Ids<PartId> = &mut portions[part.origin.index];
            *known = Ids::new(if known.is_empty() { id } else { known.start }, id.plus(1));
        }
        let mut drawn = FxHashMap::default();
        for (index, part) in outline.parts.iter().enumerate() {
            let routes = shop.spec().products[part.product].arrivals.and_then(RouteDraw::of);
            let Some((routes, chance)) = routes.zip(claim.chance) else { continue };
            let product = &shop.products()[part.product];
            for job in product.jobs() {
                routes.draw(
                    chance.with(product.seed).route(job, index),
                    part.spec.route.len(),
                    drawn.entry((job, index)).or_default(),
                );
            }
        }
        Audit { shop, spec: shop.spec(), claim, outline, portions, drawn, violations: Vec::new() }
    }

    /// The number of steps that a part has in one job.
    pub fn route_length(&self, job: usize, part: usize) -> usize {
        self.drawn.get(&(job, part)).map_or(self.outline.parts[part].spec.route.len(), Vec::len)
    }

    /// Which of its part's listed steps an operation is, and its own time for a piece if it has drawn one.
    pub fn drawn_step(&self, id: OperationId) -> DrawnStep {
        let as_listed = DrawnStep { listed: id.step, per_unit: None };
        self.drawn.get(&(id.job, id.part)).map_or(as_listed, |route| route[id.step])
    }

    pub fn operation(&self, entry: &Entry) -> &'a ClaimedOperation<'a> {
        &self.claim.operations[entry.listed]
    }

    pub fn step(&self, entry: &Entry) -> &'a StepSpec {
        &self.outline.parts[entry.id.part].spec.route[self.drawn_step(entry.id).listed]
    }

    pub fn machine(&self, entry: &Entry) -> &'a MachineSpec {
        &self.spec.machines[entry.machine]
    }

    pub fn portion(&self, entry: &Entry) -> &'a Part {
        &self.shop.tables().parts[entry.portion]
    }

    /// Its step among those of the checked shop.
    pub fn step_id(&self, entry: &Entry) -> StepId {
        self.portion(entry).steps.start.plus(self.drawn_step(entry.id).listed - self.portion(entry).steps_done())
    }

    /// Whether it is on its unit when the plan begins.
    pub fn is_running(&self, entry: &Entry) -> bool {
        self.portion(entry).is_running() && self.portion(entry).steps_done() == entry.id.step
    }

    /// Whether its step is pinned to a time that has yet to come.
    pub fn is_pinned(&self, entry: &Entry) -> bool {
        matches!(self.shop.tables().terms(self.step_id(entry)).binding, Binding::Pinned(_))
    }

    pub fn unit(&self, entry: &Entry) -> UnitId {
        self.shop.machines()[entry.machine].units.start.plus(self.operation(entry).unit as usize - 1)
    }

    pub fn is_full(&self) -> bool {
        self.violations.len() >= Self::MOST_VIOLATIONS
    }

    pub fn report(&mut self, breach: Breach, message: fmt::Arguments<'_>) {
        if !self.is_full() {
            self.violations.push(Violation { breach, operation: None, message: message.to_string() });
        }
    }

    /// Reports a fault of the operation at this position in the claim.
    pub fn blame(&mut self, operation: usize, breach: Breach, message: fmt::Arguments<'_>) {
        if !self.is_full() {
            let message = format!("{} {message}", self.claim.operations[operation]);
            self.violations.push(Violation { breach, operation: Some(operation), message });
        }
    }
}
