//! Gantt charts, for the terminal and as a picture.

mod axis;
mod layout;
mod svg;
mod text;

pub(crate) use layout::{Layout, PALETTE};
pub(crate) use svg::svg;
pub(crate) use text::text;
