//! Shops that are already running, and those with people, ovens, buffers and limits on waiting.

mod brute_force;
mod checker;
mod commands;
mod on_paper;
mod optimizers;
mod properties;
mod refusals;
mod replanning;
mod results;
mod theory;

use lotstream::*;

use crate::support::*;

/// A product of one piece, which takes these steps.
fn job(name: &str, route: &str) -> String {
    format!(r#"(name: "{name}", parts: [(name: "{name}", quantity: 1, route: [{route}])]),"#)
}

fn case(path: &str) -> Shop {
    Reader::new().read(in_project(&format!("tests/data/{path}.ron"))).unwrap().shop
}

fn simulate(shop: &Shop, rule: &str) -> Schedule {
    Simulator::new(shop).simulate(&*Registry::new().rule(rule).unwrap()).schedule()
}

fn task(shop: &Shop, iterations: u64) -> Task {
    let mut task = Task::new(shop);
    task.budget = Budget::iterations(iterations);
    task.threads = Some(1);
    task
}

fn search(shop: &Shop) -> Outcome {
    Search::default().optimize(&task(shop, 20_000)).unwrap()
}
