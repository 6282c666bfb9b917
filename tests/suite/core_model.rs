//! The core model on shops that are worked out on paper.

use lotstream::*;

use crate::support::*;

#[test]
fn the_pump_of_the_manual() {
    let shop = parse("pump.ron", PUMP).shop;
    let schedule = run(&shop, "twkr");
    assert_eq!(on(&schedule, "lathe"), "shaft 0-3-7, shaft 7-7-11");
    assert_eq!(on(&schedule, "mill"), "shaft 7-8-11, shaft 11-11-14");
    assert_eq!((schedule.jobs()[0].kitted, schedule.makespan()), (14.into(), 24.into()));
    insta::assert_snapshot!(snapshot(&schedule), @r"
    lotstream snapshot 1
    scenario One pump
    makespan 24

    pump: kitted 14, completed 24
    pump/shaft sublot 1 step 1: 2 on lathe, setup 0, run 3 to 7
    pump/shaft sublot 1 step 2: 2 on mill, setup 7, run 8 to 11
    pump/shaft sublot 2 step 1: 2 on lathe, run 7 to 11
    pump/shaft sublot 2 step 2: 2 on mill, run 11 to 14
    ");
    assert_eq!(run(&parse("pump.ron", PUMP.replace("Equal(2)", "Whole")).shop, "twkr").makespan(), 28.into());
}

#[test]
fn the_bound_follows_the_freedom_to_split() {
    // The lathe is busy until 11. Then the mill needs 1 + 6 for the whole, 3 for half, or 1.5 for one piece.
    let shop = parse("pump.ron", PUMP).shop;
    assert_eq!(LowerBound::for_splits(&shop, &Splits::whole(&shop), None).makespan(), 28.into());
    assert_eq!(LowerBound::for_splits(&shop, &Splits::given(&shop), None).makespan(), 24.into());
    assert_eq!(LowerBound::for_any_split(&shop).makespan().to_string(), "22.5");
}

#[test]
fn the_bound_sees_heads_and_tails_of_a_subset() {
    // b and c reach the press at 4 and leave 5 to do, so 4 + 3 + 3 + 5. With a, which is there at 0, it would be weaker.
    let shop = shop(
        r#"machines: [(name: "press")], products: [
        (name: "A", parts: [(name: "a", quantity: 1, route: [(machine: "press", per_unit: 1)])]),
        (name: "B", release: 4, assembly: 5, parts: [(name: "b", quantity: 1, route: [(machine: "press", setup: 1, per_unit: 2)])]),
        (name: "C", release: 4, assembly: 5, parts: [(name: "c", quantity: 1, route: [(machine: "press", per_unit: 3)])])]"#,
    );
    assert_eq!(LowerBound::for_any_split(&shop).makespan(), 15.into());
}

#[test]
fn on_one_machine_the_bounds_of_the_sum_objectives_are_those_of_shortest_first() {
    // The jobs end at 1, 3 and 6 at best, and all are due at 2.
    let product = |time: i32| {
        format!(
            r#"(name: "{time}", due: 2, parts: [(name: "a", quantity: 1, route: [(machine: "m", per_unit: {time})])]),"#
        )
    };
    let bound = LowerBound::for_any_split(&shop(&format!(
        r#"machines: [(name: "m")], products: [{}]"#,
        [3, 1, 2].map(product).concat()
    )));
    assert_eq!(
        Objective::ALL.iter().map(|&objective| bound.value(objective)).collect::<Vec<_>>(),
        [6.0, 5.0, 2.0, 3.333333, 4.0, 3.333333]
    );
}

#[test]
fn a_setup_is_kept_over_idle_time_and_lost_to_another_step() {
    let with = |intruder: &str| {
        let fields = format!(
            r#"machines: [(name: "saw"), (name: "mill")], products: [
            (name: "A", parts: [(name: "a", quantity: 2, split: Size(1), route: [(machine: "saw", per_unit: 10), (machine: "mill", setup: 2, per_unit: 1)])]),
            {intruder}]"#
        );
        on(&run(&shop(&fields), "fifo"), "mill")
    };
    assert_eq!(with(""), "a 10-12-13, a 20-20-21");
    let intruder = r#"(name: "B", release: 15, parts: [(name: "a", quantity: 1, route: [(machine: "mill", setup: 1, per_unit: 1)])])"#;
    assert_eq!(with(intruder), "a 10-12-13, a 15-16-17, a 20-22-23");
}

#[test]
fn a_second_visit_to_a_machine_sets_up_again() {
    let shop = shop(
        r#"machines: [(name: "m")], products: [(name: "A", parts: [
        (name: "a", quantity: 1, route: [(machine: "m", setup: 1, per_unit: 2), (machine: "m", setup: 3, per_unit: 4)])])]"#,
    );
    assert_eq!(on(&run(&shop, "twkr"), "m"), "a 0-1-3, a 3-6-10");
}

