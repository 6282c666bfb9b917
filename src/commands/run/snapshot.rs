//! Checks a run against its stored snapshot.

use std::path::Path;

use lotstream_report::internal::{snapshot_difference, snapshot_format};
use lotstream_scenarios::internal::{decode, printable, read_bytes};

use crate::cli::failure::Failure;
use crate::cli::{Context, files, terminal};
use crate::{ReadError, Schedule};

/// `None` if there is no such file yet.
fn read(path: &Path, name: &str) -> Result<Option<String>, Failure> {
    if !path.exists() {
        return Ok(None);
    }
    let (stored, _) = decode(read_bytes(path)?, None).map_err(|flaw| ReadError::new(name, flaw))?;
    if let Err(format) = snapshot_format(&stored) {
        let cause = format!("the snapshot is in format {format}, which is newer than this lotstream");
        return Err(Failure::in_file(path, cause, "install a newer lotstream"));
    }
    Ok(Some(stored))
}

/// With `--json`, standard output has the result and nothing else.
fn say(context: &Context, text: &str) -> Result<(), Failure> {
    if context.shared.json {
        terminal::tell(text);
        return Ok(());
    }
    terminal::print(&format!("\n{text}\n"))
}

pub(super) fn compare(context: &Context, path: &Path, update: bool, schedule: &Schedule) -> Result<(), Failure> {
    let current = crate::snapshot(schedule);
    let name = printable(&path.display().to_string());
    let complaint = match read(path, &name)? {
        None => format!("There is no snapshot {name} yet. Add --update to write it."),
        Some(stored) => match snapshot_difference(&stored, &current) {
            None => return say(context, &format!("The schedule matches {name}.")),
            Some(difference) => format!("{difference}\nThe schedule differs from {name}. Add --update to accept it."),
        },
    };
    if update {
        files::write(path, current.as_bytes())?;
        return say(context, &format!("Updated {name}."));
    }
    say(context, &complaint)?;
    Err(Failure::Check)
}
