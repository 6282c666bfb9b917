//! The commands, as a user meets them.

mod claims;
mod due_dates;
#[cfg(unix)]
mod files;
mod orders;
#[cfg(unix)]
mod signals;

use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn run_shows_the_pump() {
    insta::assert_snapshot!(Desk::new().ok("run pump.ron"));
}

#[test]
fn run_gives_the_json_of_the_contract() {
    let desk = Desk::new();
    let text = desk.ok("run pump.ron --json");
    assert_mentions(
        &text,
        &[
            r#""format": 1,"#,
            r#""scenario": "One pump","#,
            r#""makespan": 24,"#,
            r#""lower_bound": 24,"#,
            r#""kitted": 14, "completed": 24"#,
        ],
    );
    assert_mentions(
        &text,
        &[
            r#"{"product": "pump", "part": "shaft", "sublot": 1, "step": 1, "quantity": 2, "machine": "lathe", "unit": 1, "setup_start": 0, "start": 3, "end": 7,"#,
        ],
    );
    assert_eq!(desk.json("run pump.ron --split whole")["makespan"], 28);
    assert_eq!(desk.json("run pump.ron --split size:1")["makespan"], 22.5);
}

#[test]
fn compare_has_a_row_for_each_scenario_rule_and_split() {
    let desk = Desk::with_examples();
    let results = desk.json("compare pump.ron --rule twkr")["results"].clone();
    assert_eq!(
        (&results[0]["scenario"], &results[0]["rule"], &results[0]["split"]),
        (&json!("One pump"), &json!("twkr"), &json!("given"))
    );
    assert_eq!(
        results[0]["metrics"]["mean_flow_time"],
        json!({"mean": 24, "low": 24, "high": 24, "tied_with_best": true})
    );
    let results = desk.json("compare pump.ron scenarios/gearbox.ron --split whole --split equal:2")["results"].clone();
    assert_eq!(results.as_array().unwrap().len(), 2 * 20 * 2);
    assert_eq!((&results[19]["split"], &results[20]["metrics"]["makespan"]["mean"]), (&json!("equal:2"), &json!(28)));
}

#[test]
fn replications_ignore_the_threads_and_tell_twins_from_rivals() {
    let desk = Desk::with_examples();
    let line =
        "compare scenarios/welding-cell.ron --rule edd --rule due --rule '0 - due' --by tardiness --replications 30";
    let results = desk.json(&format!("{line} --threads 1"));
    assert_eq!(results, desk.json(&format!("{line} --threads 5")));
    assert_ne!(results["results"], desk.json(&format!("{line} --seed 1"))["results"]);
    assert_mentions(&desk.ok(line), &["The best is edd. These cannot be told apart from it: due."]);
}

#[test]
fn overload_is_warned_of() {
    let desk = Desk::new();
    for (load, warns) in [(0.99, false), (1.0, true)] {
        desk.ok(&format!("generate dynamic --utilisation {load} --arrivals 80 -o shop.ron"));
        assert_eq!(
            desk.run("compare shop.ron --rule spt").err.contains("the load is 100% or more on M1 (100%)"),
            warns
        );
    }
}

