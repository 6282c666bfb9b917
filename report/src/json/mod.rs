//! JSON with exact numbers, and one entry of a list a line.

mod layout;
mod values;

pub use layout::to_json;
pub(crate) use values::Lazy;
pub use values::{Exact, Number};

/// The version of every JSON output.
pub(crate) const FORMAT: u32 = 1;
