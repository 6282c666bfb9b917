//! Does one piece of work on one file, again and again. `benches/beside_release.py` builds this
//! program against release a6015ee and against the present tree, so it may use only that release's API.
//!
//! Alone: `cargo bench --bench workloads -- FILE CALLS WORK...`, where the work is `read`,
//! `simulate RULE`, `chance RULE`, `replay`, `evaluate OBJECTIVE` or `search OBJECTIVE MOVES`.
//! It prints the seconds of the quickest call, and what the last one found.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use lotstream::{Budget, Chance, Optimizer, Reader, Registry, Search, Shop, Simulator, Stop, Task, Turn};

type Fallible<T> = Result<T, Box<dyn Error>>;

/// One call. It gives a figure by which to tell whether two builds did the same.
type Call = Box<dyn FnMut() -> Fallible<f64>>;

fn read(file: &str) -> Fallible<Call> {
    let content = std::fs::read(file)?;
    Ok(Box::new(move || Ok(Reader::new().parse("shop.ron", content.clone())?.shop.parts().len() as f64)))
}

fn simulate(shop: &Shop, rule: &str, chance: Option<Chance>) -> Fallible<Call> {
    let rule = Registry::new().rule(rule)?;
    let mut simulator = Simulator::new(shop);
    Ok(Box::new(move || {
        // Each replication draws its arrivals anew, so that is part of the work.
        if let Some(chance) = chance {
            simulator.set_chance(chance);
        }
        Ok(simulator.simulate(&*rule).makespan().as_f64())
    }))
}

/// A simulator, and an order for it to replay.
fn with_order(shop: &Shop) -> Fallible<(Simulator, Vec<Turn>)> {
    let mut simulator = Simulator::new(shop);
    let order = simulator.simulate(&*Registry::new().rule("twkr")?).order().collect();
    Ok((simulator, order))
}

fn replay(shop: &Shop) -> Fallible<Call> {
    let (mut simulator, order) = with_order(shop)?;
    Ok(Box::new(move || Ok(simulator.replay(black_box(&order))?.makespan().as_f64())))
}

fn evaluate(shop: &Shop, objective: &str) -> Fallible<Call> {
    let objective = objective.parse()?;
    let (mut simulator, order) = with_order(shop)?;
    Ok(Box::new(move || Ok(simulator.evaluate(black_box(&order), objective)?.value())))
}

fn search(shop: &Shop, objective: &str, moves: &str) -> Fallible<Call> {
    let mut task = Task::new(shop);
    task.objective = objective.parse()?;
    task.budget = Budget::iterations(moves.parse()?);
    task.threads = Some(1);
    Ok(Box::new(move || {
        let outcome = Search::default().optimize(&task)?;
        if outcome.stop != Stop::Finished {
            return Err("the search stopped before its moves were spent, so it needs a harder shop".into());
        }
        Ok(outcome.score.value())
    }))
}

fn prepare(file: &str, work: &[&str]) -> Fallible<Call> {
    let shop = || Reader::new().read(file).map(|scenario| scenario.shop);
    match work {
        ["read"] => read(file),
        ["simulate", rule] => simulate(&shop()?, rule, None),
        ["chance", rule] => simulate(&shop()?, rule, Some(Chance::new(0, 0))),
        ["replay"] => replay(&shop()?),
        ["evaluate", objective] => evaluate(&shop()?, objective),
        ["search", objective, moves] => search(&shop()?, objective, moves),
        _ => Err(format!("`{}` is no work that benches/workloads.rs knows", work.join(" ")).into()),
    }
}

fn main() -> Fallible<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let [file, calls, work @ ..] = &arguments[..] else {
        println!("skipped: benches/beside_release.py runs this");
        return Ok(());
    };
    let mut call = prepare(file, work)?;
    let mut quickest = Duration::MAX;
    let mut found = f64::NAN;
    for _ in 0..calls.parse::<u32>()? {
        let began = Instant::now();
        found = black_box(call()?);
        quickest = quickest.min(began.elapsed());
    }
    println!("{} {found}", quickest.as_secs_f64());
    Ok(())
}
