//! From a file's text to a checked scenario.

use lotstream_engine::internal::MAX_OPERATIONS;
use lotstream_engine::spec::ShopSpec;

use super::fields::ScenarioFile;
use super::formulas::named_formulas;
use super::values::settle_due;
use crate::error::{Flaw, too_many_operations};
use crate::notation::{Document, Syntax, begins_as_struct, count_entries, root_fields, root_name};
use crate::orders::OrderBook;
use crate::scenario::{FormulaCheck, NEWEST_FORMAT, Scenario, due_at_start_of_day};
use crate::source::Places;

/// Whether a text is meant as RON, even if it is damaged.
pub(crate) fn looks_like(text: &str) -> bool {
    begins_as_struct(text)
        || root_name(text) == Some("Scenario")
        || ["//", "/*", "#!["].iter().any(|opening| text.trim_start().starts_with(opening))
}

pub(crate) fn read(name: &str, text: &str, syntax: Syntax, check: Option<FormulaCheck>) -> Result<Scenario, Vec<Flaw>> {
    if syntax == Syntax::Json {
        refuse_result(text)?;
    }
    refuse_too_many_operations(text)?;
    let (file, mut document) = Document::read::<ScenarioFile>(text, syntax, "Scenario")?;
    document.check_format(file.format, NEWEST_FORMAT)?;
    let format = if file.orders.is_some() { file.format.unwrap_or(2).max(2) } else { file.format.unwrap_or(1) };
    let formulas = named_formulas(file.formulas, check, &mut document.flaws);

    let mut spec = file.shop;
    spec.name = file.name.unwrap_or_else(|| name.to_owned());
    spec.time_unit = file.time_unit.unwrap_or_default();
    let has_book = file.orders.is_some() || !file.items.is_empty() || !file.stock.is_empty();
    let mut book = OrderBook { items: file.items, stock: file.stock, orders: file.orders.unwrap_or_default() };
    let note = settle_dues(&mut spec, &mut book, format);

    let checked = Scenario::checked(spec, has_book.then_some(book));
    for problem in checked.as_ref().err().into_iter().flatten() {
        document.flaws.reject(problem.place.clone(), &problem.cause, &problem.remedy);
    }
    document.finish()?;
    let mut scenario = checked.expect("each problem became a flaw");
    scenario.notes.extend(note);
    if !scenario.places_of_interest().is_empty() {
        scenario.source.places = Places::Text(text.into());
    }
    Ok(Scenario { formulas, format, objective: file.objective, ..scenario })
}

/// Gives a time to each due date that has none. Format 1 gets a note, as its meaning is seldom the one intended.
fn settle_dues(spec: &mut ShopSpec, book: &mut OrderBook, format: u32) -> Option<String> {
    let of_products = spec.products.iter_mut().map(|product| &mut product.due);
    let of_orders = book.orders.iter_mut().map(|line| &mut line.due);
    let settled: usize = of_products.chain(of_orders).map(|due| usize::from(settle_due(due, format >= 2))).sum();
    (format == 1 && settled > 0).then(|| due_at_start_of_day(settled))
}

/// lotstream's results are JSON too, and some of their fields have the names of a scenario's.
fn refuse_result(text: &str) -> Result<(), Flaw> {
    const OF_RESULTS: &[&str] = &["scenario", "makespan", "results", "study", "runs", "files", "valid", "written"];
    if root_fields(text).any(|field| OF_RESULTS.contains(&field)) {
        let remedy = "give the scenario that it was made from; `lotstream verify` and `lotstream replay` read results";
        return Err(Flaw::new("", "this JSON is a result, not a scenario", remedy));
    }
    Ok(())
}

/// Counts before memory is spent, in a file that is long enough to pass the limit.
fn refuse_too_many_operations(text: &str) -> Result<(), Flaw> {
    const SHORTEST_ENTRY: u64 = r#"(name:"a"),"#.len() as u64;
    let could_pass = text.len() as u64 > MAX_OPERATIONS * SHORTEST_ENTRY;
    if could_pass && count_entries(text, ["products", "parts", "route"]).iter().any(|&count| count > MAX_OPERATIONS) {
        return Err(too_many_operations(""));
    }
    Ok(())
}
