//! Writes a file as a person would: a struct on one line, and a list of structs with one on each line.
//!
//! A study knows its stored runs by a digest of its scenarios' RON, so what is written for the
//! fields that exist must stay the same, byte for byte.

use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use serde::ser::{Error, SerializeStruct};
use serde::{Serialize, Serializer};

use super::raw::Syntax;

/// A type that can be written to a file.
pub(crate) trait Write {
    /// Whether a list of these is written on one line.
    const INLINE: bool = true;

    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error>;
}

/// A struct whose table is also for writing.
pub(crate) trait Fields {
    /// Those that are required or differ from their defaults.
    fn write_fields<S: SerializeStruct>(&self, syntax: Syntax, to: &mut S) -> Result<(), S::Error>;
}

/// A value in a syntax, as serde takes it.
pub(crate) struct In<'a, T>(pub Syntax, pub &'a T);

impl<T: Write> Serialize for In<'_, T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.1.write(self.0, to)
    }
}

pub(crate) fn write_record<S: Serializer>(record: &impl Fields, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
    // Both parsers ask for the number of fields only to know whether there are any.
    let mut fields = to.serialize_struct("Record", 1)?;
    record.write_fields(syntax, &mut fields)?;
    fields.end()
}

/// Writes a value exactly as it is spelt here.
pub(crate) fn verbatim<S: Serializer>(source: &str, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
    match syntax {
        Syntax::Ron => ron::value::RawValue::from_ron(source).map_err(S::Error::custom)?.serialize(to),
        Syntax::Json => {
            serde_json::from_str::<&serde_json::value::RawValue>(source).map_err(S::Error::custom)?.serialize(to)
        }
    }
}

pub(super) fn on_one_line<S: Serializer>(value: &impl Serialize, to: S) -> Result<S::Ok, S::Error> {
    verbatim(&to_ron(value, layout().compact_arrays(true)).map_err(S::Error::custom)?, Syntax::Ron, to)
}

fn layout() -> PrettyConfig {
    PrettyConfig::new().new_line("\n").compact_structs(true)
}

fn to_ron(value: &(impl Serialize + ?Sized), layout: PrettyConfig) -> Result<String, ron::Error> {
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME).without_recursion_limit();
    options.to_string_pretty(value, layout)
}

/// A whole file. RON gives the outermost struct this name.
pub(crate) fn write_file(name: &str, record: &(impl Fields + Write), syntax: Syntax) -> String {
    const SOUND: &str = "every value has a spelling, and a string takes any amount of text";
    match syntax {
        Syntax::Json => serde_json::to_string_pretty(&In(syntax, record)).expect(SOUND) + "\n",
        Syntax::Ron => {
            let mut root = Root(format!("{name}(\n"));
            record.write_fields(syntax, &mut root).expect(SOUND);
            root.end().expect(SOUND)
        }
    }
}

/// The outermost struct, which alone has a line for each field.
struct Root(String);

impl SerializeStruct for Root {
    type Ok = String;
    type Error = ron::Error;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<(), ron::Error> {
        let value = to_ron(value, layout().new_line("\n    "))?;
        self.0.extend(["    ", name, ": ", &value, ",\n"]);
        Ok(())
    }

    fn end(self) -> Result<String, ron::Error> {
        Ok(self.0 + ")\n")
    }
}
