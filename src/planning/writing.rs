//! Writes a scenario to a file or a folder.

use std::path::Path;

use lotstream_report::internal::part_specs;
use lotstream_scenarios::internal::Export;

use super::caller::Listener;
use super::failure::Failure;
use super::formats::{SCENARIO_SUFFIXES, suffix_of};
use super::{files, folder};
use crate::{Format, Scenario};

/// Finds out before anything is written whether a file can take the scenario.
pub fn check(scenario: &Scenario, path: &Path, inputs: &[&Path]) -> Result<(), Failure> {
    if folder::is_meant(path) {
        return Ok(());
    }
    let suffix = suffix_of(path, SCENARIO_SUFFIXES)?;
    files::check_writable(path, inputs)?;
    if suffix == "xlsx" && scenario.orders().is_none() {
        let steps = part_specs(&scenario.shop).into_iter().flat_map(|part| &part.route);
        let rows = steps.map(|step| step.choices.len() as u64).sum();
        Export::check_rows(rows, "steps and alternatives").map_err(|error| Failure::unwritable(path, &error))?;
    }
    Ok(())
}

/// Writes it, once [checked](check), in the format of the path's suffix. Returns a sentence for each thing
/// that this format cannot hold.
pub fn write(
    listener: &dyn Listener,
    scenario: &Scenario,
    path: &Path,
    inputs: &[&Path],
) -> Result<Vec<String>, Failure> {
    let losses = if folder::is_meant(path) {
        let (tables, losses) = scenario.write_folder();
        folder::write(listener, path, &tables, inputs)?;
        losses
    } else {
        let written = scenario.write(Format::of_path(path).unwrap_or(Format::Ron));
        let written = written.map_err(|error| Failure::unwritable(path, &error))?;
        files::write(listener, path, &written.bytes)?;
        written.losses
    };
    Ok(losses.iter().map(|loss| format!("{} cannot hold {loss}", path.display())).collect())
}
