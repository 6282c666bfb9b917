//! Lower bounds: values that no schedule can beat.
//!
//! Each step of each lot becomes a *block*: work that cannot begin before its head, and after
//! which at least its tail must pass. Routes and kits give the heads and tails, and so a bound
//! for each product. Machines, and sets of alternative machines, then bound the makespan,
//! and how soon any given number of products can be complete.

mod blocks;
mod machines;
mod ranks;

use crate::objective::{Completion, measure_as_f64};
use crate::{Chance, Objective, Score, Shop, Splits, Time};

/// What no schedule of a shop can beat.
#[derive(Clone, Debug)]
pub struct LowerBound {
    makespan: i64,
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
        let (blocks, jobs) = blocks::derive(shop, splits, chance);
        let by_jobs = jobs.iter().map(|job| job.completed).max().unwrap_or(0);
        let makespan = by_jobs.max(machines::makespan(shop, &blocks));
        let grid = if chance.is_some() { 1 } else { grid(shop) };
        let makespan = (makespan + grid - 1) / grid * grid;
        let mut earliest = ranks::earliest(shop, &blocks, &jobs);
        earliest.last_mut().into_iter().for_each(|last| *last = makespan.max(*last));
        let value = |&objective: &Objective| {
            by_own_bounds(objective, &jobs, makespan).max(ranks::value(objective, &earliest, &jobs))
        };
        LowerBound { makespan, values: Objective::ALL.iter().map(value).collect() }
    }

    /// The bound on the makespan.
    pub fn makespan(&self) -> Time {
        Time(self.makespan)
    }

    /// The bound on an objective.
    pub fn value(&self, objective: Objective) -> f64 {
        measure_as_f64(self.exact(objective))
    }

    /// Whether a score reaches the bound, and so is optimal.
    pub fn is_reached(&self, objective: Objective, score: Score) -> bool {
        score.value <= self.exact(objective)
    }

    fn exact(&self, objective: Objective) -> i128 {
        self.values[objective as usize]
    }
}

/// Each job at its own bound, except that one must be the last: the one for which that costs least.
fn by_own_bounds(objective: Objective, jobs: &[Completion], makespan: i64) -> i128 {
    let last = |job: &Completion| Completion { completed: makespan, ..*job };
    let cost = |job: Completion| objective.measure(std::iter::once(job));
    let cheapest = (0..jobs.len()).min_by_key(|&job| cost(last(&jobs[job])) - cost(jobs[job]));
    objective
        .measure(jobs.iter().enumerate().map(|(index, job)| if Some(index) == cheapest { last(job) } else { *job }))
}

/// The largest step that all of a shop's times are multiples of. Some best schedule lies on it.
#[doc(hidden)]
pub fn grid(shop: &Shop) -> i64 {
    fn gcd(a: i64, b: i64) -> i64 {
        if b == 0 { a } else { gcd(b, a % b) }
    }
    if shop.features().calendars {
        return 1;
    }
    let steps = shop.steps().iter().flat_map(|step| [step.per_sublot, step.transfer]);
    let choices = shop.0.choices.iter().flat_map(|choice| [choice.setup, choice.per_unit]);
    let changeovers = shop.machines().iter().flat_map(|machine| machine.changeovers.targets().map(|(_, time)| time));
    let assemblies = shop.products().iter().map(|product| product.assembly.0);
    let releases = crate::chance::releases(shop, None);
    steps
        .chain(choices)
        .chain(changeovers)
        .chain(assemblies)
        .chain(releases)
        .fold(0, |grid, time| gcd(time, grid))
        .max(1)
}
