//! Orders, stock, bought parts and step names in the results, and the objective that a file implies.

use calamine::{Reader as _, Xlsx};
use serde_json::{Value, json};

use crate::support::*;

const METHODS: [&str; 4] = ["search", "hybrid", "bilevel", "integrated"];
const EVERY_OUTPUT: &str = "-o a.json -o a.html -o a.svg -o a.csv -o a.xlsx -o a.snap -o a.ron";

/// 16 shafts are turned by 58, the seals come at 100, and the pumps are done at 120.
const PLANT: &str = r#"Scenario(
    machines: [(name: "lathe"), (name: "bench")],
    items: [
        (name: "pump", route: [(machine: "bench", per_unit: 2)], components: [(item: "shaft", per: 2), (item: "seal")]),
        (name: "shaft", route: [(name: "Turn", machine: "lathe", setup: 10, per_unit: 3)]),
        (name: "seal", lead_time: 100),
    ],
    stock: [(item: "shaft", quantity: 4), (item: "seal", quantity: 3, at: 50)],
    orders: [(name: "SO-1", item: "pump", quantity: 10, due: 480)],
)"#;

pub fn sheet(desk: &Desk, file: &str, name: &str) -> Vec<String> {
    let mut workbook: Xlsx<_> = calamine::open_workbook(desk.path(file)).unwrap();
    let line = |row: &[calamine::Data]| row.iter().map(ToString::to_string).collect::<Vec<_>>().join(",");
    workbook.worksheet_range(name).unwrap().rows().map(line).collect()
}

fn desk_with(plant: &str) -> Desk {
    let desk = Desk::new();
    desk.put("plant.ron", plant);
    desk
}

#[test]
fn results_say_which_order_got_what_stock() {
    let desk = desk_with(PLANT);
    for command in ["run plant.ron", "optimize plant.ron --iterations 200"] {
        let text = desk.ok(&format!("{command} {EVERY_OUTPUT}"));
        assert_mentions(&text, &["SO-1   shaft         4  on hand", "SO-1   seal         7      100"]);
        let result: Value = serde_json::from_str(&desk.text("a.json")).unwrap();
        let row = |item: &str, quantity: u32, at: Value| json!({"order": "SO-1", "item": item, "quantity": quantity, "at": at});
        assert_eq!(result["stock"], json!([row("shaft", 4, Value::Null), row("seal", 3, json!(50))]));
        assert_eq!(result["purchases"], json!([row("seal", 7, json!(100))]));
        assert_eq!(sheet(&desk, "a.xlsx", "Stock")[1..], ["SO-1,shaft,4,", "SO-1,seal,3,50"]);
        assert_eq!(sheet(&desk, "a.xlsx", "Purchases")[1..], ["SO-1,seal,7,100"]);
        assert_mentions(&desk.text("a.html"), &["which order gets what", "on hand"]);
        assert_eq!(desk.json("verify plant.ron a.json")["makespan"], 120);
    }
    assert_eq!(desk.json("run pump.ron").get("stock"), None);
}

