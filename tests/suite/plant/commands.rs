//! What the commands do about broken limits and deadlocks, and what the shipped plants teach.

use lotstream::*;
use serde_json::{Value, json};

use super::job;
use crate::support::*;

/// Each sets up with its own tool, and then needs the other's. Only C, if it goes first, keeps them apart.
fn with_crossed_tools() -> Desk {
    let step = |machine: &str, own: &str, other: &str| {
        format!(
            r#"(machine: "{machine}", setup: 1, per_unit: 2, needs: [(resource: "{own}"), (resource: "{other}", during: Run)])"#
        )
    };
    let products = job("A", &step("a", "jig", "gauge"))
        + &job("B", &step("b", "gauge", "jig"))
        + &job("C", r#"(machine: "b", per_unit: 9)"#);
    let desk = Desk::new();
    let shop = r#"resources: [(name: "jig"), (name: "gauge")], machines: [(name: "a"), (name: "b")]"#;
    desk.put("tools.ron", format!("Scenario({shop}, products: [{products}])"));
    desk
}

fn with_case(name: &str) -> Desk {
    let desk = Desk::new();
    desk.put("shop.ron", std::fs::read(in_project(&format!("tests/data/{name}.ron"))).unwrap());
    desk
}

#[test]
fn run_shows_a_deadlock_with_its_ring_and_writes_no_plan() {
    let desk = with_crossed_tools();
    let ran = desk.run("run tools.ron --rule spt -o plan.html");
    assert_eq!((ran.code, ran.out.as_str()), (1, ""));
    assert_mentions(&ran.err, &["deadlock at 1", "A/A sublot 1 holds `a` and waits for `gauge`", "raise the `count`"]);
    assert!(!desk.path("plan.html").exists());

    let result: Value = serde_json::from_str(&desk.run("run tools.ron --rule spt --json").out).unwrap();
    assert_eq!(result["deadlock"]["ring"][1], json!({"product": "B", "part": "B", "sublot": 1, "step": 1}));
    assert!(result["makespan"].is_null());
}

#[test]
fn what_deadlocks_is_counted_and_never_ranked() {
    let desk = with_crossed_tools();
    let result = desk.json("compare tools.ron --rule spt --rule lpt -o ranking.html -o ranking.svg -o ranking.csv");
    assert_eq!(result["results"].as_array().unwrap().len(), 1);
    assert_eq!(result["results"][0]["metrics"]["makespan"]["mean"], 12);
    assert_eq!(json!([result["deadlocked"][0]["rule"], result["deadlocked"][0]["deadlocks"]]), json!(["spt", 1]));
    assert_mentions(&desk.text("ranking.csv"), &["spt,given,,deadlocks,1"]);
    assert_eq!(desk.run("compare tools.ron --rule spt -o none.svg -o none.html").code, 1);

    desk.ok("optimize tools.ron --iterations 500 -o plan.json");
    assert_mentions(&desk.ok("replay tools.ron plan.json --rule spt --replications 3"), &["Not ranked", "3 of 3"]);
}

#[test]
fn a_study_keeps_its_deadlocks_and_gives_them_no_figures() {
    let desk = with_crossed_tools();
    let study = r#"Study(scenarios: ["tools.ron"], methods: [], rules: ["spt", "lpt"], lots: ["none"], seeds: 2)"#;
    desk.put("study.ron", study);
    assert_mentions(&desk.ok("experiment study.ron"), &["2 of 2", "has no figures"]);
    // This time the runs come from the folder.
    let result = desk.json("experiment study.ron");
    let row = |index: usize| json!([result["summary"][index]["mean"], result["summary"][index]["deadlocks"]]);
    assert_eq!([row(0), row(1)], [json!([null, 2]), json!([12, 0])]);
    assert_eq!(result["tests"], json!([]));

    desk.put("hopeless.ron", study.replace(r#", "lpt""#, ""));
    assert_mentions(&desk.ok("experiment hopeless.ron"), &["2 of 2"]);
}

#[test]
fn run_lists_the_limits_that_it_broke_and_compare_counts_them() {
    // J2 is mixed at 20, and the filler is free at 40.
    let desk = with_case("plant/no-wait");
    let ran = desk.run("run shop.ron --rule spt");
    assert_eq!(ran.code, 0);
    assert_mentions(&ran.out, &["breaks 1 limit", "J2/p sublot 1 step 2", "starts 20 after the step before it"]);
    assert!(!ran.out.contains("lower bound"));
    let limit = &desk.json("run shop.ron --rule spt")["broken_limits"][0];
    assert_eq!(json!([limit["limit"], limit["allowed"], limit["waited"]]), json!(["max_wait", 0, 20]));
    assert_eq!(desk.json("compare shop.ron --rule spt")["results"][0]["broken_limits"], 1);
    assert_mentions(&desk.ok("compare shop.ron --rule spt"), &["broken limits", "None of these keeps them all."]);
}

#[test]
fn optimize_delivers_a_plan_that_breaks_a_limit_and_exits_with_1() {
    // The filler cannot be set up before its sublot is there.
    let route = r#"(machine: "mix", per_unit: 1, max_wait: 2), (machine: "fill", setup: 3, per_unit: 9)"#;
    let desk = Desk::new();
    desk.put(
        "jam.ron",
        format!(r#"Scenario(machines: [(name: "mix"), (name: "fill")], products: [{}])"#, job("A", route)),
    );
    for method in ["search", "hybrid", "bilevel", "integrated"] {
        let ran = desk.run(&format!("optimize jam.ron --method {method} --iterations 3 -o {method}.json"));
        assert_eq!(ran.code, 1, "{}", ran.err);
        assert_mentions(&ran.err, &["A/A sublot 1 step 2 starts 3 after the step before it, whose max_wait is 2"]);
        assert!(!ran.err.contains("bug"));
        assert_mentions(&desk.text(&format!("{method}.json")), &[r#""makespan": 13"#, r#""optimal": false"#]);
    }
}

#[test]
fn the_trace_says_why_a_unit_stands_idle_and_why_no_rule_was_asked() {
    let desk = with_case("plant/one-setter");
    assert_mentions(&desk.ok("run shop.ron --trace-machine m1"), &["idle      m1 waits for setter"]);
    desk.ok("run shop.ron -o trace.jsonl");
    assert_mentions(&desk.text("trace.jsonl"), &[r#""machine":"m1","unit":1,"cause":"resource","resource":"setter"}"#]);
    for (case, words) in [
        ("plant/shared-load", "it joins the load"),
        ("plant/swap", "it moves with a ring"),
        ("running/nearly-done", "it was running already"),
        ("running/pinned-under-a-rule", "it is pinned"),
    ] {
        assert_mentions(&with_case(case).ok("run shop.ron --trace"), &[words]);
    }
}

fn shipped(name: &str, from: &str, to: &str) -> Shop {
    let text = std::fs::read_to_string(in_project(&format!("scenarios/{name}.ron"))).unwrap();
    assert!(text.contains(from));
    parse("shop.ron", text.replace(from, to)).shop
}

#[test]
fn the_manuals_table_of_what_pays_has_the_rules_figures() {
    let manual = std::fs::read_to_string(in_project("docs/people-ovens-buffers.md")).unwrap();
    let setter = r#"(name: "setter")"#;
    let booth = r#""booth", buffer: 1"#;
    for (row, shop) in [
        ("1 setter, 2 operators", shipped("machining-cell", setter, setter)),
        ("2 setters, 2 operators", shipped("machining-cell", setter, r#"(name: "setter", count: 2)"#)),
        ("1 and 1", shipped("oven-line", booth, booth)),
        ("1 and 2", shipped("oven-line", booth, r#""booth", buffer: 2"#)),
    ] {
        assert_mentions(&manual, &[&format!("| {row} | {} |", super::simulate(&shop, "twkr").makespan())]);
    }
}

#[test]
fn plans_of_the_shipped_plants_keep_every_limit_and_can_be_replayed() {
    let desk = Desk::with_examples();
    for name in ["machining-cell", "oven-line"] {
        let makespan = &desk.json(&format!("optimize scenarios/{name}.ron --iterations 500 -o plan.json"))["makespan"];
        desk.ok(&format!("verify scenarios/{name}.ron plan.json"));
        let replayed = desk.json(&format!("replay scenarios/{name}.ron plan.json --replications 1"));
        let plan = replayed["results"].as_array().unwrap().iter().find(|row| row["rule"] == "plan").unwrap();
        assert_eq!(&plan["metrics"]["makespan"]["mean"], makespan);
    }
}
