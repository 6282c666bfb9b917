//! What all four optimizers promise.

use std::sync::atomic::Ordering;
use std::time::Duration;

use lotstream::*;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;

/// Each with a small budget.
fn methods() -> [(&'static str, Box<dyn Optimizer>, Budget); 4] {
    let (mut hybrid, mut bilevel, mut integrated) = (Hybrid::default(), Bilevel::default(), Integrated::default());
    (hybrid.genetics.population, bilevel.genetics.population, integrated.genetics.population) = (10, 4, 10);
    (bilevel.inner_population, bilevel.inner_generations) = (4, 2);
    [
        ("search", Box::new(Search::default()), Budget::iterations(1500)),
        ("hybrid", Box::new(hybrid), Budget::iterations(4)),
        ("bilevel", Box::new(bilevel), Budget::iterations(3)),
        ("integrated", Box::new(integrated), Budget::iterations(4)),
    ]
}

fn gearbox() -> Task {
    Task::new(&Reader::new().read(in_project("scenarios/gearbox.ron")).unwrap().shop)
}

/// A shop with any lots, objective and seed.
fn terms() -> impl Strategy<Value = (Drawn, Lots, Objective, u64)> {
    // Variable lots have the most to get wrong.
    let lots = prop_oneof![Just(Lots::Variable), select(Lots::ALL)];
    (shops_of_any_mix(), lots, select(Objective::ALL), 0..1000_u64)
}

fn task_of((shop, lots, objective, seed): (Drawn, Lots, Objective, u64)) -> Task {
    let mut task = Task::new(&shop);
    task.lots = lots;
    task.objective = objective;
    task.seed = seed;
    task.threads = Some(1);
    task
}

fn assert_keeps_to_its_lots(task: &Task, splits: &Splits, name: &str) {
    for (index, (part, sizes)) in task.shop.parts().iter().zip(splits.iter()).enumerate() {
        match task.lots {
            Lots::None => assert_eq!(sizes, [part.quantity()], "{name}"),
            Lots::Given => assert_eq!(sizes, Splits::given(&task.shop).of(index), "{name}"),
            Lots::Equal => assert_eq!(sizes, Split::Equal(sizes.len() as u32).sizes(part), "{name}"),
            _ => assert!(sizes.len() <= part.most_sublots() as usize, "{name}"),
        }
    }
}

/// The samples were given out while it ran, so nothing can have fitted them to the result.
fn assert_reported_its_progress(samples: &[Sample], outcome: &Outcome, name: &str) {
    let advances = |a: &Sample, b: &Sample| a.best >= b.best && a.evaluations <= b.evaluations;
    assert!(samples.is_sorted_by(advances) && outcome.curve.is_sorted_by(advances), "{name}");
    let last = samples.last().expect("there is a sample");
    let value = outcome.schedule.score(outcome.objective).value();
    assert_eq!((last.best, last.evaluations), (value, outcome.evaluations), "{name}");
    for point in &outcome.curve {
        let is_the_point = |sample: &Sample| (sample.best, sample.evaluations) == (point.best, point.evaluations);
        assert!(samples.iter().any(is_the_point), "{name}: the curve has {point:?}, which was never reported");
    }
    assert_eq!(outcome.curve.last().map(|point| point.best), Some(value), "{name}");
}

#[test]
fn every_result_is_valid_keeps_to_its_lots_and_is_what_was_reported() {
    for_all(200, terms(), |terms| {
        let mut task = task_of(terms);
        for (name, optimizer, budget) in methods() {
            task.budget = budget;
            let mut samples = Vec::new();
            let outcome = optimizer.optimize_watched(&task, &mut |sample| samples.push(*sample)).unwrap();
            assert_eq!(outcome.schedule.verify(), Ok(()), "{name}");
            assert!(outcome.score.value() >= outcome.bound.value(task.objective), "{name}");
            assert_keeps_to_its_lots(&task, outcome.schedule.splits(), name);
            assert_reported_its_progress(&samples, &outcome, name);
        }
    });
}

#[test]
fn the_threads_change_no_result() {
    for_all(40, terms(), |terms| {
        let mut task = task_of(terms);
        for (name, optimizer, budget) in methods() {
            task.budget = budget;
            let [one, three] = [1, 3].map(|threads| {
                task.threads = Some(threads);
                optimizer.optimize(&task).unwrap().schedule
            });
            assert_eq!(one.operations(), three.operations(), "{name}");
        }
    });
}

/// Those of the file's split and no split that the task may choose.
fn splits_to_beat(task: &Task) -> Vec<Splits> {
    let given = Splits::given(&task.shop);
    let whole = Splits::whole(&task.shop);
    let is_equal = |(part, sizes): (&Part, &[u32])| Split::Equal(sizes.len() as u32).sizes(part) == sizes;
    match task.lots {
        Lots::Given => vec![given],
        Lots::None => vec![whole],
        Lots::Equal if !task.shop.parts().iter().zip(given.iter()).all(is_equal) => vec![whole],
        _ => vec![given, whole],
    }
}

#[test]
fn the_search_is_never_worse_than_a_rule_on_the_files_split_or_on_none() {
    let registry = Registry::new();
    for_all(150, (terms(), select(&[0, 300][..])), |(terms, moves)| {
        let mut task = task_of(terms);
        task.budget = Budget::iterations(moves);
        let found = Search::default().optimize(&task).unwrap().score.value();
        let mut simulator = Simulator::new(&task.shop);
        simulator.set_planned(task.seed);
        for splits in splits_to_beat(&task) {
            simulator.set_splits(&splits).unwrap();
            for (rule, _) in registry.rules() {
                let by_rule = simulator.simulate(&*registry.rule(rule).unwrap()).score(task.objective).value();
                assert!(found <= by_rule, "the search gives {found}, and {rule} gives {by_rule} on {splits:?}");
            }
        }
    });
}

#[test]
fn the_search_stops_at_the_bound_with_the_fewest_sublots() {
    // The mill cannot start before 1 and then has 30 to do. Sublots of 1, 3 and 6 keep it fed; two cannot.
    let shop = shop(
        r#"machines: [(name: "saw"), (name: "mill")], products: [(name: "A", parts: [
        (name: "a", quantity: 10, route: [(machine: "saw", per_unit: 1), (machine: "mill", per_unit: 3)])])]"#,
    );
    let mut task = Task::new(&shop);
    task.budget = Budget::iterations(100_000_000);
    let outcome = Search::default().optimize(&task).unwrap();
    assert_eq!((outcome.stop, outcome.schedule.makespan(), outcome.score.sublots()), (Stop::Optimal, 31.into(), 3));
}

