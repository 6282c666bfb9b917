//! The library's way of writing files, with its warnings on the terminal.

use std::io::{self, Write};
use std::path::Path;

use super::terminal::Console;
use crate::planning::failure::Failure;
use crate::planning::files;
pub(crate) use crate::planning::files::{check_writable, create_folder};

pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    files::write(&Console::default(), path, bytes)
}

pub(crate) fn write_new(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    files::write_new(&Console::default(), path, bytes)
}

pub(crate) fn stream(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    files::stream(&Console::default(), path, fill)
}
