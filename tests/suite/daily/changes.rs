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

#[test]
fn room_is_made_for_a_rush_order_in_a_tightly_packed_plan() {
    let desk = Desk::new();
    desk.ok("generate plant -o plant.json");
    desk.ok("optimize plant.json --objective tardiness --iterations 100000 -o monday.json");
    let mut plant: serde_json::Value = serde_json::from_str(&desk.text("plant.json")).unwrap();
    let mut rush = plant["products"][0].clone();
    rush["name"] = "rush".into();
    rush["due"] = "2027-03-04 22:00".into();
    rush["weight"] = 4.into();
    rush["parts"][0]["quantity"] = 5.into();
    rush["parts"][0]["parts"].as_array_mut().unwrap().iter_mut().for_each(|part| part["quantity"] = 5.into());
    plant["products"].as_array_mut().unwrap().push(rush);
    desk.put("plant.json", plant.to_string());

    let flags = r#"--previous monday.json --now "2027-03-02 06:00" --freeze 8h --iterations 20000"#;
    let plan = desk.json(&format!("optimize plant.json --objective tardiness {flags}"));
    // Its longest path has under a day of work, so it has no reason to stay over the weekend.
    let friday_night = f64::from(4 * 24 * 60 + 16 * 60);
    assert!(plan["products"][100]["completed"].as_f64().unwrap() <= friday_night, "{}", plan["products"][100]);
    let slip = |order: &serde_json::Value| Some(order["after"].as_f64()? - order["before"].as_f64()?);
    let slips = plan["changes"]["orders"].as_array().unwrap().iter().filter_map(slip);
    assert!(slips.filter(|&slip| slip > 480.0).count() <= 5);
    let changes = &plan["changes"];
    assert!(3.0 * rows(changes, "operations").len() as f64 <= number(changes, "compared_operations"));
}
