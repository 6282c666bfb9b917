//! Small files whose results were worked out on paper. `expected.csv` in each folder has the answers.

use serde_json::Value;

use crate::support::*;

fn figure(result: &Value, name: &str) -> f64 {
    let sizes = result["splits"].as_array().unwrap().iter().flat_map(|split| split["sizes"].as_array().unwrap());
    match name {
        "makespan" => result["makespan"].as_f64().unwrap(),
        "tardiness" => result["metrics"]["tardiness"].as_f64().unwrap(),
        "due" => result["products"][0]["due"].as_f64().unwrap(),
        "pieces" => sizes.map(|size| size.as_f64().unwrap()).sum(),
        other => panic!("no figure is named {other}"),
    }
}

/// `noted`, `refused`, `refused mentioning WORD` or `FIGURE=VALUE`.
fn holds(claim: &str, ran: &Ran) -> bool {
    if let Some(rest) = claim.strip_prefix("refused") {
        return ran.code == 2 && ran.err.contains(rest.trim_start_matches(" mentioning "));
    }
    ran.code == 0
        && match claim.split_once('=') {
            Some((name, value)) => {
                figure(&serde_json::from_str(&ran.out).unwrap(), name) == value.parse::<f64>().unwrap()
            }
            None => claim == "noted" && ran.err.contains("note: "),
        }
}

fn try_cases(folder: &str) {
    let desk = Desk::new();
    desk.copy_in(&in_project("tests/data/cases").join(folder), "");
    let expected = desk.text("expected.csv");
    assert!(expected.lines().count() > 5);
    for line in expected.lines().skip(1) {
        let [file, command, claims] = line.split(',').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let ran = desk.run(&format!("{command} {file} --json"));
        assert!(claims.split(" and ").all(|claim| holds(claim, &ran)), "{line}\n{}", ran.err);
    }
}

#[test]
fn routings_as_people_keep_them() {
    try_cases("files");
}

#[test]
fn order_books() {
    try_cases("orders");
}