#[test]
fn all_events_of_an_instant_come_before_any_choice() {
    // At 5 the mill is free and `short` arrives. It must be in the queue when the mill chooses.
    let shop = shop(
        r#"machines: [(name: "mill"), (name: "saw")], products: [(name: "A", parts: [
        (name: "first", quantity: 1, route: [(machine: "mill", per_unit: 5)]),
        (name: "long", quantity: 1, route: [(machine: "mill", per_unit: 9)]),
        (name: "short", quantity: 1, route: [(machine: "saw", per_unit: 5), (machine: "mill", per_unit: 1)])])]"#,
    );
    assert_eq!(on(&run(&shop, "spt"), "mill"), "first 0-0-5, short 5-5-6, long 6-6-15");
}

#[test]
fn the_next_machine_sees_the_choice_of_the_one_before() {
    // A has 11 left and B has 5. Once the saw has started A's 10, A has only 1 left, and the mill prefers it.
    let in_order = |machines: &str| {
        let fields = format!(
            r#"machines: [{machines}], products: [
            (name: "A", parts: [(name: "big", quantity: 1, route: [(machine: "saw", per_unit: 10)]), (name: "a", quantity: 1, route: [(machine: "mill", per_unit: 1)])]),
            (name: "B", parts: [(name: "b", quantity: 1, route: [(machine: "mill", per_unit: 5)])])]"#
        );
        on(&run(&shop(&fields), "twkr"), "mill")
    };
    assert_eq!(in_order(r#"(name: "saw"), (name: "mill")"#), "a 0-0-1, b 1-1-6");
    assert_eq!(in_order(r#"(name: "mill"), (name: "saw")"#), "b 0-0-5, a 5-5-6");
}

#[test]
fn tenths_add_up_exactly() {
    let shop = shop(
        r#"machines: [(name: "m")], products: [(name: "A", parts: [(name: "a", quantity: 1000, split: Size(1), route: [(machine: "m", per_unit: 0.1)])])]"#,
    );
    assert_eq!(run(&shop, "twkr").makespan().to_string(), "100");
}

#[test]
fn metrics_and_objectives() {
    // The order is a 0–2, b 2–5, c 5–9. A is kitted at 5 and done at 6; B is done at 9.
    let shop = shop(
        r#"machines: [(name: "m")], products: [
        (name: "A", assembly: 1, due: 4, weight: 1.5, parts: [
            (name: "a", quantity: 1, route: [(machine: "m", setup: 1, per_unit: 1)]), (name: "b", quantity: 1, route: [(machine: "m", per_unit: 3)])]),
        (name: "B", release: 1, due: 9, parts: [(name: "c", quantity: 2, route: [(machine: "m", setup: 2, per_unit: 1)])])]"#,
    );
    let schedule = run(&shop, "fifo");
    assert_eq!(
        Metric::ALL.iter().map(|&metric| schedule.metric(metric)).collect::<Vec<_>>(),
        [9.0, 7.0, 3.0, 1.0, 3.0, 0.75]
    );
    assert_eq!(
        Objective::ALL.iter().map(|&objective| schedule.score(objective).value()).collect::<Vec<_>>(),
        [9.0, 3.0, 1.0, 7.0, 2.0, 6.8]
    );
    assert_eq!((schedule.jobs()[0].waited_for, schedule.jobs()[0].lateness()), (1, Some(2.into())));
    let load = schedule.loads()[0];
    assert_eq!([load.open, load.run, load.setup, load.idle], [9, 6, 3, 0].map(Time::from));
}

#[test]
fn replay_refuses_an_order_that_does_not_fit() {
    let mut simulator = Simulator::new(&parse("pump.ron", PUMP).shop);
    let mut replay = |order: &[Turn]| simulator.replay(order).map(|run| run.makespan());
    assert!(matches!(replay(&[0, 0, 1].map(Turn::new)), Err(ReplayError::Length { turns: 3, operations: 4, .. })));
    assert_eq!(replay(&[0, 0, 0, 1].map(Turn::new)), Err(ReplayError::ExtraTurn(0)));
    assert_eq!(replay(&[0, 0, 1, 7].map(Turn::new)), Err(ReplayError::ExtraTurn(7)));
    assert_eq!(replay(&[Turn::on(0, 1, 0); 4]), Err(ReplayError::NoSuchMachine(0)));
    // The second sublot overtakes on the mill: it sets up 11–12 and runs to 15, and the first to 18.
    assert_eq!(replay(&[0, 1, 1, 0].map(Turn::new)), Ok(28.into()));
}
