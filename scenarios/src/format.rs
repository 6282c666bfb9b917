//! The file formats, and how they are told apart.

use std::path::Path;
use std::str::FromStr;

use lotstream_engine::UnknownName;

use crate::error::Flaw;
use crate::{benchmark, ron, sheet};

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
}

pub(crate) enum Origin {
    Ron,
    Spreadsheet,
    Benchmark,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = {
        use Format::*;
        &[Ron, Csv, Tsv, Xlsx, Xls, Ods, JobShop, Taillard, Flexible, Assembly]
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
            Format::Csv | Format::Tsv | Format::Xlsx | Format::Xls | Format::Ods => Origin::Spreadsheet,
            Format::JobShop | Format::Taillard | Format::Flexible | Format::Assembly => Origin::Benchmark,
        }
    }

    /// By content. The suffix only chooses whose error message a damaged file gets.
    pub(crate) fn detect(text: &str, by_suffix: Option<Format>) -> Result<Format, Flaw> {
        let start = text.trim_start();
        if start.is_empty() {
            return Err(Flaw::new("", "the file is empty", "`lotstream new` writes a scenario to start from"));
        } else if start.starts_with('{') {
            return Err(Flaw::new(
                "",
                "this is JSON, not a scenario",
                "give the scenario here; `lotstream verify` reads results",
            ));
        } else if sheet::has_routing_header(text) && !start.starts_with("//") {
            return Ok(Format::Csv);
        } else if ron::looks_like(text) {
            return Ok(Format::Ron);
        }
        let remedy = "give a scenario, a routing table or a benchmark file, or name the format with --from";
        match (benchmark::detect(text, by_suffix)?, by_suffix) {
            (None, Some(suffix)) if suffix.is_workbook() => Ok(Format::Csv),
            (detected, _) => detected
                .or(by_suffix)
                .ok_or_else(|| Flaw::new("", "the file is in no format that lotstream reads", remedy)),
        }
    }
}

impl FromStr for Format {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Format, UnknownName> {
        UnknownName::find("format", name, Format::ALL, Format::name)
    }
}
