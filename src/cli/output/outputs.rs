//! Writes a result to its files, and then prints it. The files come first, as the terminal may be gone.

use std::path::{Path, PathBuf};

use lotstream_report::internal::Comparison;
use lotstream_scenarios::internal::Export;

use crate::WriteError;
use crate::cli::context::Context;
use crate::cli::{files, terminal};
use crate::planning::document::Document;
use crate::planning::failure::Failure;
use crate::planning::formats::suffix_of;
use crate::planning::infeasible;

/// The files of `-o`, each with its suffix, known to be writable.
pub(crate) struct Outputs {
    files: Vec<(PathBuf, &'static str)>,
    json: bool,
}

impl Outputs {
    pub fn prepare(
        context: &Context,
        suffixes: &[&'static str],
        inputs: &[impl AsRef<Path>],
    ) -> Result<Outputs, Failure> {
        let file = |path: &PathBuf| {
            let suffix = suffix_of(path, suffixes)?;
            files::check_writable(path, context.shared.columns.file.as_slice())?;
            files::check_writable(path, inputs).map(|()| (path.clone(), suffix))
        };
        Ok(Outputs {
            files: context.shared.outputs.iter().map(file).collect::<Result<_, _>>()?,
            json: context.shared.json,
        })
    }

    /// Refuses, before the work is done, a workbook that would need more rows for these things than a sheet has.
    pub fn check_rows(&self, rows: u64, things: &str) -> Result<(), Failure> {
        let Some((path, _)) = self.files.iter().find(|(_, suffix)| *suffix == "xlsx") else { return Ok(()) };
        Export::check_rows(rows, things).map_err(|error| Failure::unwritable(path, &error))
    }

    /// Removes the files of one suffix, for a command that writes those itself.
    pub fn take(&mut self, suffix: &str) -> Vec<PathBuf> {
        self.files.extract_if(.., |(_, own)| *own == suffix).map(|(path, _)| path).collect()
    }

    /// Writes every file and prints the result. One failure does not cost the others.
    pub fn deliver(
        &self,
        text: impl FnOnce() -> String,
        json: impl Fn() -> String,
        other: impl Fn(&str) -> Result<Vec<u8>, WriteError>,
    ) -> Result<(), Failure> {
        let write = |(path, suffix): &(PathBuf, &str)| {
            let bytes = if *suffix == "json" { Ok(json().into_bytes()) } else { other(suffix) };
            files::write(path, &bytes.map_err(|error| Failure::unwritable(path, &error))?)
        };
        let written: Vec<_> = self.files.iter().map(write).collect();
        let printed = terminal::print(&if self.json { json() } else { text() });
        written.into_iter().chain([printed]).collect()
    }

    /// For commands whose only file is their JSON.
    pub fn deliver_json(&self, text: impl FnOnce() -> String, json: &impl serde::Serialize) -> Result<(), Failure> {
        self.deliver(text, || lotstream_report::internal::to_json(json), |_| Ok(Vec::new()))
    }

    pub fn deliver_document(&self, document: &dyn Document) -> Result<(), Failure> {
        self.deliver(|| document.text(terminal::screen()), || document.json(), |suffix| document.file(suffix))
    }

    pub fn deliver_comparison(&self, comparison: &Comparison) -> Result<(), Failure> {
        self.deliver_document(comparison)?;
        if comparison.ranks_nothing() { Err(infeasible::all_deadlock()) } else { Ok(()) }
    }
}
