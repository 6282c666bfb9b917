//! Which shops the graph can stand for.

use lotstream_engine::Shop;
use lotstream_engine::internal::{Feature, Features};

/// The features under which the graph's times are the engine's.
const EXACT: Features = Features::of(&[
    Feature::Setups,
    Feature::SharedSetups,
    Feature::Changeovers,
    Feature::Subassemblies,
    Feature::Alternatives,
    Feature::Groups,
    Feature::Transfers,
    Feature::DueDates,
    Feature::Arrivals,
    Feature::Chance,
    Feature::PartReleases,
    Feature::Supplies,
    Feature::SizeLimits,
    Feature::Portions,
]);

/// With these, its plans are still a good start.
const ROUGH: Features =
    EXACT.and(&[Feature::Calendars, Feature::PerSublotKitting, Feature::InitialSetups, Feature::Commitments]);

/// The graph lists every unit that can do each step, which very large groups would make too long.
const MOST_ASSIGNMENTS: usize = 10_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::search) enum Fit {
    Exact,
    Rough,
    None,
}

impl Fit {
    pub fn to(shop: &Shop) -> Fit {
        let shop = shop.tables();
        let assignments: usize = shop.steps.iter().map(|step| shop.units_for(step)).sum();
        match shop.features {
            _ if assignments > MOST_ASSIGNMENTS => Fit::None,
            used if used.within(EXACT) => Fit::Exact,
            used if used.within(ROUGH) => Fit::Rough,
            _ => Fit::None,
        }
    }
}
