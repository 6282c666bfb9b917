//! Which shops the search for operators serves.

use lotstream_engine::internal::{Choice, Feature, Features, ResourceNeed};
use lotstream_engine::spec::During;
use lotstream_engine::{Simulator, Time};

use crate::search::routes::{self, Route};

/// The features under which the engine can keep the decoder's times, if no setup can be shared, each
/// need names one pool, and no run needs what its setup did not.
const HANDLED: Features = Features::of(&[
    Feature::Resources,
    Feature::RunNeeds,
    Feature::Setups,
    Feature::SharedSetups,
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
]);

/// Each route may look for gaps along the whole plan, so a pass takes time in proportion to the
/// number of routes times the number of assignments. Beyond this, too few passes fit any budget.
const MOST_WORK: usize = 10_000_000;

/// The routes under the simulator's present splits, if this search can plan them.
pub(super) fn routes(simulator: &Simulator) -> Option<Vec<Route>> {
    let shop = simulator.shop().tables();
    let takes_all_at_once = |choice: &Choice| {
        let is_taken_later = |need: &ResourceNeed| need.during == During::Run && choice.setup > Time::ZERO;
        shop.needs_of(choice).iter().all(|need| need.options.len() == 1 && !is_taken_later(need))
    };
    let is_handled = shop.features.has(Feature::Resources)
        && shop.features.within(HANDLED)
        && shop.choices.iter().all(takes_all_at_once);
    if !is_handled {
        return None;
    }
    routes::of(simulator).filter(|routes| routes.len().saturating_mul(routes::assignments(shop, routes)) <= MOST_WORK)
}
