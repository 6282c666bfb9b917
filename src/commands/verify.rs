use std::path::PathBuf;

use clap::Args;
use lotstream_report::internal::{Exact, count};
use lotstream_scenarios::internal::printable;
use serde::Serialize;

use crate::Violation;
use crate::cli::Context;
use crate::cli::failure::Failure;
use crate::cli::output::{Outputs, Versioned};
use crate::cli::replanning::Now;

/// Check a schedule, ours or anyone's, against every constraint of its shop
#[derive(Args)]
#[command(after_help = "\
Exits with 1 if the schedule breaks a constraint. A result that has a `now` or `progress` is checked from there.

Examples:
  lotstream run shop.ron -o result.json
  lotstream verify shop.ron result.json")]
pub(crate) struct Verify {
    /// The scenario
    file: PathBuf,
    /// The schedule, as JSON
    result: PathBuf,
    #[command(flatten)]
    now: Now,
}

#[derive(Serialize)]
struct Verdict<'a> {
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

impl Verify {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let outputs = Outputs::prepare(context, &["json"], &[&self.file, &self.result])?;
        let (_, checked) = self.now.check(context, &self.file, &self.result)?;
        let violations = checked.as_ref().err().map_or(&[][..], Vec::as_slice);
        let name = printable(&self.result.display().to_string());
        let verdict = Verdict {
            valid: checked.is_ok(),
            makespan: checked.as_ref().ok().map(|plan| Exact(plan.makespan)),
            violations: violations
                .iter()
                .map(|violation| Entry {
                    kind: violation.breach.name(),
                    operation: violation.operation,
                    message: &violation.message,
                })
                .collect(),
        };
        let line = |violation: &Violation| {
            let place = violation.operation.map_or(String::new(), |index| format!("operations[{index}]: "));
            format!("  {place}{}\n", printable(&violation.message))
        };
        let text = || match &checked {
            Ok(plan) => {
                format!("{name} is valid: {}, makespan {}\n", count(plan.order.len(), "operation"), plan.makespan)
            }
            Err(_) => format!(
                "{name} is not valid: {}\n{}",
                count(violations.len(), "violation"),
                violations.iter().map(line).collect::<String>()
            ),
        };
        outputs.deliver_json(text, &Versioned::from(&verdict))?;
        if verdict.valid { Ok(()) } else { Err(Failure::Check) }
    }
}
