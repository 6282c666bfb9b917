//! Curves and estimates, in panels side by side.

use lotstream_scenarios::internal::printable;
use maud::{Markup, html};

use super::drawing::{COLOURS, GRID, INK, Px, frame, legend};
use super::scale::Scale;
use super::steps::Steps;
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
    /// For each series, an estimate at each value of a swept field.
    Trends {
        steps: Steps,
        series: Vec<Vec<Option<Estimate>>>,
        /// What the vertical axis shows in any case, so that panels can share it.
        range: Vec<f64>,
    },
}

pub(crate) struct Panel {
    pub title: String,
    pub y_title: String,
    pub content: Content,
}

fn colour(series: usize) -> &'static str {
    COLOURS[series % COLOURS.len()]
}

fn marker(series: usize, x: f64, y: f64) -> Markup {
    let outline = format!("M{} {}{}", Px(x), Px(y), SHAPES[series % SHAPES.len()]);
    html! { path d=(outline) fill=(colour(series)) {} }
}

fn line(series: usize, path: &str) -> Markup {
    let dashes = DASHES[series % DASHES.len()];
    html! { path d=(path) fill="none" stroke=(colour(series)) stroke-width="2" stroke-dasharray=(dashes) {} }
}

fn decade(evaluations: f64) -> f64 {
    evaluations.max(1.0).log10()
}

/// Those of all intervals.
fn ends(series: &[Vec<Option<Estimate>>]) -> impl Iterator<Item = f64> {
    series.iter().flatten().flatten().flat_map(|estimate| [estimate.low, estimate.high])
}

/// The two axes of a panel.
struct Plot {
    across: Scale,
    up: Scale,
}

impl Plot {
    const LEFT: f64 = 72.0;
    const RIGHT: f64 = WIDTH - 20.0;
    const TOP: f64 = 28.0;
    const BOTTOM: f64 = HEIGHT - 46.0;

    fn fitting(content: &Content) -> Plot {
        match content {
            Content::Curves(curves) => Plot {
                across: Scale::decades(curves.iter().flatten().map(|&(evaluations, _)| decade(evaluations))),
                up: Scale::linear(curves.iter().flatten().map(|&(_, value)| value)),
            },
            Content::Estimates(categories, series) => {
                Plot { across: Scale::categories(categories), up: Scale::linear(ends(series)) }
            }
            Content::Trends { steps, series, range } => Plot {
                across: steps.scale(Plot::RIGHT - Plot::LEFT),
                up: Scale::linear(ends(series).chain(range.iter().copied())),
            },
        }
    }

    fn x(&self, value: f64) -> f64 {
        self.across.at(value, Plot::LEFT, Plot::RIGHT)
    }

    fn y(&self, value: f64) -> f64 {
        self.up.at(value, Plot::BOTTOM - 6.0, Plot::TOP + 6.0)
    }

    fn axes(&self, x_title: &str, y_title: &str) -> Markup {
        let upright = format!("translate(16 {}) rotate(-90)", (Plot::TOP + Plot::BOTTOM) / 2.0);
        html! {
            @for (value, label) in &self.up.marks {
                @let y = self.y(*value);
                line x1=(Plot::LEFT) x2=(Plot::RIGHT) y1=(Px(y)) y2=(Px(y)) stroke=(GRID) {}
                text x=(Plot::LEFT - 6.0) y=(Px(y + 4.0)) text-anchor="end" font-size="11" { (label) }
            }
            @for (value, label) in &self.across.marks {
                text x=(Px(self.x(*value))) y=(Plot::BOTTOM + 16.0) text-anchor="middle" font-size="11" { (label) }
            }
            line x1=(Plot::LEFT) x2=(Plot::RIGHT) y1=(Plot::BOTTOM) y2=(Plot::BOTTOM) stroke=(INK) {}
            text x=((Plot::LEFT + Plot::RIGHT) / 2.0) y=(Plot::BOTTOM + 33.0) text-anchor="middle" { (x_title) }
            text transform=(upright) text-anchor="middle" { (y_title) }
        }
    }

    /// A staircase, with the series' marker at its end.
    fn curve(&self, series: usize, curve: &[(f64, f64)]) -> Markup {
        let place = |&(evaluations, value): &(f64, f64)| (self.x(decade(evaluations)), self.y(value));
        let points: Vec<(f64, f64)> = curve.iter().map(place).collect();
        let Some(&(first_x, first_y)) = points.first() else { return html! {} };
        let (last_x, last_y) = points[points.len() - 1];
        let steps: String = points.iter().map(|&(x, y)| format!("H{}V{}", Px(x), Px(y))).collect();
        html! {
            (line(series, &format!("M{} {}{steps}", Px(first_x), Px(first_y))))
            (marker(series, last_x, last_y))
        }
    }

