use lotstream_engine::{Moment, Objective};
use lotstream_scenarios::internal::OrderLine;

use crate::{makespan, read, trees};

fn pumps(lead_time: u32) -> String {
    format!(
        r#"items: [
            (name: "pump", route: [(machine: "bench", per_unit: 2)], components: [(item: "shaft", per: 2), (item: "seal")]),
            (name: "shaft", route: [(machine: "lathe", per_unit: 3, setup: 10)]),
            (name: "seal", lead_time: {lead_time}),
        ],
        stock: [(item: "shaft", quantity: 4)],
        orders: [(name: "SO-1", item: "pump", quantity: 10)]"#
    )
}

#[test]
fn only_what_stock_lacks_is_made_and_the_bench_waits_for_what_is_bought() {
    let late = read(&pumps(100));
    assert_eq!(trees(&late), ["10 pump(16 shaft, 10 seal @100)"]);
    assert_eq!(makespan(&late), (100 + 20).into());
    assert_eq!(makespan(&read(&pumps(5))), (10 + 16 * 3 + 20).into());
    let [shortage] = &late.orders().unwrap().shortages[..] else { panic!() };
    assert_eq!(
        (&*shortage.order, &*shortage.item, shortage.quantity, shortage.arrives),
        ("SO-1", "seal", 10, 100.into())
    );
}

#[test]
fn orders_of_one_item_share_its_setup() {
    let scenario = read(
        r#"items: [(name: "shaft", route: [(machine: "lathe", per_unit: 3, setup: 15)])],
        orders: [(name: "A", item: "shaft", quantity: 10), (name: "B", item: "shaft", quantity: 10)]"#,
    );
    assert_eq!(makespan(&scenario), (15 + 60).into());
}

