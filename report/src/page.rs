//! Headings, sentences, tables and charts, which the terminal and HTML both show.

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, LineStyle, TableStyle};
use lotstream_scenarios::internal::printable;
use unicode_width::UnicodeWidthStr;

/// Where text goes.
#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    /// Its width.
    pub columns: usize,
    /// Whether it takes colour.
    pub colour: bool,
}

/// A table of texts.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// Each header, and whether its column is aligned to the right.
    pub(crate) columns: Vec<(String, bool)>,
    pub(crate) rows: Vec<Vec<String>>,
    /// The number of rows that were left out.
    pub(crate) more: usize,
}

impl Table {
    /// A header that begins with `>` is for a column of numbers.
    pub fn new(headers: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<String>>) -> Table {
        let column = |header: &str| {
            header.strip_prefix('>').map_or((printable(header), false), |header| (printable(header), true))
        };
        let rows = rows.into_iter().map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
        Table { columns: headers.iter().map(|header| column(header.as_ref())).collect(), rows, more: 0 }
    }

    /// With only the first rows.
    pub(crate) fn at_most(
        most: usize,
        headers: &[impl AsRef<str>],
        rows: impl ExactSizeIterator<Item = Vec<String>>,
    ) -> Table {
        Table { more: rows.len().saturating_sub(most), ..Table::new(headers, rows.take(most)) }
    }

    /// Without the columns that say nothing.
    #[must_use]
    pub(crate) fn pruned(mut self) -> Table {
        for column in (0..self.columns.len()).rev() {
            if self.rows.iter().all(|row| row[column].is_empty()) {
                self.columns.remove(column);
                self.rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }

    fn text(&self, terminal: Terminal) -> String {
        let mut table = comfy_table::Table::new();
        table.load_style(TableStyle::new().header_separator(LineStyle::none().fill('-').junction('-')));
        table.set_content_arrangement(ContentArrangement::Dynamic).set_width(terminal.columns.clamp(20, 1000) as u16);
        table.set_header(self.columns.iter().map(|(header, _)| header)).add_rows(&self.rows);
        for (index, (column, &(_, is_numeric))) in table.column_iter_mut().zip(&self.columns).enumerate() {
            column.set_padding((if index == 0 { 0 } else { 1 }, 0));
            if is_numeric {
                // A figure that is broken over two lines reads as two.
                column.set_constraint(ColumnConstraint::ContentWidth);
            }
            column.set_cell_alignment(if is_numeric { CellAlignment::Right } else { CellAlignment::Left });
        }
        let more = if self.more > 0 {
            format!("\n… and {} more; -o or --json gives them all", self.more)
        } else {
            String::new()
        };
        table.trim_fmt() + &more
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Block {
    Heading(String),
    Text(String),
    Table(Table),
    /// An SVG picture, which the terminal leaves out.
    Picture(String),
}

/// A document.
#[derive(Clone, Debug)]
pub struct Page {
    pub(crate) title: String,
    pub(crate) blocks: Vec<Block>,
}

/// Breaks at spaces.
pub(crate) fn wrap(words: impl IntoIterator<Item = (String, usize)>, gap: &str, columns: usize) -> String {
    let (mut text, mut used) = (String::new(), 0);
    for (word, width) in words {
        if used > 0 {
            let fits = used + gap.len() + width <= columns;
            text.push_str(if fits { gap } else { "\n" });
            used = if fits { used + gap.len() } else { 0 };
        }
        text.push_str(&word);
        used += width;
    }
    text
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

    /// As text.
    pub fn for_terminal(&self, terminal: Terminal) -> String {
        let paragraph =
            |text: &str| wrap(text.split(' ').map(|word| (word.to_owned(), word.width())), " ", terminal.columns);
        let bold =
            |text: &str| if terminal.colour { format!("\x1b[1m{}\x1b[0m", paragraph(text)) } else { paragraph(text) };
        let (mut text, mut after_table) = (bold(&self.title), false);
        let is_picture = |block: Option<&Block>| matches!(block, Some(Block::Picture(_)));
        for (index, block) in self.blocks.iter().enumerate() {
            let follows_heading = index > 0 && matches!(self.blocks[index - 1], Block::Heading(_));
            text += &match block {
                Block::Heading(_) if is_picture(self.blocks.get(index + 1)) => continue,
                Block::Picture(_) => continue,
                Block::Heading(heading) => format!("\n\n{}", bold(heading)),
                Block::Text(words) => format!("{}{}", if after_table { "\n\n" } else { "\n" }, paragraph(words)),
                Block::Table(table) => {
                    format!("{}{}", if follows_heading { "\n" } else { "\n\n" }, table.text(terminal))
                }
            };
            after_table = matches!(block, Block::Table(_));
        }
        text + "\n"
    }

    /// As one HTML file.
    pub fn to_html(&self) -> String {
        crate::html::page(self)
    }
}
