//! The formats that results are written in.

use std::path::Path;

use super::failure::Failure;

/// What a schedule can be written as.
pub const SCHEDULE_SUFFIXES: &[&str] = &["html", "svg", "json", "csv", "tsv", "xlsx", "ron", "snap"];
/// What a comparison or a study can be written as.
pub const TABLE_SUFFIXES: &[&str] = &["html", "svg", "json", "csv", "tsv", "xlsx"];
/// What the changes between two plans can be written as.
pub const CHANGES_SUFFIXES: &[&str] = &["html", "json", "xlsx"];
/// What a scenario can be written as.
pub const SCENARIO_SUFFIXES: &[&str] = &["ron", "json", "xlsx", "csv", "tsv", "txt", "jsp", "fjs", "yfjs"];

pub fn suffix_of(path: &Path, known: &[&'static str]) -> Result<&'static str, Failure> {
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

/// A result with the version of its format.
#[derive(serde::Serialize)]
pub struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    result: T,
}

impl<T> From<T> for Versioned<T> {
    fn from(result: T) -> Versioned<T> {
        Versioned { format: 1, result }
    }
}
