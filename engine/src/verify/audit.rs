//! The shop as the checker sees it, straight from its description, and what has been found so far.

use std::fmt;
use std::ops::Range;

use super::claim::Claim;
use super::violation::{Breach, Violation};
use crate::model::spec::{PartSpec, ShopSpec};
use crate::shop::tables::Shop;

/// A part of the description, and where it stands.
pub(super) struct Listed<'a> {
    pub spec: &'a PartSpec,
    pub product: usize,
    /// Whether it goes into the product's own kit.
    pub is_top: bool,
    pub components: Vec<usize>,
    /// The number of steps in the routes before it, which identifies its draws.
    pub steps_before: usize,
}

pub(super) struct Audit<'a> {
    pub shop: &'a Shop,
    pub spec: &'a ShopSpec,
    pub claim: &'a Claim<'a>,
    /// In file order, each subassembly before its components.
    pub parts: Vec<Listed<'a>>,
    /// For each product.
    pub parts_of: Vec<Range<usize>>,
    pub violations: Vec<Violation>,
}

impl<'a> Audit<'a> {
    const MOST_VIOLATIONS: usize = 1000;

    pub fn new(shop: &'a Shop, claim: &'a Claim<'a>) -> Audit<'a> {
        let mut audit =
            Audit { shop, spec: shop.spec(), claim, parts: Vec::new(), parts_of: Vec::new(), violations: Vec::new() };
        for (index, product) in shop.spec().products.iter().enumerate() {
            let first = audit.parts.len();
            for part in &product.parts {
                audit.list(part, index, true);
            }
            audit.parts_of.push(first..audit.parts.len());
        }
        audit
    }

    fn list(&mut self, spec: &'a PartSpec, product: usize, is_top: bool) -> usize {
        let index = self.parts.len();
        let steps_before = self.parts.last().map_or(0, |previous| previous.steps_before + previous.spec.route.len());
        self.parts.push(Listed { spec, product, is_top, components: Vec::new(), steps_before });
        self.parts[index].components =
            spec.parts.iter().map(|component| self.list(component, product, false)).collect();
        index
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
