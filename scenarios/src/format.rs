//! The file formats.

use std::path::Path;
use std::str::FromStr;

use lotstream_engine::UnknownName;

const ZIP: &[u8] = b"PK\x03\x04";
/// How an XLS file begins.
pub(crate) const OLE: &[u8] = b"\xD0\xCF\x11\xE0";

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(OLE)
}

/// A format of scenario files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A scenario file, which holds everything.
    Ron,
    /// A routing table as text. Reading finds the separator.
    Csv,
    /// The same, written with tabs.
    Tsv,
    /// An Excel workbook.
    Xlsx,
    /// An Excel 97–2003 workbook.
    Xls,
    /// An OpenDocument workbook.
    Ods,
    /// A job shop in the OR-Library's layout.
    JobShop,
    /// A job shop in Taillard's layout.
    Taillard,
    /// A flexible job shop.
    Flexible,
    /// An assembly job shop in the layout of the YFJS instances.
    Assembly,
    /// A scenario file with the fields of [`Format::Ron`], as JSON.
    Json,
}

pub(crate) enum Origin {
    Ron,
    Json,
    Spreadsheet,
    Benchmark,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = {
        use Format::*;
        &[Ron, Csv, Tsv, Xlsx, Xls, Ods, JobShop, Taillard, Flexible, Assembly, Json]
    };

    /// The name for `--from`, which is also its suffix.
    pub fn name(self) -> &'static str {
        match self {
            Format::Ron => "ron",
            Format::Csv => "csv",
            Format::Tsv => "tsv",
            Format::Xlsx => "xlsx",
            Format::Xls => "xls",
            Format::Ods => "ods",
            Format::JobShop => "jsp",
            Format::Taillard => "taillard",
            Format::Flexible => "fjs",
            Format::Assembly => "yfjs",
            Format::Json => "json",
        }
    }

    /// The format that a path's suffix stands for. `.txt` is a job shop.
    pub fn of_path(path: &Path) -> Option<Format> {
        let suffix = path.extension()?.to_str()?;
        if suffix.eq_ignore_ascii_case("txt") { Some(Format::JobShop) } else { suffix.parse().ok() }
    }

    pub(crate) fn is_workbook(self) -> bool {
        matches!(self, Format::Xlsx | Format::Xls | Format::Ods)
    }

    pub(crate) fn origin(self) -> Origin {
        match self {
            Format::Ron => Origin::Ron,
            Format::Json => Origin::Json,
            Format::Csv | Format::Tsv | Format::Xlsx | Format::Xls | Format::Ods => Origin::Spreadsheet,
            Format::JobShop | Format::Taillard | Format::Flexible | Format::Assembly => Origin::Benchmark,
        }
    }
}

impl FromStr for Format {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Format, UnknownName> {
        UnknownName::find("format", name, Format::ALL, Format::name)
    }
}
