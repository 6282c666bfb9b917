//! Files to cells. Nothing here knows what a column means.

pub(super) mod delimited;
pub(super) mod frame;
mod grid;
pub(super) mod html;
mod markup;
mod number_format;
mod unpacked;
pub(super) mod workbook;

pub(super) use grid::{Cell, Row, Sheet};
