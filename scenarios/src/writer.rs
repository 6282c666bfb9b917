//! Writes a scenario in any format that can be written.

use lotstream_engine::Objective;

use crate::format::Format;
use crate::notation::Syntax;
use crate::scenario::Scenario;
use crate::write_error::WriteError;
use crate::{benchmark, ron, sheet};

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
        ron::write(self, Syntax::Ron)
    }

    /// In any format that can be written.
    ///
    /// # Errors
    /// For Taillard's layout, XLS and ODS, which are only read, and for a shop too large for a workbook.
    pub fn write(&self, format: Format) -> Result<Written, WriteError> {
        let (bytes, mut losses) = match format {
            Format::Ron => return Ok(Written { bytes: self.to_ron().into_bytes(), losses: Vec::new() }),
            Format::Json => {
                return Ok(Written { bytes: ron::write(self, Syntax::Json).into_bytes(), losses: Vec::new() });
            }
            Format::Csv | Format::Tsv | Format::Xlsx => sheet::write(self, format)?,
            Format::JobShop | Format::Flexible | Format::Assembly => self.write_benchmark(format),
            Format::Taillard | Format::Xls | Format::Ods => return Err(WriteError::read_only(format)),
        };
        losses.extend(self.lost_formulas());
        Ok(Written { bytes, losses })
    }

    /// As the CSV files of a folder, each with its name, and what they cannot hold.
    #[cfg(feature = "spreadsheets")]
    #[doc(hidden)]
    pub fn write_folder(&self) -> (Vec<sheet::NamedFile>, Vec<String>) {
        let (files, mut losses) = sheet::write_folder(self);
        losses.extend(self.lost_formulas());
        (files, losses)
    }

    fn write_benchmark(&self, format: Format) -> (Vec<u8>, Vec<String>) {
        let (bytes, mut losses) = benchmark::write(&self.shop, format);
        if self.orders().is_some() {
            losses.push("the orders, items and stock: it has the products that they expand to".to_owned());
        }
        if self.objective() != Objective::default() {
            losses.push(format!("the objective: give `--objective {}`", self.objective()));
        }
        (bytes, losses)
    }

    fn lost_formulas(&self) -> Option<String> {
        (!self.formulas.is_empty()).then(|| "the `formulas`".to_owned())
    }
}
