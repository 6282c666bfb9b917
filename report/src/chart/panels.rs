//! Curves and estimates, in panels side by side.

use lotstream_scenarios::internal::printable;
use maud::{Markup, html};

use super::drawing::{COLOURS, GRID, INK, Px, frame, legend};
use super::scale::Scale;
use crate::statistics::Estimate;
use crate::words::shorten;

const DASHES: [&str; 4] = ["none", "7 3", "2 3", "9 3 2 3"];
const SHAPES: [&str; 5] =
    ["m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "m-4-4h8v8h-8z", "m0-5l5 9h-10z", "m0-5l5 5-5 5-5-5z", "m0 5l5-9h-10z"];
const WIDTH: f64 = 440.0;
const HEIGHT: f64 = 260.0;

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
        let left = 72.0;
        let right = WIDTH - 20.0;
        let top = 28.0;
        let bottom = HEIGHT - 46.0;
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
        let x = |value: f64| across.at(value, left, right);
        let y = |value: f64| up.at(value, bottom - 6.0, top + 6.0);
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
    let width = WIDTH * columns as f64;
    let has_curves = panels.iter().any(|panel| matches!(panel.content, Content::Curves(_)));
    let sign = |series: usize| html! { @if has_curves { (line(series, "M-6-4h23")) } (marker(series, 6.0, -4.0)) };
    let (legend, top) = legend(
        series.iter().enumerate().map(|(index, name)| (sign(index), shorten(&printable(name), 40))).collect(),
        72.0,
        20.0,
        width,
    );
    let body = html! {
        (legend)
        @for (index, panel) in panels.iter().enumerate() {
            g transform=(format!("translate({} {})", WIDTH * (index % columns) as f64, Px(top + HEIGHT * (index / columns) as f64))) { (panel.draw(x_title, y_title)) }
        }
    };
    frame(title, width, top + HEIGHT * panels.len().div_ceil(columns) as f64, body)
}
