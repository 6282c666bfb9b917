//! Reads a JSON result as a plan to go on from.

use lotstream_engine::internal::{SavedOperation, SavedProduct, SavedSupply};
use lotstream_engine::{Moment, Objective, SavedPlan, Time, TimeUnit};
use lotstream_scenarios::internal::{decode, moment};
use lotstream_scenarios::{Flaw, ReadError};
use serde::Deserialize;
use serde_json::Value;

use super::read::{OperationRow, ProductRow, Whole, document, or_first};
use super::state::ProgressRow;
use crate::json::Exact;

#[derive(Deserialize)]
#[serde(expecting = "a result in curly brackets")]
struct Document<'a> {
    #[serde(default)]
    scenario: String,
    start: Option<String>,
    time_unit: Option<String>,
    now: Option<Exact>,
    // Another program's result may have anything in these two.
    #[serde(default)]
    objective: Value,
    #[serde(default)]
    optimization: Value,
    #[serde(default)]
    progress: Vec<ProgressRow>,
    #[serde(default)]
    stock: Vec<SupplyRow>,
    #[serde(default)]
    purchases: Vec<SupplyRow>,
    #[serde(default)]
    splits: Vec<SplitRow>,
    #[serde(default, borrow)]
    products: Vec<ProductRow<'a>>,
    #[serde(borrow)]
    operations: Vec<OperationRow<'a>>,
}

/// All that the checker needs to know beforehand. Another program's result may have anything in its other fields.
#[derive(Deserialize)]
#[serde(expecting = "a result in curly brackets")]
struct State {
    now: Option<serde::de::IgnoredAny>,
    progress: Option<serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(expecting = "a supply in curly brackets")]
struct SupplyRow {
    order: String,
    item: String,
    quantity: Whole,
    at: Option<Exact>,
}

#[derive(Deserialize)]
#[serde(expecting = "a split in curly brackets")]
struct SplitRow {
    product: String,
    part: String,
    sizes: Vec<Whole>,
    finished: Option<Whole>,
}

const REMEDY: &str = "give a result as `lotstream optimize -o plan.json` writes it";

/// Reads a JSON result, of this release or an earlier one, as a plan to go on from. `file` names it in messages.
///
/// ```
/// use lotstream_engine::{Candidate, Priority, Simulator};
/// use lotstream_optimizers::{Budget, Optimizer, Search, Task};
/// use lotstream_report::{Report, plan_from_json};
/// use lotstream_scenarios::{Reader, Replan};
///
/// let table = "product,part,quantity,machine,per_unit\npump,shaft,4,lathe,2\n";
/// let scenario = Reader::new().parse("pump.csv", table)?;
/// let first_come = |candidate: &Candidate| Priority::least(candidate.arrived());
/// let monday = Report::new(Simulator::new(&scenario.shop).simulate(&first_come).schedule()).to_json();
///
/// let replan = Replan::new().previous(plan_from_json("monday.json", monday)?).now(5).freeze(2);
/// let today = scenario.carry_on(&replan)?;
/// let mut task = Task::new(&today.shop);
/// task.previous = today.previous();
/// task.budget = Budget::iterations(100);
/// let report = Report::from(Search::default().optimize(&task)?).for_scenario(&today);
/// assert_eq!(report.schedule().operations()[0].run_time(), 3.into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the content is no result.
pub fn plan_from_json(file: &str, content: impl Into<Vec<u8>>) -> Result<SavedPlan, ReadError> {
    let content = content.into();
    if content.starts_with(b"PK") {
        let remedy = "give the JSON result that was written with it; its work lists go to --progress";
        return Err(ReadError::new(file, Flaw::new("", "this is a workbook, and a plan is read from JSON", remedy)));
    }
    let plan = decode(content, Some("utf-8")).and_then(|(text, _)| plan(document(&text)?));
    plan.map(|mut plan| {
        plan.file = file.to_owned();
        plan
    })
    .map_err(|flaw| ReadError::new(file, flaw))
}

/// The result as a plan, if it says that it was made in a running shop.
///
/// # Errors
/// If the content is no result.
pub fn state_from_json(file: &str, content: &[u8]) -> Result<Option<SavedPlan>, ReadError> {
    let state = decode(content.to_vec(), Some("utf-8")).and_then(|(text, _)| document::<State>(&text));
    let state = state.map_err(|flaw| ReadError::new(file, flaw))?;
    (state.now.is_some() || state.progress.is_some()).then(|| plan_from_json(file, content)).transpose()
}

