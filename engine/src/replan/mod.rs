//! Planning again: what an earlier plan means for a shop that has changed since.
//!
//! Everything is matched by name. The plan gives the progress of the parts that nobody has reported on,
//! the operations that are frozen, and the splits and order that a search starts from.

mod as_planned;
mod freeze;
pub mod lineage;
pub mod saved;

use crate::model::outline::Outline;
use crate::model::problem::{Place, ShopError};
use crate::model::review::Review;
use crate::model::spec::ShopSpec;
use crate::model::time::Time;
use crate::shop::tables::Shop;
use saved::SavedPlan;

/// A shop that goes on from an earlier plan.
#[doc(hidden)]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replanned {
    /// With the progress that the plan implies, and with its frozen operations.
    pub shop: Shop,
    /// What was assumed, and what of the plan no longer applies.
    pub notes: Vec<String>,
    /// The operations of the frozen span that could not be kept, each named with the reason.
    pub released: Vec<String>,
}

impl SavedPlan {
    /// Builds the shop as it stands at the description's `now`.
    ///
    /// A part of which the description reports no progress is taken to have gone as planned. What the plan
    /// begins within `freeze` of `now` keeps its unit, its size and its place in that unit's order.
    ///
    /// # Errors
    /// With the problems of the description, or if this is a plan of another shop or of a later time.
    #[doc(hidden)]
    pub fn carry_on(&self, mut spec: ShopSpec, freeze: Time) -> Result<Replanned, ShopError> {
        // A pin in the past is refused until it is known that its step has begun.
        let pinned = std::mem::take(&mut spec.pinned);
        spec.frozen.clear();
        let reported = Shop::new(spec.clone())?;
        let plan = self.on_clock_of(&reported);
        check_fit(&plan, &reported)?;

        let mut notes = Vec::new();
        spec.progress.extend(as_planned::rows(&plan, &reported, &mut notes));
        spec.pinned = pinned;
        let shop = Shop::new(spec)?;
        if freeze <= Time::ZERO {
            return Ok(Replanned { shop, notes, released: Vec::new() });
        }
        let (shop, released) = freeze::apply(&plan, &shop, shop.now() + freeze.min(Time::MAX))?;
        Ok(Replanned { shop, notes, released })
    }
}

fn check_fit(plan: &SavedPlan, shop: &Shop) -> Result<(), ShopError> {
    let spec = shop.spec();
    let outline = Outline::new(spec);
    let mut review = Review::new(spec);
    let knows_a_machine =
        plan.operations.iter().any(|operation| outline.machines.contains_key(operation.machine.as_str()));
    let knows_a_product = plan.products.iter().any(|product| outline.products.contains_key(product.name.as_str()));
    let missing = if !knows_a_machine && !plan.operations.is_empty() {
        Some("machine")
    } else {
        // All orders may have been shipped and replaced, but then it is still the same shop by name.
        (!knows_a_product && plan.name != spec.name).then_some("order or product")
    };
    if let Some(kind) = missing {
        let cause =
            format!("the previous plan is of another shop, `{}`: it has no {kind} in common with this one", plan.name);
        review.report(Place::default(), cause, "give a result that was made for this scenario");
    } else if shop.now() < plan.now {
        let cause =
            format!("`now` is {}, before that of the previous plan, {}", spec.show(shop.now()), spec.show(plan.now));
        review.report(Place::default().field("now"), cause, "use a later `now`, or an earlier plan");
    }
    review.verdict()
}
