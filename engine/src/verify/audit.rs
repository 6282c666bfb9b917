//! The shop as the checker sees it, straight from its description, and what has been found so far.

use std::fmt;

use super::claim::{Claim, ClaimedOperation};
use super::violation::{Breach, Violation};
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
        Audit { shop, spec: shop.spec(), claim, outline, portions, violations: Vec::new() }
    }

    pub fn operation(&self, entry: &Entry) -> &'a ClaimedOperation<'a> {
        &self.claim.operations[entry.listed]
    }

    pub fn step(&self, entry: &Entry) -> &'a StepSpec {
        &self.outline.parts[entry.id.part].spec.route[entry.id.step]
    }

    pub fn machine(&self, entry: &Entry) -> &'a MachineSpec {
        &self.spec.machines[entry.machine]
    }

    pub fn portion(&self, entry: &Entry) -> &'a Part {
        &self.shop.tables().parts[entry.portion]
    }

    /// Its step among those of the checked shop.
    pub fn step_id(&self, entry: &Entry) -> StepId {
        self.portion(entry).steps.start.plus(entry.id.step - self.portion(entry).steps_done())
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
