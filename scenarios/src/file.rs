//! The bytes of a file, within the limit.

use std::io::{self, Read};
use std::path::Path;

use crate::error::{Flaw, ReadError};
use crate::scenario::MAX_BYTES;

pub(crate) fn too_large() -> Flaw {
    Flaw::new(
        "",
        "the file is larger than the limit of 256 MB",
        "plan a shorter period, or one area of the shop at a time",
    )
}

pub(crate) fn unreadable(error: &io::Error) -> Flaw {
    Flaw::new("", format!("cannot be read: {error}"), "check the path, and that it is a file that you may read")
}

/// A pipe has no length to ask for, so the reading is capped too.
pub(crate) fn bytes(path: &Path) -> Result<Vec<u8>, Flaw> {
    let read = || -> io::Result<Option<Vec<u8>>> {
        let file = std::fs::File::open(path)?;
        let length = file.metadata()?.len();
        if length > MAX_BYTES {
            return Ok(None);
        }
        let mut bytes = Vec::with_capacity(length as usize + 1);
        file.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        Ok((bytes.len() as u64 <= MAX_BYTES).then_some(bytes))
    };
    read().map_err(|error| unreadable(&error))?.ok_or_else(too_large)
}

/// A file's bytes, within the limit.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    bytes(path).map_err(|flaw| ReadError::new(path.display().to_string(), flaw))
}
