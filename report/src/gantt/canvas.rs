//! Where things stand in the picture of a Gantt chart, and the plain shapes that it is made of.

use lotstream_engine::{Operation, OperationId, Schedule, Time};
use maud::{Markup, html};

use super::layout::{Layout, PALETTE};
use crate::analysis::Bands;
use crate::chart::Px;
use crate::words::shorten;

pub(super) const WIDTH: f64 = 960.0;
pub(super) const ROW: f64 = 22.0;
pub(super) const TOP: f64 = 34.0;
/// Between the edge of a row and its bars.
pub(super) const INSET: f64 = 3.0;
pub(super) const CLOSED: &str = "#e6e6e6";
pub(super) const LATE: &str = "#b2182b";

pub(super) struct Canvas<'a> {
    pub schedule: &'a Schedule,
    pub layout: Layout<'a>,
    /// Where there are too many orders to tell apart by colour, the colours show how late they are.
    pub bands: Option<Bands>,
    pub horizon: Time,
    pub left: f64,
}

pub(super) fn swatch(fill: &str) -> Markup {
    html! { rect y="-10" width="14" height="12" fill=(fill) {} }
}

impl Canvas<'_> {
    /// What lies before the plan begins stands at the left edge.
    pub fn x(&self, time: Time) -> f64 {
        let origin = self.layout.origin;
        let share = (time.max(origin) - origin).as_f64() / (self.horizon - origin).as_f64();
        self.left + share * (WIDTH - 28.0 - self.left)
    }

    pub fn is_in_view(&self, time: Time) -> bool {
        (self.layout.origin..=self.horizon).contains(&time)
    }

    /// The top of an operation's row.
    pub fn y(&self, operation: &Operation) -> f64 {
        TOP + ROW * self.layout.lane(operation) as f64
    }

    /// The fill of an operation's bar, and the colour of a label on it.
    pub fn colours(&self, id: OperationId) -> (&'static str, &'static str) {
        match &self.bands {
            Some(bands) => bands.of(&self.schedule.jobs()[id.job]).colours,
            None => PALETTE[self.layout.series(id.part) % PALETTE.len()],
        }
    }

    /// In the middle of the row whose top is at `y`.
    pub fn bar(&self, span: (Time, Time), y: f64, inset: f64, fill: &str, tip: Option<String>) -> Markup {
        let has_edge = tip.is_some() && self.x(span.1) - self.x(span.0) > 3.0;
        self.band(span, (y + inset, ROW - 2.0 * inset), fill, has_edge.then_some("#fff"), tip)
    }

    pub fn band(
        &self,
        (from, to): (Time, Time),
        (top, height): (f64, f64),
        fill: &str,
        edge: Option<&str>,
        tip: Option<String>,
    ) -> Markup {
        let width = self.x(to) - self.x(from);
        html! {
            rect x=(Px(self.x(from))) y=(Px(top)) width=(Px(width.max(0.3))) height=(Px(height)) fill=(fill) stroke=[edge] {
                @if let Some(tip) = tip { title { (tip) } }
            }
        }
    }

    pub fn row_name(&self, name: &str, y: f64) -> Markup {
        html! { text x=(Px(self.left - 8.0)) y=(Px(y + ROW / 2.0 + 4.0)) text-anchor="end" { (shorten(name, 28)) } }
    }
}
