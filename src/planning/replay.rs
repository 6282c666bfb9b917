//! Tries a saved plan under chance, beside dispatch rules.

use std::path::Path;
use std::sync::Arc;

use lotstream_engine::internal::Feature;
use lotstream_report::internal::Comparison;

use super::caller::Caller;
use super::failure::Failure;
use super::replications::{self, Driver, Entrant, replicate, warn_of_load};
use super::rules::{self, RuleChoice};
use super::verify::Verdict;
use crate::spec::ArrivalSpec;
use crate::{Plan, Shop};

/// Each field is the flag of `lotstream replay` that has its name.
pub struct Rehearsal {
    pub rules: Vec<RuleChoice>,
    pub routing: String,
    pub replications: u32,
}

/// A plan is an order of known operations, so it cannot follow routes that are drawn anew.
fn on_listed_routes(caller: &Caller, shop: &Shop, plan: &Plan, name: &str) -> Result<Shop, Failure> {
    if !shop.uses(Feature::DrawnRoutes) {
        return Ok(shop.clone());
    }
    if plan.chance.is_some() {
        let cause = "this result is for routes that were drawn once, and each replication would draw others";
        return Err(Failure::in_file(Path::new(name), cause, "make the plan with `lotstream optimize`"));
    }
    caller.listener.note("the plan is for the listed routes and times, so the arrivals do not draw their own here");
    let mut spec = shop.spec().clone();
    for arrivals in spec.products.iter_mut().flat_map(|product| &mut product.arrivals) {
        *arrivals = ArrivalSpec::new(arrivals.every, arrivals.count).seed(arrivals.seed);
    }
    Shop::new(spec).map_err(Failure::plain)
}

impl Rehearsal {
    pub fn run(&self, caller: &Caller, verdict: Verdict) -> Result<Comparison, Failure> {
        let Verdict { name, scenario, plan } = verdict;
        let registry = rules::with_formulas(&caller.registry, &scenario.formulas)?;
        let plan = plan.map_err(|violations| {
            let cause = format!("this is no valid plan for the scenario: {}", violations[0]);
            Failure::in_file(Path::new(&name), cause, "`lotstream verify` lists what is wrong")
        })?;
        let shop = &on_listed_routes(caller, &scenario.shop, &plan, &name)?;
        if !shop.has_chance() {
            caller.listener.note(
                "nothing in this scenario is left to chance, so every replication is the same: add `vary` or `breakdowns`",
            );
        }
        let splits = Arc::new(plan.splits);
        let entrant = |name: &str, driver| Entrant {
            name: name.to_owned(),
            driver,
            split: "plan".to_owned(),
            splits: Arc::clone(&splits),
        };
        let mut entrants = vec![entrant("plan", Driver::Plan(plan.order))];
        for choice in &self.rules {
            entrants.push(entrant(&choice.name, Driver::Rule(choice.find(&registry)?)));
        }
        let by = replications::metric_of(&*caller.listener, scenario.objective());
        let mut comparison = Comparison::new(by, caller.seed, self.replications as usize);
        warn_of_load(&*caller.listener, &mut comparison, shop, &entrants);
        let contenders = replicate(caller, shop, &entrants, &registry.routing(&self.routing)?, self.replications)?;
        comparison.add(shop, contenders, Some(plan.makespan.as_f64()));
        Ok(comparison)
    }
}
