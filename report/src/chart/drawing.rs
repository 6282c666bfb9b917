//! What all pictures share: colours, coordinates, the frame and the legend.

use std::fmt;

use lotstream_scenarios::internal::printable;
use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use crate::words::number;

pub(crate) const INK: &str = "#222";
pub(crate) const GRID: &str = "#ddd";
/// About how wide a letter of the usual size is.
pub(crate) const LETTER: f64 = 7.0;
/// Okabe and Ito's colours for lines.
pub(super) const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000"];

/// A coordinate.
pub(crate) struct Px(pub f64);

impl fmt::Display for Px {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&number(self.0, 2))
    }
}

impl maud::Render for Px {
    fn render_to(&self, buffer: &mut String) {
        buffer.push_str(&self.to_string());
    }
}

pub(crate) fn frame(title: &str, width: f64, height: f64, body: Markup) -> String {
    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(Px(width)) height=(Px(height)) viewBox=(format!("0 0 {} {}", Px(width), Px(height)))
            role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill=(INK) {
            title { (printable(title)) }
            rect width="100%" height="100%" fill="#fff" {}
            (body)
        }
    };
    svg.into_string() + "\n"
}

/// A legend that wraps, and where it ends. Each sign is drawn left of a baseline's origin plus 20.
pub(crate) fn legend(entries: Vec<(Markup, String)>, left: f64, top: f64, right: f64) -> (Markup, f64) {
    let mut x = left;
    let mut y = top;
    let mut place = |label: &str| {
        let width = 36.0 + LETTER * 0.93 * label.width() as f64;
        if x > left && x + width > right {
            x = left;
            y += 19.0;
        }
        x += width;
        format!("translate({} {})", Px(x - width), Px(y))
    };
    let legend =
        html! { @for (sign, label) in &entries { g transform=(place(label)) { (sign) text x="20" { (label) } } } };
    (legend, y + 14.0)
}
