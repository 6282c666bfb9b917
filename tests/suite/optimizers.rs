//! What all four optimizers promise.

use std::sync::atomic::Ordering;
use std::time::Duration;

use lotstream::*;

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

#[test]
fn every_result_is_valid_keeps_to_its_lots_and_ignores_the_threads() {
    for seed in 0..240 {
        let shop = random_shop(seed, [Mix::Core, Mix::RealShop, Mix::Chance][seed as usize % 3]);
        let mut task = Task::new(&shop);
        (task.seed, task.lots, task.objective) = (
            seed,
            Lots::ALL[(seed as usize % 7).saturating_sub(3)],
            Objective::ALL[(seed as usize % 11).saturating_sub(7)],
        );
        for (name, optimizer, budget) in methods() {
            (task.budget, task.threads) = (budget, Some(1));
            let outcome = optimizer.optimize(&task).unwrap();
            assert_eq!(outcome.schedule.verify(), Ok(()), "{name}, {seed}");
            assert!(outcome.score.value() >= outcome.bound.value(task.objective), "{name}, {seed}");
            assert!(
                outcome.curve.is_sorted_by(|a, b| a.best >= b.best && a.evaluations <= b.evaluations),
                "{name}, {seed}"
            );
            assert_eq!(
                outcome.curve.last().map(|last| (last.best, last.evaluations)),
                Some((outcome.score.value(), outcome.evaluations))
            );
            for (index, (part, sizes)) in shop.parts().iter().zip(outcome.schedule.splits().iter()).enumerate() {
                match task.lots {
                    Lots::None => assert_eq!(sizes.len(), 1),
                    Lots::Given => assert_eq!(sizes, Splits::given(&shop).of(index)),
                    Lots::Equal => assert_eq!(sizes, Split::Equal(sizes.len() as u32).sizes(part)),
                    _ => assert!(sizes.len() <= 10),
                }
            }
            if seed % 4 == 0 {
                task.threads = Some(3);
                assert_eq!(
                    optimizer.optimize(&task).unwrap().schedule.operations(),
                    outcome.schedule.operations(),
                    "{name}, {seed}"
                );
            }
        }
    }
}

#[test]
fn the_search_is_never_worse_than_a_rule() {
    let registry = Registry::new();
    for seed in 0..40 {
        let mut task = Task::new(&random_shop(seed, Mix::RealShop));
        (task.budget, task.lots, task.objective) =
            (Budget::iterations(0), Lots::Given, Objective::ALL[seed as usize % 4]);
        let found = Search::default().optimize(&task).unwrap().score.value();
        assert!(
            registry.rules().all(|(rule, _)| found <= run(&task.shop, rule).score(task.objective).value()),
            "{seed}"
        );
    }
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
