//! Charts as SVG. Series differ in shape and dash as well as in colour.

use std::fmt;

use lotstream_scenarios::internal::printable;
use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use crate::gantt::shorten;
use crate::statistics::Estimate;
use crate::words::number;

pub(crate) const INK: &str = "#222";
pub(crate) const GRID: &str = "#ddd";
/// About how wide a letter of the usual size is.
pub(crate) const LETTER: f64 = 7.0;
/// Okabe and Ito's colours for lines.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000"];
const DASHES: [&str; 4] = ["none", "7 3", "2 3", "9 3 2 3"];
const SHAPES: [&str; 5] =
    ["m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "m-4-4h8v8h-8z", "m0-5l5 9h-10z", "m0-5l5 5-5 5-5-5z", "m0 5l5-9h-10z"];
const PANEL: (f64, f64) = (440.0, 260.0);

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
pub(crate) fn flow(entries: Vec<(Markup, String)>, left: f64, top: f64, right: f64) -> (Markup, f64) {
    let (mut x, mut y) = (left, top);
    let mut place = |label: &str| {
        let width = 36.0 + LETTER * 0.93 * label.width() as f64;
        if x > left && x + width > right {
            (x, y) = (left, y + 19.0);
        }
        x += width;
        format!("translate({} {})", Px(x - width), Px(y))
    };
    let legend =
        html! { @for (sign, label) in &entries { g transform=(place(label)) { (sign) text x="20" { (label) } } } };
    (legend, y + 14.0)
}

/// The least of 1, 2 or 5 times a power of ten that is no less than this.
pub(crate) fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.max(1e-6).log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}

/// Maps values onto pixels.
struct Scale {
    low: f64,
    high: f64,
    marks: Vec<(f64, String)>,
}

impl Scale {
    fn linear(values: impl Iterator<Item = f64>) -> Scale {
        let (low, high) =
            values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if high > low {
            (low, high)
        } else if low.is_finite() {
            (low - 1.0, low + 1.0)
        } else {
            (0.0, 1.0)
        };
        let step = round_step((high - low) / 5.0);
        let (first, last) = ((low / step).floor(), (high / step).ceil());
        let marks = (0..=(last - first) as i32)
            .map(|index| (first + f64::from(index)) * step)
            .map(|value| (value, number(value, 6)))
            .collect();
        Scale { low: first * step, high: last * step, marks }
    }

    /// For values that are already logarithms.
    fn decades(values: impl Iterator<Item = f64>) -> Scale {
        let Scale { low, high, .. } = Scale::linear(values);
        let (low, high) = (low.floor().max(0.0), high.ceil().max(low.floor() + 1.0));
        let name = |power: i32| {
            format!("{}{}", 10_i32.pow(power as u32 % 3), ["", "k", "M", "G", "T", "P", "E"][power as usize / 3])
        };
        Scale { low, high, marks: (low as i32..=high as i32).map(|power| (f64::from(power), name(power))).collect() }
    }

    fn at(&self, value: f64, from: f64, to: f64) -> f64 {
        from + (value - self.low) / (self.high - self.low) * (to - from)
    }
}

pub(crate) enum Content {
    /// For each series, its steps against the number of evaluations, on a logarithmic axis.
    Curves(Vec<Vec<(f64, f64)>>),
    /// Categories, and for each series an estimate in each.
    Estimates(Vec<String>, Vec<Vec<Option<Estimate>>>),
}

pub(crate) struct Panel {
    pub title: String,
    pub content: Content,
}

fn marker(series: usize, x: f64, y: f64) -> Markup {
    html! { path d=(format!("M{} {}{}", Px(x), Px(y), SHAPES[series % SHAPES.len()])) fill=(COLOURS[series % COLOURS.len()]) {} }
}

fn line(series: usize, path: &str) -> Markup {
    html! { path d=(path) fill="none" stroke=(COLOURS[series % COLOURS.len()]) stroke-width="2" stroke-dasharray=(DASHES[series % DASHES.len()]) {} }
}