#[test]
fn step_names_are_shown_where_there_are_any() {
    let desk = desk_with(PLANT);
    assert_mentions(&desk.ok(&format!("run plant.ron --trace {EVERY_OUTPUT}")), &["shaft sublot 1 step 1 (Turn)"]);
    let operations = &desk.json("run plant.ron")["operations"];
    assert_eq!((&operations[0]["step_name"], operations[1].get("step_name")), (&json!("Turn"), None));
    assert_mentions(&desk.text("a.csv"), &["step,step_name,quantity", "shaft,1,1,Turn,16", "pump,1,1,,10"]);
    assert_eq!(sheet(&desk, "a.xlsx", "lathe")[1], "SO-1,shaft,1,1,Turn,16,lathe,1,0,10,58,10,48,");
    assert_mentions(&desk.text("a.svg"), &["shaft 16: Turn"]);
    assert_mentions(&desk.text("a.html"), &[r#""steps":["Turn"]"#]);
    assert_mentions(
        &desk.text("a.snap"),
        &["SO-1/seal: 10 there at 100\n", "SO-1/shaft sublot 1 step 1 (Turn): 16 on lathe, setup 0, run 10 to 58\n"],
    );
    desk.ok("run pump.ron -o plain.csv");
    assert!(!desk.text("plain.csv").contains("step_name"));
}

#[test]
fn material_is_named_on_the_critical_path_and_may_be_what_a_kit_waited_for() {
    let desk = desk_with(PLANT);
    let path = &desk.json("run plant.ron")["critical_path"];
    assert_eq!(path[0], json!({"cause": "material", "from": 0, "to": 100, "product": 0, "part": "seal"}));
    assert_mentions(&desk.ok("run plant.ron"), &["wait for the arrival of SO-1/seal"]);

    desk.put("kit.ron", PLANT.replace(r#"route: [(machine: "bench", per_unit: 2)], "#, ""));
    let order = &desk.json("run kit.ron")["products"][0];
    assert_eq!((&order["waited_for"], &order["completed"]), (&json!("seal"), &json!(100)));
}

#[test]
fn verify_refuses_work_before_its_material_is_there() {
    let desk = desk_with(PLANT);
    let mut result = desk.json("run plant.ron");
    for (field, time) in [("setup_start", 99), ("start", 99), ("end", 119)] {
        result["operations"][1][field] = time.into();
    }
    desk.put("early.json", json!({"operations": result["operations"]}).to_string());
    let ran = desk.run("verify plant.ron early.json");
    assert_eq!(ran.code, 1);
    assert_mentions(&ran.out, &["SO-1/pump sublot 1 step 1 begins at 99 with 0 of the 10 pieces of `seal`"]);
}

#[test]
fn a_shop_with_nothing_to_make_goes_through_every_command() {
    let desk =
        desk_with(&PLANT.replace(r#"item: "pump", quantity: 10, due: 480"#, r#"item: "seal", quantity: 10, due: 80"#));
    let optimizers = METHODS.map(|method| format!("optimize plant.ron --method {method} --iterations 5"));
    for command in optimizers.iter().map(String::as_str).chain(["run plant.ron"]) {
        assert_mentions(&desk.ok(&format!("{command} {EVERY_OUTPUT}")), &["SO-1 is late by 20."]);
        assert_eq!(desk.json("verify plant.ron a.json")["makespan"], 100, "{command}");
        assert_mentions(&desk.text("a.snap"), &["SO-1: kitted 100, completed 100"]);
        assert!(!desk.text("a.svg").contains("NaN"));
    }
    for command in ["compare plant.ron", "replay plant.ron a.json --replications 2"] {
        assert_eq!(desk.json(command)["results"][0]["metrics"]["tardiness"]["mean"], 20, "{command}");
    }
}

#[test]
fn every_optimizer_keeps_to_the_size_of_a_tray() {
    // Each tray pays its cycle, so the fewest are best: 3 for 12 pieces, and 12 for 58, which is past the default cap.
    for (quantity, makespan) in [(12, 90), (58, 360)] {
        let route = r#"[(machine: "washer", per_unit: 0, per_sublot: 30)]"#;
        let part = format!(r#"(name: "p", quantity: {quantity}, max_size: 5, route: {route})"#);
        let desk =
            desk_with(&format!(r#"Scenario(machines: [(name: "washer")], products: [(name: "A", parts: [{part}])])"#));
        for method in METHODS {
            for lots in ["variable", "equal", "none", "given"] {
                let line = format!("optimize plant.ron --method {method} --lots {lots} --iterations 3");
                let result = desk.json(&line);
                let sizes = result["splits"][0]["sizes"].as_array().unwrap();
                assert!(sizes.iter().all(|size| size.as_u64() <= Some(5)), "{line}: {sizes:?}");
                assert_eq!(result["makespan"], makespan, "{line}");
            }
        }
    }
}

#[test]
fn every_command_takes_the_objective_that_the_file_implies() {
    let due = PUMP.replace("assembly: 10,", "assembly: 10, due: 20,");
    let with = |text: &str, fields: &str| text.replacen("name:", &format!("{fields} name:"), 1);
    let desk = Desk::new();
    for (file, objective, metric) in [
        (due.clone(), "makespan", "makespan"),
        (with(PUMP, "format: 2,"), "makespan", "makespan"),
        (with(&due, "format: 2,"), "tardiness", "tardiness"),
        (PLANT.to_owned(), "tardiness", "tardiness"),
        (with(&due, "objective: \"late\","), "late", "late"),
        (with(&due, "format: 2, objective: \"flow-time\","), "flow-time", "mean_flow_time"),
    ] {
        desk.put("a.ron", &file);
        desk.put("study.ron", r#"Study(scenarios: ["a.ron"], rules: ["spt"])"#);
        assert_eq!(desk.json("optimize a.ron --iterations 50 -o a.json")["optimization"]["objective"], objective);
        assert_eq!(desk.json("run a.ron")["objective"], objective);
        assert_eq!(desk.json("compare a.ron --rule spt")["ranked_by"], metric);
        assert_eq!(desk.json("replay a.ron a.json --replications 1")["ranked_by"], metric);
        assert_eq!(desk.json("experiment study.ron --dir runs")["runs"][0]["objective"], objective);
        std::fs::remove_dir_all(desk.path("runs")).unwrap();
    }
    assert_eq!(desk.json("optimize a.ron --objective makespan --iterations 50")["objective"], "makespan");
    assert_mentions(&desk.run("compare a.ron pump.ron --rule spt").err, &["different objectives", "flow-time", "--by"]);
}

#[test]
fn the_readers_notes_reach_standard_error_in_every_command() {
    let desk = desk_with(&PLANT.replace(r#"(name: "shaft","#, r#"(name: "shaft", lead_time: 5,"#));
    desk.put("study.ron", r#"Study(scenarios: ["plant.ron"], rules: ["spt"])"#);
    for line in [
        "check plant.ron",
        "rules plant.ron",
        "run plant.ron -o a.json",
        "optimize plant.ron --iterations 50",
        "compare plant.ron --rule spt",
        "verify plant.ron a.json",
        "replay plant.ron a.json --replications 1",
        "convert plant.ron b.ron",
        "experiment study.ron",
    ] {
        let ran = desk.run(&format!("{line} --json"));
        assert_eq!(
            (ran.code, ran.err.matches("plant.ron: `lead_time` is not used").count()),
            (0, 1),
            "{line}: {}",
            ran.err
        );
    }
}
