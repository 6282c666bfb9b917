//! `--now`, `--previous`, `--freeze` and `--progress`: the state in which a command finds the shop.

use std::path::{Path, PathBuf};

use clap::Args;
use lotstream_report::internal::state_from_json;
use lotstream_scenarios::internal::{moment, read_bytes};

use super::context::Context;
use crate::cli::span::{Span, span};
use crate::{Moment, Plan, ReadError, Replan, SavedPlan, Scenario, Time, Violation, plan_from_json, verify_json};

const HEADING: &str = "A shop that is running";

#[derive(Args)]
pub(crate) struct Now {
    /// Nothing new starts before this moment, a date such as "2027-01-05 06:00" or a number [default: the file's
    /// `now`, or else that of the plan]
    #[arg(long, value_name = "MOMENT", value_parser = now, help_heading = HEADING)]
    now: Option<Moment>,
}

#[derive(Args)]
pub(crate) struct Replanning {
    #[command(flatten)]
    now: Now,
    /// Go on from this JSON result: work with no reported progress is taken to have gone as it planned
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    previous: Option<PathBuf>,
    /// What the previous plan starts within this time of now keeps its machine, size and order: 8h, 1d, 30min, or
    /// a number in the scenario's unit
    #[arg(long, value_name = "SPAN", value_parser = span, requires = "previous", help_heading = HEADING)]
    freeze: Option<Span>,
    /// The previous plan's workbook with its `done` columns filled in, or a table of progress
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    progress: Option<PathBuf>,
}

fn now(text: &str) -> Result<Moment, &'static str> {
    match moment(text) {
        Some(Moment::At(time)) if time < Time::ZERO => Err("the plan's clock starts at 0"),
        moment => moment.ok_or("write a date as \"2027-01-05 06:00\", or a number in the scenario's time unit"),
    }
}

pub(crate) fn read_saved_plan(path: &Path) -> Result<SavedPlan, ReadError> {
    plan_from_json(&path.display().to_string(), read_bytes(path)?)
}

/// A scenario in the state that a result was made under, and the checker's verdict on that result.
pub(crate) type Checked = (Scenario, Result<Plan, Vec<Violation>>);

impl Now {
    fn replan(&self) -> Replan {
        self.now.into_iter().fold(Replan::new(), Replan::now)
    }

    pub fn check(&self, context: &Context, file: &Path, result: &Path) -> Result<Checked, ReadError> {
        let pending = context.read_pending(file)?;
        let name = result.display().to_string();
        let content = read_bytes(result)?;
        let replan = state_from_json(&name, &content)?.into_iter().fold(self.replan(), Replan::as_for);
        let scenario = context.carry_on(file, pending, &replan)?;
        let verdict = verify_json(&scenario.shop, &name, content)?;
        Ok((scenario, verdict))
    }
}

impl Replanning {
    /// A command's own inputs, and these, none of which may be written over.
    pub fn inputs<'a>(&'a self, own: impl IntoIterator<Item = &'a PathBuf>) -> Vec<&'a PathBuf> {
        own.into_iter().chain(&self.previous).chain(&self.progress).collect()
    }

    pub fn replan(&self, context: &Context, scenario: &Scenario) -> Result<Replan, ReadError> {
        let mut replan = self.now.replan();
        if let Some(path) = &self.previous {
            replan = replan.previous(read_saved_plan(path)?);
        }
        if let Some(span) = self.freeze {
            replan = replan.freeze(span.in_unit(scenario.shop.spec().time_unit));
        }
        if let Some(path) = &self.progress {
            replan = replan.progress(&path.display().to_string(), read_bytes(path)?);
            replan = replan.reading(context.shared.encoding.clone(), context.shared.columns.mapping()?);
        }
        Ok(replan)
    }

    /// Reads a scenario as it stands now.
    pub fn read(&self, context: &Context, path: &Path) -> Result<Scenario, ReadError> {
        let pending = context.read_pending(path)?;
        let replan = self.replan(context, &pending)?;
        context.carry_on(path, pending, &replan)
    }
}
