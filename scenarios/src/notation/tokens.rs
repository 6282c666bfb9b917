//! A text cut into words, texts and signs. This reads no values. It serves to find places, and to
//! tell what a file is, so it takes any text, however broken.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// White space of any script.
    Space,
    Comment,
    /// `#![…]`.
    Attribute,
    Open,
    Close,
    Comma,
    Colon,
    /// A name or a number.
    Word,
    Text,
    UnclosedText,
    UnclosedComment,
    Stray,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub start: usize,
    pub source: &'a str,
}

impl Token<'_> {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.source.len()
    }
}

/// The tokens of a text. A clone looks ahead.
#[derive(Clone)]
pub(super) struct Tokens<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Tokens<'a> {
        Tokens { text, at: 0 }
    }

    /// The next token, even if it is a space, a comment or an attribute.
    pub fn next_with_blanks(&mut self) -> Option<Token<'a>> {
        let start = self.at;
        let (kind, length) = first_token(&self.text[start..])?;
        self.at += length;
        Some(Token { kind, start, source: &self.text[start..self.at] })
    }

    /// Takes the next token only if it is of this kind.
    pub fn accept(&mut self, kind: Kind) -> Option<Token<'a>> {
        let mut ahead = self.clone();
        let token = ahead.next().filter(|token| token.kind == kind)?;
        *self = ahead;
        Some(token)
    }

    /// Takes a key and its colon, if they come next.
    pub fn key(&mut self) -> Option<Token<'a>> {
        let mut ahead = self.clone();
        let key = ahead.next()?;
        ahead.accept(Kind::Colon)?;
        *self = ahead;
        Some(key)
    }

    /// Goes past the bracket that closes the one last opened.
    pub fn close(&mut self) {
        let mut depth = 1_usize;
        while depth > 0 {
            match self.next().map(|token| token.kind) {
                Some(Kind::Open) => depth += 1,
                Some(Kind::Close) => depth -= 1,
                Some(_) => {}
                None => return,
            }
        }
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        std::iter::from_fn(|| self.next_with_blanks())
            .find(|token| !matches!(token.kind, Kind::Space | Kind::Comment | Kind::Attribute))
    }
}

pub(super) fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '+' | '-')
}

fn first_token(rest: &str) -> Option<(Kind, usize)> {
    let first = rest.chars().next()?;
    let run = |text: &str, belongs: fn(char) -> bool| text.len() - text.trim_start_matches(belongs).len();
    Some(match rest.as_bytes() {
        [b'(' | b'[' | b'{', ..] => (Kind::Open, 1),
        [b')' | b']' | b'}', ..] => (Kind::Close, 1),
        [b',', ..] => (Kind::Comma, 1),
        [b':', ..] => (Kind::Colon, 1),
        [b'/', b'/', ..] => (Kind::Comment, rest.find('\n').unwrap_or(rest.len())),
        [b'/', b'*', ..] => comment_length(rest).map_or((Kind::UnclosedComment, rest.len()), |n| (Kind::Comment, n)),
        [b'#', b'!', ..] => rest.find(']').map_or((Kind::UnclosedComment, rest.len()), |n| (Kind::Attribute, n + 1)),
        [b'"', ..] | [b'r', b'"', ..] | [b'r', b'#', b'"' | b'#', ..] => {
            text_length(rest).map_or((Kind::UnclosedText, rest.len()), |length| (Kind::Text, length))
        }
        [b'r', b'#', ..] => (Kind::Word, 2 + run(&rest[2..], is_in_word)),
        _ if first.is_whitespace() => (Kind::Space, run(rest, char::is_whitespace)),
        _ if is_in_word(first) => (Kind::Word, run(rest, is_in_word)),
        _ => (Kind::Stray, first.len_utf8()),
    })
}

/// Block comments nest.
fn comment_length(rest: &str) -> Option<usize> {
    let mut depth = 1_usize;
    let mut length = 2;
    while depth > 0 {
        match rest.as_bytes()[length..] {
            [b'*', b'/', ..] => depth -= 1,
            [b'/', b'*', ..] => depth += 1,
            [_, ..] => {
                length += 1;
                continue;
            }
            [] => return None,
        }
        length += 2;
    }
    Some(length)
}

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
            _ => {}
        }
    }
    None
}

/// `Study` for a text that is a `Study(…)`, after any comments and attributes.
pub fn root_name(text: &str) -> Option<&str> {
    let mut tokens = Tokens::new(text);
    let name = tokens.accept(Kind::Word)?;
    tokens.next().filter(|open| open.source == "(").map(|_| name.source)
}

/// Whether a text begins as `(field:` or `Name(field:`.
pub fn begins_as_struct(text: &str) -> bool {
    let mut tokens = Tokens::new(text);
    tokens.accept(Kind::Word);
    tokens.next().is_some_and(|open| open.source == "(") && tokens.key().is_some_and(|key| key.kind == Kind::Word)
}

/// The names of the outermost fields.
pub fn root_fields(text: &str) -> impl Iterator<Item = &str> {
    let mut tokens = Tokens::new(text);
    tokens.find(|token| token.kind == Kind::Open);
    std::iter::from_fn(move || {
        loop {
            if let Some(key) = tokens.key() {
                return Some(key.source.trim_matches('"'));
            } else if tokens.next()?.kind == Kind::Open {
                tokens.close();
            }
        }
    })
}

/// How many structs stand directly in the lists of each of these names, at any depth.
pub(crate) fn count_entries<const N: usize>(text: &str, lists: [&str; N]) -> [u64; N] {
    /// No file that is read nests deeper.
    const DEEPEST: usize = 1000;
    let mut counts = [0; N];
    let mut open_lists: Vec<Option<usize>> = Vec::new();
    let mut last_name = "";
    for token in Tokens::new(text) {
        match token.kind {
            Kind::Open if open_lists.len() == DEEPEST => break,
            Kind::Open => {
                if let Some(&Some(list)) = open_lists.last() {
                    counts[list] += 1;
                }
                open_lists.push(lists.iter().position(|&list| token.source == "[" && list == last_name));
            }
            Kind::Close => drop(open_lists.pop()),
            Kind::Word | Kind::Text => last_name = token.source.trim_matches('"'),
            _ => {}
        }
    }
    counts
}
