//! Reads a scenario in whichever format it is.

use std::io::Read;
use std::path::Path;

use crate::error::{Flaw, ReadError};
use crate::format::{Format, Origin};
use crate::notation::Syntax;
use crate::scenario::{FormulaCheck, MAX_BYTES, Scenario};
use crate::{benchmark, encoding, ron, sheet};

/// Reads scenarios in any format. It tells the format and the encoding from the content, unless told.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    format: Option<Format>,
    encoding: Option<String>,
    formula_check: Option<FormulaCheck>,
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

    /// This crate knows no rules, so whoever does lends the check.
    #[doc(hidden)]
    #[must_use]
    pub fn checking_formulas(self, check: FormulaCheck) -> Reader {
        Reader { formula_check: Some(check), ..self }
    }

    /// Reads a file.
    ///
    /// # Errors
    /// With every flaw in it.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Scenario, ReadError> {
        self.parse(&path.as_ref().display().to_string(), read_bytes(path.as_ref())?)
    }

    /// Reads a file's content. `file` is its name, for messages and as the name of a scenario that has none.
    ///
    /// # Errors
    /// With every flaw in it.
    pub fn parse(&self, file: &str, content: impl Into<Vec<u8>>) -> Result<Scenario, ReadError> {
        self.scenario(Path::new(file), content.into()).map_err(|flaws| ReadError::new(file, flaws))
    }

    fn scenario(&self, path: &Path, bytes: Vec<u8>) -> Result<Scenario, Vec<Flaw>> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        if bytes.len() as u64 > MAX_BYTES {
            return Err(too_large().into());
        }
        if self.format.map_or_else(|| sheet::is_workbook(&bytes), Format::is_workbook) {
            return sheet::read_workbook(&name, &bytes);
        }
        let (text, note) = encoding::decode(bytes, self.encoding.as_deref())?;
        let format = self.format.map_or_else(|| detect(&text, Format::of_path(path)), Ok)?;
        let mut scenario = match format.origin() {
            Origin::Ron => ron::read(&name, &text, Syntax::Ron, self.formula_check)?,
            Origin::Json => ron::read(&name, &text, Syntax::Json, self.formula_check)?,
            Origin::Spreadsheet => sheet::read_text(&name, &text)?,
            Origin::Benchmark => benchmark::read(&name, &text, format)?.into(),
        };
        scenario.notes.extend(note);
        Ok(scenario)
    }
}

/// By content. The suffix only chooses whose error message a damaged file gets.
fn detect(text: &str, by_suffix: Option<Format>) -> Result<Format, Flaw> {
    let start = text.trim_start();
    if start.is_empty() {
        return Err(Flaw::new("", "the file is empty", "`lotstream new` writes a scenario to start from"));
    } else if start.starts_with('{') {
        return Ok(Format::Json);
    } else if sheet::has_routing_header(text) && !start.starts_with("//") {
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

fn too_large() -> Flaw {
    Flaw::new(
        "",
        "the file is larger than the limit of 256 MB",
        "plan a shorter period, or one area of the shop at a time",
    )
}

/// A file's bytes, within the limit. A pipe has no length to ask for, so the reading is capped too.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    let read = || -> std::io::Result<Option<Vec<u8>>> {
        let file = std::fs::File::open(path)?;
        let length = file.metadata()?.len();
        if length > MAX_BYTES {
            return Ok(None);
        }
        let mut bytes = Vec::with_capacity(length as usize + 1);
        file.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        Ok((bytes.len() as u64 <= MAX_BYTES).then_some(bytes))
    };
    let flaw = match read() {
        Ok(Some(bytes)) => return Ok(bytes),
        Ok(None) => too_large(),
        Err(error) => {
            Flaw::new("", format!("cannot be read: {error}"), "check the path, and that it is a file that you may read")
        }
    };
    Err(ReadError::new(path.display().to_string(), flaw))
}
