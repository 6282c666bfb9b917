//! Structs, each from one table of its fields.

use std::fmt;
use std::marker::PhantomData;

use lotstream_engine::internal::suggest;
use serde::Deserializer;
use serde::de::{DeserializeSeed, IgnoredAny, MapAccess, Visitor};

use super::flaws::Mark;
use super::raw::Syntax;
use super::read::{Container, Read, Reading};
use crate::error::brief;

/// Declares the fields of a struct that files hold, in the order in which they are written.
///
/// After the type come its name in messages and a blank value, which has the defaults. A field that
/// has its default is not written. Each line is `required` or `optional`, and a field's name:
///
/// | Line | Means |
/// |---|---|
/// | `optional transfer` | The struct's field of that name |
/// | `required machine = (choices[0].machine)` | A field that the struct keeps elsewhere |
/// | `optional weight as Weight` | A field that files hold in another [`Form`] |
///
/// With `inline` before the type, a list of such structs is written on one line.
macro_rules! record {
    (inline $type:ty, $($table:tt)*) => { $crate::notation::record!(@both true, $type, $($table)*); };
    (@both $inline:literal, $type:ty, $kind:literal, $blank:expr,
        { $($need:ident $name:ident $(= $path:tt)? $(as $form:ty)?,)* }) => {
        $crate::readable_record!($type, $kind, $blank, { $($need $name $(= $path)? $(as $form)?,)* });

        impl $crate::notation::Fields for $type {
            fn write_fields<S: serde::ser::SerializeStruct>(
                &self,
                syntax: $crate::notation::Syntax,
                to: &mut S,
            ) -> Result<(), S::Error> {
                let blank = <Self as $crate::notation::Record>::blank();
                $(
                    let field = &$crate::field!(in self, $name $(= $path)?);
                    if ($crate::field!($need) || *field != $crate::field!(in blank, $name $(= $path)?))
                        && let Some(value) = &$crate::field!(shown field $(as $form)?)
                    {
                        to.serialize_field(stringify!($name), &$crate::notation::In(syntax, value))?;
                    }
                )*
                Ok(())
            }
        }

        impl $crate::notation::Write for $type {
            const INLINE: bool = $inline;

            fn write<S: serde::Serializer>(&self, syntax: $crate::notation::Syntax, to: S) -> Result<S::Ok, S::Error> {
                $crate::notation::write_record(self, syntax, to)
            }
        }
    };
    ($type:ty, $($table:tt)*) => { $crate::notation::record!(@both false, $type, $($table)*); };
}
pub(crate) use record;

/// As `record!`, for a struct that is only read.
#[doc(hidden)]
#[macro_export]
macro_rules! readable_record {
    ($type:ty, $kind:literal, $blank:expr, { $($need:ident $name:ident $(= $path:tt)? $(as $form:ty)?,)* }) => {
        impl $crate::internal::Record for $type {
            const KIND: &str = $kind;
            const FIELDS: &[(&str, bool)] = &[$((stringify!($name), $crate::field!($need))),*];

            fn blank() -> Self {
                $blank
            }

            fn read_field<'de, A: serde::de::MapAccess<'de>>(
                &mut self,
                name: &str,
                reading: &mut $crate::internal::Reading,
                from: &mut A,
            ) -> Result<bool, A::Error> {
                match name {
                    $(stringify!($name) => $crate::internal::read_field(reading, from, |value| {
                        $crate::field!(store value $(as $form)?, $crate::field!(in self, $name $(= $path)?))
                    }),)*
                    _ => unreachable!("the name is from this table"),
                }
            }
        }

        impl $crate::internal::Read for $type {
            fn read<'de, D: serde::Deserializer<'de>>(
                reading: &mut $crate::internal::Reading,
                from: D,
            ) -> Result<Option<Self>, D::Error> {
                $crate::internal::read_record(reading, from)
            }

            fn stand_in() -> Option<Self> {
                Some($blank)
            }
        }
    };
}

/// The pieces of one line of a table of fields.
#[doc(hidden)]
#[macro_export]
macro_rules! field {
    (required) => { true };
    (optional) => { false };
    (in $owner:ident, $name:ident) => { $owner.$name };
    (in $owner:ident, $name:ident = ($($path:tt)*)) => { $owner.$($path)* };
    (store $value:ident, $field:expr) => { $field = $value };
    (store $value:ident as $form:ty, $field:expr) => { <$form as $crate::internal::Form<_>>::store($value, &mut $field) };
    (shown $field:ident) => { Some($field) };
    (shown $field:ident as $form:ty) => { <$form as $crate::internal::Form<_>>::of($field) };
}

/// A struct with a table of fields.
pub trait Record: Sized {
    /// Its name in messages.
    const KIND: &str;
    /// The name of each field, and whether it is required.
    const FIELDS: &[(&str, bool)];

    /// With every default, and with stand-ins for what is required.
    fn blank() -> Self;

