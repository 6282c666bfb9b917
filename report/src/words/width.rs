//! Fitting text to a width in columns.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Cut to a width, with an ellipsis if it was longer.
pub(crate) fn shorten(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.to_owned();
    }
    let mut short = String::new();
    let mut used = "…".width();
    for letter in text.chars() {
        used += letter.width().unwrap_or(0);
        if used > columns {
            break;
        }
        short.push(letter);
    }
    short + "…"
}

/// Breaks lines between words. Each comes with its width, as colour codes take no room.
pub(crate) fn wrap(words: impl IntoIterator<Item = (String, usize)>, gap: &str, columns: usize) -> String {
    let mut text = String::new();
    let mut used = 0;
    for (word, width) in words {
        if used > 0 {
            let fits = used + gap.len() + width <= columns;
            text.push_str(if fits { gap } else { "\n" });
            used = if fits { used + gap.len() } else { 0 };
        }
        text.push_str(&word);
        used += width;
    }
    text
}
