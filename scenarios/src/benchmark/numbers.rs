//! Rows of numbers, read lazily and with their places.

use std::ops::Range;

use lotstream_engine::Time;
use lotstream_engine::internal::MAX_OPERATIONS;
use lotstream_engine::spec::ChoiceSpec;

use crate::error::{Flaw, brief, too_many_operations};

const MAX_MACHINES: usize = 1_000_000;

fn flaw_at(text: &str, piece: &str, cause: impl Into<String>, remedy: impl Into<String>) -> Flaw {
    let start = piece.as_ptr() as usize - text.as_ptr() as usize;
    Flaw::at(text, start..start + piece.len(), cause, remedy)
}

/// One line without its comment.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    text: &'a str,
    pub line: &'a str,
}

impl<'a> Row<'a> {
    pub fn words(&self) -> std::str::SplitWhitespace<'a> {
        self.line.split_whitespace()
    }

    /// Rules such as `+++++` or `-----`, and titles, begin otherwise.
    pub fn is_numeric(&self) -> bool {
        self.line.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn is_heading(&self, heading: &str) -> bool {
        self.line.trim_end_matches([':', ' ', '\t']).eq_ignore_ascii_case(heading)
    }

    pub fn flaw(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Flaw {
        flaw_at(self.text, self.line, cause, remedy)
    }

    pub fn numbers(&self) -> Numbers<'a> {
        Numbers { row: *self, words: self.words(), last: self.line }
    }
}

pub(super) fn rows<'a>(text: &'a str, from: usize) -> impl Iterator<Item = Row<'a>> + Clone {
    let without_comment = |line: &'a str| line.split('#').next().unwrap_or(line).trim();
    text[from..].lines().map(without_comment).filter(|line| !line.is_empty()).map(move |line| Row { text, line })
}

/// A header and the rows below it.
pub(super) struct Listing<'a> {
    pub header: Row<'a>,
}

impl<'a> Listing<'a> {
    pub fn find(text: &'a str) -> Option<Listing<'a>> {
        let is_header =
            |row: &Row<'_>| row.words().nth(1).is_some() && row.words().take(8).all(|word| word.parse::<f64>().is_ok());
        rows(text, 0).take(200).find(is_header).map(|header| Listing { header })
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
        let Row { text, line } = self.header;
        rows(text, line.as_ptr() as usize - text.as_ptr() as usize).skip(1)
    }

    /// Checks that `rows` are the `promised` rows of numbers, and that no others follow.
    pub fn expect(&self, rows: impl Iterator<Item = Row<'a>> + Clone, promised: usize, what: &str) -> Result<(), Flaw> {
        if let Some(extra) = rows.clone().skip(promised).find(Row::is_numeric) {
            let cause = format!("the header promises {promised} {what}, but more numbers follow");
            return Err(extra.flaw(cause, "correct the header; keep one instance in a file, and each job on one line"));
        }
        match rows.take(promised).count() {
            found if found < promised => Err(self.header.flaw(
                format!("the header promises {promised} {what}, but the file has {found}"),
                "the file may be cut off: restore it, or correct the header",
            )),
            _ => Ok(()),
        }
    }
}

pub(super) fn within_limit(operations: impl Iterator<Item = usize>) -> Result<(), Flaw> {
    let add =
        |total: u64, more: usize| Some(total.saturating_add(more as u64)).filter(|&total| total <= MAX_OPERATIONS);
    operations.into_iter().try_fold(0, add).map(drop).ok_or_else(|| too_many_operations(""))
}

/// The numbers of one row.
pub(super) struct Numbers<'a> {
    row: Row<'a>,
    words: std::str::SplitWhitespace<'a>,
    last: &'a str,
}

impl<'a> Numbers<'a> {
    pub fn peek(&self) -> Option<&'a str> {
        self.words.clone().next()
    }

    /// A flaw in the number read last.
    pub fn flaw(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Flaw {
        flaw_at(self.row.text, self.last, cause, remedy)
    }

    pub fn word(&mut self, what: &str) -> Result<&'a str, Flaw> {
        self.last = self.words.next().ok_or_else(|| {
            self.flaw(format!("the line ends where {what} should follow"), "complete the line; the file may be cut off")
        })?;
        Ok(self.last)
    }

    pub fn whole(&mut self, what: &str, least: usize) -> Result<usize, Flaw> {
        let word = self.word(what)?;
        let number = word.parse::<u32>().ok().map(|number| number as usize).filter(|&number| number >= least);
        number.ok_or_else(|| {
            self.flaw(
                format!("expected {what}, but found `{}`", brief(word)),
                format!("use a whole number from {least}"),
            )
        })
    }

    pub fn time(&mut self) -> Result<Time, Flaw> {
        let word = self.word("a time")?;
        match word.parse::<Time>() {
            Ok(time) if time >= Time::ZERO => Ok(time),
            Ok(_) => Err(self.flaw(format!("{word} is a negative time"), "use 0 or more")),
            Err(error) => Err(self.flaw(format!("the time `{}` {error}", brief(word)), "write it as 12 or 1.5")),
        }
    }

    pub fn end(self) -> Result<(), Flaw> {
        // Not by way of `word`: its flaw counts the lines of the whole text, and would do so for every sound row.
        let Some(extra) = self.peek() else { return Ok(()) };
        let (cause, remedy) = ("the line should have ended before this", "check the counts earlier on the line");
        Err(flaw_at(self.row.text, extra, cause, remedy))
    }
}

/// The machines of a file, which may count from 0 or from 1.
pub(super) struct Machines {
    count: usize,
    usual_first: usize,
    has_zero: bool,
    /// What to say if the file has both a machine 0 and a machine `count`.
    last_seen: Option<Flaw>,
}

impl Machines {
    pub fn read(header: &mut Numbers<'_>, usual_first: usize) -> Result<Machines, Flaw> {
        match header.whole("the number of machines", 1)? {
            count @ ..=MAX_MACHINES => Ok(Machines { count, usual_first, has_zero: false, last_seen: None }),
            _ => Err(header.flaw("there are more machines than the limit of 1 million", "correct the header")),
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn name(&mut self, numbers: &mut Numbers<'_>) -> Result<String, Flaw> {
        let number = numbers.whole("a machine", 0)?;
        let beyond = || {
            numbers.flaw(
                format!("there is no machine {number}: the header promises {}", self.count),
                "correct the number or the header",
            )
        };
        if number > self.count {
            return Err(beyond());
        }
        if number == self.count && self.last_seen.is_none() {
            self.last_seen = Some(beyond());
        }
        self.has_zero |= number == 0;
        Ok(format!("M{number}"))
    }

    /// A `machine time` pair.
    pub fn choice(&mut self, numbers: &mut Numbers<'_>) -> Result<ChoiceSpec, Flaw> {
        Ok(ChoiceSpec::new(self.name(numbers)?, 0, numbers.time()?))
    }

    pub fn numbers(self) -> Result<Range<usize>, Flaw> {
        let first = match (self.has_zero, self.last_seen) {
            (true, Some(flaw)) => return Err(flaw),
            (true, None) => 0,
            (false, Some(_)) => 1,
            (false, None) => self.usual_first,
        };
        Ok(first..first + self.count)
    }
}
