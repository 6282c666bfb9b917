//! Checks a result against its shop.

use std::path::Path;

use lotstream_report::internal::{Exact, Terminal, count, state_from_json, to_json};
use lotstream_scenarios::internal::printable;
use serde::Serialize;

use super::caller::Listener;
use super::document::Document;
use super::formats::Versioned;
use super::reading::{self, Content};
use crate::{Moment, Plan, ReadError, Replan, Scenario, Violation, verify_json};

pub struct Verdict {
    /// The result's name.
    pub name: String,
    /// In the state that the result was made under.
    pub scenario: Scenario,
    pub plan: Result<Plan, Vec<Violation>>,
}

/// `file` names the scenario, whose progress and pins are pending.
pub fn verify(
    listener: &dyn Listener,
    file: &Path,
    pending: Scenario,
    now: Option<Moment>,
    result: Content,
) -> Result<Verdict, ReadError> {
    let Content { name, bytes } = result;
    let replan = now.into_iter().fold(Replan::new(), Replan::now);
    let replan = state_from_json(&name, &bytes)?.into_iter().fold(replan, Replan::as_for);
    let scenario = reading::carry_on(listener, file, pending, &replan)?;
    let plan = verify_json(&scenario.shop, &name, bytes)?;
    Ok(Verdict { name, scenario, plan })
}

#[derive(Serialize)]
struct Fields<'a> {
    valid: bool,
    makespan: Option<Exact>,
    violations: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    kind: &'static str,
    operation: Option<usize>,
    message: &'a str,
}

fn entry(violation: &Violation) -> Entry<'_> {
    Entry { kind: violation.breach.name(), operation: violation.operation, message: &violation.message }
}

fn line(violation: &Violation) -> String {
    let place = violation.operation.map_or(String::new(), |index| format!("operations[{index}]: "));
    format!("  {place}{}\n", printable(&violation.message))
}

impl Document for Verdict {
    fn text(&self, _: Terminal) -> String {
        let name = printable(&self.name);
        match &self.plan {
            Ok(plan) => {
                format!("{name} is valid: {}, makespan {}\n", count(plan.order.len(), "operation"), plan.makespan)
            }
            Err(violations) => {
                let lines: String = violations.iter().map(line).collect();
                format!("{name} is not valid: {}\n{lines}", count(violations.len(), "violation"))
            }
        }
    }

    fn json(&self) -> String {
        to_json(&Versioned::from(Fields {
            valid: self.plan.is_ok(),
            makespan: self.plan.as_ref().ok().map(|plan| Exact(plan.makespan)),
            violations: self.plan.as_ref().err().into_iter().flatten().map(entry).collect(),
        }))
    }
}
