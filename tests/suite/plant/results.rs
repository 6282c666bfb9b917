//! What results say of resources, loads, buffers, limits and work under way. The figures are worked out on paper.

use std::io::Cursor;

use approx::assert_abs_diff_eq;
use calamine::Reader as _;
use lotstream::*;
use serde_json::{Value, json};

use super::properties::{any_plants, rule_names};
use super::{case, job, simulate};
use crate::support::*;

fn report(shop: &Shop) -> Report {
    Report::new(simulate(shop, "fifo"))
}

fn result(shop: &Shop) -> Value {
    serde_json::from_str(&report(shop).to_json()).unwrap()
}

/// Its rows below the header, each as one text.
fn sheet(report: &Report, name: &str) -> Vec<String> {
    let mut workbook = calamine::Xlsx::new(Cursor::new(report.to_xlsx().unwrap())).unwrap();
    let join = |row: &[calamine::Data]| row.iter().map(ToString::to_string).collect::<Vec<_>>().join("|");
    workbook.worksheet_range(name).unwrap().rows().skip(1).map(join).collect()
}

fn each(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn total<'a>(rows: impl IntoIterator<Item = &'a Value>, field: &str) -> f64 {
    rows.into_iter().filter_map(|row| row[field].as_f64()).sum()
}

#[test]
fn a_machine_waits_while_the_setter_is_at_the_other() {
    let shop = case("plant/one-setter");
    let result = result(&shop);
    assert_eq!(
        result["resources"],
        json!([{"name": "setter", "count": 1, "open": 80, "busy": 60, "utilisation": 0.75, "awaited": 30}])
    );
    assert_eq!(
        result["waits"],
        json!([{"machine": "m1", "unit": 1, "from": 0, "to": 30, "cause": "resource", "resource": "setter", "operation": 1}])
    );
    assert_eq!(result["machines"][1]["waiting"], 30);
    assert_eq!(
        result["critical_path"][0],
        json!({"cause": "resource", "from": 0, "to": 30, "operation": 1, "resource": "setter"})
    );

    let report = report(&shop);
    // Eighty columns for the eighty minutes.
    let rows = [
        format!("m1       |{}{}{}|", "?".repeat(30), "=".repeat(30), "B".repeat(20)),
        format!("setter   |{}{}|", "1".repeat(60), ".".repeat(20)),
    ];
    assert_mentions(
        &report.to_text(91),
        &["Machines wait 30 in all for setter, which is 75% busy.", &rows[0], &rows[1]],
    );
    assert_mentions(&report.to_svg(), &["m1 waits for setter", "1 of 1 in use"]);
    assert_eq!(sheet(&report, "setter"), ["0|30|setup|1|m0|1|J0|p|1|1|1", "30|60|setup|1|m1|1|J1|p|1|1|1"]);
    assert_mentions(&snapshot(report.schedule()), &["run 60 to 80, with setter, idle 0 to 30 for resource setter"]);
}

#[test]
fn work_that_pauses_for_an_operators_night_waits_for_that_operator() {
    // Two hours before the first shift, and twenty between the two.
    let result = result(&case("plant/operator-shift"));
    let waits: Vec<_> = each(&result["waits"]).iter().map(|wait| json!([wait["from"], wait["to"]])).collect();
    assert_eq!(waits, [json!([0, 120]), json!([360, 1560])]);
    assert_eq!(result["resources"][0]["awaited"], 1320);
    assert_eq!(result["periods"][0]["resource_utilisation"], json!([1]));
    assert_abs_diff_eq!(result["periods"][0]["utilisation"][0].as_f64().unwrap(), 240.0 / 1080.0, epsilon = 1e-6);
}

