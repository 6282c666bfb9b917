//! JSON with exact numbers, and one entry of a list a line.

use std::io::{self, Write};

use lotstream_engine::{ParseTimeError, Time};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::ser::Formatter;
use serde_json::value::RawValue;

use crate::words::number;

/// The version of every JSON output.
pub(crate) const FORMAT: u32 = 1;

/// A time as its own digits, which a float could not always hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exact(pub Time);

/// A statistic to six decimals, with no `.0`. What is not finite becomes `null`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub struct Number(pub f64);

fn digits<S: Serializer>(digits: String, serializer: S) -> Result<S::Ok, S::Error> {
    RawValue::from_string(digits).map_err(serde::ser::Error::custom)?.serialize(serializer)
}

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        digits(self.0.to_string(), serializer)
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_finite() { digits(number(self.0, 6), serializer) } else { serializer.serialize_none() }
    }
}

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Exact, D::Error> {
        let text = <&RawValue>::deserialize(deserializer)?.get();
        // Other programs add in floating point, and write 0.30000000000000004.
        let nearest = || text.parse::<f64>().ok().map(|float| (float, Time::from_f64(float)));
        match text.parse() {
            Ok(time) => Ok(Exact(time)),
            Err(ParseTimeError::TooPrecise)
                if let Some((_, time)) = nearest().filter(|(float, time)| (float - time.as_f64()).abs() < 1e-7) =>
            {
                Ok(Exact(time))
            }
            Err(error) => Err(D::Error::custom(format!("`{}` {error}", &text[..text.floor_char_boundary(40)]))),
        }
    }
}

/// A list that is made as it is written, since it may have millions of entries.
pub(crate) struct Lazy<F>(pub F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Lazy<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

/// Breaks lines in the two outermost levels only.
#[derive(Default)]
struct Shallow {
    depth: usize,
    has_entries: bool,
}

impl Shallow {
    const BROKEN_LEVELS: usize = 2;

    fn open<W: Write + ?Sized>(&mut self, writer: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth += 1;
        self.has_entries = false;
        writer.write_all(bracket)
    }

    fn entry<W: Write + ?Sized>(&mut self, writer: &mut W, first: bool) -> io::Result<()> {
        match (first, self.depth <= Shallow::BROKEN_LEVELS) {
            (_, true) => write!(writer, "{}\n{:indent$}", if first { "" } else { "," }, "", indent = 2 * self.depth),
            (true, false) => Ok(()),
            (false, false) => writer.write_all(b", "),
        }?;
        self.has_entries = true;
        Ok(())
    }

    fn close<W: Write + ?Sized>(&mut self, writer: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth -= 1;
        if std::mem::replace(&mut self.has_entries, true) && self.depth < Shallow::BROKEN_LEVELS {
            write!(writer, "\n{:indent$}", "", indent = 2 * self.depth)?;
        }
        writer.write_all(bracket)
    }
}

impl Formatter for Shallow {
    fn begin_array<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.open(writer, b"[")
    }

    fn end_array<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.close(writer, b"]")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, writer: &mut W, first: bool) -> io::Result<()> {
        self.entry(writer, first)
    }

    fn begin_object<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.open(writer, b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.close(writer, b"}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, writer: &mut W, first: bool) -> io::Result<()> {
        self.entry(writer, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        writer.write_all(b": ")
    }
}

/// A value as the text of a JSON file.
pub fn to_json(value: &impl Serialize) -> String {
    let mut bytes = Vec::new();
    value
        .serialize(&mut serde_json::Serializer::with_formatter(&mut bytes, Shallow::default()))
        .expect("keys are texts, and memory takes any write");
    bytes.push(b'\n');
    String::from_utf8(bytes).expect("JSON is UTF-8")
}
