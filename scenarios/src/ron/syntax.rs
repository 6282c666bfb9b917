//! RON's syntax. One pass checks it, and values are then read straight from the text, so a file
//! costs no memory beyond its own until it is known to be within the limits.

use std::ops::Range;

use lotstream_engine::internal::{MAX_DEPTH, MAX_OPERATIONS};

use crate::error::{Flaw, too_many_operations};

/// Two brackets for each level of parts, and room for what is around and below them.
const MAX_NESTING: usize = 2 * MAX_DEPTH + 16;

/// The lists of which each entry means at least one operation.
const COUNTED: [&str; 3] = ["products", "parts", "route"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Open(u8),
    Close(u8),
    Comma,
    Colon,
    /// A name or a number.
    Word,
    Text,
    UnclosedText,
    UnclosedComment,
    Stray,
    End,
}

#[derive(Clone, Copy)]
struct Token {
    kind: Kind,
    start: usize,
    end: usize,
}

/// Where white space, comments and `#![…]` attributes end, or `Err` with the start of an endless comment.
fn skip_blanks(text: &str, mut at: usize) -> Result<usize, usize> {
    let bytes = text.as_bytes();
    loop {
        at += match &bytes[at..] {
            [b' ' | b'\n' | b'\t', ..] => 1,
            [b'/', b'/', ..] => text[at..].find('\n').unwrap_or(text.len() - at),
            [b'#', b'!', b'[', ..] => text[at..].find(']').ok_or(at)? + 1,
            [b'/', b'*', ..] => {
                let (mut depth, mut length) = (1, 2);
                while depth > 0 {
                    (depth, length) = match &bytes[at + length..] {
                        [b'*', b'/', ..] => (depth - 1, length + 2),
                        [b'/', b'*', ..] => (depth + 1, length + 2),
                        [_, ..] => (depth, length + 1),
                        [] => return Err(at),
                    };
                }
                length
            }
            [0x21..=0x7f, ..] | [] => return Ok(at),
            _ => match text[at..].chars().next().filter(|c| c.is_whitespace()) {
                Some(space) => space.len_utf8(),
                None => return Ok(at),
            },
        };
    }
}

/// The length of a quoted text, which must close on its line unless it is raw.
fn text_length(rest: &str) -> Option<usize> {
    if let Some(raw) = rest.strip_prefix('r') {
        let hashes = raw.len() - raw.trim_start_matches('#').len();
        let body = raw[hashes..].strip_prefix('"')?;
        return body.find(&format!("\"{}", &raw[..hashes])).map(|end| end + 2 * hashes + 3);
    }
    let mut bytes = rest.bytes().enumerate().skip(1);
    while let Some((index, byte)) = bytes.next() {
        match byte {
            b'"' => return Some(index + 1),
            b'\\' => drop(bytes.next()),
            b'\n' => break,
            _ => {}
        }
    }
    None
}

fn token(text: &str, at: usize) -> Token {
    let start = match skip_blanks(text, at) {
        Ok(start) => start,
        Err(start) => return Token { kind: Kind::UnclosedComment, start, end: start + 2 },
    };
    let rest = &text[start..];
    let (kind, length) = match *rest.as_bytes() {
        [] => (Kind::End, 0),
        [bracket @ (b'(' | b'[' | b'{'), ..] => (Kind::Open(bracket), 1),
        [bracket @ (b')' | b']' | b'}'), ..] => (Kind::Close(bracket), 1),
        [b',', ..] => (Kind::Comma, 1),
        [b':', ..] => (Kind::Colon, 1),
        [b'"', ..] | [b'r', b'"' | b'#', ..] => {
            text_length(rest).map_or((Kind::UnclosedText, 1), |length| (Kind::Text, length))
        }
        _ => match rest
            .find(|c: char| !(c.is_alphanumeric() || matches!(c, '_' | '.' | '+' | '-')))
            .unwrap_or(rest.len())
        {
            0 => (Kind::Stray, rest.chars().next().map_or(0, char::len_utf8)),
            length => (Kind::Word, length),
        },
    };
    Token { kind, start, end: start + length }
}

pub(crate) fn looks_like(text: &str) -> bool {
    let first = token(text, 0);
    let opens = if first.kind == Kind::Word { token(text, first.end) } else { first };
    let field = token(text, opens.end);
    let has_field =
        opens.kind == Kind::Open(b'(') && field.kind == Kind::Word && token(text, field.end).kind == Kind::Colon;
    has_field
        || &text[first.start..first.end] == "Scenario" && opens.kind == Kind::Open(b'(')
        || text.trim_start().starts_with("//")
}

