//! Studies: complete, resumable, and the same in shards.

use crate::support::*;

/// The runs without their two columns of seconds, which come last.
fn runs(desk: &Desk, folder: &str) -> Vec<String> {
    desk.text(&format!("{folder}/runs.csv"))
        .lines()
        .map(|line| line.rsplitn(3, ',').last().unwrap().to_owned())
        .collect()
}

fn stored(desk: &Desk, folder: &str) -> Vec<(std::path::PathBuf, String)> {
    let paths =
        std::fs::read_dir(desk.path(folder).join("runs")).into_iter().flatten().map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some())
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

#[test]
fn a_study_runs_every_combination_and_sums_them_up() {
    let desk = Desk::with_examples();
    let result = desk.json("experiment studies/small.ron -o all.xlsx");
    assert_eq!(
        [&result["runs"], &result["summary"], &result["tests"]].map(|table| table.as_array().unwrap().len()),
        [2 * 4 * 2 * 3, 2 * 4 * 2, 2 * (4 + 2 * 6)]
    );
    let direct = desk.json("optimize scenarios/gearbox.ron --method hybrid --iterations 20 --population 30 --seed 2");
    assert_eq!((&result["runs"][5]["seed"], &result["runs"][5]["value"]), (&2.into(), &direct["makespan"]));
    let values = [3, 4, 5].map(|run| result["runs"][run]["value"].as_f64().unwrap());
    approx::assert_abs_diff_eq!(
        result["summary"][1]["mean"].as_f64().unwrap(),
        values.iter().sum::<f64>() / 3.0,
        epsilon = 1e-6
    );
    for file in ["summary.csv", "tests.csv", "results.svg", "convergence.svg", "report.html"] {
        assert_mentions(&desk.text(&format!("small-results/{file}")), &["integrated", "Gearbox line"]);
    }
}

#[test]
fn shards_merge_into_what_one_machine_gives_and_a_missing_one_is_named() {
    let desk = Desk::with_examples();
    desk.ok("experiment studies/small.ron --dir whole --threads 1");
    desk.ok("experiment studies/small.ron --dir here --shard 1/3");
    desk.ok("experiment studies/small.ron --dir there --shard 3/3");
    desk.refuses(
        "experiment studies/small.ron --dir here --merge there",
        &["16 of 48 runs are missing, from shard 2/3"],
    );
    desk.ok("experiment studies/small.ron --dir here --shard 2/3");
    desk.ok("experiment studies/small.ron --dir here --merge");
    assert_eq!(runs(&desk, "here"), runs(&desk, "whole"));
    desk.refuses("experiment studies/small.ron --shard 4/3", &["K from 1 to N"]);
}

#[test]
fn a_killed_study_resumes_without_losing_a_run() {
    let desk = Desk::with_examples();
    desk.put(
        "study.ron",
        r#"Study(scenarios: ["scenarios/gearbox.ron"], methods: ["integrated"], seeds: 40, iterations: 60)"#,
    );
    let mut child = desk
        .command("experiment study.ron --dir killed --threads 1")
        .stdout(std::process::Stdio::null())
        .spawn()
        .unwrap();
    while stored(&desk, "killed").len() < 3 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let before = stored(&desk, "killed");
    assert_mentions(
        &desk.run("experiment study.ron --dir killed").err,
        &[&format!("{} of 40 runs are already", before.len())],
    );
    assert!(before.iter().all(|run| stored(&desk, "killed").contains(run)));
    desk.ok("experiment study.ron --dir whole");
    assert_eq!(runs(&desk, "killed"), runs(&desk, "whole"));
}

#[test]
fn a_changed_study_is_not_mixed_in() {
    let desk = Desk::new();
    let study = r#"Study(scenarios: ["pump.ron"], rules: ["spt"], seeds: 2)"#;
    desk.put("study.ron", study);
    desk.ok("experiment study.ron");
    desk.put("study.ron", format!("// Only a comment.\n{study}"));
    desk.ok("experiment study.ron");
    desk.put("study.ron", study.replace("spt", "lpt"));
    desk.refuses("experiment study.ron", &["has changed", "--dir"]);
    desk.refuses("experiment study.ron --dir other --merge study-results", &["has changed"]);
    desk.put("study.ron", study);
    desk.put("pump.ron", PUMP.replace("1.5", "1.6"));
    desk.refuses("experiment study.ron", &["has changed"]);
}

