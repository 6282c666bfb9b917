//! Why a file cannot be made.

use crate::format::Format;

/// A file that cannot be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct WriteError(pub(crate) String);

impl WriteError {
    pub(crate) fn read_only(format: Format) -> WriteError {
        WriteError(format!(
            "lotstream reads the {} format but does not write it: use ron, json, xlsx, csv, tsv, jsp, fjs or yfjs",
            format.name()
        ))
    }
}
