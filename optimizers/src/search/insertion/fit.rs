//! Which shops the model can stand for.

use lotstream_engine::Shop;
use lotstream_engine::internal::{Feature, Features};

use super::floor::Pools;

/// The features that the model knows. Its times are only close with resources, under `PerSublot`
/// kitting, and where several portions share a kit.
const HANDLED: Features = Features::of(&[
    Feature::Setups,
    Feature::SharedSetups,
    Feature::Changeovers,
    Feature::Subassemblies,
    Feature::PerSublotKitting,
    Feature::Alternatives,
    Feature::Groups,
    Feature::Transfers,
    Feature::Calendars,
    Feature::DueDates,
    Feature::Arrivals,
    Feature::Chance,
    Feature::PartReleases,
    Feature::Supplies,
    Feature::SizeLimits,
    Feature::Portions,
    Feature::InitialSetups,
    Feature::Commitments,
    Feature::Resources,
    Feature::RunNeeds,
    Feature::Batches,
]);

/// An insertion looks at every unit that can do a step, again and again.
const MOST_UNITS_FOR_A_STEP: usize = 64;

/// Whether the model can stand for a shop.
pub(in crate::search) fn fits(shop: &Shop) -> bool {
    let shop = shop.tables();
    shop.features.within(HANDLED)
        && shop.steps.iter().all(|step| shop.units_for(step) <= MOST_UNITS_FOR_A_STEP)
        && Pools::of(shop).is_some()
}
