//! Where a command's result goes: to the files of `-o`, and to standard output.

mod outputs;
mod receipt;

pub(crate) use crate::planning::formats::{TABLE_SUFFIXES, Versioned, suffix_of};
pub(crate) use outputs::Outputs;
pub(crate) use receipt::Receipt;
