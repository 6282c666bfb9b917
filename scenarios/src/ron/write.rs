//! From a scenario to a file's text.

use lotstream_engine::TimeUnit;

use super::fields::ScenarioFile;
use super::formulas;
use crate::notation::{Syntax, write_file};
use crate::scenario::Scenario;

pub(crate) fn write(scenario: &Scenario, syntax: Syntax) -> String {
    let orders = scenario.orders_to_write();
    let spec = orders.map_or(scenario.shop.spec(), |orders| &orders.given);
    let book = orders.map(|orders| orders.book.clone()).unwrap_or_default();
    let has_unit = spec.start.is_some() || spec.time_unit != TimeUnit::default();
    let file = ScenarioFile {
        format: Some(scenario.format),
        name: Some(spec.name.clone()),
        time_unit: has_unit.then_some(spec.time_unit),
        objective: scenario.objective,
        formulas: formulas::in_file(&scenario.formulas),
        shop: spec.clone(),
        items: book.items,
        stock: book.stock,
        orders: Some(book.orders).filter(|orders| !orders.is_empty()),
    };
    write_file("Scenario", &file, syntax)
}
