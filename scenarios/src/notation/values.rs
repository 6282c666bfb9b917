//! Texts, numbers, lists and maps: how each is read, and how it is written.

use std::marker::PhantomData;

use lotstream_engine::{ParseTimeError, Time};
use serde::de::{IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserializer, Serialize, Serializer};

use super::flaws::Mark;
use super::raw::Syntax;
use super::read::{Container, Read, Reading};
use super::write::{In, Write, on_one_line, verbatim};
use crate::error::{brief, printable};

const BARE_NUMBER: &str = "write it bare, such as 12 or 1.5";

impl Read for String {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<String>, D::Error> {
        let raw = reading.raw(from)?;
        Ok(raw.text().map(String::from).or_else(|| reading.expected(raw, "a text", "put it in double quotes")))
    }

    fn stand_in() -> Option<String> {
        Some(String::new())
    }
}

impl Write for String {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        // The `ron` crate would escape apostrophes and the marks that many scripts put on their letters.
        let is_plain = |byte: u8| (b' '..=b'~').contains(&byte) && byte != b'\'';
        if syntax == Syntax::Json || self.bytes().all(is_plain) {
            return to.serialize_str(self);
        }
        let escaped = printable(&self.replace('\\', "\\\\").replace('"', "\\\""));
        verbatim(&format!("\"{escaped}\""), syntax, to)
    }
}

impl Read for Time {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Time>, D::Error> {
        let raw = reading.raw(from)?;
        let digits = raw.decimal().unwrap_or_default();
        Ok(match digits.parse() {
            Ok(time) => Some(time),
            Err(ParseTimeError::NotANumber) => reading.expected(raw, "a number", BARE_NUMBER),
            Err(error) => reading.reject(format!("{} {error}", brief(&digits)), "round it, or use another time unit"),
        })
    }
}

impl Write for Time {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        let unit = Time::from(1).ticks();
        match self.ticks() % unit {
            0 => to.serialize_i64(self.ticks() / unit),
            _ => verbatim(&self.to_string(), syntax, to),
        }
    }
}

impl Read for f64 {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<f64>, D::Error> {
        let raw = reading.raw(from)?;
        Ok(raw.number().or_else(|| reading.expected(raw, "a number", BARE_NUMBER)))
    }
}

impl Write for f64 {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        verbatim(&self.to_string(), syntax, to)
    }
}

macro_rules! whole_numbers {
    ($($type:ty),*) => {$(
        impl Read for $type {
            fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<$type>, D::Error> {
                let raw = reading.raw(from)?;
                Ok(raw.whole().or_else(|| match raw.number() {
                    None => reading.expected(raw, "a number", BARE_NUMBER),
                    Some(_) => {
                        let remedy = format!("use one with no decimals, from 0 to {}", <$type>::MAX);
                        reading.expected(raw, "a whole number", remedy)
                    }
                }))
            }
        }

        impl Write for $type {
            fn write<S: Serializer>(&self, _: Syntax, to: S) -> Result<S::Ok, S::Error> {
                self.serialize(to)
            }
        }
    )*};
}

whole_numbers!(u32, u64);

impl Read for bool {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<bool>, D::Error> {
        let raw = reading.raw(from)?;
        let value = raw.word().and_then(|word| word.parse().ok());
        Ok(value.or_else(|| reading.expected(raw, "true or false", "write it without quotes, in small letters")))
    }
}

impl Write for bool {
    fn write<S: Serializer>(&self, _: Syntax, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_bool(*self)
    }
}

/// A field that is given. `None` is dealt with for all fields alike, before it comes to this.
impl<T: Read> Read for Option<T> {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        Ok(T::read(reading, from)?.or_else(T::stand_in).map(Some))
    }
}

impl<T: Write> Write for Option<T> {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        match self {
            Some(value) => value.write(syntax, to),
            None => to.serialize_none(),
        }
    }
}

impl<T: Read> Read for Box<T> {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        Ok(T::read(reading, from)?.map(Box::new))
    }
}

impl<T: Write> Write for Box<T> {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        T::write(self, syntax, to)
    }
}

impl<T: Write> Write for &T {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        T::write(self, syntax, to)
    }
}

struct List<T>(PhantomData<T>);

impl<T: Read> Container for List<T> {
    type Value = Vec<T>;

    fn expected(_: Syntax) -> (String, String) {
        ("a list".to_owned(), "put it in square brackets: [ … ]".to_owned())
    }

    fn list<'de, A: SeqAccess<'de>>(self, reading: &mut Reading, mut list: A) -> Result<Option<Vec<T>>, A::Error> {
        let mut items = Vec::new();
        for position in 0.. {
            if reading.flaws.is_full() {
                IgnoredAny.visit_seq(list)?;
                break;
            }
            match reading.at_entry(position, |reading| list.next_element_seed(reading.seed()))? {
                Some(item) => items.extend(item),
                None => break,
            }
        }
        items.shrink_to_fit();
        Ok(Some(items))
    }
}

impl<T: Read> Read for Vec<T> {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        reading.container(List(PhantomData), from)
    }
}

impl<T: Write> Write for Vec<T> {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        let items = self.iter().map(|item| In(syntax, item));
        match syntax {
            Syntax::Ron if T::INLINE => on_one_line(&items.collect::<Vec<_>>(), to),
            _ => to.collect_seq(items),
        }
    }
}

/// A list, or its only entry without the brackets.
#[derive(Clone, Debug, PartialEq)]
pub struct OneOrMany<T>(pub Vec<T>);

impl<T: Read> Read for OneOrMany<T> {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        let raw = reading.raw(from)?;
        let items = if raw.is_list() { reading.reread(raw) } else { reading.reread(raw).map(|item| vec![item]) };
        Ok(items.map(OneOrMany))
    }

    fn stand_in() -> Option<Self> {
        Some(OneOrMany(Vec::new()))
    }
}

impl<T: Write> Write for OneOrMany<T> {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        match &self.0[..] {
            [only] => only.write(syntax, to),
            _ => self.0.write(syntax, to),
        }
    }
}

/// A map from names, in file order.
#[derive(Clone, Debug, PartialEq)]
pub struct Named<T>(pub Vec<(String, T)>);

impl<T> Default for Named<T> {
    fn default() -> Self {
        Named(Vec::new())
    }
}

impl<T: Read> Container for Named<T> {
    type Value = Self;

    fn expected(_: Syntax) -> (String, String) {
        ("a map".to_owned(), "write it as {\"name\": …, \"other name\": …}".to_owned())
    }

    fn map<'de, A: MapAccess<'de>>(mut self, reading: &mut Reading, mut map: A) -> Result<Option<Self>, A::Error> {
        for position in 0.. {
            let Some(key) = map.next_key_seed(reading.syntax())? else { break };
            let name = key.text();
            let value = reading.at_entry(position, |reading| {
                if name.is_none() {
                    let remedy = Self::expected(reading.syntax()).1;
                    reading.note(Mark::Key, "expected a name in double quotes".to_owned(), remedy);
                }
                map.next_value_seed(reading.seed())
            })?;
            if let Some(value) = value.filter(|_| !reading.flaws.is_full()) {
                self.0.push((name.unwrap_or_default().into(), value));
            }
        }
        Ok(Some(self))
    }
}

impl<T: Read> Read for Named<T> {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        reading.container(Named::default(), from)
    }
}

impl<T: Write> Write for Named<T> {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(self.0.iter().map(|(name, value)| (In(syntax, name), In(syntax, value))))
    }
}
