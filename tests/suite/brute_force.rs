//! On tiny shops, the bound, the replay and the search against a brute force over all splits, orders,
//! machines and units. It reads only the shop's description, and has its own timing and calendars.

mod hours;
mod solver;
mod tiny_shop;

use lotstream::*;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;
use solver::{OBJECTIVES, Optimum, solve};
use tiny_shop::{long_routes, tiny_shops};

/// A score is rounded to six decimals, and a mean flow time may have more.
const ROUNDING: f64 = 1e-6;

fn task(shop: &Shop, lots: Lots, objective: Objective) -> Task {
    let mut task = Task::new(shop);
    task.lots = lots;
    task.objective = objective;
    task.budget = Budget::iterations(40_000);
    task.threads = Some(1);
    task
}

/// If the two timings agree, the engine gives the brute force's plan the brute force's value.
fn assert_replays(shop: &Shop, optimum: &Optimum) {
    let mut simulator = Simulator::new(shop);
    simulator.set_splits(&optimum.splits.iter().collect()).unwrap();
    let schedule = simulator.replay(&optimum.order).unwrap().schedule();
    assert_eq!(schedule.verify(), Ok(()));
    let replayed = schedule.score(optimum.objective).value();
    assert!((replayed - optimum.value).abs() < ROUNDING, "the replay gives {replayed} for {optimum:?}");
}

fn assert_search_finds(shop: &Shop, lots: Lots, objective: Objective) {
    let optimum = solve(shop.spec(), lots, objective);
    let mut task = task(shop, lots, objective);
    let mut outcome = Search::default().optimize(&task).unwrap();
    // Calendars that are seldom open make plateaus on which a short search can stay. Few shops need more moves.
    if outcome.score.value() > optimum.value + ROUNDING {
        task.budget = Budget::iterations(800_000);
        outcome = Search::default().optimize(&task).unwrap();
    }
    assert_eq!(outcome.schedule.verify(), Ok(()));
    let found = outcome.score.value();
    assert!((found - optimum.value).abs() < ROUNDING, "the search gives {found} for {optimum:?}");
    assert!(outcome.bound.value(objective) < optimum.value + ROUNDING, "{:?} is above {optimum:?}", outcome.bound);
}

#[test]
fn the_brute_force_solves_the_pump_as_on_paper() {
    // The lathe is busy until 11. Then the mill needs 1 + 6 for the whole, 3 for half, or 1.5 for one piece.
    // The brute force counts whole hours, so every time is doubled.
    let shop = shop(
        r#"machines: [(name: "lathe"), (name: "mill")], products: [(name: "pump", assembly: 20, parts: [
        (name: "shaft", quantity: 4, split: Sizes([2, 2]), max_sublots: 4, route: [
            (machine: "lathe", setup: 6, per_unit: 4), (machine: "mill", setup: 2, per_unit: 3)])])]"#,
    );
    let optima = [Lots::None, Lots::Given, Lots::Variable].map(|lots| solve(shop.spec(), lots, Objective::Makespan));
    assert_eq!(optima.map(|optimum| optimum.value / 2.0), [28.0, 24.0, 22.5]);
}

#[test]
fn the_brute_force_knows_every_objective_and_meets_every_feature() {
    assert_eq!(Objective::ALL, OBJECTIVES);
    let strategy = tiny_shops();
    let shops: Vec<Drawn> = (0..200).map(|seed| draw(&strategy, seed)).collect();
    let texts: Vec<String> = shops.iter().map(|shop| format!("{shop:?}")).collect();
    let fields = "PerSublot calendar: down: family: changeovers: count: alternatives: transfer: per_sublot: release:";
    for field in fields.split(' ') {
        assert!(texts.iter().filter(|text| text.contains(field)).count() >= 10, "few shops have {field}");
    }
    let has_kit = |shop: &&Drawn| shop.spec().products.iter().any(|product| product.parts.len() > 1);
    assert!(shops.iter().filter(has_kit).count() >= 40);
}

#[test]
fn no_bound_is_above_the_optimum_and_each_optimum_replays() {
    for_all(200, tiny_shops(), |shop| {
        for &lots in Lots::ALL {
            for objective in OBJECTIVES {
                let optimum = solve(shop.spec(), lots, objective);
                let bound = task(&shop, lots, objective).lower_bound().value(objective);
                assert!(bound < optimum.value + ROUNDING, "with {lots} lots the bound is {bound} for {optimum:?}");
                assert_replays(&shop, &optimum);
            }
        }
    });
}

#[test]
fn the_search_finds_the_optimum_of_any_tiny_shop() {
    let lots = prop_oneof![Just(Lots::Variable), select(Lots::ALL)];
    for_all(200, (tiny_shops(), lots, select(&OBJECTIVES[..])), |(shop, lots, objective)| {
        assert_search_finds(&shop, lots, objective);
    });
}

#[test]
fn the_search_finds_the_best_sizes_for_longer_routes() {
    let objectives = prop_oneof![Just(Objective::Makespan), select(&OBJECTIVES[..])];
    for_all(40, (long_routes(), objectives), |(shop, objective)| assert_search_finds(&shop, Lots::Variable, objective));
}
