//! A gain is stated only if it is fairly shown, and "optimal" comes with its limits.

use lotstream::{Budget, Lots, Optimizer, Report, Search, Task};
use serde_json::{Value, json};

use crate::support::*;

/// What a command prints, with its lines joined.
fn said(desk: &Desk, line: &str) -> String {
    desk.ok(line).replace('\n', " ")
}

/// One batch of 100 on one machine, which takes 100 however it is split.
fn one_batch(limits: &str) -> String {
    let part = format!(r#"(name: "p", quantity: 100, {limits} route: [(machine: "a", per_unit: 1)])"#);
    format!(r#"Scenario(machines: [(name: "a")], products: [(name: "P", parts: [{part}])])"#)
}

#[test]
fn a_gain_over_a_proven_optimum_is_exact() {
    let found = &Desk::new().json("optimize pump.ron --iterations 2000")["optimization"];
    assert_eq!([&found["unsplit"], &found["unsplit_bound"]], [28, 28]);
    assert_eq!(found["splitting_gain"], json!({"amount": 5.5, "share": 0.196429, "basis": "optimal"}));
}

#[test]
fn a_short_search_on_whole_lots_is_no_measure_of_a_gain() {
    // Nothing here can be split but a part that takes no time, so all that the longer search gains is effort.
    let desk = Desk::new();
    let product = |job: usize| {
        let step = |step: usize| {
            let machine = (job * 3 + step * [1, 3, 5, 7][job % 4]) % 8;
            format!(r#"(machine: "m{machine}", per_unit: {})"#, 1 + (job * 37 + step * step * 11 + job * step * 5) % 29)
        };
        let route = (0..8).map(step).collect::<Vec<_>>().join(", ");
        let idle = r#"(name: "idle", quantity: 2, route: [(machine: "m0", per_unit: 0)])"#;
        format!(r#"(name: "J{job}", parts: [(name: "p", quantity: 1, route: [{route}]), {idle}])"#)
    };
    let machines = (0..8).map(|machine| format!(r#"(name: "m{machine}")"#)).collect::<Vec<_>>().join(", ");
    let products = (0..12).map(product).collect::<Vec<_>>().join(", ");
    desk.put("jobs.ron", format!("Scenario(machines: [{machines}], products: [{products}])"));

    let text = said(&desk, "optimize jobs.ron --objective flow-time --iterations 5000 -o plan.json -o plan.html");
    let found = &serde_json::from_str::<Value>(&desk.text("plan.json")).unwrap()["optimization"];
    assert!(found["value"].as_f64() < found["unsplit"].as_f64(), "the short search should end higher: {found}");
    assert_eq!(found["splitting_gain"], Value::Null);
    for shown in [text, desk.text("plan.html")] {
        assert!(!shown.contains("Splitting gains"));
        assert_mentions(&shown, &["Whether splitting pays is not shown"]);
    }
}

#[test]
fn without_a_proof_the_gain_is_over_the_bound_or_on_equal_effort() {
    let desk = Desk::with_examples();
    let search = "optimize scenarios/gearbox.ron --iterations 5000";
    let found = &desk.json(search)["optimization"];
    let bound = desk.json(&format!("{search} --lots none"))["lower_bound"].as_f64().unwrap();
    assert_eq!(found["splitting_gain"]["basis"], "bound");
    assert_eq!(found["splitting_gain"]["amount"].as_f64(), Some(bound - found["value"].as_f64().unwrap()));
    assert_mentions(&said(&desk, search), &["Splitting gains at least", &format!("can beat {bound}.")]);

    let genetic = "optimize scenarios/gearbox.ron --method integrated --generations 20";
    let found = &desk.json(genetic)["optimization"];
    let whole = desk.json(&format!("{genetic} --lots none"))["makespan"].as_f64().unwrap();
    assert_eq!(found["splitting_gain"]["basis"], "equal-effort");
    assert_eq!(found["splitting_gain"]["amount"].as_f64(), Some(whole - found["value"].as_f64().unwrap()));
}

#[test]
fn optimal_names_the_default_cap_but_not_the_scenarios_own() {
    let desk = Desk::new();
    desk.put("capped.ron", one_batch(""));
    let text = said(&desk, "optimize capped.ron --iterations 5000 -o plan.html -o plan.json");
    for shown in [text, desk.text("plan.html").replace("<code>", "`").replace("</code>", "`")] {
        assert_mentions(
            &shown,
            &["Makespan 100.", "optimal within the default cap of 10 sublots.", "1 part with no `max_sublots`"],
        );
    }
    assert_mentions(&desk.text("plan.json"), &["\"default-sublot-cap\""]);
    assert_eq!(desk.json("check capped.ron")["files"][0]["limits"], json!(["default-sublot-cap"]));

    desk.put("large.ron", PUMP.replace("quantity: 4", "quantity: 400"));
    for line in ["check large.ron", "optimize large.ron --iterations 100"] {
        assert_mentions(&said(&desk, line), &[" within the default cap of 10 sublots"]);
    }

    for own in ["max_sublots: 10,", "min_sublot: 10,"] {
        desk.put("own.ron", one_batch(own));
        assert_mentions(&said(&desk, "optimize own.ron --iterations 5000"), &["Makespan 100.", "so it is optimal."]);
        assert_eq!(desk.json("optimize own.ron --iterations 5000")["limits"], json!([]));
    }
}

#[test]
fn bounds_name_the_lots_and_the_times_that_they_hold_for() {
    let desk = Desk::with_examples();
    desk.put("varied.ron", PUMP.replacen("name:", "vary: Uniform(0.5, 1.5), name:", 1));
    for (line, words, limits) in [
        ("optimize pump.ron --lots none", "optimal without splitting.", json!(["no-splitting"])),
        ("optimize pump.ron --lots given", "optimal for these splits.", json!(["given-splits"])),
        ("optimize pump.ron --lots equal", "optimal for equal sublots.", json!(["equal-sublots"])),
        ("optimize varied.ron", "optimal in planned times.", json!(["planned-times"])),
        ("run varied.ron", " for these splits in this draw.", json!(["given-splits", "drawn-times"])),
        ("run scenarios/gearbox.ron", " for these splits.", json!(["given-splits"])),
    ] {
        assert_mentions(&said(&desk, line), &[words]);
        assert_eq!(desk.json(line)["limits"], limits, "{line}");
    }
}

#[test]
fn the_librarys_report_names_the_limit_of_its_task() {
    let mut task = Task::new(&parse("pump.ron", PUMP).shop);
    task.budget = Budget::iterations(2000);
    for (lots, words) in [(Lots::None, "optimal for these splits."), (Lots::Variable, "so it is optimal.")] {
        task.lots = lots;
        assert_mentions(&Report::from(Search::default().optimize(&task).unwrap()).to_text(200), &[words]);
    }
}

#[test]
fn the_search_keeps_to_a_number_of_evaluations() {
    let desk = Desk::with_examples();
    for limit in [500, 2000, 20_000] {
        let result = desk.json(&format!("optimize scenarios/gearbox.ron --evaluations {limit}"));
        let made = result["optimization"]["evaluations"].as_u64().unwrap();
        // Each of four lanes may round its share up.
        assert!(made <= limit + 4, "{made} of {limit}");
    }
}

#[test]
fn compare_says_what_stands_in_for_an_objective_that_is_no_metric() {
    let desk = Desk::new();
    desk.put("shop.ron", PUMP.replacen("Scenario(", r#"Scenario(format: 2, objective: "weighted-flow-time","#, 1));
    let ran = desk.run("compare shop.ron");
    assert_mentions(&ran.err, &["the unweighted flow time stands in"]);
    assert_mentions(&ran.out, &["Ranked by flow time"]);
}

#[test]
fn a_wide_ranking_keeps_the_names_of_rules_whole() {
    let shown = Desk::with_examples().ok("compare scenarios/welding-cell.ron --by tardiness --replications 3");
    assert_mentions(&shown, &["order-atc", "least-setup", "pt-winq-npt"]);
}

#[test]
fn a_name_that_differs_only_in_its_kind_of_space_is_said_to() {
    let text = "Scenario(machines: [(name: \"test rig\")], products: [(name: \"A\", parts: [
        (name: \"a\", quantity: 1, route: [(machine: \"test\u{a0}rig\", per_unit: 1)])])])";
    assert_mentions(&refusal("shop.ron", text), &["no-break space"]);
}
