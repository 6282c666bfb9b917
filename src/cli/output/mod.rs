//! Where a command's result goes: to the files of `-o`, and to standard output.

mod formats;
mod outputs;
mod receipt;

pub(crate) use formats::{SCHEDULE_SUFFIXES, TABLE_SUFFIXES, Versioned, suffix_of};
pub(crate) use outputs::Outputs;
pub(crate) use receipt::Receipt;