#[test]
fn an_interrupt_gives_the_best_so_far() {
    for (name, optimizer, _) in methods() {
        let mut task = gearbox();
        task.budget = Budget::iterations(if name == "search" { 1_000_000 } else { u64::MAX });
        let mut best = f64::INFINITY;
        let mut interrupt = |sample: &Sample| {
            best = best.min(sample.best);
            task.budget.interrupt.store(sample.evaluations > 200, Ordering::Relaxed);
        };
        let outcome = optimizer.optimize_watched(&task, &mut interrupt).unwrap();
        assert_eq!((outcome.stop, outcome.score.value()), (Stop::Interrupted, best), "{name}");
        outcome.schedule.verify().unwrap();
    }
}

#[test]
fn the_time_limit_ends_an_endless_inner_ga() {
    let (mut task, mut bilevel) = (gearbox(), Bilevel::default());
    (task.budget, bilevel.inner_generations) = (Budget::time(Duration::from_millis(20)), u64::MAX);
    let outcome = bilevel.optimize(&task).unwrap();
    assert_eq!((outcome.stop, outcome.schedule.verify()), (Stop::TimeLimit, Ok(())));
}

#[test]
fn evaluations_are_counted_as_the_paper_sets_them() {
    let mut task = gearbox();
    assert_eq!(Integrated::default().optimize(&task).unwrap().evaluations, 100 + 200 * 80);
    task.lots = Lots::None;
    assert_eq!(Bilevel::default().optimize(&task).unwrap().evaluations, 20 + 30 * 16, "one split is searched once");
    (task.lots, task.budget.evaluations) = (Lots::Variable, Some(1234));
    for optimizer in [&Hybrid::default() as &dyn Optimizer, &Bilevel::default(), &Integrated::default()] {
        assert_eq!(optimizer.optimize(&task).unwrap().evaluations, 1234);
    }
}

#[test]
fn hybrids_schedule_is_its_rules_on_its_splits() {
    let desk = Desk::with_examples();
    let found = desk.json("optimize scenarios/gearbox.ron --method hybrid --rule mwkr --iterations 5 -o best.ron");
    assert_eq!(desk.json("run best.ron --rule mwkr")["operations"], found["operations"]);
}

#[test]
fn bad_settings_are_refused_by_name() {
    let desk = Desk::new();
    desk.refuses("optimize pump.ron --method hybrid --population 0", &["`population` is 0", "--population"]);
    desk.refuses("optimize pump.ron --method integrated --mutation 1.5", &["`mutation` is 1.5"]);
    desk.refuses("optimize pump.ron --method bilevel --crossover -0.1", &["`crossover` is -0.1"]);
    desk.refuses("optimize pump.ron --method bilevel --generation-gap 0", &["--generation-gap"]);
    desk.refuses("optimize pump.ron --method bilevel --inner-population 1", &["--inner-population"]);
    desk.refuses("optimize pump.ron --population 50", &["--method hybrid"]);
    desk.refuses("optimize pump.ron --method annealing", &["annealing", "search"]);
    desk.refuses("optimize pump.ron --time-limit -1", &["--time-limit", "above 0"]);
    desk.refuses("optimize pump.ron --threads 0", &["--threads"]);
}
