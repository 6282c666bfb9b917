//! `--now`, `--previous` and `--freeze`, and the state that a result holds.

use lotstream::{Reader, Replan, plan_from_json};

use super::*;

const AT_20: &str = "run shop.ron --rule fifo --previous old.json --now 20";

#[test]
fn work_goes_on_as_planned_and_the_result_holds_its_state() {
    let desk = planned(TWO_ORDERS);
    let (result, notes) = checked(&desk, AT_20);
    assert_eq!(work(&result, "saw"), "b 10 20-30");
    assert_eq!(work(&result, "mill"), "a 10 20-40, b 10 40-60");
    assert_eq!(result["now"], 20);
    assert_mentions(&notes, &["gone as planned until 20"]);
    assert_mentions(&desk.run("verify shop.ron new.json").err, &["as new.json says that it stood: at 20"]);
    desk.ok("replay shop.ron new.json --replications 2");
    assert_eq!(desk.run("verify shop.ron new.json --now 25").code, 1);
    for command in ["compare", "check"] {
        desk.ok(&format!("{command} shop.ron --previous old.json --now 20"));
    }
    let old: Value = serde_json::from_str(&desk.text("old.json")).unwrap();
    assert!(["now", "progress", "changes"].iter().all(|field| old.get(field).is_none()));

    desk.put("old.json", desk.text("new.json"));
    let (result, notes) = checked(&desk, "optimize shop.ron --previous old.json --iterations 200");
    assert_eq!((&result["now"], work(&result, "mill").as_str()), (&json!(20), "a 10 20-40, b 10 40-60"));
    assert!(result["optimization"].get("unsplit").is_none());
    assert_mentions(&notes, &["no `now` is given"]);
}

#[test]
fn pieces_that_were_finished_before_a_plan_stay_finished() {
    let desk = planned(PUMP);
    desk.ok("run shop.ron --previous old.json --now 12 -o second.json");
    assert_eq!(work(&checked(&desk, "run shop.ron --previous second.json --now 13").0, "mill"), "shaft 2 13-14");
    assert_eq!(work(&checked(&desk, "run shop.ron --previous second.json --now 15").0, "mill"), "");
}

#[test]
fn a_scenario_that_is_newer_than_a_result_judges_it() {
    let desk = planned(TWO_ORDERS);
    checked(&desk, AT_20);
    desk.put("shop.ron", with_fields(TWO_ORDERS, "now: 25"));
    let ran = desk.run("verify shop.ron new.json");
    assert_eq!(ran.code, 1);
    assert_mentions(&ran.err, &["the scenario's progress counts"]);
}

#[test]
fn a_pin_in_the_past_holds_once_the_plan_says_that_it_has_begun() {
    let pin = r#"pinned: [(product: "A", part: "a", step: 2, machine: "mill", at: 10)]"#;
    let desk = planned(&with_fields(TWO_ORDERS, pin));
    desk.put("shop.ron", with_fields(TWO_ORDERS, &format!("now: 20, {pin}")));
    desk.refuses("run shop.ron", &["shop.ron:1:", "before `now`"]);
    let (result, notes) = checked(&desk, "run shop.ron --previous old.json");
    assert_eq!(work(&result, "mill"), "a 10 20-40, b 10 40-60");
    assert_mentions(&notes, &["shop.ron: 1:", "a pinned step has begun"]);
}

