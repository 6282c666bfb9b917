//! Charts of the machines over time, for the terminal and as a picture.

mod axis;
mod layout;
mod load;
mod svg;
mod text;

pub(crate) use layout::{Layout, PALETTE};
pub(crate) use load::load_chart;
pub(crate) use svg::svg;
pub(crate) use text::text;