fn plan(document: Document<'_>) -> Result<SavedPlan, Flaw> {
    let mut plan = SavedPlan::default();
    plan.name = document.scenario;
    plan.start = document.start.map(|start| clock(&start, document.time_unit.as_deref())).transpose()?;
    plan.now = document.now.map_or(Time::ZERO, |now| now.0);
    let objective = document.optimization.get("objective").unwrap_or(&document.objective);
    plan.objective = Objective::ALL.iter().copied().find(|known| objective == known.name());
    plan.has_further_aims = ["then", "margin"].iter().any(|field| document.optimization.get(field).is_some());
    plan.progress = document.progress.into_iter().map(Into::into).collect();
    plan.stock = document.stock.into_iter().map(supply).collect();
    plan.purchases = document.purchases.into_iter().map(supply).collect();
    plan.operations = document.operations.into_iter().map(operation).collect();
    check(&plan)?;
    plan.operations.sort_by_key(|operation| operation.setup_start);

    for row in document.splits {
        let quantity = plan.quantities.entry((row.product, row.part)).or_default();
        *quantity = row.sizes.iter().chain(&row.finished).fold(*quantity, |sum, size| sum.saturating_add(size.0));
    }
    if plan.quantities.is_empty() {
        add_quantities_of_operations(&mut plan);
    }
    plan.products = document.products.into_iter().filter_map(product).collect();
    if plan.products.is_empty() {
        add_products_of_operations(&mut plan);
    }
    Ok(plan)
}

fn clock(start: &str, unit: Option<&str>) -> Result<(jiff::civil::DateTime, TimeUnit), Flaw> {
    let Some(Moment::Date(start)) = moment(start) else { return Err(Flaw::new("start", "this is no date", REMEDY)) };
    let named = |name: &str| TimeUnit::ALL.iter().copied().find(|unit| unit.name().eq_ignore_ascii_case(name));
    let unit = unit.map_or(Some(TimeUnit::default()), named);
    Ok((start, unit.ok_or_else(|| Flaw::new("time_unit", "this is no time unit", REMEDY))?))
}

/// The plan need not be valid any more, but it must be one.
fn check(plan: &SavedPlan) -> Result<(), Flaw> {
    if plan.now < Time::ZERO {
        return Err(Flaw::new("now", "this time is negative", REMEDY));
    }
    for (index, operation) in plan.operations.iter().enumerate() {
        let SavedOperation { setup_start, start, end, .. } = *operation;
        let cause =
            if [operation.quantity, operation.step, operation.sublot, operation.unit, operation.arrival].contains(&0) {
                "its quantity or one of its numbers is 0, and they count from 1"
            } else if setup_start < Time::ZERO || start < setup_start || end < start {
                "its times do not run from 0 through `setup_start` and `start` to `end`"
            } else if operation.setup_time < Time::ZERO || operation.run_time < Time::ZERO {
                "it takes a negative time"
            } else {
                continue;
            };
        return Err(Flaw::new(format!("operations[{index}]"), cause, REMEDY));
    }
    Ok(())
}

fn supply(row: SupplyRow) -> SavedSupply {
    SavedSupply { order: row.order, item: row.item, quantity: row.quantity.0, at: row.at.map(|at| at.0) }
}

fn product(row: ProductRow<'_>) -> Option<SavedProduct> {
    let completed = row.completed?.0;
    Some(SavedProduct {
        name: row.name.into_owned(),
        arrival: or_first(row.arrival),
        completed,
        due: row.due.map(|due| due.0),
    })
}

fn operation(row: OperationRow<'_>) -> SavedOperation {
    let setup_start = row.setup_start.unwrap_or(row.start).0;
    SavedOperation {
        product: row.product.into_owned(),
        arrival: or_first(row.arrival),
        part: row.part.into_owned(),
        sublot: row.sublot.0,
        step: row.step.0,
        quantity: row.quantity.0,
        machine: row.machine.into_owned(),
        unit: or_first(row.unit),
        setup_start,
        start: row.start.0,
        end: row.end.0,
        setup_time: row.setup_time.map_or(row.start.0 - setup_start, |time| time.0),
        run_time: row.run_time.map_or(row.end.0 - row.start.0, |time| time.0),
        resources: row.resources.into_iter().map(|resource| resource.name.into_owned()).collect(),
        turn: row.turn.map(|turn| turn.0),
        reactive: row.reactive,
        running: row.running,
        joins_load: row.joins_load,
    }
}

/// For another program's result, which has only its operations.
fn add_quantities_of_operations(plan: &mut SavedPlan) {
    for operation in plan.operations.iter().filter(|operation| operation.step == 1 && operation.arrival == 1) {
        let quantity = plan.quantities.entry((operation.product.clone(), operation.part.clone())).or_default();
        *quantity = quantity.saturating_add(operation.quantity);
    }
}

fn add_products_of_operations(plan: &mut SavedPlan) {
    let mut ends: std::collections::BTreeMap<(&str, u32), Time> = std::collections::BTreeMap::new();
    for operation in &plan.operations {
        let end = ends.entry((&operation.product, operation.arrival)).or_default();
        *end = operation.end.max(*end);
    }
    let product = |((name, arrival), completed): ((&str, u32), Time)| SavedProduct {
        name: name.to_owned(),
        arrival,
        completed,
        due: None,
    };
    plan.products = ends.into_iter().map(product).collect();
}
