//! `--progress`: work lists and plain tables.

use super::*;

const REPLAN: &str = "run shop.ron --rule fifo --previous old.json --progress filled.xlsx --now 35";

/// The entries for A's two steps and then for B's.
fn enter(desk: &Desk, entries: [&str; 4]) {
    fill_in(desk, "old.xlsx", "filled.xlsx", |product, _, _, step| {
        let entry = entries[2 * usize::from(product == "B") + step as usize - 1];
        (!entry.is_empty()).then(|| entry.to_owned())
    });
}

#[test]
fn entries_and_blanks_mean_what_the_manual_says() {
    let desk = planned(TWO_ORDERS);
    for (entries, saw, mill, note) in [
        // No entry at all.
        (["", "", "", ""], "", "a 10 35-40, b 10 40-60", "no `done` cell is filled in"),
        // The saw has not done B, and the mill is silent.
        (["x", "", "", ""], "b 10 35-55", "a 10 35-40, b 10 55-75", "leaves out 1 blank row"),
        // The saw has done nothing, so the mill cannot have gone as planned.
        (["0", "", "", ""], "a 10 35-45, b 10 45-65", "a 10 45-75, b 10 75-95", "no entry for `mill`"),
        // The mill has six pieces of A still on it.
        (["yes", "4", "✓", ""], "", "a 6 35-53, b 10 53-73", "mill!M2 has only some"),
        (["10", "40%", "10 pcs", ""], "", "a 6 35-53, b 10 53-73", "mill!M2 has only some"),
        (["", "x", "X", "running"], "", "b 10 35-55", "saw!M2 is blank, but a later step"),
        (["12", "x", "x", "no"], "", "b 10 35-55", "saw!M2 brings its step to more pieces"),
    ] {
        enter(&desk, entries);
        let (result, notes) = checked(&desk, REPLAN);
        assert_eq!([work(&result, "saw"), work(&result, "mill")], [saw, mill], "{entries:?}");
        assert_mentions(&notes, &[note]);
    }
}

#[test]
fn entries_add_to_what_was_done_before_their_plan() {
    let desk = planned(TWO_ORDERS);
    enter(&desk, ["x", "4", "x", ""]);
    desk.ok(&format!("{REPLAN} -o second.json -o second.xlsx"));
    fill_in(&desk, "second.xlsx", "filled.xlsx", |product, _, _, _| (product == "A").then(|| "5".to_owned()));
    let (result, _) = checked(&desk, "run shop.ron --previous second.json --progress filled.xlsx --now 60");
    assert_eq!(work(&result, "mill"), "a 1 60-63, b 10 63-83");
    desk.refuses("run shop.ron --previous old.json --progress filled.xlsx --now 60", &["lists of another plan"]);
}

#[test]
fn what_cannot_be_read_in_one_way_is_refused_with_its_cells() {
    let desk = planned(TWO_ORDERS);
    for (entries, pieces) in [
        (["3", "8", "", ""], &["filled.xlsx:saw!M2", "filled.xlsx:mill!M2", "3 pieces done at step 1"][..]),
        (["x", "running", "x", "running"], &["mill!M2", "mill!M3", "both reported on unit 1"]),
        (["half", "", "2.5", ""], &["saw!M2: `half` is not a number of pieces", "saw!M3"]),
        (["-1", "", "", ""], &["saw!M2"]),
    ] {
        enter(&desk, entries);
        desk.refuses(REPLAN, pieces);
    }
    desk.refuses("run shop.ron --progress old.xlsx --now 35", &["old.xlsx: ", "add --previous"]);
}

#[test]
fn the_rows_of_an_order_that_is_closed_are_passed_over() {
    let desk = planned(TWO_ORDERS);
    enter(&desk, ["x", "x", "x", ""]);
    desk.put("shop.ron", TWO_ORDERS.replace(r#"name: "A""#, r#"name: "C""#));
    let (result, notes) = checked(&desk, REPLAN);
    assert_eq!(work(&result, "mill"), "b 10 35-55, a 10 55-85");
    assert_mentions(&notes, &["saw!M2 is passed over"]);
}

#[test]
fn a_plain_table_has_totals_and_the_routings_own_numbers() {
    let desk = Desk::new();
    desk.put("shop.csv", "product,part,quantity,step,machine,per_unit\nA,a,10,10,saw,1\nA,a,10,20,mill,3\n");
    desk.put("floor.csv", "Order;Part;Op No;Done;Running\nA;a;10;10;\nA;a;20;4;6\n");
    let (result, _) = checked(&desk, "run shop.csv --progress floor.csv --now 20");
    assert_eq!(work(&result, "mill"), "a 6 20-38");
    desk.put("floor.csv", "product,part,step,done\nA,a,10,3\nA,a,20,8\n");
    desk.refuses("run shop.csv --progress floor.csv", &["floor.csv:D2", "floor.csv:A3", "at step 10"]);
}

#[test]
fn the_lists_of_the_next_days_plan_are_refused() {
    let order = |name: &str| {
        let route = r#"[(machine: "saw", per_unit: 1), (machine: "mill", per_unit: 1)]"#;
        format!(r#"(name: "{name}", parts: [(name: "p", quantity: 10, route: {route})])"#)
    };
    let products = ["A", "B", "C", "D", "E"].map(order).join(", ");
    let desk = planned(&format!(r#"Scenario(machines: [(name: "saw"), (name: "mill")], products: [{products}])"#));
    // By 20 the saw has done A and B, and the mill A. All other rows stay as they were.
    desk.ok("run shop.ron --rule fifo --previous old.json --now 20 -o second.json -o second.xlsx");
    fill_in(&desk, "second.xlsx", "filled.xlsx", |product, _, _, _| (product == "B").then(|| "x".to_owned()));
    desk.ok("run shop.ron --previous second.json --progress filled.xlsx --now 30");
    let ran = desk.run("run shop.ron --previous old.json --progress filled.xlsx --now 30");
    assert_eq!(ran.code, 2);
    assert_mentions(&ran.err, &["lists of a later plan", "begin at 20", "lack 3 operations"]);
}