#[test]
fn an_order_that_queues_at_an_idle_machine_loses_that_time_to_the_resource() {
    // A has the setter until 30. B then sets up and runs until 45, and C follows it.
    let step = |machine: &str, setup: u32| format!(r#"(machine: "{machine}", setup: {setup}, per_unit: 5)"#);
    let last = job("C", &step("n", 10)).replacen("parts", "due: 1, parts", 1);
    let products = job("A", &step("m", 30)) + &job("B", &step("n", 10)) + &last;
    let needs = r#"needs: [(resource: "setter", during: Setup)]"#;
    let shop = shop(&format!(
        r#"resources: [(name: "setter")], machines: [(name: "m", {needs}), (name: "n", {needs})], products: [{products}]"#
    ));
    assert_eq!(
        result(&shop)["late_orders"][0]["time"],
        json!([
            {"cause": "resource", "resource": "setter", "time": 30},
            {"cause": "work", "time": 15},
            {"cause": "queue", "machine": "n", "time": 15},
        ])
    );
}

#[test]
fn blocked_time_shows_in_every_form() {
    // J2 ends on a at 2, and b takes it at 11.
    let products = ["J1", "J2"].map(|name| job(name, r#"(machine: "a", per_unit: 1), (machine: "b", per_unit: 10)"#));
    let shop = shop(&format!(r#"machines: [(name: "a", buffer: 0), (name: "b")], products: [{}]"#, products.concat()));
    let report = report(&shop);
    assert_eq!(result(&shop)["machines"][0]["blocked"], 9);
    assert_mentions(&report.to_text(32), &["|AB>>>>>>>>>..........|"]);
    assert_mentions(&report.to_text(100), &["a (43%)"]);
    assert_mentions(&String::from_utf8(report.to_csv()).unwrap(), &[",blocked_until", "J2,J2,1,1,1,a,1,1,1,2,0,1,11"]);
    assert_eq!(sheet(&report, "Waits"), ["2|11|blocked||a|1|J2|J2|1|1|1"]);
}

#[test]
fn a_load_is_one_block_with_its_members_and_its_fill() {
    let bake = r#"(machine: "oven", per_unit: 0, per_sublot: 100, family: "bake")"#;
    let products = job("A", bake) + &job("B", bake).replace("quantity: 1", "quantity: 2, space: 2.5");
    let shop = shop(&format!(r#"machines: [(name: "oven", capacity: 10)], products: [{products}]"#));
    assert_eq!(
        result(&shop)["loads"],
        json!([{"machine": "oven", "unit": 1, "setup_start": 0, "start": 0, "end": 100, "fill": 0.6, "operations": [0, 1]}])
    );
    let report = report(&shop);
    assert_mentions(&report.to_text(80), &["1 × A, 2 × B", "|[ABAB"]);
    // Of a bar of 16, A takes a tenth and B a half.
    assert_mentions(&report.to_svg(), &["2 sublots, 60%", r#"height="1.6""#, r#"height="8""#]);
}

#[test]
fn a_part_in_several_portions_reads_as_one() {
    let shop = case("running/work-under-way");
    let result = result(&shop);
    assert_eq!(result["splits"][0], json!({"product": "legs", "part": "p", "sizes": [10, 20]}));
    let running: Vec<_> = each(&result["operations"]).iter().filter(|row| row["running"] == true).collect();
    assert_eq!(running.iter().map(|row| json!([row["sublot"], row["step"]])).collect::<Vec<_>>(), [json!([2, 2])]);
    let report = report(&shop);
    assert_mentions(&report.to_text(100), &["10 through step 2, 20 running step 2", "1 is running", "A legs   B tops"]);
    assert_eq!(sheet(&report, "Before the plan"), ["legs|p|1|30|30|0", "legs|p|2|30|10|20"]);
}

#[test]
fn finished_pieces_are_in_no_sublot() {
    let part = r#"(name: "p", quantity: 9, route: [(machine: "m", per_unit: 1)])"#;
    let progress = r#"progress: [(product: "A", part: "p", step: 1, done: 4)]"#;
    let shop = shop(&format!(r#"{progress}, machines: [(name: "m")], products: [(name: "A", parts: [{part}])]"#));
    assert_eq!(result(&shop)["splits"], json!([{"product": "A", "part": "p", "sizes": [5], "finished": 4}]));
}

#[test]
fn the_time_before_a_pin_is_put_down_to_it() {
    let pin = r#"pinned: [(product: "A", part: "A", step: 1, machine: "m", at: 20)]"#;
    let products = job("A", r#"(machine: "m", per_unit: 5)"#).replacen("parts", "due: 1, parts", 1);
    let result = result(&shop(&format!(r#"{pin}, machines: [(name: "m")], products: [{products}]"#)));
    assert_eq!(result["critical_path"][0], json!({"cause": "pin", "from": 0, "to": 20, "operation": 0}));
    assert_eq!(result["late_orders"][0]["time"][0], json!({"cause": "pin", "machine": "m", "time": 20}));
    assert_eq!(result["operations"][0]["pinned"], true);
}

#[test]
fn charts_begin_at_now() {
    // Seven minutes on the lathe and ten on the mill, a column for each.
    let report = report(&case("running/nearly-done"));
    assert_mentions(&report.to_text(28), &["|AAAAAAA..........|", "|.......AAAAAAAAAA|"]);
    assert_mentions(&report.to_svg(), &["now: 100", ">102<"]);
    assert!(!report.to_svg().contains(">0<"));
}

#[test]
fn a_shop_with_nothing_left_to_do_says_so() {
    let progress = r#"now: 50, progress: [(product: "A", part: "A", step: 1, done: 1, at: 20)]"#;
    let products = job("A", r#"(machine: "m", per_unit: 5)"#);
    let report = report(&shop(&format!(r#"{progress}, machines: [(name: "m")], products: [{products}]"#)));
    for output in [report.to_text(100), report.to_html()] {
        assert_mentions(&output, &["All work on machines is done.", "1 finished"]);
    }
    assert!(!report.to_svg().contains("NaN"));
}

#[test]
fn every_form_of_every_result_holds_together() {
    for_all(600, (any_plants(), rule_names()), |(drawn, rule)| {
        let shop: &Shop = &drawn;
        let mut simulator = Simulator::new(shop);
        simulator.set_chance(Chance::new(1, 0));
        let report = Report::new(simulator.simulate(&*Registry::new().rule(&rule).unwrap()).schedule());
        let schedule = report.schedule();
        for output in [report.to_text(80), report.to_svg(), snapshot(schedule)] {
            assert!(
                !output.contains("NaN") && !output.contains("=\"-inf") && !output.contains("width=\"-"),
                "{output}"
            );
        }
        assert!(!report.to_html().is_empty() && !report.to_csv().is_empty());
        let result: Value = serde_json::from_str(&report.to_json()).unwrap();
        if schedule.deadlock().is_some() {
            return assert!(result["operations"].is_null() && result["deadlock"]["undone"].as_u64() > Some(0));
        }
        let verdict = verify_json(shop, "result.json", report.to_json()).unwrap();
        assert_eq!(verdict.is_ok(), schedule.broken_limits().is_empty(), "{:?}", verdict.err());

        for operation in each(&result["operations"]) {
            let is_own = |row: &&Value| row["product"] == operation["product"] && row["part"] == operation["part"];
            let own: Vec<&Value> = each(&result["splits"]).iter().filter(is_own).collect();
            assert_eq!(own.len(), 1);
            assert_eq!(own[0]["sizes"][operation["sublot"].as_u64().unwrap() as usize - 1], operation["quantity"]);
        }
        for order in each(&result["late_orders"]) {
            let job = &schedule.jobs()[order["product"].as_u64().unwrap() as usize];
            let flow_time = (job.completed - job.release).as_f64().max(0.0);
            assert_abs_diff_eq!(total(each(&order["time"]), "time"), flow_time, epsilon = 1e-4);
        }
        // The engine sums waits by machine, and the report by resource.
        let of_machine = |row: &Value| row["waiting"].as_f64().unwrap_or(0.0) * row["count"].as_f64().unwrap();
        let by_machine: f64 = each(&result["machines"]).iter().map(of_machine).sum();
        assert_abs_diff_eq!(total(each(&result["resources"]), "awaited"), by_machine, epsilon = 1e-4);
    });
}
