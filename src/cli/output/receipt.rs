//! Writes scenarios, and says what was written.

use std::path::{Path, PathBuf};

use lotstream_report::internal::to_json;
use lotstream_scenarios::internal::printable;

use crate::Scenario;
use crate::cli::context::Context;
use crate::cli::terminal::{self, Console};
use crate::planning::failure::Failure;
use crate::planning::formats::Versioned;
use crate::planning::writing;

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
        paths.iter().try_for_each(|path| writing::check(scenario, path, inputs))?;
        let mut receipt = Receipt::default();
        for path in paths {
            receipt.losses.extend(writing::write(&Console::default(), scenario, path, inputs)?);
            receipt.record(path);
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
