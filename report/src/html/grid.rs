//! Tables whose cells hold more than text, for `lists.js` to sort and filter.

use lotstream_scenarios::internal::printable;
use maud::{Markup, html};

use crate::page::html::left_out;
use crate::words::number;

/// Longer tables would make the page slow to open, and the chart has every entry.
pub(super) const MOST_ROWS: usize = 20_000;

#[derive(Default)]
pub(super) struct Cell {
    content: Markup,
    /// What it sorts by, if not by its text.
    key: Option<f64>,
}

impl Cell {
    pub fn text(text: &str) -> Cell {
        Cell::from(html! { (printable(text)) })
    }

    #[must_use]
    pub fn sorted_by(self, key: f64) -> Cell {
        Cell { key: Some(key), ..self }
    }
}

impl From<Markup> for Cell {
    fn from(content: Markup) -> Cell {
        Cell { content, key: None }
    }
}

impl From<Option<Cell>> for Cell {
    fn from(cell: Option<Cell>) -> Cell {
        cell.unwrap_or_default()
    }
}

pub(super) struct Column {
    pub header: Markup,
    /// `number` aligns to the right, `wide` takes the room that is left, and `fixed` cannot be sorted by.
    pub class: &'static str,
    pub cells: Vec<Cell>,
}

impl Column {
    pub fn new<C: Into<Cell>>(header: &str, class: &'static str, cells: impl Iterator<Item = C>) -> Column {
        Column { header: html! { (header) }, class, cells: cells.map(Into::into).collect() }
    }
}

#[derive(Default)]
pub(super) struct Row {
    /// The job that a click on it shows.
    pub job: Option<usize>,
    /// What filters know it by, with spaces between.
    pub tags: Option<String>,
    /// What the search finds it by, besides its text.
    pub words: Option<String>,
}

/// Without the columns that are empty. `more` rows were left out.
pub(super) fn grid(id: &str, rows: &[Row], mut columns: Vec<Column>, more: usize) -> Markup {
    columns.retain(|column| column.cells.iter().any(|cell| !cell.content.0.is_empty()));
    let class = |column: &Column| Some(column.class).filter(|class| !class.is_empty());
    html! {
        div.list #(id) {
            div.scroll { table {
                thead { tr { @for column in &columns { th scope="col" class=[class(column)] { (column.header) } } } }
                tbody { @for (index, row) in rows.iter().enumerate() {
                    tr data-job=[row.job] data-tags=[&row.tags] data-words=[&row.words] {
                        @for column in &columns {
                            @let cell = &column.cells[index];
                            td class=[class(column)] data-key=[cell.key] { (cell.content) }
                        }
                    }
                } }
            } }
            (left_out(more))
        }
    }
}

/// The style of a bar that takes this share of its track.
pub(super) fn width(share: f64) -> String {
    format!("width:{}%", number(100.0 * share, 2))
}

pub(super) fn fill((background, text): (&str, &str)) -> String {
    format!("background:{background};color:{text}")
}
