//! Reads a scenario in whichever format it is.

use std::path::Path;

use crate::error::{Flaw, ReadError};
use crate::file::{read_bytes, too_large};
use crate::format::{Format, Origin, is_workbook};
use crate::notation::Syntax;
use crate::replan::Replan;
use crate::scenario::{FormulaCheck, MAX_BYTES, Scenario};
use crate::sheet::Mapping;
use crate::{benchmark, encoding, ron, sheet};

/// Reads scenarios in any format. It tells the format and the encoding from the content, unless told.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    format: Option<Format>,
    encoding: Option<String>,
    mapping: Mapping,
    formula_check: Option<FormulaCheck>,
    replan: Replan,
}

impl Reader {
    /// A reader that is told nothing.
    pub fn new() -> Reader {
        Reader::default()
    }

    /// Reads files as this format.
    #[must_use]
    pub fn format(self, format: Format) -> Reader {
        Reader { format: Some(format), ..self }
    }

    /// Reads text in this encoding, such as `gbk`, unless it has a byte-order mark.
    #[must_use]
    pub fn encoding(self, label: &str) -> Reader {
        Reader { encoding: Some(label.to_owned()), ..self }
    }

    /// [Carries on](Scenario::carry_on) each scenario as it reads it. Only this way can a file be read whose
    /// progress or pins depend on that, as a pin in the past does.
    #[must_use]
    pub fn carrying_on(self, replan: Replan) -> Reader {
        Reader { replan, ..self }
    }

    /// Reads the headers and sheets of spreadsheets as this says.
    #[doc(hidden)]
    #[must_use]
    pub fn mapping(self, mapping: Mapping) -> Reader {
        Reader { mapping, ..self }
    }

    /// This crate knows no rules, so whoever does lends the check.
    #[doc(hidden)]
    #[must_use]
    pub fn checking_formulas(self, check: FormulaCheck) -> Reader {
        Reader { formula_check: Some(check), ..self }
    }

    /// Reads a file, or a folder whose CSV files are the sheets of a workbook.
    ///
    /// # Errors
    /// With every flaw in it.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Scenario, ReadError> {
        self.read_pending(path.as_ref())?.carried_on(&self.replan)
    }

    /// Leaves the file's progress and pins out of the shop until the scenario is carried on.
    #[doc(hidden)]
    pub fn read_pending(&self, path: &Path) -> Result<Scenario, ReadError> {
        let file = path.display().to_string();
        if path.is_dir() {
            return with_notes(&file, |notes| sheet::read_folder(path, self.encoding.as_deref(), &self.mapping, notes));
        }
        let bytes = read_bytes(path)?;
        with_notes(&file, |notes| self.scenario(path, bytes, notes))
    }

    /// Reads a file's content. `file` is its name, for messages and as the name of a scenario that has none.
    ///
    /// # Errors
    /// With every flaw in it.
    pub fn parse(&self, file: &str, content: impl Into<Vec<u8>>) -> Result<Scenario, ReadError> {
        self.parse_pending(file, content.into())?.carried_on(&self.replan)
    }

    /// As [`read_pending`](Self::read_pending), for a file's content.
    #[doc(hidden)]
    pub fn parse_pending(&self, file: &str, content: Vec<u8>) -> Result<Scenario, ReadError> {
        with_notes(file, |notes| self.scenario(Path::new(file), content, notes))
    }

    /// As [`read_pending`](Self::read_pending), for tables in memory, which are the sheets of a workbook.
    #[cfg(feature = "spreadsheets")]
    #[doc(hidden)]
    pub fn frames_pending(&self, name: &str, frames: &[sheet::Frame]) -> Result<Scenario, ReadError> {
        with_notes(name, |notes| sheet::read_frames(name, frames, &self.mapping, notes))
    }

    fn scenario(&self, path: &Path, bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<Scenario, Vec<Flaw>> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        if bytes.len() as u64 > MAX_BYTES {
            return Err(too_large().into());
        }
        if self.format.map_or_else(|| is_workbook(&bytes), Format::is_workbook) {
            return sheet::read_workbook(&name, &bytes, &self.mapping, notes);
        }
        let (text, note) = encoding::decode(bytes, self.encoding.as_deref())?;
        notes.extend(note);
        let format = self.format.map_or_else(|| detect(&text, Format::of_path(path), &self.mapping), Ok)?;
        if !self.mapping.is_empty() && !matches!(format.origin(), Origin::Spreadsheet) {
            notes.push("--column does nothing here, as this is no spreadsheet".to_owned());
        }
        match format.origin() {
            Origin::Ron => ron::read(&name, &text, Syntax::Ron, self.formula_check),
            Origin::Json => ron::read(&name, &text, Syntax::Json, self.formula_check),
            Origin::Spreadsheet => sheet::read_text(&name, &text, &self.mapping, notes),
            Origin::Benchmark => benchmark::read(&name, &text, format).map(Scenario::from),
        }
    }
}

/// Gives the notes that are taken while reading to the scenario, or else to the error.
fn with_notes(
    file: &str,
    read: impl FnOnce(&mut Vec<String>) -> Result<Scenario, Vec<Flaw>>,
) -> Result<Scenario, ReadError> {
    let mut notes = Vec::new();
    match read(&mut notes) {
        Ok(mut scenario) => {
            notes.append(&mut scenario.notes);
            scenario.source.file = file.to_owned();
            Ok(Scenario { notes, ..scenario })
        }
        Err(flaws) => Err(ReadError::new(file, flaws).with_notes(notes)),
    }
}

/// By content. The suffix only chooses whose error message a damaged file gets.
fn detect(text: &str, by_suffix: Option<Format>, mapping: &Mapping) -> Result<Format, Flaw> {
    let start = text.trim_start();
    if start.is_empty() {
        return Err(Flaw::new("", "the file is empty", "`lotstream new` writes a scenario to start from"));
    } else if start.starts_with('{') {
        return Ok(Format::Json);
    } else if sheet::has_routing_header(text, mapping) && !start.starts_with("//") {
        return Ok(Format::Csv);
    } else if ron::looks_like(text) {
        return Ok(Format::Ron);
    }
    let remedy = "give a scenario, a routing table or a benchmark file, or name the format with --from";
    match (benchmark::detect(text, by_suffix)?, by_suffix) {
        (None, Some(suffix)) if suffix.is_workbook() => Ok(Format::Csv),
        (detected, _) => {
            detected.or(by_suffix).ok_or_else(|| Flaw::new("", "the file is in no format that lotstream reads", remedy))
        }
    }
}
