//! The `now` and the progress that a result was made under, with which it can be checked and carried on.

use std::ops::Not;

use lotstream_engine::spec::ProgressSpec;
use lotstream_engine::{Shop, Time};
use serde::{Deserialize, Serialize};

use crate::json::Exact;

#[derive(Serialize)]
pub(super) struct Fields {
    #[serde(skip_serializing_if = "Option::is_none")]
    now: Option<Exact>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    progress: Vec<ProgressRow>,
}

/// As in a scenario, but that its times are always numbers.
#[derive(Serialize, Deserialize)]
#[serde(expecting = "a row of progress in curly brackets")]
pub(super) struct ProgressRow {
    product: String,
    part: String,
    step: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    done: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    running: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    machine: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    left: Option<Exact>,
    #[serde(default, skip_serializing_if = "Not::not")]
    set_up: bool,
}

impl Fields {
    pub fn of(shop: &Shop) -> Fields {
        let row = |spec: &ProgressSpec| ProgressRow {
            product: spec.product.clone(),
            part: spec.part.clone(),
            step: spec.step,
            done: spec.done,
            at: spec.at.and_then(|at| at.resolve(shop.clock())).map(Exact),
            running: Some(spec.running).filter(|&pieces| pieces > 0),
            machine: spec.machine.clone(),
            unit: spec.unit,
            left: spec.left.map(Exact),
            set_up: spec.set_up,
        };
        Fields {
            now: (shop.now() > Time::ZERO).then_some(Exact(shop.now())),
            progress: shop.spec().progress.iter().map(row).collect(),
        }
    }
}

impl From<ProgressRow> for ProgressSpec {
    fn from(row: ProgressRow) -> ProgressSpec {
        let mut spec = ProgressSpec::new(row.product, row.part, row.step);
        spec.done = row.done;
        // A report may be of a date before the scenario's `start`, which a number cannot be.
        spec.at = row.at.map(|at| at.0.max(Time::ZERO).into());
        spec.running = row.running.unwrap_or(0);
        spec.machine = row.machine;
        spec.unit = row.unit;
        spec.left = row.left.map(|left| left.0);
        spec.set_up = row.set_up;
        spec
    }
}