impl Panel {
    fn draw(&self, x_title: &str, y_title: &str) -> Markup {
        let (left, right, top, bottom) = (72.0, PANEL.0 - 20.0, 28.0, PANEL.1 - 46.0);
        let decade = |evaluations: f64| evaluations.max(1.0).log10();
        let (across, up) = match &self.content {
            Content::Curves(curves) => (
                Scale::decades(curves.iter().flatten().map(|point| decade(point.0))),
                Scale::linear(curves.iter().flatten().map(|point| point.1)),
            ),
            Content::Estimates(categories, series) => (
                Scale {
                    low: -0.5,
                    high: categories.len() as f64 - 0.5,
                    marks: (0..).map(f64::from).zip(categories.iter().cloned()).collect(),
                },
                Scale::linear(series.iter().flatten().flatten().flat_map(|estimate| [estimate.low, estimate.high])),
            ),
        };
        let (x, y) = (|value: f64| across.at(value, left, right), |value: f64| up.at(value, bottom - 6.0, top + 6.0));
        html! {
            text x=(left) y="18" font-weight="bold" { (shorten(&printable(&self.title), 48)) }
            @for (value, label) in &up.marks {
                line x1=(left) x2=(right) y1=(Px(y(*value))) y2=(Px(y(*value))) stroke=(GRID) {}
                text x=(left - 6.0) y=(Px(y(*value) + 4.0)) text-anchor="end" font-size="11" { (label) }
            }
            @for (value, label) in &across.marks { text x=(Px(x(*value))) y=(bottom + 16.0) text-anchor="middle" font-size="11" { (label) } }
            line x1=(left) x2=(right) y1=(bottom) y2=(bottom) stroke=(INK) {}
            text x=((left + right) / 2.0) y=(bottom + 33.0) text-anchor="middle" { (x_title) }
            text transform=(format!("translate(16 {}) rotate(-90)", (top + bottom) / 2.0)) text-anchor="middle" { (y_title) }
            @match &self.content {
                Content::Curves(curves) => @for (series, curve) in curves.iter().enumerate() {
                    @if let (Some(first), Some(last)) = (curve.first(), curve.last()) {
                        @let steps: String = curve.iter().map(|point| format!("H{}V{}", Px(x(decade(point.0))), Px(y(point.1)))).collect();
                        (line(series, &format!("M{} {}{steps}", Px(x(decade(first.0))), Px(y(first.1)))))
                        (marker(series, x(decade(last.0)), y(last.1)))
                    }
                },
                Content::Estimates(_, all) => @for (series, estimates) in all.iter().enumerate() {
                    @for (category, estimate) in estimates.iter().enumerate().filter_map(|(category, estimate)| Some((category, (*estimate)?))) {
                        @let centre = x(category as f64 + 0.7 * ((series as f64 + 0.5) / all.len() as f64 - 0.5));
                        line x1=(Px(centre)) x2=(Px(centre)) y1=(Px(y(estimate.low))) y2=(Px(y(estimate.high))) stroke=(COLOURS[series % COLOURS.len()]) stroke-width="2" {}
                        (marker(series, centre, y(estimate.mean)))
                    }
                },
            }
        }
    }
}

/// Panels side by side, two in a row, with one legend.
pub(crate) fn panels(title: &str, [x_title, y_title]: [&str; 2], series: &[String], panels: &[Panel]) -> String {
    let columns = panels.len().clamp(1, 2);
    let (width, has_curves) =
        (PANEL.0 * columns as f64, panels.iter().any(|panel| matches!(panel.content, Content::Curves(_))));
    let sign = |series: usize| html! { @if has_curves { (line(series, "M-6-4h23")) } (marker(series, 6.0, -4.0)) };
    let (legend, top) = flow(
        series.iter().enumerate().map(|(index, name)| (sign(index), shorten(&printable(name), 40))).collect(),
        72.0,
        20.0,
        width,
    );
    let body = html! {
        (legend)
        @for (index, panel) in panels.iter().enumerate() {
            g transform=(format!("translate({} {})", PANEL.0 * (index % columns) as f64, Px(top + PANEL.1 * (index / columns) as f64))) { (panel.draw(x_title, y_title)) }
        }
    };
    frame(title, width, top + PANEL.1 * panels.len().div_ceil(columns) as f64, body)
}

/// One row of a ranking. It is drawn filled if it is the best or cannot be told from it.
pub(crate) struct Rank {
    pub name: String,
    pub estimate: Estimate,
    pub leads: bool,
}

/// Rankings one below the other, each with its title.
pub(crate) fn rankings(measure: &str, groups: &[(String, Vec<Rank>)]) -> String {
    const ROW: f64 = 20.0;
    let names = groups.iter().flat_map(|(_, ranks)| ranks).map(|rank| rank.name.width().min(40));
    let left = 24.0 + LETTER * names.max().unwrap_or(0) as f64;
    let (right, mut top) = (left + 520.0, 0.0);
    let mut draw = |(title, ranks): &(String, Vec<Rank>)| {
        let scale = Scale::linear(ranks.iter().flat_map(|rank| [rank.estimate.low, rank.estimate.high]));
        let (x, first, bottom) =
            (|value: f64| scale.at(value, left + 8.0, right), top + 34.0, top + 34.0 + ROW * ranks.len() as f64);
        top = bottom + 44.0;
        html! {
            text x=(Px(left)) y=(Px(first - 12.0)) font-size="14" font-weight="bold" { (shorten(&printable(title), 60)) }
            @for (value, label) in &scale.marks {
                line x1=(Px(x(*value))) x2=(Px(x(*value))) y1=(Px(first)) y2=(Px(bottom)) stroke=(GRID) {}
                text x=(Px(x(*value))) y=(Px(bottom + 14.0)) text-anchor="middle" font-size="11" { (label) }
            }
            text x=(Px((left + right) / 2.0)) y=(Px(bottom + 32.0)) text-anchor="middle" { (measure) }
            @for (index, rank) in ranks.iter().enumerate() {
                @let y = first + ROW * (index as f64 + 0.5);
                text x=(Px(left - 6.0)) y=(Px(y + 4.0)) text-anchor="end" font-weight=[rank.leads.then_some("bold")] { (shorten(&printable(&rank.name), 40)) }
                line x1=(Px(x(rank.estimate.low))) x2=(Px(x(rank.estimate.high))) y1=(Px(y)) y2=(Px(y)) stroke=(COLOURS[0]) stroke-width="2" {}
                circle cx=(Px(x(rank.estimate.mean))) cy=(Px(y)) r="4" fill=(if rank.leads { COLOURS[0] } else { "#fff" }) stroke=(COLOURS[0]) stroke-width="1.5" {}
            }
        }
    };
    let body = html! { @for group in groups { (draw(group)) } };
    frame(measure, right + 36.0, top, body)
}
