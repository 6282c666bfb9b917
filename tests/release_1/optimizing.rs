//! The four optimizers, and one of a user's own.

use std::sync::atomic::Ordering;
use std::time::Duration;

use lotstream::{
    Bilevel, Budget, Genetics, Hybrid, Integrated, Lots, Objective, OptimizeError, Optimizer, Outcome, Registry,
    Report, Sample, Search, Stop, Task, Time,
};

use crate::{at, first_come_first_served, pump};

#[test]
fn the_search_proves_the_pumps_optimum() {
    // The lathe is busy until 11, the mill then needs 1.5 for a last sublot of one piece, and assembly 10.
    let mut task = Task::new(&pump());
    task.budget = Budget::iterations(100_000);
    let search @ Search { .. } = Search::default();
    let mut samples: Vec<Sample> = Vec::new();
    let outcome = search.optimize_watched(&task, &mut |sample| samples.push(*sample)).unwrap();
    assert_eq!((outcome.objective, outcome.score.value()), (Objective::Makespan, 22.5));
    assert_eq!((outcome.stop, outcome.is_optimal()), (Stop::Optimal, true));
    assert_eq!([outcome.bound.makespan(), task.lower_bound().makespan()], [Time::from_f64(22.5); 2]);
    for sample in samples.iter().chain(&outcome.curve) {
        assert!(sample.best >= 22.5 && sample.evaluations <= outcome.evaluations);
        assert!((0.0..=1.0).contains(&sample.spent));
    }
    assert_eq!(Report::from(outcome).schedule().makespan(), Time::from_f64(22.5));
}

#[test]
fn every_optimizer_keeps_to_its_task() {
    let registry = Registry::new();
    let mut task = Task::new(&pump());
    assert_eq!((task.lots, task.seed, task.threads), (Lots::Variable, 0, None));
    task.objective = Objective::Tardiness;
    task.lots = Lots::None;
    task.seed = 7;
    task.threads = Some(1);
    task.rule = registry.rule("spt").ok();
    task.routing = registry.routing("fastest").ok();
    task.budget = Budget::time(Duration::from_secs(600));
    task.budget.iterations = Some(2);
    task.budget.evaluations = Some(1000);

    let optimizers: [Box<dyn Optimizer>; 4] = [
        Box::new(Search::default()),
        Box::new(Hybrid::default()),
        Box::new(Bilevel::default()),
        Box::new(Integrated::default()),
    ];
    for optimizer in optimizers {
        // Unsplit there is only one schedule. It ends at 28, which is 8 late at a weight of 2.
        let outcome = optimizer.optimize(&task).unwrap();
        assert_eq!((outcome.schedule.makespan(), outcome.score.value()), (at(28), 16.0));
        assert_eq!(outcome.schedule.verify(), Ok(()));
    }
}

#[test]
fn an_interrupt_still_gives_a_schedule() {
    let mut task = Task::new(&pump());
    task.budget = Budget::iterations(u64::MAX);
    task.budget.interrupt.store(true, Ordering::Relaxed);
    assert_eq!(Integrated::default().optimize(&task).unwrap().schedule.verify(), Ok(()));
}

#[test]
fn settings_are_the_papers_and_are_checked() {
    let genetics = Genetics::default();
    assert_eq!(
        (genetics.population, genetics.crossover, genetics.mutation, genetics.generation_gap),
        (100, 0.7, 0.01, 0.8)
    );
    assert_eq!(genetics.check(), Ok(()));

    let mut hybrid = Hybrid::default();
    hybrid.genetics.mutation = 1.5;
    assert_eq!(hybrid.optimize(&Task::new(&pump())).unwrap_err().setting(), "mutation");
    let mut bilevel = Bilevel::default();
    bilevel.inner_population = 0;
    assert_eq!(bilevel.check().unwrap_err().setting(), "inner_population");
}

/// Has only the method that an optimizer must have.
struct FirstCome;

impl Optimizer for FirstCome {
    fn optimize_watched(&self, task: &Task, _progress: &mut dyn FnMut(&Sample)) -> Result<Outcome, OptimizeError> {
        if task.lots != Lots::Given {
            return Err(OptimizeError::new("lots", "must be given"));
        }
        let mut outcome = Outcome::new(task, first_come_first_served(&task.shop));
        outcome.evaluations = 1;
        outcome.elapsed = Duration::ZERO;
        outcome.stop = Stop::Finished;
        Ok(outcome)
    }
}

#[test]
fn an_optimizer_of_ones_own() {
    let mut task = Task::new(&pump());
    assert_eq!(FirstCome.optimize(&task).unwrap_err().setting(), "lots");
    task.lots = Lots::Given;
    let outcome = FirstCome.optimize(&task).unwrap();
    assert_eq!((outcome.score, outcome.is_optimal()), (outcome.schedule.score(task.objective), true));
    assert_eq!(Report::from(outcome).schedule().makespan(), at(24));
}
