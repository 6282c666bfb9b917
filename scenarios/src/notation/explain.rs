//! A parser's error in a user's words. A parser stops where it cannot go on, which may be well
//! after the mistake, so the text up to there is searched for the likely cause.

use lotstream_engine::internal::MAX_DEPTH;

use super::tokens::{Kind, Token, Tokens};
use crate::error::{Flaw, brief};

/// Why a parser stopped.
pub(super) enum Stop {
    Ron(ron::Error),
    Json(serde_json::Error),
}

/// The flaw in a text at which a parser stopped, `offset` bytes in.
pub(super) fn explain(text: &str, offset: usize, stop: &Stop) -> Flaw {
    let mut tokens = Tokens::new(text);
    let mut open: Vec<Token> = Vec::new();
    while let Some(token) = tokens.next() {
        if let Some((cause, remedy)) = misprint(token, &tokens) {
            let first_sign = token.source.chars().next().map_or(0, char::len_utf8);
            return Flaw::at(text, token.start..token.start + first_sign, cause, remedy);
        }
        if token.span().end > offset {
            let (cause, remedy) = unexpected(token, open.last(), stop);
            return Flaw::at(text, token.span(), cause, remedy);
        }
        match token.kind {
            Kind::Open => open.push(token),
            Kind::Close => drop(open.pop()),
            _ => {}
        }
    }
    let end = text.trim_end().len();
    let (cause, remedy) = match open.last() {
        Some(bracket) => {
            let line = text[..bracket.start].matches('\n').count() + 1;
            (
                format!("the file ends before the `{}` of line {line} is closed", bracket.source),
                "the file may be cut off: restore its end, or close the brackets",
            )
        }
        None if Tokens::new(text).next().is_none() => {
            ("the file has nothing but comments".to_owned(), "`lotstream new` writes a scenario to start from")
        }
        None => ("the file ends too early".to_owned(), "the file may be cut off: restore its end"),
    };
    Flaw::at(text, end..end, cause, remedy)
}

/// The cause and the remedy, if a token is wrong wherever it stands.
fn misprint(token: Token, after: &Tokens) -> Option<(String, &'static str)> {
    // A text may span lines. But one that lost its closing quote runs up to the next text, whose letters then follow it.
    let has_run_on = || {
        let next = after.clone().next();
        token.source.contains('\n')
            && next.is_some_and(|next| !matches!(next.kind, Kind::Comma | Kind::Colon | Kind::Close))
    };
    let unclosed = || ("this text is never closed".to_owned(), "end it with `\"`; the file may be cut off");
    match token.kind {
        Kind::UnclosedText => Some(unclosed()),
        Kind::Text if has_run_on() => Some(unclosed()),
        Kind::UnclosedComment if token.source.starts_with('#') => {
            Some(("this attribute is never closed".to_owned(), "end it with `]`"))
        }
        Kind::UnclosedComment => Some(("this comment is never closed".to_owned(), "end it with `*/`")),
        Kind::Stray => {
            let remedy = match token.source {
                "“" | "”" | "„" | "‘" | "’" | "'" => "put text in straight double quotes: \"lathe\"",
                "，" | "：" | "（" | "）" | "【" | "】" => "use the ASCII signs , : ( ) [ ]",
                "#" => "start a comment with //",
                "=" => "write a field as `name: value`",
                _ => "remove it, or put it inside a text in double quotes",
            };
            Some((format!("`{}` cannot stand here", token.source), remedy))
        }
        _ => None,
    }
}

fn unexpected(token: Token, open: Option<&Token>, stop: &Stop) -> (String, String) {
    const LOOK_BEFORE: &str = "look for a missing comma or bracket just before it";
    const NAME_IT: &str = "write `name: value`, with no quotes around the name and a point for decimals";
    let found = |expected: &str| format!("expected {expected}, but found `{}`", brief(token.source));
    let too_deep = || {
        (
            format!("brackets are nested too deep: parts may be nested to the limit of {MAX_DEPTH}"),
            "join a part that has one component with it into one route".to_owned(),
        )
    };
    let error = match stop {
        Stop::Ron(error) => error,
        Stop::Json(error) => {
            let message = error.to_string();
            return match message.split(" at line ").next().unwrap_or_default() {
                "recursion limit exceeded" => too_deep(),
                cause => (
                    format!("this is not sound JSON: {cause}"),
                    format!("{LOOK_BEFORE}; JSON has no comments, and no comma before a closing bracket"),
                ),
            };
        }
    };
    let closing = match open.map(|open| open.source) {
        Some("[") => "`,` or `]`",
        Some("{") => "`,` or `}`",
        _ => "`,` or `)`",
    };
    use ron::Error::*;
    let (cause, remedy) = match error {
        ExceededRecursionLimit | ExpectedRawValue => return too_deep(),
        TrailingCharacters => {
            ("there is more after the closing bracket".to_owned(), "remove it, or the bracket that closes too early")
        }
        InvalidEscape(_) | Utf8Error(_) => (
            found("a text with known escapes"),
            "write a backslash as \\\\, and any other letter as itself or as \\u{e9}",
        ),
        ExpectedComma if token.kind == Kind::Colon => ("`:` cannot stand here".to_owned(), NAME_IT),
        ExpectedComma | ExpectedArrayEnd | ExpectedMapEnd | ExpectedStructLikeEnd | ExpectedOptionEnd => {
            (found(closing), LOOK_BEFORE)
        }
        ExpectedIdentifier if matches!(token.kind, Kind::Close | Kind::Comma) => (found("a field"), LOOK_BEFORE),
        ExpectedIdentifier | SuggestRawIdentifier(_) => ("a field's name is missing here".to_owned(), NAME_IT),
        ExpectedMapColon => (found("`:`"), "write each entry as `name: value`, and put a text in double quotes"),
        _ => (found("a value"), LOOK_BEFORE),
    };
    (cause, remedy.to_owned())
}
