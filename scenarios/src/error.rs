//! What is wrong with a file, and where.

use std::fmt;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

/// More would bury the first ones.
pub(crate) const MOST_FLAWS: usize = 200;

/// Text that is safe to show in a terminal: control characters, which could move the cursor or
/// recolour the screen, and those that reverse the direction of writing, are spelt out.
pub fn printable(text: &str) -> String {
    let is_risky = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars().fold(String::with_capacity(text.len()), |mut safe, c| {
        if is_risky(c) {
            safe.extend(c.escape_default())
        } else {
            safe.push(c)
        }
        safe
    })
}

/// The beginning of a text that may be of any length, for quoting in a message.
pub(crate) fn brief(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// Part of a line, with a mark under the place at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    before: String,
    marked: String,
    after: String,
}

impl Excerpt {
    /// Around a span of bytes in a text.
    pub fn new(text: &str, span: Range<usize>) -> Excerpt {
        const REACH: usize = 70;
        let start = text.floor_char_boundary(span.start);
        let from = text.floor_char_boundary(start.saturating_sub(REACH));
        let to = text.floor_char_boundary(start + 2 * REACH);
        let (before, cut_before) =
            text[from..start].rsplit_once('\n').map_or((&text[from..start], from > 0), |(_, line)| (line, false));
        let (rest, cut_after) =
            text[start..to].split_once('\n').map_or((&text[start..to], to < text.len()), |(line, _)| (line, false));
        let (marked, after) = rest.trim_end().split_at(rest.trim_end().floor_char_boundary(span.len()));
        let clean = |part: &str| printable(&part.replace('\t', " "));
        let dots = |cut: bool| if cut { "…" } else { "" };
        Excerpt {
            before: dots(cut_before).to_owned() + &clean(before.trim_start()),
            marked: clean(marked),
            after: clean(after) + dots(cut_after),
        }
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "   | {}{}{}", self.before, self.marked, self.after)?;
        write!(f, "   | {}{}", " ".repeat(self.before.width()), "^".repeat(self.marked.width().max(1)))
    }
}

/// One thing wrong with a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw {
    /// Of a flaw in another file than the one that is being read.
    file: Option<Box<str>>,
    place: String,
    excerpt: Option<Box<Excerpt>>,
    cause: String,
    remedy: String,
}

impl Flaw {
    /// At a place in words, or in the whole file if that is empty.
    #[doc(hidden)]
    pub fn new(place: impl Into<String>, cause: impl Into<String>, remedy: impl Into<String>) -> Flaw {
        Flaw { file: None, place: place.into(), excerpt: None, cause: cause.into(), remedy: remedy.into() }
    }

    /// At a span of bytes in a text.
    #[doc(hidden)]
    pub fn at(text: &str, span: Range<usize>, cause: impl Into<String>, remedy: impl Into<String>) -> Flaw {
        let before = &text[..text.floor_char_boundary(span.start)];
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        let column = before.rsplit('\n').next().map_or(0, |line| line.chars().count()) + 1;
        Flaw {
            excerpt: Some(Box::new(Excerpt::new(text, span))),
            ..Flaw::new(format!("{line}:{column}"), cause, remedy)
        }
    }

    /// The same flaw, in this file of a folder.
    pub(crate) fn within(self, file: &str) -> Flaw {
        Flaw { place: if self.place.is_empty() { file.to_owned() } else { format!("{file}:{}", self.place) }, ..self }
    }

    /// The same flaw, in a file or an option that goes with the scenario.
    pub(crate) fn in_file(self, file: &str) -> Flaw {
        Flaw { file: Some(file.into()), ..self }
    }

    /// Names the cell that this one contradicts. A line of text needs no such help, as it is shown.
    pub(crate) fn along_with(mut self, other: &Flaw) -> Flaw {
        if self.excerpt.is_none() && self.file == other.file && !other.place.is_empty() {
            self.cause += &format!(" (see also {})", other.place);
        }
        self
    }

    /// As one line, for what is only worth a note.
    pub(crate) fn into_note(self) -> String {
        let place: Vec<&str> =
            self.file.as_deref().into_iter().chain([self.place.as_str()]).filter(|part| !part.is_empty()).collect();
        let lead = if place.is_empty() { String::new() } else { format!("{}: ", place.join(":")) };
        format!("{lead}{}; {}", self.cause, self.remedy)
    }

    /// Its file, if that is not the one that was being read.
    #[doc(hidden)]
    pub fn other_file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// `line:column` in a text, a cell's address in a spreadsheet, or empty for the whole file.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// How to mend it.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }
}

impl From<Flaw> for Vec<Flaw> {
    fn from(flaw: Flaw) -> Vec<Flaw> {
        vec![flaw]
    }
}

/// Everything wrong with a file. It displays as a report for a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    file: String,
    flaws: Vec<Flaw>,
    notes: Vec<String>,
}

impl ReadError {
    #[doc(hidden)]
    pub fn new(file: impl Into<String>, flaws: impl Into<Vec<Flaw>>) -> ReadError {
        ReadError { file: file.into(), flaws: flaws.into(), notes: Vec::new() }
    }

    pub(crate) fn with_notes(self, notes: Vec<String>) -> ReadError {
        ReadError { notes, ..self }
    }

    /// The file's name.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// At least one flaw, and at most the first 200.
    pub fn flaws(&self) -> &[Flaw] {
        &self.flaws
    }

    /// What the reader had worked out or left aside until then, which may be the reason for a flaw.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, flaw) in self.flaws.iter().enumerate() {
            let (gap, colon) = (if index > 0 { "\n\n" } else { "" }, if flaw.place.is_empty() { "" } else { ":" });
            let file = flaw.file.as_deref().unwrap_or(&self.file);
            writeln!(f, "{gap}{}{colon}{}: {}", printable(file), printable(&flaw.place), printable(&flaw.cause))?;
            if let Some(excerpt) = &flaw.excerpt {
                writeln!(f, "{excerpt}")?;
            }
            write!(f, "   help: {}", printable(&flaw.remedy))?;
        }
        Ok(())
    }
}

impl std::error::Error for ReadError {}

pub(crate) fn too_many_operations(place: impl Into<String>) -> Flaw {
    Flaw::new(
        place,
        "the file has more operations than the limit of 5 million",
        "plan a shorter period, or one area of the shop at a time",
    )
}
