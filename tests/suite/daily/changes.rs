//! What a result and `diff` say has changed.

use calamine::Reader;

use super::*;

fn orders(changes: &Value) -> Vec<String> {
    let show = |row: &Value| {
        let became = row["became"].as_str().map_or(String::new(), |became| format!(" {became}"));
        format!("{} {} {} {}{became}", text(row, "name"), text(row, "change"), row["before"], row["after"])
    };
    rows(changes, "orders").iter().map(show).collect()
}

#[test]
fn diff_names_the_orders_and_the_fewest_operations_that_moved() {
    let desk = planned(TWO_ORDERS);
    // B first: the saw has it until 20 and the mill until 40, which then has A until 70.
    desk.ok("run shop.ron --rule=-run_time -o new.json");
    let changes = &desk.json("diff shop.ron old.json new.json")["changes"];
    assert_eq!(orders(changes), ["A later 40 70 late", "B earlier 60 40"]);
    let moved: Vec<&Value> = rows(changes, "operations").iter().map(|row| &row["changed"]).collect();
    assert_eq!(moved, [&json!(["order"]); 2]);
    let shown = desk.ok("diff shop.ron old.json new.json -o diff.html -o diff.xlsx");
    assert_mentions(&shown, &["1 earlier and 1 later", "Became late: A.", "Of 4 operations in both plans, 2 changed"]);
    assert_mentions(&desk.ok("diff shop.ron new.json old.json"), &["Now on time: A."]);
    assert_mentions(&desk.ok("diff shop.ron old.json old.json"), &["Every order", "No operation changed"]);
}

#[test]
fn work_that_has_only_gone_on_has_not_moved() {
    let desk = Desk::new();
    desk.ok("run pump.ron -o old.json");
    // The sublot that is left on the mill is now the first or the second.
    let (result, _) = checked(&desk, "run pump.ron --previous old.json --now 12");
    assert_eq!(result["changes"], json!({"since": 0, "compared_operations": 1, "orders": [], "operations": []}));
    let (result, _) = checked(&desk, "run pump.ron --previous old.json --split whole");
    assert!(rows(&result["changes"], "operations").iter().all(|row| row["changed"] == json!(["size"])));
    assert_eq!(rows(&result["changes"], "operations").len(), 2);
}

#[test]
fn a_frozen_operation_on_a_machine_that_is_down_is_released_in_every_output() {
    let desk = planned(TWO_ORDERS);
    let changed = TWO_ORDERS.replace(r#"(name: "mill")"#, r#"(name: "mill", down: [(from: 40, to: 100)])"#);
    desk.put("shop.ron", changed);
    let line = "optimize shop.ron --previous old.json --now 5 --freeze 1h --iterations 200";
    let (result, notes) = checked(&desk, &format!("{line} -o new.html -o new.xlsx"));
    let released = "B/b sublot 1 step 2 on mill: its machine is down or closed then";
    assert_eq!(result["changes"]["released"], json!([released]));
    assert_eq!(result["changes"]["frozen_until"], 65);
    assert_eq!(orders(&result["changes"]), ["B later 60 120 late"]);
    for output in [notes, desk.ok(line), desk.text("new.html")] {
        assert_mentions(&output, &[released]);
    }
    let sheets = calamine::open_workbook_auto(desk.path("new.xlsx")).unwrap().sheet_names();
    assert_eq!(sheets[sheets.len() - 3..], ["Changed orders", "Moved operations", "Released"]);
}

#[test]
fn orders_come_go_and_finish() {
    let desk = planned(TWO_ORDERS);
    desk.put("shop.ron", TWO_ORDERS.replace(r#"name: "B""#, r#"name: "C""#));
    let (result, _) = checked(&desk, "run shop.ron --previous old.json --now 45");
    assert_eq!(orders(&result["changes"]), ["C new null 85", "B gone 60 null", "A finished 40 40"]);
}