struct Validator<'a> {
    text: &'a str,
    /// The entries so far in each of [`COUNTED`].
    counts: [u64; COUNTED.len()],
    /// The brackets that are open.
    open: Vec<Token>,
}

impl Validator<'_> {
    fn unexpected(&self, found: Token, expected: &str) -> Flaw {
        let (span, shown) = (found.start..found.end, crate::error::brief(&self.text[found.start..found.end]));
        let (cause, remedy) = match (found.kind, self.open.last()) {
            (Kind::End, Some(open)) => {
                let (bracket, end) = (&self.text[open.start..open.end], self.text.trim_end().len());
                let line = self.text[..open.start].matches('\n').count() + 1;
                let cause = format!("the file ends before the `{bracket}` of line {line} is closed");
                return Flaw::at(
                    self.text,
                    end..end,
                    cause,
                    "the file may be cut off: restore its end, or close the brackets",
                );
            }
            (Kind::End, None) => (
                "the file has nothing but comments".to_owned(),
                "`lotstream new` writes a scenario to start from".to_owned(),
            ),
            (Kind::UnclosedText, _) => (
                "this text is never closed".to_owned(),
                "end it with `\"` on the same line; the file may be cut off".to_owned(),
            ),
            (Kind::UnclosedComment, _) => ("this comment is never closed".to_owned(), "end it with `*/`".to_owned()),
            (Kind::Stray, _) => (
                format!("`{shown}` cannot stand here"),
                match shown.as_str() {
                    "“" | "”" | "„" | "‘" | "’" | "'" => {
                        "put text in straight double quotes: \"lathe\"".to_owned()
                    }
                    "，" | "：" | "（" | "）" | "【" | "】" => "use the ASCII signs , : ( ) [ ]".to_owned(),
                    "#" => "start a comment with //".to_owned(),
                    _ => format!("put {expected} here"),
                },
            ),
            _ => (
                format!("expected {expected}, but found `{shown}`"),
                "look for a missing comma or bracket just before it".to_owned(),
            ),
        };
        Flaw::at(self.text, span, cause, remedy)
    }

    /// Checks the value that begins with `first`, and returns where it ends.
    fn value(&mut self, first: Token, counted: Option<usize>) -> Result<usize, Flaw> {
        match first.kind {
            Kind::Text => Ok(first.end),
            Kind::Word => match token(self.text, first.end) {
                open @ Token { kind: Kind::Open(b'('), .. } => self.entries(open, None),
                _ => Ok(first.end),
            },
            Kind::Open(_) => self.entries(first, counted),
            _ => Err(self.unexpected(first, "a value")),
        }
    }

    fn entries(&mut self, open: Token, counted: Option<usize>) -> Result<usize, Flaw> {
        if self.open.len() == MAX_NESTING {
            let cause = format!("brackets are nested too deep: parts may be nested to the limit of {MAX_DEPTH}");
            return Err(Flaw::at(
                self.text,
                open.start..open.end,
                cause,
                "join a part that has one component with it into one route",
            ));
        }
        self.open.push(open);
        let close = match open.kind {
            Kind::Open(b'(') => b')',
            Kind::Open(b'[') => b']',
            _ => b'}',
        };
        let mut next = token(self.text, open.end);
        while next.kind != Kind::Close(close) {
            let key = next;
            next = token(self.text, self.value(key, None)?);
            if next.kind == Kind::Colon && close != b']' {
                let end = self.value(
                    token(self.text, next.end),
                    COUNTED.iter().position(|&list| list == &self.text[key.start..key.end]),
                )?;
                next = token(self.text, end);
            }
            if let Some(list) = counted {
                self.counts[list] += 1;
                if self.counts[list] > MAX_OPERATIONS {
                    return Err(too_many_operations(""));
                }
            }
            match next.kind {
                Kind::Comma => next = token(self.text, next.end),
                Kind::Close(bracket) if bracket == close => {}
                _ => return Err(self.unexpected(next, &format!("`,` or `{}`", close as char))),
            }
        }
        self.open.pop();
        Ok(next.end)
    }
}

/// A value in a text whose syntax is sound.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    text: &'a str,
    first: Token,
}