#[test]
fn bad_studies_are_refused_before_any_run() {
    let desk = Desk::new();
    let cases: [(&str, &[&str]); 9] = [
        (
            r#"methods: ["hybrid", "bilevle"]"#,
            &["study.ron:1:", "no method named `bilevle`", "did you mean `bilevel`?"],
        ),
        (r#"methods: ["hybrid"], population: 0"#, &["`population` is 0"]),
        (r#"methods: ["hybrid"], crossover: 7"#, &["`crossover` is 7"]),
        (r#"methods: ["hybrid"], lots: ["some"]"#, &["no lot strategy named `some`"]),
        (r#"methods: ["hybrid"], seeds: [1, 1]"#, &["listed twice"]),
        (r#"methods: ["hybrid"], seeds: 4000000000"#, &["limit of 1 million"]),
        (r#"rules: ["1 +"]"#, &["the formula ends"]),
        ("format: 3", &["format 3"]),
        ("seeds: 3", &["no runs"]),
    ];
    for (fields, pieces) in cases {
        desk.put("study.ron", format!(r#"Study(scenarios: ["pump.ron"], {fields})"#));
        desk.refuses("experiment study.ron", pieces);
        desk.refuses("check study.ron", pieces);
    }
    desk.put("study.ron", r#"Study(scenarios: ["gone.ron", Paper(parts: 3)], methods: ["hybrid"])"#);
    desk.refuses("experiment study.ron", &["gone.ron: cannot be read"]);
    assert!(!desk.path("study-results").exists());
}

#[test]
fn the_papers_study_has_ten_shops_of_each_size() {
    assert_eq!(Desk::with_examples().json("check studies/paper.ron")["files"][0]["runs"], 4 * 10 * 3 * 3 * 3);
}

#[test]
fn large_seeds_stay_exact_in_every_output() {
    use calamine::{Reader, Xlsx};

    let desk = Desk::new();
    desk.put("seeds.ron", r#"Study(scenarios: ["pump.ron"], rules: ["spt"], lots: ["given"], seeds: 2)"#);
    // Excel's 15 digits, a float's 53 bits, and the end of the range.
    for first in [999_999_999_999_999, 1 << 53, u64::MAX - 1] {
        let result = desk.json(&format!("experiment seeds.ron --seed {first} --dir {first} -o runs.tsv -o all.xlsx"));
        let mut workbook: Xlsx<_> = calamine::open_workbook(desk.path("all.xlsx")).unwrap();
        let sheet = workbook.worksheet_range("runs").unwrap();
        for (run, seed) in [first, first + 1].into_iter().enumerate() {
            assert_eq!(result["runs"][run]["seed"].as_u64(), Some(seed));
            assert_mentions(&desk.text(&format!("{first}/runs.csv")), &[&format!(",{seed},")]);
            assert_mentions(&desk.text("runs.tsv"), &[&format!("\t{seed}\t")]);
            assert_eq!(sheet[(run + 1, 5)].to_string(), seed.to_string());
        }
    }
}

#[test]
fn two_seeds_that_agree_prove_a_difference_between_rules_but_not_between_searches() {
    let desk = Desk::new();
    for (name, contestant, p) in [("rule", r#"rules: ["spt"]"#, 0.0), ("search", r#"methods: ["search"]"#, 0.125)] {
        let terms = r#"lots: ["none", "given"], seeds: [1, 2], iterations: 100"#;
        desk.put(&format!("{name}.ron"), format!(r#"Study(scenarios: ["pump.ron"], {contestant}, {terms})"#));
        let test = &desk.json(&format!("experiment {name}.ron"))["tests"][0];
        assert_eq!([&test["difference"], &test["p"]], [4.0, p]);
    }
}
