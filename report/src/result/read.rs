//! Reads a JSON result, ours or anyone's, for the checker.

use std::borrow::Cow;

use lotstream_engine::internal::{Claim, ClaimedOperation, ClaimedProduct, MAX_OPERATIONS, verify};
use lotstream_engine::{Chance, Plan, Shop, Violation};
use lotstream_scenarios::internal::decode;
use lotstream_scenarios::{Flaw, ReadError};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::write::Drawn;
use crate::json::{Exact, FORMAT};

/// A whole number, which other programs may write as `2.0`.
#[derive(Clone, Copy)]
pub(super) struct Whole(pub u32);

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
pub(super) struct ProductRow<'a> {
    #[serde(borrow)]
    pub name: Cow<'a, str>,
    pub arrival: Option<Whole>,
    kitted: Option<Exact>,
    pub completed: Option<Exact>,
    #[serde(default, deserialize_with = "if_a_time")]
    pub due: Option<Exact>,
}

#[derive(Deserialize)]
#[serde(expecting = "an operation in curly brackets")]
pub(super) struct OperationRow<'a> {
    #[serde(borrow)]
    pub product: Cow<'a, str>,
    pub arrival: Option<Whole>,
    #[serde(borrow)]
    pub part: Cow<'a, str>,
    pub sublot: Whole,
    pub step: Whole,
    pub quantity: Whole,
    #[serde(borrow)]
    pub machine: Cow<'a, str>,
    pub unit: Option<Whole>,
    pub setup_start: Option<Exact>,
    pub start: Exact,
    pub end: Exact,
    #[serde(default, borrow)]
    pub resources: Vec<ResourceRow<'a>>,
    pub turn: Option<Whole>,
    #[serde(default)]
    pub reactive: bool,
    #[serde(default, deserialize_with = "if_a_time")]
    pub setup_time: Option<Exact>,
    #[serde(default, deserialize_with = "if_a_time")]
    pub run_time: Option<Exact>,
    #[serde(default)]
    pub running: bool,
    #[serde(default)]
    pub joins_load: bool,
}

#[derive(Deserialize)]
#[serde(expecting = "a resource in curly brackets")]
pub(super) struct ResourceRow<'a> {
    #[serde(borrow)]
    pub name: Cow<'a, str>,
}

/// For fields that the checker has no use for, and that another program may fill in its own way.
fn if_a_time<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Exact>, D::Error> {
    Ok(serde_json::from_str(<&RawValue>::deserialize(deserializer)?.get()).ok())
}

pub(super) fn or_first(number: Option<Whole>) -> u32 {
    number.map_or(1, |number| number.0)
}

/// Reads a result in a format that is known, as far as `T` has fields for it.
pub(super) fn document<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Flaw> {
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
    serde_json::from_str(text).map_err(flaw)
}

fn parse(text: &str) -> Result<Claim<'_>, Flaw> {
    let document: Document<'_> = document(text)?;
    let time = |exact: Exact| exact.0;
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
