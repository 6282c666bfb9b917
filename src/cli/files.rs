//! Files are written whole or not at all, and never over an input.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::failure::Failure;

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    let remedy = match error.kind() {
        io::ErrorKind::NotFound => "create its folder first",
        io::ErrorKind::AlreadyExists => "choose another name, or delete that file",
        _ => "choose a place that you may write to and that has room, and close any program that has the file open",
    };
    Failure::in_file(path, format!("cannot be written: {}", error.kind()), remedy)
}

/// A file in the making, beside the one that it will become.
pub(crate) struct Draft {
    file: NamedTempFile,
    path: PathBuf,
}

impl Draft {
    pub fn new(path: &Path) -> Result<Draft, Failure> {
        let start = || {
            // Through a link, so that the link stays one.
            let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
            let mut builder = tempfile::Builder::new();
            match fs::metadata(&path) {
                Ok(existing) if existing.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
                Ok(existing) if !existing.is_file() || existing.permissions().readonly() => {
                    return Err(io::ErrorKind::PermissionDenied.into());
                }
                Ok(existing) => drop(builder.permissions(existing.permissions())),
                #[cfg(unix)]
                Err(_) => drop(builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666))),
                #[cfg(not(unix))]
                Err(_) => {}
            }
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            Ok(Draft { file: builder.prefix(".lotstream-").tempfile_in(folder)?, path })
        };
        start().map_err(|error: io::Error| cannot_write(path, &error))
    }

    pub fn writer(&mut self) -> &mut impl Write {
        &mut self.file
    }

    /// Puts it in place, unless writing it failed.
    pub fn commit(self, written: io::Result<()>, may_replace: bool) -> Result<(), Failure> {
        let Draft { file, path } = self;
        let finish = || {
            written.and_then(|()| file.as_file().sync_all())?;
            Ok(if may_replace { file.persist(&path) } else { file.persist_noclobber(&path) }?)
        };
        finish().map(drop).map_err(|error: io::Error| cannot_write(&path, &error))
    }
}

fn put(path: &Path, bytes: &[u8], may_replace: bool) -> Result<(), Failure> {
    let mut draft = Draft::new(path)?;
    let written = draft.writer().write_all(bytes);
    draft.commit(written, may_replace)
}

pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    put(path, bytes, true)
}

pub(crate) fn write_new(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    put(path, bytes, false)
}

pub(crate) fn create_folder(path: &Path) -> Result<(), Failure> {
    fs::create_dir_all(path).map_err(|error| cannot_write(path, &error))
}

/// Finds out before any work is done whether a file can be written.
pub(crate) fn check_writable(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<(), Failure> {
    let is_same =
        |input: &Path| path.is_file() && input.is_file() && same_file::is_same_file(path, input).unwrap_or(false);
    if inputs.iter().any(|input| is_same(input.as_ref())) {
        return Err(Failure::in_file(
            path,
            "this is an input of the command, and would be lost",
            "write to another file",
        ));
    }
    Draft::new(path).map(drop)
}