#[test]
fn a_part_waits_for_its_release_and_fits_its_trays() {
    let part = |fields: &str| makespan(&read(&format!(r#"products: [(name: "A", parts: [(name: "p", {fields})])]"#)));
    assert_eq!(part("quantity: 30, release: 100, MADE"), 130.into());
    assert_eq!(
        part(r#"quantity: 12, max_size: 5, route: [(machine: "lathe", per_unit: 0, per_sublot: 30)]"#),
        90.into()
    );
}

#[test]
fn scrap_and_fractions_are_rounded_up_and_no_further() {
    let tree = |quantity: u32, scrap: &str, per: &str| {
        trees(&read(&format!(
            r#"items: [(name: "a", MADE, scrap: {scrap}, components: [(item: "b", per: {per})]), (name: "b", MADE)],
            orders: [(name: "O", item: "a", quantity: {quantity})]"#
        )))
    };
    assert_eq!(tree(90, "0.1", "1"), ["100 a(100 b)"]);
    assert_eq!(tree(91, "0.1", "0.25"), ["102 a(26 b)"]);
    assert_eq!(tree(100, "0", "0.07"), ["100 a(7 b)"]);
    assert_eq!(tree(3, "0", "0.666666666666667"), ["3 a(2 b)"]);
    assert_eq!(tree(1, "0.999", "0.0000001"), ["1000 a(1 b)"]);
    // Whole numbers give the answer exactly.
    for (quantity, percent) in (1..40_u32).flat_map(|quantity| [1, 7, 30, 55, 93].map(|percent| (quantity, percent))) {
        let started = (quantity * 100).div_ceil(100 - percent);
        let share = format!("0.{percent:02}");
        assert_eq!(tree(quantity, &share, &share), [format!("{started} a({} b)", (started * percent).div_ceil(100))]);
    }
}

#[test]
fn stock_goes_by_due_date_then_file_order_and_from_the_top_down() {
    let scenario = read(
        r#"start: "2027-01-04", items: [(name: "a", MADE, components: [(item: "b")]), (name: "b", MADE)],
        stock: [(item: "a", quantity: 7), (item: "b", quantity: 4)],
        orders: [
            (name: "undated", item: "a", quantity: 5),
            (name: "tie 1", item: "a", quantity: 5, due: "2027-01-04"),
            (name: "tie 2", item: "a", quantity: 5, due: 1440),
            (name: "first", item: "a", quantity: 5, due: 1439),
        ]"#,
    );
    assert_eq!(trees(&scenario), ["5 a(5 b)", "3 a", "5 a(4 b)", "5 a (stock) @0"]);
    let given = &scenario.orders().unwrap().allocations;
    let given: Vec<_> = given.iter().map(|given| (&*given.order, &*given.item, given.quantity)).collect();
    assert_eq!(given, [("first", "a", 5), ("tie 1", "a", 2), ("tie 1", "b", 3), ("tie 2", "b", 1)]);
    assert_eq!(makespan(&scenario), 22.into());
}

#[test]
fn deliveries_are_used_earliest_first_and_waited_for() {
    let scenario = read(
        r#"items: [(name: "a", MADE, components: [(item: "made"), (item: "bought")]), (name: "made", MADE), (name: "bought")],
        stock: [
            (item: "bought", quantity: 9, at: 70), (item: "bought", quantity: 2, at: 30), (item: "bought", quantity: 2),
            (item: "made", quantity: 3, at: 50),
        ],
        orders: [(name: "1", item: "a", quantity: 2), (name: "2", item: "a", quantity: 2), (name: "3", item: "a", quantity: 2)]"#,
    );
    let expected =
        ["2 a(2 made (delivery) @50)", "2 a(1 made, 1 made (delivery) @50, 2 bought @30)", "2 a(2 made, 2 bought @70)"];
    assert_eq!(trees(&scenario), expected);
    assert_eq!(makespan(&scenario), 72.into());
}

#[test]
fn an_order_may_be_served_wholly_from_stock() {
    let scenario = read(
        r#"items: [(name: "a", MADE)], stock: [(item: "a", quantity: 5, at: 40)], orders: [(name: "O", item: "a", quantity: 5)]"#,
    );
    assert_eq!(makespan(&scenario), 40.into());
}

const GEARBOX: &str = r#"items: [
    (name: "box", MADE, components: [(item: "kit", per: 2), (item: "pin"), (item: "axle")]),
    (name: "kit", components: [(item: "pin", per: 3), (item: "screw"), (item: "lid")]),
    (name: "axle", MADE, components: [(item: "pin")]),
    (name: "pin", MADE), (name: "lid", MADE), (name: "screw"), (name: "unused"),
], orders: [(name: "O", item: "box", quantity: 10)],"#;

#[test]
fn a_phantoms_components_go_to_its_parent_as_one_lot() {
    let scenario = read(GEARBOX);
    assert_eq!(trees(&scenario), ["10 box(70 box/pin, 20 lid, 10 axle(10 axle/pin))"]);
    assert_eq!(scenario.orders().unwrap().at_hand, ["screw"]);
    let kits_in_stock = read(&format!(r#"{GEARBOX} stock: [(item: "kit", quantity: 15)]"#));
    assert_eq!(trees(&kits_in_stock), ["10 box(25 box/pin, 5 lid, 10 axle(10 axle/pin))"]);
    assert_eq!(trees(&read(&GEARBOX.replace(r#"item: "box""#, r#"item: "kit""#))), ["30 pin, 10 lid"]);
}

#[test]
fn a_part_keeps_its_name_whatever_is_in_stock() {
    let axles_in_stock = read(&format!(r#"{GEARBOX} stock: [(item: "axle", quantity: 10)]"#));
    assert_eq!(trees(&axles_in_stock), ["10 box(70 box/pin, 20 lid)"]);
}

#[test]
fn lines_with_one_name_are_one_order() {
    let scenario = read(
        r#"items: [(name: "a", MADE, min_sublot: 4, components: [(item: "b")]), (name: "b", MADE)],
        orders: [
            (name: "O", item: "a", quantity: 1, due: 90, release: 5),
            (name: "P", item: "b", quantity: 7),
            (name: "O", item: "b", quantity: 2, due: 60, weight: 3),
            (name: "O", item: "a", quantity: 3, release: 20),
        ]"#,
    );
    assert_eq!(trees(&scenario), ["1 a(1 a/b), 2 b, 3 a #2 @20(3 a #2/b @20)", "7 b"]);
    let order = &scenario.shop.spec().products[0];
    assert_eq!((order.release, order.due, order.weight), (5.into(), Some(Moment::from(60)), 3.0));
    assert!(scenario.notes.concat().contains("due at the earliest"));
}

#[test]
fn changeovers_may_name_families_that_are_not_ordered_today() {
    let text = r#"Scenario(
        machines: [(name: "m", changeovers: [(from: "red", to: "blue", time: 9)])],
        items: [
            (name: "a", route: [(machine: "m", per_unit: 1, family: "red")]),
            (name: "b", route: [(machine: "m", per_unit: 1, family: "blue")]),
        ],
        orders: [(name: "A", item: "a", quantity: 1)])"#;
    let today = lotstream_scenarios::Reader::new().parse("a.ron", text).unwrap();
    assert_eq!(makespan(&today), 1.into());
    let mut book = today.orders().unwrap().book.clone();
    book.orders.push(OrderLine::new("B", "b", 2));
    assert_eq!(makespan(&today.with_orders(book).unwrap()), (1 + 9 + 2).into());
}

#[test]
fn lead_times_count_from_now() {
    let scenario = read(&pumps(100));
    let later = scenario.carry_on(&lotstream_scenarios::Replan::new().now(40)).unwrap();
    assert_eq!(trees(&later), ["10 pump(16 shaft, 10 seal @140)"]);
}

#[test]
fn orders_added_to_a_format_1_scenario_leave_its_objective() {
    let old = read(r#"products: [(name: "A", due: 5, parts: [(name: "p", quantity: 1, MADE)])]"#);
    let both = old.with_orders(read(&pumps(0)).orders().unwrap().book.clone()).unwrap();
    assert_eq!(trees(&both), ["1 p", "10 pump(16 shaft)"]);
    let again = lotstream_scenarios::Reader::new().parse("a.ron", both.to_ron()).unwrap();
    assert_eq!(again.objective(), Objective::Makespan);
}
