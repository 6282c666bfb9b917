//! All four optimizers on random shops that mix all features.

use super::properties::assert_checker_agrees;
use super::*;
use proptest::prelude::*;
use proptest::sample::select;

/// Each with a small budget.
pub fn optimize(method: usize, mut task: Task) -> Result<Outcome, OptimizeError> {
    let mut genetics = Genetics::default();
    genetics.population = 6;
    task.budget = Budget::iterations(if method == 0 { 400 } else { 3 });
    match method {
        0 => Search::default().optimize(&task),
        1 => {
            let mut hybrid = Hybrid::default();
            hybrid.genetics = genetics;
            hybrid.optimize(&task)
        }
        2 => {
            let mut bilevel = Bilevel::default();
            bilevel.genetics = genetics;
            bilevel.inner_population = 4;
            bilevel.inner_generations = 1;
            bilevel.optimize(&task)
        }
        _ => {
            let mut integrated = Integrated::default();
            integrated.genetics = genetics;
            integrated.optimize(&task)
        }
    }
}

#[test]
fn each_plan_passes_the_checker_and_the_search_is_no_worse_than_a_rule() {
    let mixes = select(&[Mix::Core, Mix::RealShop][..]);
    for_all(
        300,
        (plants(mixes), 0..4_usize, select(Objective::ALL), prop_oneof![Just(Lots::Variable), select(Lots::ALL)]),
        |(shop, method, objective, lots)| {
            let mut task = task(&shop, 0);
            task.objective = objective;
            task.lots = lots;
            let by_rule = simulate(&shop, Registry::DEFAULT_RULE);
            let Ok(outcome) = optimize(method, task) else {
                // Only `hybrid` is tied to a rule that may deadlock, unless what is under way does so in any order.
                return assert!(method == 1 || !shop.spec().progress.is_empty() || !shop.spec().pinned.is_empty());
            };
            assert_checker_agrees(&outcome.schedule);
            assert!(outcome.score.value() >= outcome.bound.value(objective));
            let by_rule = by_rule.score(objective);
            if method == 0 && matches!(lots, Lots::Variable | Lots::Given) && by_rule.is_feasible() {
                assert!(outcome.score.is_feasible() && outcome.score.value() <= by_rule.value());
            }
        },
    );
}

#[test]
fn every_method_keeps_the_waits_and_avoids_the_deadlocks_of_a_line() {
    let route = |time: usize| {
        format!(
            r#"(machine: "a", per_unit: {time}, max_wait: 1), (machine: "b", per_unit: 4), (machine: "a", per_unit: 2), (machine: "c", per_unit: 3)"#
        )
    };
    let products: String = (1..=8).map(|number| job(&format!("J{number}"), &route(number))).collect();
    let shop = shop(&format!(
        r#"machines: [(name: "a", buffer: 0), (name: "b", buffer: 1), (name: "c")], products: [{products}]"#
    ));
    for method in 0..4 {
        assert_eq!(optimize(method, task(&shop, 0)).unwrap().schedule.verify(), Ok(()), "method {method}");
    }
}
