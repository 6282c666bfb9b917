//! A shop under fixed splits, as the searches for blocking and for operators read it: one route for
//! each sublot, whose operations take the same time wherever they stand in the order.

use lotstream_engine::internal::{Id, Ids, Layout, LotId, SetupClass, StepId, SublotId, Tables};
use lotstream_engine::{Objective, Simulator, Time, Turn};
use rustc_hash::FxHashMap;

use super::context::Context;
use super::plan::Plan;

/// The models give this much to an operation that takes no time. Starts then rise strictly along
/// every route and unit, so sorting by start gives a valid order.
pub(super) const LEAST_LENGTH: Time = Time::from_ticks(1);

/// What one sublot has to do.
pub(super) struct Route {
    pub sublot: SublotId,
    pub lot: LotId,
    /// Never empty.
    pub steps: Ids<StepId>,
    pub quantity: u32,
    pub release: Time,
    /// That of its product.
    pub assembly: Time,
}

/// The routes under the simulator's present splits. `None` if two operations could share a setup,
/// since the time of each would then depend on the order.
pub(super) fn of(simulator: &Simulator) -> Option<Vec<Route>> {
    let shop = simulator.shop().tables();
    let rows = simulator.layout();
    let with_steps = rows.sublots.entries().filter(|(_, sublot)| !sublot.steps.is_empty());
    let routes: Vec<Route> = with_steps
        .map(|(id, sublot)| Route {
            sublot: id,
            lot: sublot.lot,
            steps: sublot.steps,
            quantity: sublot.quantity,
            release: release(shop, rows, sublot.lot),
            assembly: shop.products[rows.jobs[sublot.job].product].assembly(),
        })
        .collect();
    (!routes.is_empty() && !may_share_setups(shop, &routes)).then_some(routes)
}

pub(super) fn release(shop: &Tables, rows: &Layout, lot: LotId) -> Time {
    let lot = &rows.lots[lot];
    rows.jobs[lot.job].release.max(shop.parts[lot.part].release())
}

fn may_share_setups(shop: &Tables, routes: &[Route]) -> bool {
    let steps = || routes.iter().flat_map(|route| &shop.steps[route.steps]);
    let mut operations: FxHashMap<SetupClass, usize> = FxHashMap::default();
    for step in steps() {
        *operations.entry(step.class).or_default() += 1;
    }
    steps().any(|step| operations[&step.class] > 1 && shop.choices_of(step).iter().any(|on| on.setup > Time::ZERO))
}

/// How many pairs of an operation and a unit that can do it there are.
pub(super) fn assignments(shop: &Tables, routes: &[Route]) -> usize {
    routes.iter().flat_map(|route| &shop.steps[route.steps]).map(|step| shop.units_for(step)).sum()
}

/// The share of the budget up to which a search with fixed splits runs. The general search has the rest.
/// `is_complete` says whether the search makes every other choice that the shop offers.
pub(super) fn share_of_budget(context: &Context<'_>, best: &Plan, is_complete: bool) -> f64 {
    /// With so few operations, the general search can try what the moves here never reach.
    const TINY: usize = 40;
    if context.space.has_choice() || !is_complete || best.order.len() <= TINY { 0.5 } else { 0.96 }
}

/// The routes under the best plan's splits, if the makespan is sought, there is budget up to `until`,
/// and `fit` takes them.
pub(super) fn if_fit(
    context: &Context<'_>,
    best: &Plan,
    until: f64,
    fit: fn(&Simulator) -> Option<Vec<Route>>,
) -> Option<Vec<Route>> {
    if context.task.objective != Objective::Makespan || !context.goes_on(best, until) {
        return None;
    }
    let mut simulator = context.simulator();
    simulator.set_splits(&best.splits).ok()?;
    fit(&simulator)
}

/// The operation that each turn stands for, where operations are numbered route by route.
pub(super) fn operations_of(routes: &[Route], order: &[Turn]) -> Vec<usize> {
    let mut next = vec![0; routes.last().map_or(0, |route| route.sublot.index() + 1)];
    let mut first = 0;
    for route in routes {
        next[route.sublot.index()] = first;
        first += route.steps.len();
    }
    let advance = |turn: &Turn| {
        let operation = next[turn.sublot()];
        next[turn.sublot()] += 1;
        operation
    };
    order.iter().map(advance).collect()
}