    /// A mean and its interval in each category, beside those of the other series.
    fn estimates(&self, series: usize, series_count: usize, estimates: &[Option<Estimate>]) -> Markup {
        let offset = 0.7 * ((series as f64 + 0.5) / series_count as f64 - 0.5);
        html! {
            @for (category, estimate) in estimates.iter().enumerate() {
                @if let Some(estimate) = estimate {
                    (self.estimate(series, self.x(category as f64 + offset), estimate))
                }
            }
        }
    }

    fn estimate(&self, series: usize, x: f64, estimate: &Estimate) -> Markup {
        html! {
            line x1=(Px(x)) x2=(Px(x)) y1=(Px(self.y(estimate.low))) y2=(Px(self.y(estimate.high)))
                stroke=(colour(series)) stroke-width="2" {}
            (marker(series, x, self.y(estimate.mean)))
        }
    }

    /// Means and their intervals, joined where the values have an order. A value without one breaks the line.
    fn trend(&self, series: usize, series_count: usize, steps: &Steps, estimates: &[Option<Estimate>]) -> Markup {
        // A little apart, so that no interval hides another.
        let apart = (18.0 / series_count as f64).min(5.0);
        let offset = apart * (series as f64 - (series_count - 1) as f64 / 2.0);
        let places = steps.positions().iter().map(|&position| self.x(position) + offset);
        let mut points: Vec<(f64, Option<Estimate>)> = places.zip(estimates.iter().copied()).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut path = String::new();
        let mut pen = 'M';
        for &(x, estimate) in &points {
            path.extend(estimate.map(|estimate| format!("{pen}{} {}", Px(x), Px(self.y(estimate.mean)))));
            pen = if estimate.is_some() { 'L' } else { 'M' };
        }
        html! {
            @if steps.has_order() && !path.is_empty() { (line(series, &path)) }
            @for (x, estimate) in &points { @if let Some(estimate) = estimate { (self.estimate(series, *x, estimate)) } }
        }
    }
}

impl Panel {
    fn draw(&self, x_title: &str) -> Markup {
        let plot = Plot::fitting(&self.content);
        html! {
            text x=(Plot::LEFT) y="18" font-weight="bold" { (shorten(&printable(&self.title), 48)) }
            (plot.axes(&shorten(&printable(x_title), 60), &self.y_title))
            @match &self.content {
                Content::Curves(curves) => @for (series, curve) in curves.iter().enumerate() {
                    (plot.curve(series, curve))
                },
                Content::Estimates(_, all) => @for (series, estimates) in all.iter().enumerate() {
                    (plot.estimates(series, all.len(), estimates))
                },
                Content::Trends { steps, series: all, .. } => @for (series, estimates) in all.iter().enumerate() {
                    (plot.trend(series, all.len(), steps, estimates))
                },
            }
        }
    }
}

/// Panels side by side, two in a row, with one legend.
pub(crate) fn panels(title: &str, x_title: &str, series: &[String], panels: &[Panel]) -> String {
    let columns = panels.len().clamp(1, 2);
    let width = WIDTH * columns as f64;
    let has_lines = panels.iter().any(|panel| match &panel.content {
        Content::Curves(_) => true,
        Content::Estimates(..) => false,
        Content::Trends { steps, .. } => steps.has_order(),
    });
    let sign = |series: usize| html! { @if has_lines { (line(series, "M-6-4h23")) } (marker(series, 6.0, -4.0)) };
    let (legend, top) = legend(
        series.iter().enumerate().map(|(index, name)| (sign(index), shorten(&printable(name), 50))).collect(),
        Plot::LEFT,
        20.0,
        width,
    );
    let body = html! {
        (legend)
        @for (index, panel) in panels.iter().enumerate() {
            @let x = WIDTH * (index % columns) as f64;
            @let y = top + HEIGHT * (index / columns) as f64;
            g transform=(format!("translate({x} {})", Px(y))) { (panel.draw(x_title)) }
        }
    };
    frame(title, width, top + HEIGHT * panels.len().div_ceil(columns) as f64, body)
}