    /// Reads the value of one of [`Self::FIELDS`], and tells whether it is other than `None`.
    fn read_field<'de, A: MapAccess<'de>>(
        &mut self,
        name: &str,
        reading: &mut Reading,
        from: &mut A,
    ) -> Result<bool, A::Error>;
}

/// How files hold a field of type `T`, where that differs from how the struct does.
pub trait Form<T>: Sized {
    /// Puts what was read into the field.
    fn store(self, field: &mut T);

    /// What is to be written, if anything.
    fn of(_field: &T) -> Option<Self> {
        None
    }
}

/// Reads a field's value, which may stand in `Some(…)`. It is false for `None` and `null`.
pub fn read_field<'de, T: Read, A: MapAccess<'de>>(
    reading: &mut Reading,
    from: &mut A,
    store: impl FnOnce(T),
) -> Result<bool, A::Error> {
    let given = from.next_value_seed(Given(reading, PhantomData))?;
    Ok(given.map(|value| value.map(store)).is_some())
}

struct Given<'r, T>(&'r mut Reading, PhantomData<T>);

impl<'de, T: Read> DeserializeSeed<'de> for Given<'_, T> {
    type Value = Option<Option<T>>;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        from.deserialize_option(self)
    }
}

impl<'de, T: Read> Visitor<'de> for Given<'_, T> {
    type Value = Option<Option<T>>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a field's value")
    }

    fn visit_none<E>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_some<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        T::read(self.0, from).map(Some)
    }
}

/// Reads a struct by its table.
pub fn read_record<'de, T: Record, D: Deserializer<'de>>(
    reading: &mut Reading,
    from: D,
) -> Result<Option<T>, D::Error> {
    const { assert!(T::FIELDS.len() <= u64::BITS as usize, "each field has a bit of a mask") };
    reading.container(Struct(PhantomData), from)
}

struct Struct<T>(PhantomData<T>);

impl<T: Record> Container for Struct<T> {
    type Value = T;

    fn expected(syntax: Syntax) -> (String, String) {
        let first = T::FIELDS.iter().find(|&&(_, is_required)| is_required).unwrap_or(&T::FIELDS[0]).0;
        let remedy = match syntax {
            Syntax::Ron => format!("write it in round brackets, with a name for each field: ({first}: …)"),
            Syntax::Json => format!("write it in curly brackets: {{\"{first}\": …}}"),
        };
        (with_article(T::KIND), remedy)
    }

    fn empty(self, reading: &mut Reading) -> Option<T> {
        report_missing::<T>(reading, 0);
        Some(T::blank())
    }

    fn map<'de, A: MapAccess<'de>>(self, reading: &mut Reading, mut map: A) -> Result<Option<T>, A::Error> {
        let mut record = T::blank();
        // One bit for each field of the table.
        let mut seen = 0_u64;
        let mut given = 0_u64;
        let mut has_unknown = false;
        let mut position = 0;
        while let Some(key) = map.next_key_seed(Key(T::FIELDS))? {
            reading.at_entry(position, |reading| {
                match key {
                    Ok(index) if seen & 1 << index == 0 => {
                        seen |= 1 << index;
                        let (name, is_required) = T::FIELDS[index];
                        if record.read_field(name, reading, &mut map)? {
                            given |= 1 << index;
                        } else if is_required {
                            // It is told as missing, below.
                            reading.note(Mark::Silent, String::new(), String::new());
                        }
                        return Ok(());
                    }
                    _ if reading.flaws.is_full() => {}
                    Ok(index) => {
                        reading.note(
                            Mark::Key,
                            format!("`{}` is given twice", T::FIELDS[index].0),
                            "keep one".to_owned(),
                        );
                    }
                    Err(name) => {
                        has_unknown = true;
                        let cause = format!("{} has no field `{name}`", with_article(T::KIND));
                        reading.note(Mark::Key, cause, suggest(&name, T::FIELDS.iter().map(|&(known, _)| known)));
                    }
                }
                map.next_value::<IgnoredAny>().map(drop)
            })?;
            position += 1;
        }
        if has_unknown {
            // A misspelt field explains a missing one.
            reading.note(Mark::Silent, String::new(), String::new());
        } else {
            report_missing::<T>(reading, given);
        }
        Ok(Some(record))
    }
}

fn report_missing<T: Record>(reading: &mut Reading, given: u64) {
    for (index, &(name, is_required)) in T::FIELDS.iter().enumerate() {
        if is_required && given & 1 << index == 0 {
            reading.reject::<()>(format!("this {} has no `{name}`", T::KIND), format!("add `{name}: …`"));
        }
    }
}

fn with_article(kind: &str) -> String {
    format!("{} {kind}", if kind.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" })
}

/// Reads a field's name as its index in a table, or else as it stands.
struct Key(&'static [(&'static str, bool)]);

impl<'de> DeserializeSeed<'de> for Key {
    type Value = Result<usize, String>;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        from.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Key {
    type Value = Result<usize, String>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a field's name")
    }

    fn visit_str<E>(self, name: &str) -> Result<Self::Value, E> {
        Ok(self.0.iter().position(|&(known, _)| known == name).ok_or_else(|| brief(name)))
    }
}
