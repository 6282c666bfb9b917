//! A page as text.

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, LineStyle, TableStyle};
use unicode_width::UnicodeWidthStr;

use super::blocks::{Block, Page};
use super::table::Table;
use crate::words::wrap;

/// Where text goes.
#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    /// Its width.
    pub columns: usize,
    /// Whether it takes colour.
    pub colour: bool,
}

impl Terminal {
    fn paragraph(self, text: &str) -> String {
        wrap(text.split(' ').map(|word| (word.to_owned(), word.width())), " ", self.columns)
    }

    fn heading(self, text: &str) -> String {
        if self.colour { format!("\x1b[1m{}\x1b[0m", self.paragraph(text)) } else { self.paragraph(text) }
    }

    fn table(self, table: &Table) -> String {
        let mut grid = comfy_table::Table::new();
        grid.load_style(TableStyle::new().header_separator(LineStyle::none().fill('-').junction('-')));
        grid.set_content_arrangement(ContentArrangement::Dynamic).set_width(self.columns.clamp(20, 1000) as u16);
        grid.set_header(table.columns.iter().map(|column| &column.header)).add_rows(&table.rows);
        for (index, (drawn, column)) in grid.column_iter_mut().zip(&table.columns).enumerate() {
            drawn.set_padding((if index == 0 { 0 } else { 1 }, 0));
            if column.is_numeric {
                // A figure that is broken over two lines reads as two.
                drawn.set_constraint(ColumnConstraint::ContentWidth);
                drawn.set_cell_alignment(CellAlignment::Right);
            } else if index == 0 && table.rows.iter().all(|row| is_short_name(&row[0])) {
                drawn.set_constraint(ColumnConstraint::ContentWidth);
            }
        }
        let mut text = grid.trim_fmt();
        if table.more > 0 {
            text += &format!("\n… and {} more; -o or --json gives them all", table.more);
        }
        text
    }
}

impl Page {
    /// As text. Pictures are left out, and their headings with them.
    pub fn for_terminal(&self, terminal: Terminal) -> String {
        let mut text = terminal.heading(&self.title);
        let mut previous = None;
        for (index, block) in self.blocks.iter().enumerate() {
            let heads_picture = matches!(self.blocks.get(index + 1), Some(Block::Picture(_)));
            let shown = match block {
                Block::Picture(_) => continue,
                Block::Heading(_) if heads_picture => continue,
                Block::Heading(heading) => terminal.heading(heading),
                Block::Text(words) => terminal.paragraph(words),
                Block::Table(table) => terminal.table(table),
            };
            text += if stands_apart(previous, block) { "\n\n" } else { "\n" };
            text += &shown;
            previous = Some(block);
        }
        text + "\n"
    }
}

/// Such as a rule's, which could only be broken in the middle of a word.
fn is_short_name(text: &str) -> bool {
    text.width() <= 12 && !text.contains(' ')
}

/// Whether an empty line comes before a block.
fn stands_apart(previous: Option<&Block>, block: &Block) -> bool {
    match block {
        Block::Text(_) => matches!(previous, Some(Block::Table(_))),
        Block::Table(_) => !matches!(previous, Some(Block::Heading(_))),
        Block::Heading(_) | Block::Picture(_) => true,
    }
}
