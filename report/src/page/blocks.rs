//! What a page is made of.

use lotstream_scenarios::internal::printable;

use super::table::Table;

#[derive(Clone, Debug)]
pub(super) enum Block {
    Heading(String),
    Text(String),
    Table(Table),
    /// An SVG picture, which the terminal leaves out.
    Picture(String),
}

/// A document.
#[derive(Clone, Debug)]
pub struct Page {
    pub(super) title: String,
    pub(super) blocks: Vec<Block>,
}

impl Page {
    /// With nothing below its title yet.
    pub fn new(title: &str) -> Page {
        Page { title: printable(title), blocks: Vec::new() }
    }

    /// Adds a heading.
    pub fn heading(&mut self, heading: &str) -> &mut Page {
        self.blocks.push(Block::Heading(printable(heading)));
        self
    }

    /// Adds a paragraph.
    pub fn text(&mut self, text: &str) -> &mut Page {
        self.blocks.push(Block::Text(printable(text)));
        self
    }

    /// Adds a table.
    pub fn table(&mut self, table: Table) -> &mut Page {
        self.blocks.push(Block::Table(table));
        self
    }

    pub(crate) fn picture(&mut self, svg: String) -> &mut Page {
        self.blocks.push(Block::Picture(svg));
        self
    }
}
