//! Reads a JSON result, ours or anyone's, for the checker.

use std::borrow::Cow;

use lotstream_engine::internal::{Claim, ClaimedOperation, ClaimedProduct, MAX_OPERATIONS, verify};
use lotstream_engine::{Chance, Plan, Shop, Violation};
use lotstream_scenarios::internal::decode;
use lotstream_scenarios::{Flaw, ReadError};
use serde::{Deserialize, Deserializer};

use super::write::Drawn;
use crate::json::{Exact, FORMAT};

/// A whole number, which other programs may write as `2.0`.
#[derive(Clone, Copy)]
struct Whole(u32);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Whole, D::Error> {
        let number = f64::deserialize(deserializer)?;
        let fits = number.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&number);
        if fits {
            Ok(Whole(number as u32))
        } else {
            Err(serde::de::Error::custom(format!("{number} is not a whole number from 0")))
        }
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a result in curly brackets")]
struct Version {
    format: Option<Whole>,
}

#[derive(Deserialize)]
#[serde(expecting = "a result in curly brackets")]
struct Document<'a> {
    makespan: Option<Exact>,
    lower_bound: Option<Exact>,
    chance: Option<Drawn>,
    #[serde(default, borrow)]
    products: Vec<ProductRow<'a>>,
    #[serde(borrow)]
    operations: Vec<OperationRow<'a>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a product in curly brackets")]
struct ProductRow<'a> {
    #[serde(borrow)]
    name: Cow<'a, str>,
    arrival: Option<Whole>,
    kitted: Option<Exact>,
    completed: Option<Exact>,
}

#[derive(Deserialize)]
#[serde(expecting = "an operation in curly brackets")]
struct OperationRow<'a> {
    #[serde(borrow)]
    product: Cow<'a, str>,
    arrival: Option<Whole>,
    #[serde(borrow)]
    part: Cow<'a, str>,
    sublot: Whole,
    step: Whole,
    quantity: Whole,
    #[serde(borrow)]
    machine: Cow<'a, str>,
    unit: Option<Whole>,
    setup_start: Option<Exact>,
    start: Exact,
    end: Exact,
    #[serde(default, borrow)]
    resources: Vec<ResourceRow<'a>>,
    turn: Option<Whole>,
    #[serde(default)]
    reactive: bool,
}

#[derive(Deserialize)]
#[serde(expecting = "a resource in curly brackets")]
struct ResourceRow<'a> {
    #[serde(borrow)]
    name: Cow<'a, str>,
}

fn parse(text: &str) -> Result<Claim<'_>, Flaw> {
    let flaw = |error: serde_json::Error| {
        let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = line_start + error.column().saturating_sub(1);
        let message = error.to_string();
        let remedy = if error.is_eof() {
            "the file may be cut off: write it again"
        } else {
            "give a result as `lotstream run -o result.json` writes it"
        };
        Flaw::at(
            text,
            at..at + 1,
            message.rsplit_once(" at line").map_or(&*message, |(cause, _)| cause).chars().take(200).collect::<String>(),
            remedy,
        )
    };
    if text.bytes().filter(|&byte| byte == b'{').count() as u64 > MAX_OPERATIONS {
        return Err(Flaw::new(
            "",
            "the result has more entries than the limit of 5 million",
            "check a smaller schedule",
        ));
    }
    if let Some(Whole(format)) =
        serde_json::from_str::<Version>(text).map_err(flaw)?.format.filter(|format| format.0 > FORMAT)
    {
        return Err(Flaw::new(
            "",
            format!("the result is in format {format}, and this lotstream reads up to format {FORMAT}"),
            "install a newer lotstream",
        ));
    }
    let document: Document<'_> = serde_json::from_str(text).map_err(flaw)?;
    let time = |exact: Exact| exact.0;
    let or_first = |number: Option<Whole>| number.map_or(1, |number| number.0);
    let products = document.products.into_iter().map(|row| ClaimedProduct {
        name: row.name,
        arrival: or_first(row.arrival),
        kitted: row.kitted.map(time),
        completed: row.completed.map(time),
    });
    let operations = document.operations.into_iter().map(|row| ClaimedOperation {
        product: row.product,
        arrival: or_first(row.arrival),
        part: row.part,
        sublot: row.sublot.0,
        step: row.step.0,
        quantity: row.quantity.0,
        machine: row.machine,
        unit: or_first(row.unit),
        setup_start: row.setup_start.unwrap_or(row.start).0,
        start: row.start.0,
        end: row.end.0,
        resources: row.resources.into_iter().map(|resource| resource.name).collect(),
        turn: row.turn.map(|turn| turn.0),
        reactive: row.reactive,
    });
    Ok(Claim {
        operations: operations.collect(),
        products: products.collect(),
        makespan: document.makespan.map(time),
        lower_bound: document.lower_bound.map(time),
        chance: document.chance.map(|drawn| Chance::new(drawn.seed, drawn.replication)),
    })
}

/// Checks a JSON result against a shop. `file` names it in messages.
///
/// The inner result is the verdict: the plan if the schedule is valid, and else its violations.
///
/// # Errors
/// If the content is no result.
pub fn verify_json(
    shop: &Shop,
    file: &str,
    content: impl Into<Vec<u8>>,
) -> Result<Result<Plan, Vec<Violation>>, ReadError> {
    let checked = decode(content.into(), Some("utf-8")).and_then(|(text, _)| Ok(verify(shop, &parse(&text)?)));
    checked.map_err(|flaw| ReadError::new(file, flaw))
}
