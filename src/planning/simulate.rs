//! One run under a dispatch rule.

use std::sync::Arc;

use lotstream_report::internal::count;

use super::caller::Listener;
use super::document::Planned;
use super::failure::Failure;
use super::infeasible;
use crate::{Chance, Report, Routing, Scenario, Schedule, Shop, Simulator, Split, Splits};

/// Reads a split. `given` stands for the file's own, which is `None`.
pub fn split(name: &str) -> Result<Option<Split>, Failure> {
    Ok(Some(name).filter(|&name| name != "given").map(str::parse).transpose()?)
}

pub fn splits(shop: &Shop, split: Option<&Split>) -> Result<Splits, Failure> {
    Ok(split.map_or_else(|| Ok(Splits::given(shop)), |split| Splits::uniform(shop, split))?)
}

pub fn operation_count(shop: &Shop, splits: &Splits) -> u64 {
    shop.operation_count(splits.iter().map(<[u32]>::len))
}

/// A warning for each machine that the arrivals ask too much of.
pub fn overloads(shop: &Shop, splits: &Splits) -> Vec<String> {
    // Times are rounded to six decimals, so a load meant to be 100% may be a hair below it.
    let overloaded = shop.machines().iter().zip(shop.offered_load(splits)).filter(|&(_, load)| load >= 1.0 - 1e-6);
    let names: Vec<String> =
        overloaded.map(|(machine, load)| format!("{} ({:.0}%)", machine.name(), 100.0 * load)).collect();
    let warning = format!(
        "{}: the load is 100% or more on {}, so the queues keep growing and the means never settle",
        shop.name(),
        names.join(", ")
    );
    Vec::from_iter((!names.is_empty()).then_some(warning))
}

/// A simulator that is ready for any rule.
pub fn simulator(
    listener: &dyn Listener,
    shop: &Shop,
    splits: &Splits,
    routing: Arc<dyn Routing>,
    seed: u64,
) -> Result<Simulator, Failure> {
    let mut simulator = Simulator::new(shop);
    simulator.set_splits(splits)?;
    simulator.set_routing(routing);
    reseed(&mut simulator, seed);
    overloads(shop, splits).iter().for_each(|warning| listener.warn(warning));
    Ok(simulator)
}

/// A single run is the first replication of its seed.
pub fn reseed(simulator: &mut Simulator, seed: u64) {
    simulator.set_chance(Chance::new(seed, 0));
}

pub fn report(scenario: &Arc<Scenario>, schedule: Schedule, rule: &str, seed: u64) -> Planned {
    let report = Report::new(schedule).for_scenario(scenario).by_rule(rule, seed);
    Planned { scenario: Arc::clone(scenario), report }
}

pub fn refuse_deadlock(schedule: &Schedule, rule: &str) -> Result<(), Failure> {
    schedule.deadlock().map_or(Ok(()), |deadlock| Err(infeasible::deadlock_under(rule, schedule.shop(), deadlock)))
}

pub fn warn_of_broken_limits(listener: &dyn Listener, schedule: &Schedule) {
    if let broken @ 1.. = schedule.broken_limits().len() {
        let limits = count(broken, "limit");
        listener.warn(&format!("this schedule breaks {limits}; `lotstream optimize` plans ahead to keep them"));
    }
}
