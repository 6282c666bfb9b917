//! Writes a scenario as a folder of CSV files.

use std::path::{Path, is_separator};

use lotstream_scenarios::internal::tables_of_folder;

use super::caller::Listener;
use super::failure::Failure;
use super::files;

/// Whether a target is meant as a folder: it ends in a slash, or is one and has no suffix.
pub fn is_meant(path: &Path) -> bool {
    path.to_string_lossy().ends_with(is_separator) || path.extension().is_none() && path.is_dir()
}

/// Refuses a folder with a table that would be left beside these files, since it would be read with them.
pub fn write(
    listener: &dyn Listener,
    folder: &Path,
    tables: &[(String, Vec<u8>)],
    inputs: &[&Path],
) -> Result<(), Failure> {
    files::create_folder(folder)?;
    for (name, _) in tables {
        files::check_writable(&folder.join(name), inputs)?;
    }
    let is_replaced = |path: &Path| tables.iter().any(|(name, _)| path.ends_with(name));
    if let Some(other) = tables_of_folder(folder).unwrap_or_default().iter().find(|path| !is_replaced(path)) {
        let cause = "this file would be read as part of the scenario that is to be written beside it";
        return Err(Failure::in_file(other, cause, "write to another folder, or move this file"));
    }
    tables.iter().try_for_each(|(name, bytes)| files::write(listener, &folder.join(name), bytes))
}
