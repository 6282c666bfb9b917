//! Charts of the machines over time, for the terminal and as a picture.

mod axis;
#[cfg(feature = "html")]
mod canvas;
mod layout;
mod load;
mod signs;
#[cfg(feature = "html")]
mod svg;
#[cfg(feature = "html")]
mod svg_floor;
mod text;

pub(crate) use layout::{Layout, PALETTE};
pub(crate) use load::load_chart;
pub(crate) use signs::{BROKEN_LIMIT_MARK, IN_USE, IdleSign, fixed_mark};
#[cfg(feature = "html")]
pub(crate) use svg::svg;
pub(crate) use text::text;
