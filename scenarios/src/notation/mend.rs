//! What people type, and lotstream accepts, although it is not strictly RON: wide and no-break
//! spaces, bare words such as `flow-time`, `\/` in a text, and attributes of any name in any place.

use serde::de::IgnoredAny;

use super::tokens::{Kind, Tokens};

/// Makes a raw identifier of any word.
const RAW: &str = "r#";

/// A text as strict RON.
pub(super) struct Mended {
    pub text: String,
    /// Where [`RAW`] was put in. All other changes keep the length.
    insertions: Vec<usize>,
}

impl Mended {
    /// `None` if there is nothing to mend.
    pub fn new(original: &str) -> Option<Mended> {
        let mut text = String::with_capacity(original.len());
        let mut insertions = Vec::new();
        let mut tokens = Tokens::new(original);
        while let Some(token) = tokens.next_with_blanks() {
            let mut length = text.len() + token.source.len();
            match token.kind {
                Kind::Space | Kind::Attribute => {}
                Kind::Word if ron::from_str::<IgnoredAny>(token.source).is_err() && token.source != "Some" => {
                    insertions.push(text.len());
                    length += RAW.len();
                    text.extend([RAW, token.source]);
                }
                Kind::Text if token.source.starts_with('"') && token.source.contains("\\/") => {
                    let pieces: Vec<String> =
                        token.source.split("\\\\").map(|piece| piece.replace("\\/", "/")).collect();
                    text.push_str(&pieces.join("\\\\"));
                }
                _ => text.push_str(token.source),
            }
            text.extend(std::iter::repeat_n(' ', length - text.len()));
        }
        let is_changed = |(new, old): (u8, u8)| new != old && !old.is_ascii_whitespace();
        text.bytes().zip(original.bytes()).any(is_changed).then_some(Mended { text, insertions })
    }

    /// The offset in the original of an offset in the mended text.
    pub fn original(&self, offset: usize) -> usize {
        offset.saturating_sub(RAW.len() * self.insertions.partition_point(|&insertion| insertion < offset))
    }
}
