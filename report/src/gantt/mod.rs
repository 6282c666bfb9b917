//! Charts of the machines over time, for the terminal and as a picture.

mod axis;
mod canvas;
mod layout;
mod load;
mod signs;
mod svg;
mod svg_floor;
mod text;

pub(crate) use layout::{Layout, PALETTE};
pub(crate) use load::load_chart;
pub(crate) use signs::{BROKEN_LIMIT_MARK, IN_USE, IdleSign, fixed_mark};
pub(crate) use svg::svg;
pub(crate) use text::text;
