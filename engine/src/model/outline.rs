//! The parts of a description as a flat list, for whatever refers to them by name.

use rustc_hash::FxHashMap;

use super::problem::{Place, suggest};
use super::review::Review;
use super::spec::{PartSpec, ProductSpec, ShopSpec};

/// A part, and where it stands in the description.
pub struct Listed<'a> {
    pub spec: &'a PartSpec,
    pub product: usize,
    pub parent: Option<usize>,
    pub components: Vec<usize>,
    /// The number of steps in the routes before it.
    pub steps_before: usize,
}

pub struct Outline<'a> {
    pub spec: &'a ShopSpec,
    /// In file order, each subassembly before its components.
    pub parts: Vec<Listed<'a>>,
    pub products: FxHashMap<&'a str, usize>,
    pub machines: FxHashMap<&'a str, usize>,
    by_name: FxHashMap<(usize, &'a str), usize>,
}

/// One step of one listed part, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StepRef {
    pub part: usize,
    pub position: usize,
}

impl<'a> Outline<'a> {
    pub fn new(spec: &'a ShopSpec) -> Outline<'a> {
        let mut outline = Outline {
            spec,
            parts: Vec::new(),
            products: spec.products.iter().map(|product| product.name.as_str()).zip(0..).collect(),
            machines: spec.machines.iter().map(|machine| machine.name.as_str()).zip(0..).collect(),
            by_name: FxHashMap::default(),
        };
        for (index, product) in spec.products.iter().enumerate() {
            for part in &product.parts {
                outline.list(part, index, None);
            }
        }
        outline
    }

    fn list(&mut self, spec: &'a PartSpec, product: usize, parent: Option<usize>) -> usize {
        let index = self.parts.len();
        let steps_before = self.parts.last().map_or(0, |previous| previous.steps_before + previous.spec.route.len());
        self.parts.push(Listed { spec, product, parent, components: Vec::new(), steps_before });
        self.by_name.insert((product, &spec.name), index);
        self.parts[index].components = spec.parts.iter().map(|part| self.list(part, product, Some(index))).collect();
        index
    }

    pub fn find(&self, product: usize, part: &str) -> Option<usize> {
        self.by_name.get(&(product, part)).copied()
    }

    /// The step with this number, from 1, if the description has it.
    pub fn step(&self, product: &str, part: &str, step: u32) -> Option<StepRef> {
        let part = self.find(*self.products.get(product)?, part)?;
        let position =
            (step as usize).checked_sub(1).filter(|&position| position < self.parts[part].spec.route.len())?;
        Some(StepRef { part, position })
    }

    pub fn product_of(&self, part: usize) -> &'a ProductSpec {
        &self.spec.products[self.parts[part].product]
    }

    /// As messages name it.
    pub fn name(&self, part: usize) -> String {
        format!("`{}/{}`", self.product_of(part).name, self.parts[part].spec.name)
    }

    /// The step that a report or a pin names. Orders close and stock replaces parts from one day to the
    /// next, so a name that is gone gets only a note.
    pub fn locate(&self, review: &mut Review<'_>, at: &Place, product: &str, part: &str, step: u32) -> Option<StepRef> {
        let Some(&product_index) = self.products.get(product) else {
            review.note_with(at.field("product"), || {
                let hint = suggest(product, self.spec.products.iter().map(|product| product.name.as_str()));
                (
                    format!("there is no order or product `{product}`, so this row is passed over"),
                    format!("if it is still open, {hint}"),
                )
            });
            return None;
        };
        let product = &self.spec.products[product_index];
        let Some(found) = self.find(product_index, part).filter(|&part| !self.parts[part].spec.route.is_empty()) else {
            review.note_with(at.field("part"), || {
                let made = product.every_part().filter(|part| !part.route.is_empty()).map(|part| part.name.as_str());
                let cause = format!("`{}` has no part `{part}` to make, so this row is passed over", product.name);
                (cause, format!("if it should count, {}", suggest(part, made)))
            });
            return None;
        };
        let steps = self.parts[found].spec.route.len();
        if product.arrivals.is_some() {
            let cause = format!("`{}` has `arrivals`, so a row cannot say which of them it means", product.name);
            review.report(at.field("product"), cause, "make the order that is meant a product of its own");
        } else if !(1..=steps).contains(&(step as usize)) {
            review.report(
                at.field("step"),
                format!("{} has no step {step}", self.name(found)),
                format!("count its steps from 1 to {steps}"),
            );
        } else {
            return Some(StepRef { part: found, position: step as usize - 1 });
        }
        None
    }

    /// The position among a step's choices of the machine that a row names.
    pub fn choice(&self, review: &mut Review<'_>, at: &Place, step: StepRef, machine: &str) -> Option<usize> {
        let choices = &self.parts[step.part].spec.route[step.position].choices;
        let found = choices.iter().position(|choice| choice.machine == machine);
        if found.is_none() {
            let cause = format!("`{machine}` cannot do step {} of {}", step.position + 1, self.name(step.part));
            review.report(
                at.field("machine"),
                cause,
                suggest(machine, choices.iter().map(|choice| choice.machine.as_str())),
            );
        }
        found
    }
}
