//! What a stranger's rule or optimizer can do with the documented library alone.

use std::sync::Mutex;

use lotstream::*;

use crate::support::*;

/// Promises that its priorities never change, so that long queues are kept in order rather than scanned.
struct Promising<F>(Ranking, F);

impl<F: Fn(&Candidate<'_>) -> Priority + Send + Sync> Rule for Promising<F> {
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        self.1(candidate)
    }

    fn ranking(&self, _: &Shop) -> Ranking {
        self.0
    }
}

#[test]
fn three_chained_keys_all_count_in_short_and_in_long_queues() {
    let keys = |index: usize| (1 + index % 2, 1 + index * 7 % 3, 1 + index * 37 % 101);
    let rule = |c: &Candidate<'_>| {
        Priority::least(c.weight()).then(Priority::least(c.quantity())).then(Priority::least(c.due().unwrap()))
    };
    for count in [12, 600] {
        let product = |index: usize| {
            let (weight, quantity, due) = keys(index);
            let part = format!(r#"(name: "p", quantity: {quantity}, route: [(machine: "m", per_unit: 1)])"#);
            format!(r#"(name: "J{index}", weight: {weight}, due: {due}, parts: [{part}]),"#)
        };
        let shop =
            shop(&format!(r#"machines: [(name: "m")], products: [{}]"#, (0..count).map(product).collect::<String>()));
        let mut expected: Vec<usize> = (0..count).collect();
        expected.sort_by_key(|&index| keys(index));
        for ranking in [Ranking::Changing, Ranking::Fixed, Ranking::ByProduct, Ranking::ByNextMachine, Ranking::BySetup]
        {
            let schedule = Simulator::new(&shop).simulate(&Promising(ranking, rule)).schedule();
            let order: Vec<usize> = schedule.operations().iter().map(|operation| operation.id().job).collect();
            assert_eq!(order, expected, "{count} jobs, {ranking:?}");
        }
    }
}

#[test]
fn a_rule_sees_the_id_and_the_family_of_its_candidate() {
    let shop = parse("pump.ron", PUMP.replace("setup: 3,", "setup: 3, family: \"steel\",")).shop;
    let seen = Mutex::new(Vec::new());
    let last_sublot_first = |c: &Candidate<'_>| {
        seen.lock().unwrap().push((c.id().step, c.family().map(str::to_owned)));
        Priority::most(c.id().sublot as f64)
    };
    // Under an observer a rule is asked even where there is no choice.
    let mut simulator = Simulator::new(&shop);
    let schedule = simulator.observe(&last_sublot_first, &mut |_: &Event<'_>, _: &Floor<'_>| {}).schedule();
    assert_eq!(schedule.operations()[0].id().sublot, 1);
    let mut seen = seen.into_inner().unwrap();
    seen.sort();
    seen.dedup();
    assert_eq!(seen, [(0, Some("steel".to_owned())), (1, None)]);
}

fn sources(folder: &std::path::Path) -> String {
    let read =
        |file: std::path::PathBuf| if file.is_dir() { sources(&file) } else { std::fs::read_to_string(file).unwrap() };
    std::fs::read_dir(folder).unwrap().map(|entry| read(entry.unwrap().path())).collect()
}

#[test]
fn the_built_in_rules_use_nothing_that_is_hidden_from_strangers() {
    // That one only spells the remedy for a mistyped formula.
    let rules = sources(&in_project("rules/src")).replace("use lotstream_engine::internal::suggest;", "");
    assert!(!rules.contains("internal"));
    // A rule can reach nothing but its views and the shop.
    let engine = sources(&in_project("engine/src/simulator/views")) + &sources(&in_project("engine/src/shop"));
    let hidden_method = |item: &str| {
        let line = item.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with(['#', '/']))?;
        Some(line.split_once("fn ")?.1.split(['(', '<']).next()?.to_owned())
    };
    let hidden: Vec<String> = engine.split("#[doc(hidden)]").skip(1).filter_map(hidden_method).collect();
    assert!(hidden.contains(&"tables".to_owned()));
    let views = std::fs::read_to_string(in_project("engine/src/simulator/views/candidate.rs")).unwrap();
    assert!(!views.contains("#[doc(hidden)]"));
    // `Candidate::release` shares its name with a hidden method of `Part`.
    for name in hidden.iter().filter(|name| !views.contains(&format!("pub fn {name}("))) {
        assert!(!rules.contains(&format!(".{name}(")), "the rules call `{name}`");
    }
}

struct OneRun;

impl Optimizer for OneRun {
    fn optimize_watched(&self, task: &Task, progress: &mut dyn FnMut(&Sample)) -> Result<Outcome, OptimizeError> {
        let mut outcome = Outcome::new(task, run(&task.shop, "spt"));
        let sample = Sample::new(1, outcome.score.value());
        progress(&sample);
        outcome.curve.push(sample);
        Ok(outcome)
    }
}

#[test]
fn an_optimizer_of_ones_own_reports_progress_and_gets_its_curve_into_the_result() {
    let mut bests = Vec::new();
    let task = Task::new(&parse("pump.ron", PUMP).shop);
    let outcome = OneRun.optimize_watched(&task, &mut |sample| bests.push(sample.best)).unwrap();
    assert_eq!(bests, [24.0]);
    let report = Report::from(outcome);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&report.to_json()).unwrap()["curve"][0]["best"], 24);
    assert!(report.to_html().contains("Convergence"));
}
