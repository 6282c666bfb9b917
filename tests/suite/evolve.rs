//! The search for a dispatch rule, and the truth of what it reports.

use std::sync::atomic::Ordering;

use approx::assert_abs_diff_eq;
use lotstream::generate::Dynamic;
use lotstream::*;
use serde_json::Value;

use crate::support::*;

fn with_small_shop() -> Desk {
    let desk = Desk::new();
    desk.ok("generate dynamic --machines 5 --arrivals 1200 --utilisation 0.9 -o shop.ron");
    desk
}

fn small_search() -> Evolve {
    let mut dynamic = Dynamic::default();
    dynamic.machines = 4;
    dynamic.arrivals = 1300;
    let mut evolve = Evolve::new(vec![dynamic.generate(0).unwrap()], Metric::MeanFlowTime);
    evolve.budget = Budget::iterations(2);
    evolve
}

/// Its names, numbers and signs, other than brackets and commas.
fn size_of(formula: &str) -> usize {
    let words = formula.split(|c: char| !c.is_alphanumeric() && !"_.".contains(c)).filter(|word| !word.is_empty());
    words.count() + formula.matches(['+', '-', '*', '/']).count()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn its_gain_holds_in_a_comparison_of_ones_own() {
    let desk = with_small_shop();
    let found = desk.json("evolve shop.ron --by flow-time --iterations 30 -o rule.json");
    assert_eq!(found, serde_json::from_str::<Value>(&desk.text("rule.json")).unwrap());
    assert_eq!((&found["real_gain"], &found["tested_on"]), (&true.into(), &"draws".into()), "{found:#}");
    let (formula, rival) = (found["formula"].as_str().unwrap(), found["rival"].as_str().unwrap());
    assert_eq!(found["size"], size_of(formula));

    let ranking = desk.json(&format!("compare shop.ron --rule '{formula}' --rule {rival} --replications 100 --seed 9"));
    let mean = |rank: usize| number(&ranking["results"][rank]["metrics"]["mean_flow_time"]["mean"]);
    assert_eq!(ranking["results"][0]["rule"], formula);
    let reach = number(&found["gain"]["high"]) - number(&found["gain"]["mean"]);
    assert_abs_diff_eq!(1.0 - mean(0) / mean(1), number(&found["gain"]["mean"]), epsilon = 2.0 * reach);
}

#[test]
fn a_seed_and_iterations_give_one_formula_on_any_threads() {
    let desk = with_small_shop();
    let run = |flags: &str| desk.ok(&format!("evolve shop.ron --by tardiness --iterations 4 --max-size 11 {flags}"));
    let text = run("--threads 1");
    assert_eq!(run("--threads 3"), text);
    assert_ne!(run("--seed 1"), text);
    assert!(size_of(text.lines().next().unwrap()) <= 11, "{text}");
}

#[test]
fn where_no_rule_can_do_better_it_claims_no_gain() {
    let desk = Desk::new();
    // For all at time 0 on one machine, the shortest first is optimal.
    let parts = (1..=12).map(|job| format!("P{job},x,1,saw,{}\n", job * 7 % 13));
    desk.put("saw.csv", format!("product,part,quantity,machine,per_unit\n{}", parts.collect::<String>()));
    let text = desk.ok("evolve saw.csv --by flow-time --iterations 3");
    assert!(text.starts_with("run_time\n"), "{text}");
    assert_mentions(&text.replace('\n', " "), &["There is no real gain", "little about other books"]);
}

#[test]
fn order_books_are_held_back_and_tested_as_they_stand() {
    let desk = Desk::new();
    for seed in 0..7 {
        desk.ok(&format!("generate plant --orders 25 --seed {seed} -o {seed}.ron"));
    }
    let found = desk.json("evolve 0.ron 1.ron 2.ron 3.ron 4.ron 5.ron 6.ron --by tardiness --iterations 2");
    assert_eq!((&found["tested_on"], found["tests"].as_array().unwrap().len()), (&"books".into(), 3));
    for test in found["tests"].as_array().unwrap() {
        let seed = test["scenario"].as_str().unwrap().trim_start_matches("plant-25-seed");
        for side in ["formula", "rival"] {
            let ranking = desk.json(&format!("compare {seed}.ron --rule '{}'", found[side].as_str().unwrap()));
            assert_eq!(ranking["results"][0]["metrics"]["tardiness"]["mean"], test[side]);
        }
    }
    // One book six times over is still one book.
    let repeated = desk.json("evolve 0.ron 0.ron 0.ron 0.ron 0.ron 0.ron --by tardiness --iterations 1");
    assert_eq!(repeated["tested_on"], "variations");
}

#[test]
fn the_interval_and_the_verdict_follow_from_the_test() {
    let mut evolved = small_search().run().unwrap();
    let mut judged = |formula: &[f64]| {
        evolved.tests[0].rival = vec![80.0, 100.0, 120.0];
        evolved.tests[0].formula = formula.to_vec();
        Discovery::from(evolved.clone())
    };
    // It saves 9, 10 and 11 of a mean of 100, with a standard error of 1/√3. t(2) is 4.303.
    let gain = judged(&[71.0, 90.0, 109.0]).gain().unwrap();
    assert_abs_diff_eq!(gain.mean, 0.1, epsilon = 1e-12);
    assert_abs_diff_eq!(gain.high, 0.1 + 0.04303 / 3.0_f64.sqrt(), epsilon = 1e-5);
    assert!(gain.is_real);
    for (formula, verdict) in [
        ([60.0, 105.0, 105.0], "cannot be told apart"),
        ([89.0, 110.0, 131.0], "10.0% more"),
        ([80.0, 100.0, 120.0], "is the same"),
        ([70.0, f64::INFINITY, 100.0], "the formula ended in a deadlock"),
    ] {
        let discovery = judged(&formula);
        assert!(discovery.gain().is_none_or(|gain| !gain.is_real));
        assert_mentions(&discovery.to_text(500), &[verdict]);
    }
}

#[test]
fn an_interrupt_keeps_the_best_so_far_and_still_tests_it() {
    let mut evolve = small_search();
    evolve.budget = Budget::iterations(u64::MAX);
    let flag = evolve.budget.interrupt.clone();
    let evolved = evolve.run_watched(&mut |generation| flag.store(generation.number == 2, Ordering::Relaxed)).unwrap();
    assert_eq!((evolved.stop, evolved.generations), (Stop::Interrupted, 2));
    assert!(Formula::new(&evolved.formula).is_ok() && evolved.tests[0].formula.len() >= 5);
}

#[test]
fn a_search_with_nothing_to_find_is_refused() {
    let desk = with_small_shop();
    desk.refuses("evolve pump.ron --by tardiness", &["pump.ron", "0 for every rule", "no product has a `due`", "--by"]);
    desk.refuses("evolve shop.ron --by setup-time", &["0 for every rule", "no step has a setup"]);
    desk.refuses("evolve shop.ron --by kit-wait", &["mean_kit_wait, which is 0 for every rule"]);
    desk.refuses("evolve pump.ron --by makespan", &["the same for every rule"]);
    desk.ok("generate dynamic --arrivals 200 --tightness 900 -o loose.ron");
    desk.refuses("evolve loose.ron --by late", &["late, which is 0 for every rule"]);
    desk.refuses("evolve shop.ron --max-size 0", &["from 1 to 80", "--max-size"]);
    desk.refuses("evolve shop.ron --by flowtme", &["flow-time"]);
    desk.refuses("evolve shop.ron -o rule.html", &[".json"]);
}
