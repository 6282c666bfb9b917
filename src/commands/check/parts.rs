//! The parts as the file describes them. The shop has a part for each portion of their pieces instead.

use std::collections::HashMap;

use crate::Shop;
use crate::spec::PartSpec;

/// At all depths in file order, each with the index of its product.
pub(super) fn described(shop: &Shop) -> Vec<(usize, &PartSpec)> {
    let mut parts = Vec::new();
    for (product, spec) in shop.spec().products.iter().enumerate() {
        let mut pending: Vec<&PartSpec> = spec.parts.iter().rev().collect();
        while let Some(part) = pending.pop() {
            parts.push((product, part));
            pending.extend(part.parts.iter().rev());
        }
    }
    parts
}

/// By the index of the product and the name, which a portion has too.
pub(super) fn by_name(shop: &Shop) -> HashMap<(usize, &str), &PartSpec> {
    described(shop).into_iter().map(|(product, part)| ((product, part.name.as_str()), part)).collect()
}
