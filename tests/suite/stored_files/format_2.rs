//! Files as users stored them with format 2. They must open in every later release, so never edit them.

use super::assert_within;
use crate::support::*;

const REPLAN: &str =
    r#"optimize plant.ron --previous monday.json --now "2027-03-01 09:00" --freeze 2h --iterations 300"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.copy_in(&in_project("tests/data/format-2"), "");
    desk.copy_in(&in_project("tests/data/format-2/runs"), "study-results/runs");
    desk
}

#[test]
fn scenarios_in_every_form_still_give_their_snapshots() {
    let desk = desk();
    for file in ["plant.ron", "plant.json", "plant.xlsx", "tables"] {
        assert_mentions(&desk.ok(&format!("run {file} --rule edd --snapshot plant.snap")), &["matches"]);
    }
    for file in ["arrivals.ron", "arrivals.xlsx"] {
        assert_mentions(&desk.ok(&format!("run {file} --seed 7 --snapshot arrivals.snap")), &["matches"]);
    }
}

#[test]
fn results_still_verify() {
    let desk = desk();
    for files in ["plant.ron run.json", "plant.ron monday.json", "plant.ron replanned.json", "arrivals.ron drawn.json"]
    {
        assert_eq!(desk.json(&format!("verify {files}"))["valid"], true, "{files}");
    }
}

#[test]
fn a_plan_and_its_work_lists_can_still_be_carried_on() {
    let desk = desk();
    let plan = desk.json(&format!("{REPLAN} --progress monday.xlsx"));
    assert!(plan["operations"].as_array().unwrap().iter().any(|operation| operation["frozen"] == true));
    assert_mentions(&desk.ok("diff plant.ron monday.json replanned.json"), &["Every field"]);
}

#[test]
fn results_keep_all_their_fields() {
    let desk = desk();
    for (file, line) in
        [("run.json", "run plant.ron --rule edd"), ("evolved.json", "evolve arrivals.ron --iterations 1")]
    {
        assert_within(&serde_json::from_str(&desk.text(file)).unwrap(), &desk.json(line));
    }
    // A later search may find another plan, whose lists begin with other kinds of entries.
    let replanned: serde_json::Value = serde_json::from_str(&desk.text("replanned.json")).unwrap();
    let current = desk.json(REPLAN);
    for field in ["now", "progress", "due_dates", "resources"] {
        assert!(!replanned[field].is_null(), "{field}");
        assert_within(&replanned[field], &current[field]);
    }
}

#[test]
fn a_finished_study_still_merges() {
    assert_eq!(desk().json("experiment study.ron --merge")["runs"].as_array().unwrap().len(), 4);
}
