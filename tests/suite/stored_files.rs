//! Files as users stored them with format 1. They must open in every later release, so never edit them.

use crate::support::*;

mod format_2;
mod notation;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.copy_in(&in_project("tests/data/format-1"), "");
    desk.copy_in(&in_project("tests/data/format-1/runs"), "study-results/runs");
    desk
}

/// Every field that is stored is still there, with the same kind of value.
fn assert_within(stored: &serde_json::Value, current: &serde_json::Value) {
    match (stored.as_object(), stored.get(0)) {
        (Some(fields), _) => fields.iter().for_each(|(name, value)| {
            assert_within(value, current.get(name).unwrap_or_else(|| panic!("`{name}` is gone")))
        }),
        (_, Some(first)) if first.is_object() => assert_within(first, &current[0]),
        _ => assert_eq!(std::mem::discriminant(stored), std::mem::discriminant(current)),
    }
}

#[test]
fn the_scenario_and_its_workbook_still_give_the_snapshot() {
    for file in ["scenario.ron", "scenario.xlsx"] {
        assert_mentions(&desk().ok(&format!("run {file} --seed 7 --snapshot drawn.snap")), &["matches"]);
    }
    assert_mentions(&desk().ok("rules scenario.ron"), &["urgent"]);
}

#[test]
fn results_still_verify_and_replay() {
    for file in ["drawn.json", "plan.json"] {
        assert_eq!(desk().json(&format!("verify scenario.ron {file}"))["valid"], true);
    }
    assert_eq!(desk().json("replay scenario.ron plan.json --replications 2")["replications"], 2);
}

#[test]
fn results_keep_all_their_fields() {
    let desk = desk();
    for (file, line) in
        [("drawn.json", "run scenario.ron --seed 7"), ("comparison.json", "compare scenario.ron --rule spt")]
    {
        assert_within(&serde_json::from_str(&desk.text(file)).unwrap(), &desk.json(line));
    }
}

#[test]
fn a_finished_study_still_merges() {
    assert_eq!(desk().json("experiment study.ron --merge")["runs"].as_array().unwrap().len(), 4);
}

#[test]
fn a_study_in_format_1_keeps_its_dynamic_shops() {
    let desk = Desk::new();
    desk.copy_in(&in_project("tests/data/written/dynamic-study"), "");
    desk.copy_in(&in_project("tests/data/written/dynamic-study/runs"), "study-results/runs");
    let stored: serde_json::Value = serde_json::from_str(&desk.text("study-results/runs/000002.json")).unwrap();
    std::fs::remove_file(desk.path("study-results/runs/000002.json")).unwrap();
    let ran = desk.run("experiment study.ron");
    assert_eq!(ran.code, 0, "{}", ran.err);
    assert_mentions(&ran.err, &["fixed routes", "format: 2"]);
    let again: serde_json::Value = serde_json::from_str(&desk.text("study-results/runs/000002.json")).unwrap();
    assert!(stored["run"]["value"].is_number());
    assert_eq!(again["run"]["value"], stored["run"]["value"]);

    desk.put("study.ron", desk.text("study.ron").replace("Study(", "Study(format: 2,"));
    assert_eq!(desk.run("experiment study.ron").code, 2, "those runs are of other shops");
}
