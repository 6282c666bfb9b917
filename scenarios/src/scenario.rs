//! A scenario, and how it is read and written.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use lotstream_engine::Shop;

use crate::error::{Flaw, ReadError};
use crate::format::{Format, Origin};
use crate::sheet::WriteError;
use crate::{benchmark, encoding, ron, sheet};

/// The most bytes in a file, and in what a workbook unpacks to.
pub(crate) const MAX_BYTES: u64 = 256 * 1024 * 1024;

/// A shop, and the formula rules that its file names.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scenario {
    /// The checked shop.
    pub shop: Shop,
    /// Its own rules.
    pub formulas: Vec<NamedFormula>,
    /// What the reader had to work out or left aside, such as the encoding or ignored columns.
    pub notes: Vec<String>,
}

/// A formula rule with a name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedFormula {
    /// What `--rule` calls it.
    pub name: String,
    /// The formula.
    pub formula: String,
    /// Further formulas that decide its ties in turn.
    pub tie_breaks: Vec<String>,
}

impl From<Shop> for Scenario {
    fn from(shop: Shop) -> Scenario {
        Scenario { shop, formulas: Vec::new(), notes: Vec::new() }
    }
}

/// A scenario as the bytes of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The file's content.
    pub bytes: Vec<u8>,
    /// What the format could not hold.
    pub losses: Vec<String>,
}

impl Scenario {
    /// As a RON file, which holds everything.
    pub fn to_ron(&self) -> String {
        ron::write(self)
    }

    /// In any format that can be written.
    ///
    /// # Errors
    /// For Taillard's layout, XLS and ODS, which are only read, and for a shop too large for a workbook.
    pub fn write(&self, format: Format) -> Result<Written, WriteError> {
        let (bytes, mut losses) = match format {
            Format::Ron => return Ok(Written { bytes: self.to_ron().into_bytes(), losses: Vec::new() }),
            Format::Csv | Format::Tsv | Format::Xlsx => sheet::write(&self.shop, format)?,
            Format::JobShop | Format::Flexible | Format::Assembly => benchmark::write(&self.shop, format),
            Format::Taillard | Format::Xls | Format::Ods => return Err(WriteError::read_only(format)),
        };
        if !self.formulas.is_empty() {
            losses.push("the `formulas`".to_owned());
        }
        Ok(Written { bytes, losses })
    }
}

/// The bytes at fault in a formula, the cause and the remedy, if it has a mistake.
pub type FormulaCheck = fn(&str) -> Option<(Range<usize>, String, String)>;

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
        let format = self.format.map_or_else(|| Format::detect(&text, Format::of_path(path)), Ok)?;
        let mut scenario = match format.origin() {
            Origin::Ron => ron::read(&name, &text, self.formula_check)?,
            Origin::Spreadsheet => sheet::read_text(&name, &text)?,
            Origin::Benchmark => benchmark::read(&name, &text, format)?.into(),
        };
        scenario.notes.extend(note);
        Ok(scenario)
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
