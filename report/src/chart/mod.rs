//! Charts as SVG. Series differ in shape and dash as well as in colour.

mod drawing;
mod panels;
mod rankings;
mod scale;
mod steps;

pub(crate) use drawing::{GRID, INK, LETTER, Px, frame, legend};
pub(crate) use panels::{Content, Panel, panels};
pub(crate) use rankings::{Rank, rankings};
pub(crate) use steps::Steps;
