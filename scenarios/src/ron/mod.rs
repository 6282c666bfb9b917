//! Scenario files, in RON and with the same fields in JSON. To add a field, add its line to `fields.rs`.

mod fields;
mod formulas;
mod read;
mod values;
mod write;

pub use formulas::{Formulas, named_formulas};
pub(crate) use read::{looks_like, read};
pub(crate) use write::write;
