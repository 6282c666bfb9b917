//! Going on from an earlier plan.

use std::collections::BTreeMap;
use std::sync::Arc;

use lotstream::spec::ShopSpec;
use proptest::prelude::*;
use proptest::sample::select;

use super::optimizers::optimize;
use super::properties::{assert_checker_agrees, rule_names};
use super::*;

fn carry_on(old: &Schedule, now: Time, freeze: Time, change: impl FnOnce(&mut ShopSpec)) -> Replanned {
    let mut spec = old.shop().spec().clone();
    spec.now = now.into();
    spec.progress.clear();
    change(&mut spec);
    SavedPlan::from(old).carry_on(spec, freeze).unwrap_or_else(|error| panic!("{error}"))
}

fn going_on(old: &Schedule, shop: &Shop, objective: Objective) -> Task {
    let mut task = task(shop, 2000);
    task.objective = objective;
    task.previous = Some(Arc::new(old.into()));
    task
}

/// The pieces at each step of each part, in the operations that are `counted`.
fn pieces(schedule: &Schedule, counted: impl Fn(&Operation) -> bool) -> BTreeMap<(usize, String, usize), u32> {
    let mut pieces = BTreeMap::new();
    for operation in schedule.operations().iter().filter(|operation| counted(operation)) {
        let id = operation.id();
        *pieces.entry((id.job, schedule.shop().parts()[id.part].name().to_owned(), id.step)).or_default() +=
            operation.quantity();
    }
    pieces
}

/// At some share of its length, or at the beginning or the end of one of its operations.
fn moment(schedule: &Schedule, draw: usize) -> Time {
    let now = schedule.shop().now();
    let operation = schedule.operations().get(draw / 3 % schedule.operations().len().max(1));
    let time = match (draw % 3, operation) {
        (0, Some(operation)) => operation.setup_start(),
        (1, Some(operation)) => operation.end(),
        _ => now + Time::from_f64((schedule.makespan() - now).as_f64() * draw as f64 / 300.0),
    };
    time.max(now)
}

fn assert_makes_the_rest(old: &Schedule, new: &Schedule) {
    let now = new.shop().now();
    assert_eq!(pieces(new, |_| true), pieces(old, |operation| operation.end() > now || operation.setup_start() >= now));
}

#[test]
fn a_schedule_that_is_cut_anywhere_goes_on_with_no_piece_lost_and_no_worse() {
    let cuts = proptest::collection::vec((0..300_usize, prop_oneof![Just(0), 1..40]), 1..=2);
    let mixes = select(&[Mix::Core, Mix::RealShop][..]);
    for_all(
        250,
        (mixes.prop_ind_flat_map(shops), rule_names(), cuts, select(Objective::ALL), 0..8_usize),
        |(shop, rule, cuts, objective, method)| {
            let mut old = run(&shop, &rule);
            for (draw, freeze) in cuts {
                let replanned = carry_on(&old, moment(&old, draw), freeze.into(), |_| {});
                assert_eq!(replanned.released, [""; 0]);
                assert_makes_the_rest(&old, &run(&replanned.shop, &rule));
                let new =
                    optimize(method.saturating_sub(4), going_on(&old, &replanned.shop, objective)).unwrap().schedule;
                assert_eq!(new.verify(), Ok(()));
                assert_makes_the_rest(&old, &new);
                assert!(new.score(objective).value() <= old.score(objective).value(), "at {}", new.shop().now());
                old = new;
            }
        },
    );
}

#[test]
fn so_does_that_of_a_plant_with_every_feature() {
    let mixes = select(&[Mix::Core, Mix::RealShop][..]);
    for_all(
        400,
        (plants(mixes), rule_names(), 0..300_usize, prop_oneof![Just(0), 1..40]),
        |(shop, rule, draw, freeze)| {
            let old = simulate(&shop, &rule);
            if !old.score(Objective::Makespan).is_feasible() {
                return;
            }
            let replanned = carry_on(&old, moment(&old, draw), freeze.into(), |_| {});
            let new = optimize(0, going_on(&old, &replanned.shop, Objective::Makespan)).unwrap().schedule;
            assert_checker_agrees(&new);
            assert_makes_the_rest(&old, &new);
        },
    );
}

