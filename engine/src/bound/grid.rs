//! The step in time on which some best schedule lies.

use crate::model::time::Time;
use crate::shop::features::{Feature, Features};
use crate::shop::tables::Shop;

/// The features all of whose times are counted in [`grid`].
const ON_THE_GRID: Features = Features::of(&[
    Feature::Setups,
    Feature::SharedSetups,
    Feature::Changeovers,
    Feature::Subassemblies,
    Feature::PerSublotKitting,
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
    Feature::InitialSetups,
    Feature::Commitments,
    Feature::TimedPins,
    Feature::Resources,
    Feature::RunNeeds,
    Feature::Buffers,
    Feature::Batches,
    Feature::SetupAhead,
    Feature::MaxWaits,
    Feature::Unbroken,
]);

/// The largest time that all of a shop's planned times are multiples of. In a schedule that starts
/// everything as early as its order allows, every time is a sum or a difference of them.
pub fn grid(shop: &Shop) -> Time {
    let shop = shop.tables();
    if !shop.features.within(ON_THE_GRID) {
        return Time::TICK;
    }
    let times = (shop.steps.iter().flat_map(|step| [step.per_sublot, step.transfer.duration()]))
        .chain(shop.choices.iter().flat_map(|choice| [choice.setup, choice.per_unit]))
        .chain(shop.machines.iter().flat_map(|machine| machine.changeovers.times()))
        .chain(shop.products.iter().map(|product| product.assembly))
        .chain(shop.parts.iter().map(|part| part.release))
        .chain(shop.terms.iter().filter_map(|terms| terms.max_wait_before))
        .chain(shop.pins.iter().map(|pin| pin.at))
        .chain(shop.releases(None));
    Time::from_ticks(times.fold(0, |grid, time| greatest_common_divisor(time.ticks(), grid))).max(Time::TICK)
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