#[test]
fn optimize_writes_what_verify_and_run_read() {
    let desk = Desk::new();
    assert_mentions(
        &desk.ok("optimize pump.ron -o best.ron -o result.json"),
        &["Makespan 22.5", "optimal", "Splitting gains 5.5 (19.6%)"],
    );
    assert_mentions(&desk.ok("verify pump.ron result.json"), &["valid", "makespan 22.5"]);
    assert_eq!(desk.json("run best.ron")["makespan"], 22.5);

    desk.put("result.json", desk.text("result.json").replace(r#""start": 3,"#, r#""start": 2,"#));
    let ran = desk.run("verify pump.ron result.json");
    assert_eq!(ran.code, 1);
    assert_mentions(&ran.out, &["operations[0]: pump/shaft sublot 1 step 1 sets up for 2 on `lathe`, but needs 3"]);
    desk.put("result.json", &desk.text("result.json")[..400]);
    desk.refuses("verify pump.ron result.json", &["result.json:", "cut off"]);
    desk.put("result.json", r#"{"format": 2}"#);
    desk.refuses("verify pump.ron result.json", &["format 2"]);
}

#[test]
fn a_drawn_run_verifies_by_its_own_seed() {
    let desk = Desk::with_examples();
    desk.ok("run scenarios/welding-cell.ron --seed 5 -o drawn.json");
    desk.ok("verify scenarios/welding-cell.ron drawn.json");
    desk.put("drawn.json", desk.text("drawn.json").replace(r#""seed": 5"#, r#""seed": 6"#));
    assert_eq!(desk.run("verify scenarios/welding-cell.ron drawn.json").code, 1);
}

#[test]
fn replay_gives_the_spread_and_the_chance_of_being_on_time() {
    // One run of 10 × Uniform(0.5, 1.5), due at 12: on time seven times in ten.
    let desk = Desk::new();
    let product = r#"(name: "A", due: 12, parts: [(name: "a", quantity: 1, route: [(machine: "m", per_unit: 10)])])"#;
    desk.put(
        "one.ron",
        format!(r#"Scenario(vary: Uniform(0.5, 1.5), machines: [(name: "m")], products: [{product}])"#),
    );
    assert_mentions(&desk.ok("optimize one.ron -o plan.json"), &["Makespan 10.", "planned times"]);
    let results = desk.json("replay one.ron plan.json --replications 4000")["results"].clone();
    assert_eq!(
        (&results[0]["rule"], &results[1]["rule"], &results[0]["metrics"]),
        (&json!("plan"), &json!("twkr"), &results[1]["metrics"])
    );
    approx::assert_abs_diff_eq!(results[0]["on_time"][0]["chance"].as_f64().unwrap(), 0.7, epsilon = 0.025);
    approx::assert_abs_diff_eq!(results[0]["makespan_spread"]["p95"].as_f64().unwrap(), 14.5, epsilon = 0.15);
    desk.refuses("replay pump.ron plan.json", &["no valid plan"]);
}

#[test]
fn snapshots_fail_on_a_change_until_it_is_accepted() {
    let desk = Desk::new();
    assert_eq!((desk.run("run pump.ron --snapshot pump.snap").code, desk.path("pump.snap").exists()), (1, false));
    desk.ok("run pump.ron --snapshot pump.snap --update");
    desk.put("pump.snap", format!("\u{feff}{}", desk.text("pump.snap").replace('\n', "\r\n")));
    desk.ok("run pump.ron --snapshot pump.snap");

    let (before, changed) = (desk.text("pump.snap"), desk.run("run pump.ron --split whole --snapshot pump.snap"));
    assert_eq!((changed.code, desk.text("pump.snap")), (1, before));
    assert_mentions(&changed.out, &["-makespan 24\n+makespan 28\n", "--update"]);
    assert!(
        serde_json::from_str::<Value>(&desk.run("run pump.ron --split whole --snapshot pump.snap --json").out).is_ok()
    );
    desk.ok("run pump.ron --split whole --snapshot pump.snap --update");
    desk.ok("run pump.ron --split whole --snapshot pump.snap");
    desk.put("pump.snap", "lotstream snapshot 2\n");
    assert_mentions(&desk.run("run pump.ron --snapshot pump.snap --update").err, &["format 2"]);
}

#[test]
fn the_trace_shows_each_decision_and_can_be_narrowed() {
    let desk = Desk::new();
    insta::assert_snapshot!(desk.ok("run pump.ron --trace").split("\n\n").next().unwrap());
    desk.ok("run pump.ron --trace-machine mill --trace-from 11 --trace-to 11 -o trace.jsonl");
    let lines: Vec<Value> = desk.text("trace.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        lines.iter().map(|line| line["event"].as_str().unwrap()).collect::<Vec<_>>(),
        ["queued", "finished", "started"]
    );
    assert_eq!([&lines[2]["u"], &lines[2]["v"], &lines[2]["w"], &lines[2]["candidates"][0]["priority"]], [0, 1, 3, 13]);
    assert_eq!(lines[2]["setup_shared"], true);
    assert_eq!(desk.json("run pump.ron --trace")["makespan"], 24);
    desk.refuses("run pump.ron --trace-machine mil", &["did you mean `mill`?"]);
}

#[test]
fn generators_are_seeded_and_keep_to_their_settings() {
    let desk = Desk::new();
    assert_eq!(desk.ok("generate paper --seed 3"), desk.ok("generate paper --seed 3"));
    let products =
        |seed: u32| parse("a.ron", desk.ok(&format!("generate shop --seed {seed}"))).shop.spec().products.clone();
    assert_ne!(products(3), products(4));
    let shop = parse("a.ron", desk.ok("generate paper --parts 200 --quantity 6-8 --setup-ratio 10")).shop;
    let parts: Vec<_> = shop.spec().products.iter().flat_map(|product| &product.parts).collect();
    let range =
        |values: Vec<f64>| (values.iter().copied().fold(f64::MAX, f64::min), values.into_iter().fold(0.0, f64::max));
    assert_eq!(
        (shop.products().len(), range(parts.iter().map(|part| part.quantity.into()).collect())),
        (40, (6.0, 8.0))
    );
    assert_eq!(range(parts.iter().map(|part| part.route.len() as f64).collect()), (1.0, 5.0));
    assert_eq!(
        range(parts.iter().flat_map(|part| &part.route).map(|step| step.choices[0].setup.as_f64()).collect()),
        (50.0, 100.0)
    );
    assert!(
        parse("a.ron", desk.ok("generate dynamic --assemblies"))
            .shop
            .spec()
            .products
            .iter()
            .all(|product| product.parts.len() > 1)
    );
    desk.refuses("generate shop --parts 0", &["`parts`"]);
    desk.refuses("generate dynamic --utilisation 85", &["`utilisation`"]);
}

#[test]
fn nothing_is_written_over_an_input_and_bad_outputs_are_refused_first() {
    let desk = Desk::new();
    std::fs::hard_link(desk.path("pump.ron"), desk.path("link.ron")).unwrap();
    for line in [
        "optimize pump.ron -o ./pump.ron",
        "run pump.ron -o link.ron",
        "run pump.ron --snapshot pump.ron --update",
        "convert pump.ron pump.ron",
    ] {
        desk.refuses(line, &["an input"]);
    }
    desk.refuses("new pump.ron", &["exists already"]);
    assert_eq!(desk.text("pump.ron"), PUMP);
    // The scenario does not even exist, so these are found before any work.
    desk.refuses("optimize missing.ron -o plan.pdf", &["plan.pdf", ".html"]);
    desk.refuses("optimize missing.ron -o nowhere/plan.html", &["nowhere/plan.html", "create its folder"]);
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 2, "no draft is left behind");
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let desk = Desk::with_examples();
    for line in ["run scenarios/pump-plant.ron --trace -o kept.json", "rules", "new", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = desk.command(line).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), String::from_utf8_lossy(&output.stderr).as_ref()), (Some(0), ""), "{line}");
    }
    assert!(desk.path("kept.json").exists());
}