fn three_jobs() -> Schedule {
    let route = r#"(machine: "a", setup: 2, per_unit: 8), (machine: "b", per_unit: 10, alternatives: [(machine: "c", per_unit: 50)])"#;
    let products = job("A", route) + &job("B", route) + &job("C", route);
    let old =
        run(&shop(&format!(r#"machines: [(name: "a"), (name: "b"), (name: "c")], products: [{products}]"#)), "fifo");
    assert_eq!(on(&old, "a"), "A 0-2-10, B 10-12-20, C 20-22-30");
    old
}

fn add_rush_order(spec: &mut ShopSpec) {
    let mut rush = spec.products[0].clone();
    rush.name = "rush".to_owned();
    rush.parts[0].name = "R".to_owned();
    rush.due = Some(0.into());
    spec.products.push(rush);
}

#[test]
fn a_rush_order_goes_first_after_what_is_running_or_frozen() {
    let old = three_jobs();
    let replan = |freeze: i32| {
        let shop = carry_on(&old, 1.into(), freeze.into(), add_rush_order).shop;
        on(&Search::default().optimize(&going_on(&old, &shop, Objective::Tardiness)).unwrap().schedule, "a")
    };
    // The rest of A's setup counts as running. B and C keep their order, as nothing is gained by another.
    assert_eq!(replan(0), "A 1-1-10, R 10-12-20, B 20-22-30, C 30-32-40");
    assert_eq!(replan(10), "A 1-1-10, B 10-12-20, R 20-22-30, C 30-32-40");
}

#[test]
fn among_equally_good_plans_the_previous_one_stays() {
    let shop = three_jobs().shop().clone();
    let backwards: Vec<Turn> = [2, 2, 1, 1, 0, 0].map(Turn::new).to_vec();
    let old = Simulator::new(&shop).replay(&backwards).unwrap().schedule();
    for method in 0..4 {
        let new = optimize(method, going_on(&old, &shop, Objective::Makespan)).unwrap().schedule;
        assert_eq!(on(&new, "a"), "C 0-2-10, B 10-12-20, A 20-22-30", "method {method}");
    }
}

#[test]
fn what_has_become_impossible_is_released_and_named() {
    let old = three_jobs();
    let released = |change: fn(&mut ShopSpec)| carry_on(&old, 5.into(), 16.into(), change).released.join("\n");
    assert_mentions(
        &released(|spec| spec.machines[1].down.push((8.into(), 500.into()))),
        &["A/A sublot 1 step 2 on b: its machine is down", "B/B sublot 1 step 2"],
    );
    assert_mentions(&released(|spec| drop(spec.products.remove(1))), &["B/B sublot 1 step 1 on a: its order is gone"]);
    assert_mentions(
        &released(|spec| spec.products[1].parts[0].quantity = 2),
        &["step 1 on a: its quantity has changed", "step 2 on b: an earlier step"],
    );
    assert_mentions(
        &released(|spec| spec.products[2].parts[0].release = Some(90.into())),
        &["C/C sublot 1 step 1 on a: its material"],
    );
    assert_mentions(
        &released(|spec| drop(spec.products[0].parts[0].route[1].choices.remove(0))),
        &["its machine can no longer do it"],
    );
}

#[test]
fn reports_come_before_the_plan() {
    // By the plan B is on `a` at 15, but the floor says that A still is.
    let old = three_jobs();
    let replanned = carry_on(&old, 15.into(), Time::ZERO, |spec| {
        spec.progress.push(spec::ProgressSpec::new("A", "A", 1));
        spec.progress[0].running = 1;
        spec.progress[0].left = Some(3.into());
    });
    assert_mentions(&replanned.notes.join("\n"), &["taken as not begun: B/B sublot 1 step 1 on a"]);
    assert_eq!(on(&run(&replanned.shop, "fifo"), "a"), "A 15-15-18, B 18-20-28, C 28-30-38");
}

#[test]
fn a_plan_of_another_shop_or_of_a_later_time_is_refused() {
    let old = three_jobs();
    let refused = |plan: &Schedule, spec: &ShopSpec| {
        SavedPlan::from(plan).carry_on(spec.clone(), Time::ZERO).unwrap_err().to_string()
    };
    assert_mentions(&refused(&old, parse("pump.ron", PUMP).shop.spec()), &["another shop", "no machine in common"]);
    let later = run(&carry_on(&old, 15.into(), Time::ZERO, |_| {}).shop, "fifo");
    assert_mentions(&refused(&later, old.shop().spec()), &["`now` is 0, before that of the previous plan, 15"]);
}

#[test]
fn a_plan_follows_a_new_start_and_unit() {
    let in_unit = |start: &str, unit: &str, time: u32| {
        let products = job("A", &format!(r#"(machine: "a", per_unit: {time}), (machine: "a", per_unit: {time})"#));
        shop(&format!(r#"start: "{start}", time_unit: {unit}, machines: [(name: "a")], products: [{products}]"#))
    };
    let old = run(&in_unit("2027-01-04 06:00", "Hours", 2), "fifo");
    let shop = SavedPlan::from(&old)
        .carry_on(in_unit("2027-01-04 09:00", "Minutes", 120).spec().clone(), Time::ZERO)
        .unwrap()
        .shop;
    assert_eq!(on(&run(&shop, "fifo"), "a"), "A 0-0-60");
}

#[test]
fn a_component_that_was_behind_its_subassembly_keeps_its_last_step() {
    let shop = shop(
        r#"machines: [(name: "m")], products: [(name: "P", parts: [
            (name: "frame", quantity: 2, route: [(machine: "m", per_unit: 1)], parts: [
                (name: "bar", quantity: 1, route: [(machine: "m", per_unit: 2), (machine: "m", per_unit: 3)])])])],
        progress: [(product: "P", part: "frame", step: 1, done: 1), (product: "P", part: "bar", step: 1, done: 0)]"#,
    );
    // At 2 the bar has its first step behind it. The second takes until 5, and the other frame until 6.
    let replanned = carry_on(&simulate(&shop, "fifo"), 2.into(), Time::ZERO, |_| {});
    assert_eq!(simulate(&replanned.shop, "fifo").makespan(), 6.into());
}
