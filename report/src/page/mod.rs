//! Headings, sentences, tables and charts, which the terminal and HTML both show.

mod blocks;
#[cfg(feature = "html")]
pub(crate) mod html;
mod table;
mod terminal;

pub use blocks::Page;
pub use table::Table;
pub use terminal::Terminal;
