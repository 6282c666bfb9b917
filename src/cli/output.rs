//! Where a command's result goes: to the files of `-o`, and to standard output.

use std::path::{Path, PathBuf};

use lotstream_report::internal::Comparison;

use super::context::Context;
use super::failure::Failure;
use super::{files, terminal};
use crate::{Format, Report, Scenario, WriteError};

/// The files of `-o`, each with its suffix, known to be writable.
pub(crate) struct Outputs {
    files: Vec<(PathBuf, &'static str)>,
    json: bool,
}

/// What a schedule can be written as.
pub(crate) const SCHEDULE_SUFFIXES: &[&str] = &["html", "svg", "json", "csv", "tsv", "xlsx", "ron", "snap"];
/// What a comparison or a study can be written as.
pub(crate) const TABLE_SUFFIXES: &[&str] = &["html", "svg", "json", "csv", "tsv", "xlsx"];
/// What a scenario can be written as.
pub(crate) const SCENARIO_SUFFIXES: &[&str] = &["ron", "xlsx", "csv", "tsv", "txt", "jsp", "fjs", "yfjs"];

pub(crate) fn suffix_of(path: &Path, known: &[&'static str]) -> Result<&'static str, Failure> {
    let suffix = path.extension().unwrap_or_default().to_string_lossy();
    known.iter().copied().find(|known| known.eq_ignore_ascii_case(&suffix)).ok_or_else(|| {
        let cause = if suffix.is_empty() {
            "the name has no suffix to tell its format".to_owned()
        } else {
            format!("this command writes no .{suffix} files")
        };
        Failure::in_file(path, cause, format!("end the name in one of .{}", known.join(" .")))
    })
}

impl Outputs {
    pub fn prepare(
        context: &Context,
        suffixes: &[&'static str],
        inputs: &[impl AsRef<Path>],
    ) -> Result<Outputs, Failure> {
        let file = |path: &PathBuf| {
            let suffix = suffix_of(path, suffixes)?;
            files::check_writable(path, inputs).map(|()| (path.clone(), suffix))
        };
        Ok(Outputs {
            files: context.shared.outputs.iter().map(file).collect::<Result<_, _>>()?,
            json: context.shared.json,
        })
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
            files::write(path, &bytes.map_err(|error| Failure::plain(format!("{}: {error}", path.display())))?)
        };
        let written: Vec<_> = self.files.iter().map(write).collect();
        terminal::print(&if self.json { json() } else { text() })?;
        written.into_iter().collect()
    }

    /// For commands whose only file is their JSON.
    pub fn deliver_json(&self, text: impl FnOnce() -> String, json: &impl serde::Serialize) -> Result<(), Failure> {
        self.deliver(text, || lotstream_report::internal::to_json(json), |_| Ok(Vec::new()))
    }

    pub fn deliver_comparison(&self, comparison: &Comparison) -> Result<(), Failure> {
        let other = |suffix: &str| match suffix {
            "html" => Ok(comparison.page(true).to_html().into_bytes()),
            "svg" => Ok(comparison.to_svg().into_bytes()),
            "xlsx" => comparison.to_xlsx(),
            _ => Ok(comparison.to_delimited(if suffix == "tsv" { b'\t' } else { b',' })),
        };
        self.deliver(|| comparison.page(false).for_terminal(terminal::screen()), || comparison.to_json(), other)
    }

    pub fn deliver_schedule(&self, scenario: &Scenario, report: &Report) -> Result<(), Failure> {
        let other = |suffix: &str| match suffix {
            "html" => Ok(report.to_html().into_bytes()),
            "svg" => Ok(report.to_svg().into_bytes()),
            "csv" => Ok(report.to_csv()),
            "tsv" => Ok(report.to_tsv()),
            "xlsx" => report.to_xlsx(),
            "snap" => Ok(crate::snapshot(report.schedule()).into_bytes()),
            _ => {
                let mut split = scenario.clone();
                split.shop = crate::Shop::new(scenario.shop.spec_with(report.schedule().splits()))
                    .expect("a schedule's splits fit its shop");
                Ok(split.to_ron().into_bytes())
            }
        };
        self.deliver(|| report.for_terminal(terminal::screen()), || report.to_json(), other)
    }
}

/// What `new`, `generate` and `convert` did.
#[derive(Default, serde::Serialize)]
pub(crate) struct Receipt {
    written: Vec<String>,
    losses: Vec<String>,
    /// The scenario itself, if it went to no file.
    #[serde(skip_serializing_if = "Option::is_none")]
    ron: Option<String>,
}

/// A result with the version of its format.
#[derive(serde::Serialize)]
pub(crate) struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    result: T,
}

impl<T> From<T> for Versioned<T> {
    fn from(result: T) -> Versioned<T> {
        Versioned { format: 1, result }
    }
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
        for path in paths {
            suffix_of(path, SCENARIO_SUFFIXES).and_then(|_| files::check_writable(path, inputs))?;
        }
        let mut receipt = Receipt::default();
        for path in paths {
            let written = scenario.write(Format::of_path(path).unwrap_or(Format::Ron));
            let written = written.map_err(|error| Failure::plain(format!("{}: {error}", path.display())))?;
            files::write(path, &written.bytes)?;
            receipt.record(path);
            receipt.losses.extend(written.losses.iter().map(|loss| format!("{} cannot hold {loss}", path.display())));
        }
        receipt.losses.iter().for_each(|loss| terminal::warn(loss));
        Ok(receipt)
    }

    pub fn print(self, context: &Context) -> Result<(), Failure> {
        let lines = || {
            self.written
                .iter()
                .map(|path| format!("Wrote {}\n", lotstream_scenarios::internal::printable(path)))
                .collect()
        };
        terminal::print(&if context.shared.json {
            lotstream_report::internal::to_json(&Versioned::from(&self))
        } else {
            self.ron.clone().unwrap_or_else(lines)
        })
    }
}
