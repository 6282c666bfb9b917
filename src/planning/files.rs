//! Files are written whole or not at all, and never over an input.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use lotstream_scenarios::internal::is_table_of_folder;

use super::caller::Listener;
use super::draft::Draft;
use super::failure::Failure;

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    let remedy = match error.kind() {
        io::ErrorKind::NotFound => "create its folder first",
        io::ErrorKind::AlreadyExists => "choose another name, or delete that file",
        _ => "choose a place that you may write to and that has room, and close any program that has the file open",
    };
    // The text of other errors would name the temporary file.
    let cause = match error.kind() {
        io::ErrorKind::Other => error.to_string(),
        io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        kind => kind.to_string(),
    };
    Failure::in_file(path, format!("cannot be written: {cause}"), remedy)
}

fn put(
    listener: &dyn Listener,
    path: &Path,
    may_replace: bool,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let failure = |error| cannot_write(path, &error);
    let mut draft = Draft::new(path).map_err(failure)?;
    let loses_group = draft.loses_group;
    fill(draft.writer()).map_err(failure)?;
    draft.commit(may_replace).map_err(failure)?;
    if loses_group {
        listener.warn(&format!("{} could not keep its group, as you are not in it", path.display()));
    }
    Ok(())
}

pub fn write(listener: &dyn Listener, path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    put(listener, path, true, |file| file.write_all(bytes))
}

pub fn write_new(listener: &dyn Listener, path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    put(listener, path, false, |file| file.write_all(bytes))
}

/// For content that is made as it is written.
pub fn stream(
    listener: &dyn Listener,
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    put(listener, path, true, fill)
}

pub fn create_folder(path: &Path) -> Result<(), Failure> {
    fs::create_dir_all(path).map_err(|error| cannot_write(path, &error))
}

/// Finds out before any work is done whether a file can be written.
pub fn check_writable(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<(), Failure> {
    let is_same =
        |input: &Path| path.is_file() && input.is_file() && same_file::is_same_file(path, input).unwrap_or(false);
    if inputs.iter().any(|input| is_same(input.as_ref())) {
        return Err(Failure::in_file(
            path,
            "this is an input of the command, and would be lost",
            "write to another file",
        ));
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let is_its_folder = |input: &Path| input.is_dir() && same_file::is_same_file(folder, input).unwrap_or(false);
    if is_table_of_folder(path) && inputs.iter().any(|input| is_its_folder(input.as_ref())) {
        return Err(Failure::in_file(
            path,
            "the tables of this folder are the input of the command",
            "write to another folder",
        ));
    }
    Draft::new(path).map(drop).map_err(|error| cannot_write(path, &error))
}
