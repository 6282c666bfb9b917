//! Planning for due dates: lists of objectives, margins, late starts, and order books.

use lotstream::generate::Plant;
use lotstream::*;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;

/// One machine, and a product for each run time, due time and weight.
fn one_machine(jobs: &[(u32, u32, u32)]) -> String {
    let product = |((run, due, weight), name): (&(u32, u32, u32), char)| {
        let part = format!(r#"(name: "{name}", quantity: 1, route: [(machine: "m", per_unit: {run})])"#);
        format!(r#"(name: "{name}", due: {due}, weight: {weight}, parts: [{part}])"#)
    };
    let products: Vec<String> = jobs.iter().zip('A'..).map(product).collect();
    format!(r#"machines: [(name: "m")], products: [{}]"#, products.join(", "))
}

fn task(shop: &Shop, objectives: &[Objective], iterations: u64) -> Task {
    let mut task = Task::new(shop);
    task.objective = objectives[0];
    task.then = objectives[1..].to_vec();
    task.budget = Budget::iterations(iterations);
    task.threads = Some(1);
    task
}

fn search(task: &Task) -> Outcome {
    let outcome = Search::default().optimize(task).unwrap();
    assert_eq!(outcome.schedule.verify(), Ok(()));
    outcome
}

fn completions(schedule: &Schedule) -> Vec<f64> {
    schedule.jobs().iter().map(|job| job.completed.as_f64()).collect()
}

fn plant(orders: u32, change: impl Fn(&mut Plant)) -> Shop {
    let mut plant = Plant::default();
    plant.orders = orders;
    change(&mut plant);
    plant.generate(5).unwrap()
}

#[test]
fn one_machine_gets_the_orders_of_jackson_and_smith() {
    let shop = shop(&one_machine(&[(4, 30, 1), (6, 12, 6), (2, 20, 1)]));
    let by_due_date = search(&task(&shop, &[Objective::MaxLateness], 2000));
    assert_eq!((by_due_date.score.value(), by_due_date.is_optimal()), (-6.0, true));
    let by_ratio = search(&task(&shop, &[Objective::WeightedFlowTime], 2000));
    assert_eq!(completions(&by_ratio.schedule), [12.0, 6.0, 8.0]);
    assert_eq!(by_ratio.score.value(), (12.0 + 36.0 + 8.0) / 8.0);
}

#[test]
fn a_later_objective_settles_only_the_ties_of_an_earlier_one() {
    // Shortest first is D, C, B, A, but A is on time only if at most D goes before it.
    let shop = shop(&one_machine(&[(9, 10, 1), (5, 50, 1), (3, 60, 1), (1, 70, 1)]));
    let plan = |objectives: &[Objective]| completions(&search(&task(&shop, objectives, 4000)).schedule);
    assert_eq!(plan(&[Objective::Tardiness, Objective::FlowTime]), [10.0, 18.0, 13.0, 1.0]);
    assert_eq!(plan(&[Objective::FlowTime, Objective::Tardiness]), [18.0, 9.0, 4.0, 1.0]);
}

#[test]
fn a_margin_is_kept_where_it_can_be_and_never_costs_a_due_date() {
    let with_margin = |jobs: &[(u32, u32, u32)], objectives: &[Objective]| {
        let mut task = task(&shop(&one_machine(jobs)), objectives, 4000);
        task.margin = 3.into();
        completions(&search(&task).schedule)
    };
    assert_eq!(with_margin(&[(9, 12, 1), (1, 70, 1)], &[Objective::Tardiness, Objective::FlowTime]), [9.0, 10.0]);
    // With both due times 3 earlier, the heavy B would go first and make A late.
    assert_eq!(with_margin(&[(5, 5, 1), (5, 10, 100)], &[Objective::Tardiness]), [5.0, 10.0]);
}

#[test]
fn an_order_book_gains_by_a_second_objective_at_no_cost_to_the_first() {
    let shop = plant(60, |plant| plant.tightness = 2.0);
    let alone = search(&task(&shop, &[Objective::Tardiness], 3000)).schedule;
    let both = search(&task(&shop, &[Objective::Tardiness, Objective::FlowTime], 8000)).schedule;
    assert!(both.score(Objective::Tardiness).value() <= alone.score(Objective::Tardiness).value());
    assert!(both.score(Objective::FlowTime).value() < alone.score(Objective::FlowTime).value());
}

#[test]
fn a_late_start_works_back_from_the_due_date_less_the_margin() {
    // Assembly takes 10, so the kit is needed at 85. The mill needs 1 + 3 + 3, and the lathe 3 + 4 + 4 with
    // its first sublot done when the mill sets up.
    let shop = parse("pump.ron", PUMP.replace("assembly: 10", "assembly: 10, due: 100")).shop;
    let mut simulator = Simulator::new(&shop);
    let late = simulator.replay_late(&run(&shop, "twkr").order(), 5.into()).unwrap().schedule();
    assert_eq!(late.verify(), Ok(()));
    assert_eq!(on(&late, "mill"), "shaft 78-79-82, shaft 82-82-85");
    assert_eq!(on(&late, "lathe"), "shaft 71-74-78, shaft 78-78-82");
    assert_eq!(completions(&late), [95.0]);
}

fn assert_starts_late_in_time(early: &Schedule, margin: Time) -> Schedule {
    let mut simulator = Simulator::new(early.shop());
    simulator.set_splits(early.splits()).unwrap();
    let late = simulator.replay_late(&early.order(), margin).unwrap().schedule();
    assert_eq!(late.verify(), Ok(()));
    for (before, after) in early.jobs().iter().zip(late.jobs()) {
        let deadline = before.due.map_or(before.completed, |due| before.completed.max(due - margin));
        assert!(after.completed <= deadline, "{after:?} is later than {deadline}");
    }
    late
}

#[test]
fn a_late_start_is_valid_and_makes_no_order_later_than_allowed() {
    let any_shop = prop_oneof![shops_of_any_mix(), plants(Just(Mix::RealShop))];
    for_all(400, (any_shop, select(&[0, 2, 30][..])), |(shop, margin)| {
        let early = Simulator::new(&shop).simulate(&*Registry::new().rule("edd").unwrap()).schedule();
        if early.score(Objective::Makespan).is_feasible() {
            assert_starts_late_in_time(&early, margin.into());
        }
    });
}

#[test]
fn a_late_start_uses_the_slack_of_a_plant_with_operators_and_ovens() {
    let shop = plant(40, |plant| {
        plant.tightness = 6.0;
        plant.operators = true;
        plant.ovens = true;
        plant.under_way = true;
        plant.mixed_calendars = true;
    });
    let margin = Time::from(240);
    let late = assert_starts_late_in_time(&run(&shop, "edd"), margin);
    // Nothing follows the order that ends last, so only a weekend can keep it from its deadline.
    let last = late.jobs().iter().max_by_key(|job| job.completed).unwrap();
    assert!(last.due.unwrap() - margin - last.completed < Time::from(3 * 24 * 60), "{last:?}");
}

#[test]
fn the_search_beats_every_rule_on_every_kind_of_plant_whatever_the_threads() {
    let kinds: [fn(&mut Plant); 5] = [
        |_| {},
        |plant| plant.mixed_calendars = true,
        |plant| plant.under_way = true,
        |plant| plant.operators = true,
        |plant| plant.ovens = true,
    ];
    let objectives =
        [Objective::Tardiness, Objective::FlowTime, Objective::Late, Objective::Tardiness, Objective::FlowTime];
    for (kind, objective) in kinds.into_iter().zip(objectives) {
        let shop = plant(64, |plant| {
            plant.tightness = 0.5;
            kind(plant);
        });
        let registry = Registry::new();
        let best_rule = registry.rules().map(|(name, _)| run(&shop, name).score(objective)).min().unwrap();
        let mut task = task(&shop, &[objective], 1000);
        task.lots = if shop.spec().resources.is_empty() { Lots::Variable } else { Lots::None };
        let alone = search(&task);
        assert!(alone.score.value() < best_rule.value(), "{objective}: {:?} against {best_rule:?}", alone.score);
        if objective == Objective::Late {
            task.threads = Some(3);
            assert_eq!(search(&task).schedule.operations(), alone.schedule.operations());
        }
    }
}

#[test]
fn the_flags_reach_the_plan_and_bad_ones_are_refused() {
    let desk = Desk::new();
    desk.put("jobs.ron", format!("Scenario({})", one_machine(&[(60, 600, 1), (30, 900, 1)])));
    let plan = desk.json("optimize jobs.ron --objective tardiness,flow-time --margin 2h --start late --iterations 500");
    // B goes first for the flow time, and then both wait until A must be done.
    assert_eq!((&plan["products"][0]["completed"], &plan["products"][1]["completed"]), (&480.into(), &420.into()));
    desk.refuses("optimize jobs.ron --margin 4weeks", &["--margin", "8h"]);
    desk.refuses("optimize jobs.ron --objective tardiness,flowtime", &["flow-time"]);
    desk.refuses("optimize jobs.ron --objective tardiness,late --method hybrid", &["objective", "search"]);
    desk.refuses("optimize jobs.ron --margin 1 --method bilevel", &["margin", "search"]);
    desk.refuses("generate plant --orders 0", &["orders"]);
    desk.refuses("generate plant --orders 1000000", &["5 million"]);
}
