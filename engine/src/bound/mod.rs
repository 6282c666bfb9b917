//! Lower bounds: values that no schedule can beat.
//!
//! Each step of each lot becomes a *block*: work that cannot begin before its head, and after
//! which at least its tail must pass. Routes and kits give the heads and tails, and so a bound
//! for each product. Machines, and sets of alternative machines, then bound the makespan,
//! and how soon any given number of products can be complete. Resources bound the makespan as machines do.
//!
//! Buffers, limits on waiting, unbroken work and frozen orders only ever delay work, so the arguments hold
//! without them. Loads, setups ahead and initial setups save time, and `runs` and `setups` allow for that.

mod blocks;
pub mod grid;
mod machines;
mod pins;
mod pools;
mod ranks;
mod runs;
mod setups;

pub(crate) use pins::check_pins;

use crate::model::chance::Chance;
use crate::model::objective::{Completion, Objective, Score, measure_as_f64};
use crate::model::time::Time;
use crate::shop::features::{Feature, Features};
use crate::shop::product::Product;
use crate::shop::splits::Splits;
use crate::shop::tables::Shop;

/// The features for which the arguments here have been checked. A shop with any other gets the
/// bound 0, since a feature may also let work be done sooner than these arguments assume.
const CONSIDERED: Features = Features::of(&[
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
    Feature::DrawnRoutes,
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

/// What no schedule of a shop can beat.
#[derive(Clone, Debug)]
pub struct LowerBound {
    makespan: Time,
    /// For each objective, in the order of [`Objective::ALL`].
    values: Vec<i128>,
}

impl LowerBound {
    /// For every order of these splits, in planned times or in those of one replication.
    ///
    /// # Panics
    /// If the splits are for a shop with fewer parts.
    pub fn for_splits(shop: &Shop, splits: &Splits, chance: Option<Chance>) -> LowerBound {
        LowerBound::new(shop, Some(splits), chance.filter(|_| shop.has_chance()))
    }

    /// For every order of every split that an optimizer may choose, in planned times.
    pub fn for_any_split(shop: &Shop) -> LowerBound {
        LowerBound::new(shop, None, None)
    }

    fn new(shop: &Shop, splits: Option<&Splits>, chance: Option<Chance>) -> LowerBound {
        let tables = shop.tables();
        // The blocks are those of the listed routes.
        if !tables.features.within(CONSIDERED) || chance.is_some() && shop.uses(Feature::DrawnRoutes) {
            return LowerBound::without_work(shop);
        }
        let derived = blocks::derive(tables, splits, chance);
        let by_jobs = derived.jobs.iter().map(|job| job.completed).max().unwrap_or_default();
        let mut makespan =
            by_jobs.max(machines::makespan(tables, &derived.blocks)).max(pools::makespan(tables, &derived));
        if chance.is_none() {
            makespan = round_up(makespan, grid::grid(shop));
        }
        let mut earliest = ranks::earliest(tables, &derived);
        if let Some(last) = earliest.last_mut() {
            *last = makespan.max(*last);
        }
        let value = |&objective: &Objective| {
            by_own_bounds(objective, &derived.jobs, makespan).max(ranks::value(objective, &earliest, &derived.jobs))
        };
        LowerBound { makespan, values: Objective::ALL.iter().map(value).collect() }
    }

    /// As if every job were complete when it is released.
    fn without_work(shop: &Shop) -> LowerBound {
        let due = |product: &Product| product.due.map(|due| if product.routes.is_some() { Time::MAX } else { due });
        let latest_due = shop.products().iter().filter_map(due).max();
        let job =
            Completion { release: Time::ZERO, due: latest_due, weight: Default::default(), completed: Time::ZERO };
        let value = |objective: &Objective| objective.measure(std::iter::once(job)).min(0);
        LowerBound { makespan: Time::ZERO, values: Objective::ALL.iter().map(value).collect() }
    }

    /// The bound on the makespan.
    pub fn makespan(&self) -> Time {
        self.makespan
    }

    /// The bound on an objective.
    pub fn value(&self, objective: Objective) -> f64 {
        measure_as_f64(self.exact(objective))
    }

    /// Whether a score reaches the bound, and so is optimal.
    pub fn is_reached(&self, objective: Objective, score: Score) -> bool {
        score.is_feasible() && score.value <= self.exact(objective)
    }

    fn exact(&self, objective: Objective) -> i128 {
        self.values[objective as usize]
    }
}

fn round_up(time: Time, grid: Time) -> Time {
    Time::from_ticks((time + grid - Time::TICK).ticks() / grid.ticks() * grid.ticks())
}

/// Each job at its own bound, except that one must be the last: the one for which that costs least.
fn by_own_bounds(objective: Objective, jobs: &[Completion], makespan: Time) -> i128 {
    let last = |job: &Completion| Completion { completed: makespan, ..*job };
    let cost = |job: Completion| objective.measure(std::iter::once(job));
    let price = |job: &Completion| match objective {
        Objective::MaxLateness => job.due.map_or(i128::MIN, |_| cost(last(job))),
        // Its weight times the delay, which the mean of one job would hide.
        Objective::WeightedFlowTime => {
            Objective::Tardiness.measure(std::iter::once(Completion { due: Some(job.completed), ..last(job) }))
        }
        _ => cost(last(job)) - cost(*job),
    };
    let cheapest = (0..jobs.len()).min_by_key(|&job| price(&jobs[job]));
    objective
        .measure(jobs.iter().enumerate().map(|(index, job)| if Some(index) == cheapest { last(job) } else { *job }))
}
