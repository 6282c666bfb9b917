//! Typed values in RON and JSON, with every flaw at its line.
//!
//! The `ron` and `serde_json` crates parse and print. Serde's derived code would stop at the first
//! flaw, forget its place and round decimals, so each struct has a table of fields instead, from
//! which `record!` makes its reader and its writer.
//!
//! A file is parsed once. A flaw is noted with the way to its value, a stand-in takes the value's
//! place, and reading goes on. Only if there are flaws is the text gone through again, to turn
//! those ways into lines.

mod document;
mod explain;
mod flaws;
mod locate;
mod mend;
mod outline;
mod path;
mod raw;
mod read;
mod record;
mod tokens;
mod values;
mod write;

pub use document::Document;
pub use flaws::Flaws;
pub(crate) use locate::spans;
pub use outline::Outline;
pub use raw::{Raw, Syntax};
pub use read::{Read, Reading};
pub(crate) use record::record;
pub use record::{Form, Record, read_field, read_record};
pub(crate) use tokens::count_entries;
pub use tokens::{begins_as_struct, root_fields, root_name};
pub use values::{Named, OneOrMany};
pub(crate) use write::{Fields, In, Write, verbatim, write_file, write_record};
