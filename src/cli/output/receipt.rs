//! Writes scenarios, and says what was written.

use std::path::{Path, PathBuf};

use lotstream_report::internal::{part_specs, to_json};
use lotstream_scenarios::internal::{Export, printable};

use super::formats::{SCENARIO_SUFFIXES, Versioned, suffix_of};
use crate::cli::context::Context;
use crate::cli::failure::Failure;
use crate::cli::{files, folder, terminal};
use crate::{Format, Scenario};

/// What `new`, `generate` and `convert` did.
#[derive(Default, serde::Serialize)]
pub(crate) struct Receipt {
    written: Vec<String>,
    losses: Vec<String>,
    /// The scenario itself, if it went to no file.
    #[serde(skip_serializing_if = "Option::is_none")]
    ron: Option<String>,
}

impl Receipt {
    pub fn printing(ron: String) -> Receipt {
        Receipt { ron: Some(ron), ..Receipt::default() }
    }

    pub fn record(&mut self, path: &Path) {
        self.written.push(path.display().to_string());
    }

    /// Writes a scenario to each path, in the format of its suffix, and warns of what that cannot hold.
    pub fn writing(scenario: &Scenario, paths: &[PathBuf], inputs: &[&Path]) -> Result<Receipt, Failure> {
        for path in paths.iter().filter(|path| !folder::is_meant(path)) {
            let suffix = suffix_of(path, SCENARIO_SUFFIXES)?;
            files::check_writable(path, inputs)?;
            if suffix == "xlsx" && scenario.orders().is_none() {
                let steps = part_specs(&scenario.shop).into_iter().flat_map(|part| &part.route);
                let rows = steps.map(|step| step.choices.len() as u64).sum();
                Export::check_rows(rows, "steps and alternatives")
                    .map_err(|error| Failure::unwritable(path, &error))?;
            }
        }
        let mut receipt = Receipt::default();
        for path in paths {
            let losses = if folder::is_meant(path) {
                let (tables, losses) = scenario.write_folder();
                folder::write(path, &tables, inputs)?;
                losses
            } else {
                let written = scenario.write(Format::of_path(path).unwrap_or(Format::Ron));
                let written = written.map_err(|error| Failure::unwritable(path, &error))?;
                files::write(path, &written.bytes)?;
                written.losses
            };
            receipt.record(path);
            receipt.losses.extend(losses.iter().map(|loss| format!("{} cannot hold {loss}", path.display())));
        }
        receipt.losses.iter().for_each(|loss| terminal::warn(loss));
        Ok(receipt)
    }

    pub fn print(self, context: &Context) -> Result<(), Failure> {
        let lines = || self.written.iter().map(|path| format!("Wrote {}\n", printable(path))).collect();
        terminal::print(&if context.shared.json {
            to_json(&Versioned::from(&self))
        } else {
            self.ron.clone().unwrap_or_else(lines)
        })
    }
}
