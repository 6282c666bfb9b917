//! Pages that stand alone: no request leaves them, and a policy in each makes sure of it.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::blocks::{Block, Page};
use super::table::Table;

const STYLE: &str = include_str!("page.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// `style` adds to what all pages share.
pub(crate) fn document(title: &str, style: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                link rel="icon" href="data:,";
                title { (title) }
                style { (PreEscaped(STYLE)) (PreEscaped(style)) }
            }
            body { main { h1 { (title) } (body) } }
        }
    };
    page.into_string() + "\n"
}

pub(crate) fn table(table: &Table) -> Markup {
    let class = |column: usize| table.columns[column].is_numeric.then_some("number");
    html! {
        div.scroll {
            table {
                thead { tr { @for (index, column) in table.columns.iter().enumerate() { th scope="col" class=[class(index)] { (column.header) } } } }
                tbody { @for row in &table.rows { tr { @for (column, cell) in row.iter().enumerate() { td class=[class(column)] { (cell) } } } } }
            }
        }
        (left_out(table.more))
    }
}

pub(crate) fn left_out(rows: usize) -> Markup {
    html! { @if rows > 0 { p.note { "… and " (rows) " more, which a JSON or CSV result lists." } } }
}

pub(crate) fn picture(svg: &str) -> Markup {
    html! { div.scroll.picture { (PreEscaped(svg)) } }
}

impl Page {
    /// As one HTML file.
    pub fn to_html(&self) -> String {
        let body = html! {
            @for block in &self.blocks {
                @match block {
                    Block::Heading(text) => h2 { (text) },
                    Block::Text(text) => p { (text) },
                    Block::Table(rows) => (table(rows)),
                    Block::Picture(svg) => (picture(svg)),
                }
            }
        };
        document(&self.title, "", body)
    }
}
