//! The public benchmark files and their reference values, from the folder in `LOTSTREAM_BENCHMARKS`.

use std::path::{Path, PathBuf};

use lotstream::*;

use crate::support::*;

/// The folder and the rows of one of its tables, header first.
fn table(name: &str, test: &str) -> Option<(PathBuf, Vec<Vec<String>>)> {
    let Some(folder) = std::env::var_os("LOTSTREAM_BENCHMARKS").map(PathBuf::from) else {
        skip(&format!("{test}, as LOTSTREAM_BENCHMARKS names no folder of benchmark files"));
        return None;
    };
    let text = std::fs::read_to_string(folder.join(name)).unwrap();
    Some((folder, text.lines().map(|line| line.split(',').map(str::to_owned).collect()).collect()))
}

fn read(folder: &Path, file: &str) -> Shop {
    Reader::new().read(folder.join(file)).unwrap_or_else(|error| panic!("{error}")).shop
}

#[test]
fn every_rule_gives_its_reference_makespan() {
    let Some((folder, rows)) = table("rule-makespans.csv", "the rules' reference makespans") else { return };
    assert!(rows.len() > 1);
    for row in &rows[1..] {
        let shop = read(&folder, &row[0]);
        let mut simulator = Simulator::new(&shop);
        simulator.set_splits(&Splits::uniform(&shop, &row[1].parse().unwrap()).unwrap()).unwrap();
        for (rule, expected) in rows[0].iter().zip(row).skip(2) {
            assert_eq!(
                simulator.simulate(&*Registry::new().rule(rule).unwrap()).makespan().to_string(),
                *expected,
                "{} {} {rule}",
                row[0],
                row[1]
            );
        }
    }
}

#[test]
fn every_file_runs_and_verifies_between_its_bound_and_its_record() {
    let Some((folder, rows)) = table("reference.csv", "running every benchmark file") else { return };
    assert!(rows.len() > 1);
    for row in &rows[1..] {
        let shop = read(&folder, &row[0]);
        assert!(verify_json(&shop, "result", Report::new(run(&shop, "twkr")).to_json()).unwrap().is_ok(), "{}", row[0]);
        let mut task = Task::new(&shop);
        task.budget = Budget::iterations(if shop.parts().len() > 500 { 100 } else { 4000 });
        let outcome = Search::default().optimize(&task).unwrap();
        outcome.schedule.verify().unwrap();
        let known: Time = if row[1].is_empty() { &row[3] } else { &row[1] }.parse().unwrap();
        assert!(outcome.bound.makespan() <= known.min(outcome.schedule.makespan()), "{}", row[0]);
        assert!(row[2] == "no" || outcome.schedule.makespan() >= known, "{}", row[0]);
    }
}

#[test]
fn each_ga_comes_within_a_tenth_of_the_small_optima() {
    let Some((folder, rows)) = table("reference.csv", "the GAs against proven optima") else { return };
    let small: Vec<_> = rows.iter().filter(|row| row[0].starts_with("lots/paper-0")).collect();
    for optimizer in [&Hybrid::default() as &dyn Optimizer, &Bilevel::default(), &Integrated::default()] {
        let ratio = |row: &&Vec<String>| {
            optimizer.optimize(&Task::new(&read(&folder, &row[0]))).unwrap().score.value()
                / row[1].parse::<f64>().unwrap()
        };
        let ratios: Vec<f64> = small.iter().map(ratio).collect();
        assert!(
            ratios.iter().all(|&ratio| ratio >= 1.0) && ratios.iter().sum::<f64>() / ratios.len() as f64 <= 1.1,
            "{ratios:?}"
        );
    }
}
