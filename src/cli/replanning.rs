//! `--now`, `--previous`, `--freeze` and `--progress`: the state in which a command finds the shop.

use std::path::{Path, PathBuf};

use clap::Args;

use super::context::Context;
use super::terminal::Console;
use crate::planning::reading::Content;
use crate::planning::replanning::{State, now};
use crate::planning::span::{Span, span};
use crate::planning::verify::{Verdict, verify};
use crate::{Moment, ReadError, Replan, Scenario};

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

impl Now {
    pub fn verify(&self, context: &Context, file: &Path, result: &Path) -> Result<Verdict, ReadError> {
        let pending = context.read_pending(file)?;
        verify(&Console::default(), file, pending, self.now, Content::read(result)?)
    }
}

impl Replanning {
    /// A command's own inputs, and these, none of which may be written over.
    pub fn inputs<'a>(&'a self, own: impl IntoIterator<Item = &'a PathBuf>) -> Vec<&'a PathBuf> {
        own.into_iter().chain(&self.previous).chain(&self.progress).collect()
    }

    pub fn replan(&self, context: &Context, scenario: &Scenario) -> Result<Replan, ReadError> {
        let state = State {
            now: self.now.now,
            previous: self.previous.as_deref().map(Content::read).transpose()?,
            freeze: self.freeze,
            progress: self.progress.as_deref().map(Content::read).transpose()?,
        };
        state.replan(&context.reading()?, scenario)
    }

    /// Reads a scenario as it stands now.
    pub fn read(&self, context: &Context, path: &Path) -> Result<Scenario, ReadError> {
        let pending = context.read_pending(path)?;
        let replan = self.replan(context, &pending)?;
        context.carry_on(path, pending, &replan)
    }
}
