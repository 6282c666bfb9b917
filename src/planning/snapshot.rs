//! Holds a schedule against its stored snapshot.

use std::path::Path;

use lotstream_report::internal::{snapshot_difference, snapshot_format};
use lotstream_scenarios::internal::{decode, read_bytes};

use super::caller::Listener;
use super::failure::Failure;
use super::files;
use crate::{ReadError, Schedule};

pub enum Finding {
    Matches,
    Updated,
    Missing,
    /// With the lines that differ.
    Differs(String),
}

/// With `update`, a snapshot that is missing or differs is written anew.
pub fn check(listener: &dyn Listener, schedule: &Schedule, path: &Path, update: bool) -> Result<Finding, Failure> {
    let current = crate::snapshot(schedule);
    let finding = match read(path)? {
        None => Finding::Missing,
        Some(stored) => snapshot_difference(&stored, &current).map_or(Finding::Matches, Finding::Differs),
    };
    if update && !matches!(finding, Finding::Matches) {
        files::write(listener, path, current.as_bytes())?;
        return Ok(Finding::Updated);
    }
    Ok(finding)
}

/// `None` if there is no such file yet.
fn read(path: &Path) -> Result<Option<String>, Failure> {
    if !path.exists() {
        return Ok(None);
    }
    let (stored, _) =
        decode(read_bytes(path)?, None).map_err(|flaw| ReadError::new(path.display().to_string(), flaw))?;
    if let Err(format) = snapshot_format(&stored) {
        let cause = format!("the snapshot is in format {format}, which is newer than this lotstream");
        return Err(Failure::in_file(path, cause, "install a newer lotstream"));
    }
    Ok(Some(stored))
}
