//! Where the lines of a JSON file break.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::Formatter;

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
