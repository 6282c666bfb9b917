//! A result in each form that it can take.

use std::path::Path;
use std::sync::Arc;

use lotstream_report::internal::{Comparison, Terminal};
use lotstream_scenarios::internal::Export;

use super::caller::Listener;
use super::failure::Failure;
use super::files;
use super::formats::{SCHEDULE_SUFFIXES, TABLE_SUFFIXES, suffix_of};
use crate::{Report, Scenario, Shop, WriteError};

pub trait Document: Send + Sync {
    fn text(&self, terminal: Terminal) -> String;

    fn json(&self) -> String;

    /// Those of the files that it can be written as.
    fn suffixes(&self) -> &'static [&'static str] {
        &["json"]
    }

    /// As a file with one of those suffixes.
    fn file(&self, _suffix: &str) -> Result<Vec<u8>, WriteError> {
        Ok(self.json().into_bytes())
    }

    /// The sheets of its workbook that a program has use for.
    fn tables(&self) -> Vec<Export> {
        Vec::new()
    }
}

/// Writes a document in the format of the path's suffix, whole or not at all, and never over an input.
pub fn save(
    listener: &dyn Listener,
    document: &dyn Document,
    path: &Path,
    inputs: &[impl AsRef<Path>],
) -> Result<(), Failure> {
    let suffix = suffix_of(path, document.suffixes())?;
    files::check_writable(path, inputs)?;
    let bytes = document.file(suffix).map_err(|error| Failure::unwritable(path, &error))?;
    files::write(listener, path, &bytes)
}

/// A schedule, with the scenario that it is for.
pub struct Planned {
    pub scenario: Arc<Scenario>,
    pub report: Report,
}

impl Planned {
    fn scenario_as_split(&self) -> Scenario {
        let mut split = Scenario::clone(&self.scenario);
        split.shop = Shop::new(self.scenario.shop.spec_with(self.report.schedule().splits()))
            .expect("a schedule's splits fit its shop");
        split
    }
}

impl Document for Planned {
    fn text(&self, terminal: Terminal) -> String {
        self.report.for_terminal(terminal)
    }

    fn json(&self) -> String {
        self.report.to_json()
    }

    fn suffixes(&self) -> &'static [&'static str] {
        SCHEDULE_SUFFIXES
    }

    fn file(&self, suffix: &str) -> Result<Vec<u8>, WriteError> {
        let report = &self.report;
        Ok(match suffix {
            "html" => report.to_html().into_bytes(),
            "svg" => report.to_svg().into_bytes(),
            "csv" => report.to_csv(),
            "tsv" => report.to_tsv(),
            "xlsx" => report.to_xlsx()?,
            "snap" => crate::snapshot(report.schedule()).into_bytes(),
            "ron" => self.scenario_as_split().to_ron().into_bytes(),
            _ => self.json().into_bytes(),
        })
    }

    fn tables(&self) -> Vec<Export> {
        self.report.tables()
    }
}

impl Document for Comparison {
    fn text(&self, terminal: Terminal) -> String {
        self.page(false).for_terminal(terminal)
    }

    fn json(&self) -> String {
        self.to_json()
    }

    fn suffixes(&self) -> &'static [&'static str] {
        TABLE_SUFFIXES
    }

    fn file(&self, suffix: &str) -> Result<Vec<u8>, WriteError> {
        Ok(match suffix {
            "html" => self.page(true).to_html().into_bytes(),
            "svg" => self.to_svg().into_bytes(),
            "csv" => self.to_delimited(b','),
            "tsv" => self.to_delimited(b'\t'),
            "xlsx" => self.to_xlsx()?,
            _ => self.json().into_bytes(),
        })
    }

    fn tables(&self) -> Vec<Export> {
        vec![self.table()]
    }
}
