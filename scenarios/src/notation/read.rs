//! Reading that notes a flaw and goes on.

use std::fmt;
use std::marker::PhantomData;

use lotstream_engine::internal::{Hop, MAX_DEPTH, Place, suggest};
use ron::extensions::Extensions;
use serde::Deserializer;
use serde::de::{DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::explain::Stop;
use super::flaws::{Flaws, Mark};
use super::raw::{Raw, Syntax};
use crate::error::brief;

/// The `ron` crate counts five steps for each level of parts. The rest is room for what is around and below them.
const RON_RECURSION_LIMIT: usize = 5 * MAX_DEPTH + 40;

/// A type that a file may hold.
pub trait Read: Sized {
    /// `None` once a flaw has been noted. An error is one of syntax, and ends the reading.
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error>;

    /// Takes the place of a value with a flaw, so that a list keeps its numbering and no check
    /// complains that the value is missing.
    fn stand_in() -> Option<Self> {
        None
    }
}

/// A file being read.
pub struct Reading {
    syntax: Syntax,
    /// The way to the value at hand: at each level, which entry of a struct, list or map it is.
    path: Vec<usize>,
    pub(super) flaws: Flaws,
}

impl Reading {
    pub(super) fn new(syntax: Syntax) -> Reading {
        Reading { syntax, path: Vec::new(), flaws: Flaws::default() }
    }

    /// Parses a whole text. An error comes with its offset.
    pub(super) fn parse<T: Read>(&mut self, text: &str) -> Result<Option<T>, (usize, Stop)> {
        match self.syntax {
            Syntax::Ron => {
                let options = ron::Options::default()
                    .with_default_extension(Extensions::IMPLICIT_SOME)
                    .with_recursion_limit(RON_RECURSION_LIMIT);
                let mut parser = ron::Deserializer::from_str_with_options(text, &options)
                    .map_err(|error| (0, Stop::Ron(error.code)))?;
                let value = T::read(self, &mut parser).and_then(|value| parser.end().map(|()| value));
                value.map_err(|error| (text.len() - parser.remainder().len(), Stop::Ron(error)))
            }
            Syntax::Json => {
                let mut parser = serde_json::Deserializer::from_str(text);
                let value = T::read(self, &mut parser).and_then(|value| parser.end().map(|()| value));
                value.map_err(|error| {
                    let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
                    let offset = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
                    (if error.is_eof() { text.len() } else { offset }, Stop::Json(error))
                })
            }
        }
    }

    /// How the file is written.
    pub fn syntax(&self) -> Syntax {
        self.syntax
    }

    /// Takes the next value as the file spells it.
    pub fn raw<'de, D: Deserializer<'de>>(&self, from: D) -> Result<Raw<'de>, D::Error> {
        self.syntax.deserialize(from)
    }

    /// Reads a value that was taken raw, once a look at it has shown its type.
    pub fn reread<T: Read>(&mut self, raw: Raw) -> Option<T> {
        self.parse(raw.source).unwrap_or_else(|_| self.expected(raw, "another kind of value", "see the manual"))
    }

    /// Notes a flaw in the value at hand.
    pub fn reject<T>(&mut self, cause: impl Into<String>, remedy: impl Into<String>) -> Option<T> {
        self.note(Mark::Value, cause.into(), remedy.into());
        None
    }

    /// Notes that the value at hand is of the wrong kind.
    pub fn expected<T>(&mut self, raw: Raw, what: &str, remedy: impl Into<String>) -> Option<T> {
        let first_line = raw.word().or(raw.source.lines().next()).unwrap_or_default();
        self.reject(format!("expected {what}, but found `{}`", brief(first_line)), remedy)
    }

    /// Reads one of a few names, which are bare in RON and texts in JSON.
    pub fn choice<T: Copy>(&mut self, raw: Raw, kind: &str, choices: &[(&str, T)]) -> Option<T> {
        let (name, what) = match self.syntax {
            Syntax::Ron => (raw.word().map(Into::into), format!("{kind}, without quotes")),
            Syntax::Json => (raw.text(), kind.to_owned()),
        };
        let found = choices.iter().find(|(known, _)| name.as_deref() == Some(known));
        found.map(|&(_, choice)| choice).or_else(|| {
            let remedy = suggest(raw.source.trim_matches('"'), choices.iter().map(|&(name, _)| name));
            self.expected(raw, &what, remedy)
        })
    }

    pub(super) fn note(&mut self, mark: Mark, cause: String, remedy: String) {
        if !self.flaws.is_full() {
            let place = Place(self.path.iter().map(|&position| Hop::Item(position)).collect());
            self.flaws.unreadable(place, mark, cause, remedy);
        }
    }

    /// Does something with an entry of the value at hand as the value at hand.
    pub(super) fn at_entry<T>(&mut self, position: usize, act: impl FnOnce(&mut Reading) -> T) -> T {
        self.path.push(position);
        let result = act(self);
        self.path.pop();
        result
    }

    /// Hands serde the reading of the next value.
    pub(super) fn seed<T>(&mut self) -> Seed<'_, T> {
        Seed(self, PhantomData)
    }

    /// Reads a value that should have brackets, whatever it turns out to be.
    pub(super) fn container<'de, C: Container, D: Deserializer<'de>>(
        &mut self,
        container: C,
        from: D,
    ) -> Result<Option<C::Value>, D::Error> {
        from.deserialize_any(Tolerant { reading: self, container })
    }

    fn wrong_kind<C: Container>(&mut self) -> Option<C::Value> {
        let (what, remedy) = C::expected(self.syntax);
        self.note(Mark::Found, format!("expected {what}"), remedy);
        None
    }
}

pub(super) struct Seed<'r, T>(&'r mut Reading, PhantomData<T>);

impl<'de, T: Read> DeserializeSeed<'de> for Seed<'_, T> {
    type Value = Option<T>;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Option<T>, D::Error> {
        Ok(T::read(self.0, from)?.or_else(T::stand_in))
    }
}

/// A struct, a list or a map. Each reads its own shape, and any other is a flaw.
pub(super) trait Container: Sized {
    type Value;

    /// What it is, and how to write it.
    fn expected(syntax: Syntax) -> (String, String);

    fn empty(self, reading: &mut Reading) -> Option<Self::Value> {
        reading.wrong_kind::<Self>()
    }

    fn list<'de, A: SeqAccess<'de>>(self, reading: &mut Reading, list: A) -> Result<Option<Self::Value>, A::Error> {
        IgnoredAny.visit_seq(list)?;
        Ok(reading.wrong_kind::<Self>())
    }

    fn map<'de, A: MapAccess<'de>>(self, reading: &mut Reading, map: A) -> Result<Option<Self::Value>, A::Error> {
        IgnoredAny.visit_map(map)?;
        Ok(reading.wrong_kind::<Self>())
    }
}

struct Tolerant<'r, C> {
    reading: &'r mut Reading,
    container: C,
}

macro_rules! wrong_kinds {
    ($($method:ident($($kind:ty)?)),*) => {$(
        fn $method<E>(self $(, _: $kind)?) -> Result<Self::Value, E> {
            Ok(self.reading.wrong_kind::<C>())
        }
    )*};
}

impl<'de, C: Container> Visitor<'de> for Tolerant<'_, C> {
    type Value = Option<C::Value>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any value")
    }

    wrong_kinds!(
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str),
        visit_bytes(&[u8]),
        visit_none()
    );

    fn visit_some<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        from.deserialize_any(self)
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(self.container.empty(self.reading))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Self::Value, A::Error> {
        self.container.list(self.reading, list)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        self.container.map(self.reading, map)
    }
}
