//! What the search for a rule is asked to do.

use std::sync::Arc;
use std::time::Duration;

use lotstream_engine::internal::Feature;
use lotstream_engine::{Metric, Routing, Shop};
use lotstream_rules::Registry;

use crate::optimizer::OptimizeError;
use crate::task::Budget;

/// The search for a dispatch rule that suits some shops.
///
/// ```
/// use lotstream_engine::spec::{ArrivalSpec, MachineSpec, PartSpec, ProductSpec, ShopSpec, StepSpec};
/// use lotstream_engine::{Distribution, Metric, Shop};
/// use lotstream_optimizers::{Budget, Evolve};
///
/// let mut arrivals = ArrivalSpec::new(Distribution::Exponential(6.0), 200);
/// arrivals.per_unit = Some(Distribution::Discrete(1.0, 9.0));
/// let mut job = ProductSpec::new("job", vec![PartSpec::new("part", 1, vec![StepSpec::new("saw", 0, 5)])]);
/// job.arrivals = Some(arrivals);
/// let shop = Shop::new(ShopSpec::new("One saw", vec![MachineSpec::new("saw")], vec![job]))?;
///
/// let mut evolve = Evolve::new(vec![shop], Metric::MeanFlowTime);
/// evolve.budget = Budget::iterations(2);
/// // On one machine, nothing beats the shortest job first.
/// assert_eq!(evolve.run()?.formula, "run_time");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Evolve {
    /// Shops with chance, or fixed order books. Each keeps its own splits.
    pub shops: Vec<Shop>,
    /// What the rule should minimize.
    pub by: Metric,
    /// Its iterations are generations, and its evaluations the simulations of training. With no limit, it
    /// takes [`Evolve::DEFAULT_TIME`].
    pub budget: Budget,
    /// The most variables, numbers, operators and functions that the formula may have in all.
    pub max_size: usize,
    /// Seeds the search and all draws.
    pub seed: u64,
    /// `None` for one on each core. It changes no result.
    pub threads: Option<usize>,
    /// The rules to beat.
    pub rivals: Registry,
    /// `None` for the simulator's default.
    pub routing: Option<Arc<dyn Routing>>,
}

impl Evolve {
    /// How long it runs if the budget has no limit.
    pub const DEFAULT_TIME: Duration = Duration::from_secs(60);
    /// Longer formulas could pass the limits of the formula language.
    const LARGEST: usize = 80;

    /// Against the built-in rules, for formulas of a size up to 40.
    pub fn new(shops: Vec<Shop>, by: Metric) -> Evolve {
        Evolve {
            shops,
            by,
            budget: Budget::default(),
            max_size: 40,
            seed: 0,
            threads: None,
            rivals: Registry::new(),
            routing: None,
        }
    }

    pub(super) fn check(&self) -> Result<(), OptimizeError> {
        if self.shops.is_empty() {
            return Err(OptimizeError::new("shops", "must have at least one shop"));
        }
        if !(1..=Evolve::LARGEST).contains(&self.max_size) {
            return Err(OptimizeError::new("max_size", format!("must be from 1 to {}", Evolve::LARGEST)));
        }
        let lacks = |feature: Feature| !self.shops.iter().any(|shop| shop.uses(feature));
        let reason = match self.by {
            Metric::Tardiness | Metric::Late if lacks(Feature::DueDates) => "no product has a `due` time",
            Metric::SetupTime if lacks(Feature::Setups) => "no step has a setup",
            _ => return Ok(()),
        };
        Err(OptimizeError::new("by", format!("is {}, which is 0 for every rule, as {reason}", self.by.name())))
    }
}
