//! The limits that keep memory and the stack safe.

use crate::model::problem::Place;
use crate::model::review::Review;
use crate::model::spec::PartSpec;

/// The most operations after splitting and arrivals.
pub const MAX_OPERATIONS: u64 = 5_000_000;
/// How deep parts may be nested.
pub const MAX_DEPTH: usize = 32;
pub(super) const MAX_UNITS_PER_MACHINE: u32 = 1000;
pub(super) const MAX_CHOICES: usize = 1000;
const MAX_UNITS: u64 = 1_000_000;

impl Review<'_> {
    pub(super) fn depth(&mut self) {
        /// The index at each level of the first part that lies too deep, innermost first.
        fn too_deep(parts: &[PartSpec], depth: usize) -> Option<Vec<usize>> {
            parts.iter().enumerate().find_map(|(index, part)| {
                let mut trail = if depth > MAX_DEPTH { Vec::new() } else { too_deep(&part.parts, depth + 1)? };
                trail.push(index);
                Some(trail)
            })
        }
        for (index, product) in self.spec.products.iter().enumerate() {
            if let Some(trail) = too_deep(&product.parts, 1) {
                let top = Place::default().item("products", index);
                let place = trail.iter().rev().fold(top, |place, &index| place.item("parts", index));
                let cause = format!("parts are nested deeper than the limit of {MAX_DEPTH}");
                self.report(place, cause, "join a part that has one component with it into one route");
            }
        }
    }

    pub(super) fn size(&mut self) {
        let mut operations = 0_u128;
        for (index, product) in self.spec.products.iter().enumerate() {
            // A part with no route takes as much memory as an operation.
            let of_part = |part: &PartSpec| (part.split.count(part.limits()) as u128 * part.route.len() as u128).max(1);
            operations += u128::from(product.job_count()) * product.every_part().map(of_part).sum::<u128>();
            if operations > u128::from(MAX_OPERATIONS) {
                let cause = format!(
                    "with `{}` the shop has {operations} operations, over the limit of 5 million",
                    product.name
                );
                self.report(Place::default().item("products", index), cause, "use fewer sublots, arrivals or products");
                break;
            }
        }
        if self.spec.machines.iter().map(|machine| u64::from(machine.count)).sum::<u64>() > MAX_UNITS {
            let cause = "the machines have more units than the limit of 1 million";
            self.report(Place::default().field("machines"), cause, "leave out those that no step uses");
        }
    }
}
