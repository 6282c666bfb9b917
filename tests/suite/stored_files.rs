//! Files as users stored them with format 1. They must open in every later release, so never edit them.

use crate::support::*;

mod notation;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.copy_in(&in_project("tests/data/format-1"), "");
    desk.copy_in(&in_project("tests/data/format-1/runs"), "study-results/runs");
    desk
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
    fn assert_within(stored: &serde_json::Value, current: &serde_json::Value) {
        match (stored.as_object(), stored.get(0)) {
            (Some(fields), _) => fields.iter().for_each(|(name, value)| {
                assert_within(value, current.get(name).unwrap_or_else(|| panic!("`{name}` is gone")))
            }),
            (_, Some(first)) if first.is_object() => assert_within(first, &current[0]),
            _ => assert_eq!(std::mem::discriminant(stored), std::mem::discriminant(current)),
        }
    }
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