#[test]
fn yesterdays_rows_in_the_file_do_not_hold_their_parts_back() {
    let desk =
        planned(&with_fields(TWO_ORDERS, r#"now: 10, progress: [(product: "A", part: "a", step: 1, done: 10)]"#));
    let (result, notes) = checked(&desk, "run shop.ron --previous old.json --now 45");
    assert_eq!(work(&result, "mill"), "b 10 45-60");
    assert_mentions(&notes, &["old.json knew of it"]);
}

const PUMPS: &str = r#"Scenario(
    machines: [(name: "lathe"), (name: "bench")],
    items: [
        (name: "pump", route: [(machine: "bench", per_unit: 2)], components: [(item: "shaft")]),
        (name: "shaft", route: [(machine: "lathe", per_unit: 3)]),
        (name: "fan", route: [(machine: "bench", per_unit: 1)], components: [(item: "motor")]),
        (name: "motor", lead_time: 100),
    ],
    stock: [(item: "shaft", quantity: 12)],
    orders: [
        (name: "P", item: "pump", quantity: 10, due: 50),
        (name: "F", item: "fan", quantity: 5, due: 200),
        (name: "S", item: "shaft", quantity: 2, due: 5),
    ],
)"#;

fn completed(result: &Value, order: &str) -> f64 {
    number(rows(result, "products").iter().find(|row| row["name"] == order).unwrap(), "completed")
}

#[test]
fn lead_times_count_from_now_unless_the_previous_plan_has_bought() {
    let desk = planned(PUMPS);
    assert_eq!(completed(&checked(&desk, "run shop.ron --now 30").0, "F"), 135.0);
    for now in [30, 60, 102, 300] {
        let (result, notes) = checked(&desk, &format!("run shop.ron --previous old.json --now {now}"));
        assert_eq!(["P", "F", "S"].map(|order| completed(&result, order)), [20.0, 105.0, 0.0], "at {now}");
        assert_mentions(&notes, &["keeps the date of 1 purchase"]);
        desk.put("old.json", desk.text("new.json"));
    }
}

#[test]
fn an_order_that_has_begun_keeps_its_stock() {
    let desk = planned(PUMPS);
    desk.put("shop.ron", PUMPS.replace("orders: [", r#"orders: [(name: "rush", item: "pump", quantity: 4, due: 30),"#));
    let (result, _) = checked(&desk, "run shop.ron --previous old.json --now 10");
    assert_eq!(work(&result, "lathe"), "shaft 4 10-22");
    assert_eq!(work(&result, "bench"), "pump 10 10-20, pump 4 22-30, fan 5 100-105");

    // What it no longer needs goes to the others.
    desk.put("shop.ron", desk.text("shop.ron").replace("quantity: 10", "quantity: 7"));
    assert_eq!(work(&checked(&desk, "run shop.ron --previous old.json --now 10").0, "lathe"), "shaft 1 10-13");
}

#[test]
fn bad_input_is_refused_and_costs_no_file() {
    let desk = planned(TWO_ORDERS);
    let old = desk.text("old.json");
    desk.ok("run pump.ron -o pump.json");
    desk.put("other.ron", PUMP.replace("lathe", "press").replace("mill", "oven"));
    desk.put("dated.ron", with_fields(TWO_ORDERS, r#"start: "2027-01-04 06:00""#));
    desk.ok("run shop.ron --now 20 -o later.json");
    desk.put("cut.json", &old[..old.len() / 2]);
    for (line, pieces) in [
        ("optimize shop.ron --previous old.json -o old.json", &["old.json: this is an input", "another file"][..]),
        ("run shop.ron --previous old.json --progress old.xlsx -o old.xlsx", &["old.xlsx: this is an input"]),
        ("run other.ron --previous old.json", &["old.json: the previous plan is of another shop"]),
        ("run shop.ron --previous pump.json", &["pump.json: the previous plan is of another shop"]),
        ("run shop.ron --previous later.json --now 5", &["--now: ", "before that of the previous plan"]),
        ("run shop.ron --previous old.xlsx", &["this is a workbook", "--progress"]),
        ("run shop.ron --previous cut.json", &["cut.json:", "cut off"]),
        ("run shop.ron --now 2027-01-05", &["--now: ", "no `start`"]),
        ("run dated.ron --now 2027-01-03", &["--now: ", "before the scenario's `start`"]),
        ("run dated.ron --now 03/04/2027", &["2027-01-05 06:00"]),
        ("run shop.ron --freeze 8h", &["--previous"]),
        ("run shop.ron --previous old.json --freeze soon", &["8h, 1d or 30min"]),
    ] {
        desk.refuses(line, pieces);
    }
    assert_eq!(desk.text("old.json"), old);
}

#[test]
fn the_library_goes_on_from_a_result_of_the_first_release() {
    let stored = |name: &str| std::fs::read(in_project(&format!("tests/data/format-1/{name}"))).unwrap();
    let result: Value = serde_json::from_slice(&stored("plan.json")).unwrap();
    let now = (number(&result, "makespan") / 2.0) as i32;
    let replan = Replan::new().previous(plan_from_json("plan.json", stored("plan.json")).unwrap()).now(now).freeze(30);
    let carried = parse("scenario.ron", stored("scenario.ron")).carry_on(&replan).unwrap();
    let read = Reader::new().carrying_on(replan).parse("scenario.ron", stored("scenario.ron")).unwrap();
    assert_eq!(carried.shop.spec(), read.shop.spec());
    assert!(carried.previous().is_some());

    let left = rows(&result, "operations").iter().filter(|row| number(row, "end") > now.into());
    let planned =
        run(&carried.shop, "fifo").operations().iter().map(|operation| f64::from(operation.quantity())).sum::<f64>();
    assert_eq!(planned, left.map(|row| number(row, "quantity")).sum::<f64>());
}

#[test]
fn the_previous_plans_objective_goes_on_unless_another_is_named() {
    let desk = planned(TWO_ORDERS);
    desk.ok("optimize shop.ron --objective flow-time --margin 5 --iterations 100 -o old.json");
    let line = "optimize shop.ron --previous old.json --now 5 --iterations 100";
    let (result, notes) = checked(&desk, line);
    assert_eq!(result["optimization"]["objective"], "flow-time");
    assert_mentions(&notes, &["flow-time, as in the previous plan", "a margin or further objectives"]);
    assert_eq!(checked(&desk, &format!("{line} --objective late")).0["optimization"]["objective"], "late");

    desk.put("shop.ron", with_fields(TWO_ORDERS, r#"objective: "makespan""#));
    let (result, notes) = checked(&desk, line);
    assert_eq!(result["optimization"]["objective"], "makespan");
    assert_mentions(&notes, &["was flow-time, but the scenario's is makespan"]);
}

#[test]
fn work_on_a_part_that_was_renamed_is_named_as_passed_over() {
    let desk = planned(TWO_ORDERS);
    desk.put("shop.ron", TWO_ORDERS.replace(r#"name: "a""#, r#"name: "a2""#));
    let (_, notes) = checked(&desk, "run shop.ron --previous old.json --now 15");
    assert_mentions(&notes, &["that work is passed over: `A/a`"]);
}

#[test]
fn a_table_of_progress_with_no_rows_gets_a_note() {
    let desk = planned(TWO_ORDERS);
    desk.put("floor.csv", "product,part,step,done\n");
    assert_mentions(&checked(&desk, "run shop.ron --progress floor.csv --now 15").1, &["floor.csv", "has no rows"]);
}
