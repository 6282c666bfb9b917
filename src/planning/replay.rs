//! Tries a saved plan under chance, beside dispatch rules.

use std::path::Path;
use std::sync::Arc;

use lotstream_report::internal::Comparison;

use super::caller::Caller;
use super::failure::Failure;
use super::replications::{self, Driver, Entrant, replicate, warn_of_load};
use super::rules::{self, RuleChoice};
use super::verify::Verdict;

/// Each field is the flag of `lotstream replay` that has its name.
pub struct Rehearsal {
    pub rules: Vec<RuleChoice>,
    pub routing: String,
    pub replications: u32,
}

impl Rehearsal {
    pub fn run(&self, caller: &Caller, verdict: Verdict) -> Result<Comparison, Failure> {
        let Verdict { name, scenario, plan } = verdict;
        let shop = &scenario.shop;
        let registry = rules::with_formulas(&caller.registry, &scenario.formulas)?;
        let plan = plan.map_err(|violations| {
            let cause = format!("this is no valid plan for the scenario: {}", violations[0]);
            Failure::in_file(Path::new(&name), cause, "`lotstream verify` lists what is wrong")
        })?;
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
        let by = replications::metric_of(scenario.objective());
        let mut comparison = Comparison::new(by, caller.seed, self.replications as usize);
        warn_of_load(&*caller.listener, &mut comparison, shop, &entrants);
        let contenders = replicate(caller, shop, &entrants, &registry.routing(&self.routing)?, self.replications)?;
        comparison.add(shop, contenders, Some(plan.makespan.as_f64()));
        Ok(comparison)
    }
}
