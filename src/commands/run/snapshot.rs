//! Checks a run against its stored snapshot.

use std::path::Path;

use lotstream_scenarios::internal::printable;

use crate::Schedule;
use crate::cli::Context;
use crate::cli::terminal::{self, Console};
use crate::planning::failure::Failure;
use crate::planning::snapshot::{self, Finding};

/// With `--json`, standard output has the result and nothing else.
fn say(context: &Context, text: &str) -> Result<(), Failure> {
    if context.shared.json {
        terminal::tell(text);
        return Ok(());
    }
    terminal::print(&format!("\n{text}\n"))
}

pub(super) fn compare(context: &Context, path: &Path, update: bool, schedule: &Schedule) -> Result<(), Failure> {
    let name = printable(&path.display().to_string());
    let complaint = match snapshot::check(&Console::default(), schedule, path, update)? {
        Finding::Matches => return say(context, &format!("The schedule matches {name}.")),
        Finding::Updated => return say(context, &format!("Updated {name}.")),
        Finding::Missing => format!("There is no snapshot {name} yet. Add --update to write it."),
        Finding::Differs(lines) => format!("{lines}\nThe schedule differs from {name}. Add --update to accept it."),
    };
    say(context, &complaint)?;
    Err(Failure::Check)
}