impl<'a> Value<'a> {
    /// The one value that a file holds.
    pub(super) fn root(text: &'a str) -> Result<Value<'a>, Flaw> {
        let (mut validator, first) = (Validator { text, counts: [0; COUNTED.len()], open: Vec::new() }, token(text, 0));
        match token(text, validator.value(first, None)?) {
            Token { kind: Kind::End, .. } => Ok(Value { text, first }),
            extra => Err(Flaw::at(
                text,
                extra.start..extra.end,
                "there is more after the closing bracket",
                "remove it, or the bracket that closes too early",
            )),
        }
    }

    /// Its first token, which is what a message marks.
    pub fn span(&self) -> Range<usize> {
        self.first.start..self.first.end
    }

    pub(super) fn source(&self) -> &'a str {
        &self.text[self.span()]
    }

    /// A number, or a name with or without brackets after it.
    pub fn word(&self) -> Option<&'a str> {
        (self.first.kind == Kind::Word).then(|| self.source())
    }

    pub(super) fn is_text(&self) -> bool {
        self.first.kind == Kind::Text
    }

    /// A quoted text with its escapes resolved. `None` if it is no text, or has a bad escape.
    pub(super) fn text(&self) -> Option<String> {
        let quoted = self.source().trim_start_matches('r').trim_matches('#');
        let body = self.is_text().then(|| &quoted[1..quoted.len() - 1])?;
        if self.source().starts_with('r') || !body.contains('\\') {
            return Some(body.to_owned());
        }
        let (mut text, mut rest) = (String::new(), body);
        while let Some((plain, escaped)) = rest.split_once('\\') {
            let code = |digits: &str| u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
            let (c, after) = match escaped.split_at_checked(1)? {
                ("n", after) => ('\n', after),
                ("r", after) => ('\r', after),
                ("t", after) => ('\t', after),
                ("0", after) => ('\0', after),
                (same @ ("\\" | "\"" | "'" | "/"), after) => (same.chars().next()?, after),
                ("x", after) => after.split_at_checked(2).and_then(|(digits, after)| Some((code(digits)?, after)))?,
                ("u", after) => {
                    after.strip_prefix('{')?.split_once('}').and_then(|(digits, after)| Some((code(digits)?, after)))?
                }
                _ => return None,
            };
            text.push_str(plain);
            text.push(c);
            rest = after;
        }
        Some(text + rest)
    }

    fn opening(&self) -> Option<Token> {
        match self.first.kind {
            Kind::Open(_) => Some(self.first),
            Kind::Word => Some(token(self.text, self.first.end)).filter(|next| next.kind == Kind::Open(b'(')),
            _ => None,
        }
    }

    /// The bracket that it opens with, after any name.
    pub fn bracket(&self) -> Option<char> {
        self.opening().map(|open| self.text.as_bytes()[open.start] as char)
    }

    fn end(&self) -> usize {
        let Some(open) = self.opening() else { return self.first.end };
        let (mut depth, mut at) = (1, open.end);
        while depth > 0 {
            // Only brackets, texts and comments matter here, so the bytes between them are run over.
            at += self.text.as_bytes()[at..].iter().position(|byte| b"()[]{}\"/#".contains(byte)).unwrap_or(0);
            let is_raw = self.text[..at].ends_with('r')
                && self.text[at..].starts_with(['"', '#'])
                && !self.text[at..].starts_with("#!");
            let next = token(self.text, at - usize::from(is_raw));
            depth += i32::from(matches!(next.kind, Kind::Open(_)))
                - i32::from(matches!(next.kind, Kind::Close(_) | Kind::End));
            at = next.end;
        }
        at
    }

    /// What is between its brackets, each entry with its key if it has one.
    pub fn entries(&self) -> impl Iterator<Item = (Option<Value<'a>>, Value<'a>)> + use<'a> {
        let text = self.text;
        let mut next = self.opening().map(|open| token(text, open.end));
        std::iter::from_fn(move || {
            let mut value = Value { text, first: next.filter(|next| !matches!(next.kind, Kind::Close(_)))? };
            let (mut key, mut after) = (None, token(text, value.end()));
            if after.kind == Kind::Colon {
                (key, value) = (Some(value), Value { text, first: token(text, after.end) });
                after = token(text, value.end());
            }
            next = (after.kind == Kind::Comma).then(|| token(text, after.end));
            Some((key, value))
        })
    }
}
