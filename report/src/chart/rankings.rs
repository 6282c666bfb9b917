//! Means with their intervals, the best at the top.

use lotstream_scenarios::internal::printable;
use maud::html;
use unicode_width::UnicodeWidthStr;

use super::drawing::{COLOURS, GRID, LETTER, Px, frame};
use super::scale::Scale;
use crate::statistics::Estimate;
use crate::words::shorten;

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
    let right = left + 520.0;
    let mut top = 0.0;
    let mut draw = |(title, ranks): &(String, Vec<Rank>)| {
        let scale = Scale::linear(ranks.iter().flat_map(|rank| [rank.estimate.low, rank.estimate.high]));
        let x = |value: f64| scale.at(value, left + 8.0, right);
        let first = top + 34.0;
        let bottom = first + ROW * ranks.len() as f64;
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
