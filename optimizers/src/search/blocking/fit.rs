//! Which shops the search for blocking serves.

use lotstream_engine::Simulator;
use lotstream_engine::internal::{Feature, Features, Step};

use crate::search::routes::{self, Route};

/// The features under which the graph's times are the engine's, if no setup can be shared, every
/// buffer has either no place or no limit, and the machines of one step are alike in that.
const HANDLED: Features = Features::of(&[
    Feature::Buffers,
    Feature::Setups,
    Feature::SharedSetups,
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

/// Times are found by recursion along paths, and places by recursion along a route. These two limits
/// keep both well within a thread's stack.
const MOST_OPERATIONS: usize = 5_000;
const MOST_STEPS: usize = 250;
/// The model lists every unit that can do each operation.
const MOST_ASSIGNMENTS: usize = 200_000;

/// The routes under the simulator's present splits, if this search can plan them.
pub(super) fn routes(simulator: &Simulator) -> Option<Vec<Route>> {
    let shop = simulator.shop().tables();
    let buffers_are_alike = |step: &Step| {
        let buffer = shop.machines[step.machine].buffer();
        shop.choices_of(step).iter().all(|choice| shop.machines[choice.machine].buffer() == buffer)
    };
    let is_handled = shop.features.has(Feature::Buffers)
        && shop.features.within(HANDLED)
        && shop.machines.iter().all(|machine| matches!(machine.buffer(), None | Some(0)))
        && shop.steps.iter().all(buffers_are_alike);
    if !is_handled {
        return None;
    }
    routes::of(simulator).filter(|routes| {
        let lengths = || routes.iter().map(|route| route.steps.len());
        lengths().sum::<usize>() <= MOST_OPERATIONS
            && lengths().all(|steps| steps <= MOST_STEPS)
            && routes::assignments(shop, routes) <= MOST_ASSIGNMENTS
    })
}
