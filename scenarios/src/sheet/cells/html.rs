//! Tables in HTML, which is what many web applications export under the name `.xls`.

use quick_xml::events::{BytesRef, BytesStart, Event};

use super::grid::{Budget, Cell, Merge, Sheet};
use crate::error::{Flaw, brief};

const REMEDY: &str = "open it in a spreadsheet program and save it as XLSX or CSV";
/// As in browsers.
const WIDEST_SPAN: usize = 1000;
const ENTITIES: &str = "amp& lt< gt> quot\" apos' nbsp\u{a0} ndash– mdash— deg° aumlä oumlö uumlü AumlÄ OumlÖ UumlÜ \
                        szligß eacuteé egraveè agraveà ccedilç OslashØ oslashø";

pub(in crate::sheet) fn is_markup(text: &str) -> bool {
    let start = text.trim_start();
    let start = start[..start.floor_char_boundary(16)].to_ascii_lowercase();
    ["<html", "<!doctype", "<table", "<?xml", "<meta", "<head", "<body", "<style", "<div"]
        .iter()
        .any(|tag| start.starts_with(tag))
}

/// The rows of all tables, as one sheet: reports put their title into a table of its own.
pub(in crate::sheet) fn read(text: &str) -> Result<Sheet, Flaw> {
    let unreadable =
        |detail: String| Flaw::new("", format!("this is HTML or XML, not a workbook, and {detail}"), REMEDY);
    let mut reader = quick_xml::Reader::from_str(text);
    let config = reader.config_mut();
    config.check_end_names = false;
    config.allow_unmatched_ends = true;
    config.allow_dangling_amp = true;
    config.expand_empty_elements = true;
    let mut scan = Scan::default();
    let mut is_closed = true;
    loop {
        match reader
            .read_event()
            .map_err(|error| unreadable(format!("it is damaged: {}", brief(&error.to_string()))))?
        {
            Event::Eof => break,
            Event::Start(element) => {
                is_closed &= !element.name().as_ref().eq_ignore_ascii_case("table");
                scan.open(&element)?;
            }
            Event::End(element) => {
                let name = element.name().as_ref().to_ascii_lowercase();
                is_closed |= name == "table";
                if matches!(name.as_str(), "td" | "th" | "tr" | "table") {
                    scan.close_cell()?;
                }
            }
            Event::Text(text) => scan.write(&text),
            Event::GeneralRef(reference) => scan.write(&entity(&reference)),
            _ => {}
        }
    }
    if scan.sheet.rows.is_empty() {
        return Err(unreadable("it has no HTML table".to_owned()));
    } else if !is_closed {
        return Err(Flaw::new("", "the HTML table never ends", "the file may be cut off: export it again"));
    }
    scan.sheet.fill(&scan.merges, &mut scan.budget)?;
    Ok(scan.sheet)
}

fn entity(reference: &BytesRef<'_>) -> String {
    let name: &str = reference;
    let named = || {
        let signs = ENTITIES.split(' ').filter_map(|entry| entry.strip_prefix(name));
        signs.filter_map(|sign| sign.parse::<char>().ok()).find(|sign| !sign.is_ascii_alphabetic())
    };
    reference.resolve_char_ref().ok().flatten().or_else(named).map_or_else(|| format!("&{name};"), String::from)
}

#[derive(Default)]
struct Scan {
    sheet: Sheet,
    merges: Vec<Merge>,
    budget: Budget,
    /// How many rows have begun.
    rows: usize,
    next_column: usize,
    /// For each column, the first row that no cell from above reaches into.
    free_from: Vec<usize>,
    /// The column and the text of the open cell.
    cell: Option<(usize, String)>,
}

impl Scan {
    fn write(&mut self, more: &str) {
        if let Some((_, text)) = &mut self.cell {
            text.push_str(more);
        }
    }

    fn open(&mut self, element: &BytesStart<'_>) -> Result<(), Flaw> {
        match element.name().as_ref().to_ascii_lowercase().as_str() {
            "tr" => {
                self.close_cell()?;
                self.rows += 1;
                self.next_column = 0;
            }
            "td" | "th" => {
                self.close_cell()?;
                self.open_cell(element)?;
            }
            "br" | "p" | "div" => self.write(" "),
            _ => {}
        }
        Ok(())
    }

    fn open_cell(&mut self, element: &BytesStart<'_>) -> Result<(), Flaw> {
        let span = |name: &str| {
            let given = element.html_attributes().flatten().find(|span| span.key.as_ref().eq_ignore_ascii_case(name));
            given.and_then(|span| span.value.parse().ok()).unwrap_or(1).clamp(1, WIDEST_SPAN)
        };
        self.rows = self.rows.max(1);
        let row = self.rows - 1;
        while self.free_from.get(self.next_column).is_some_and(|&free_from| free_from > row) {
            self.next_column += 1;
        }
        let (column, height, width) = (self.next_column, span("rowspan"), span("colspan"));
        self.next_column += width;
        if self.next_column > 16 * WIDEST_SPAN {
            return Err(Flaw::new("", "the HTML table has more columns than a spreadsheet can", REMEDY));
        }
        self.free_from.resize(self.free_from.len().max(self.next_column), 0);
        self.free_from[column..self.next_column].fill(row + height);
        if height > 1 || width > 1 {
            self.merges.push(Merge { rows: row..=row + height - 1, columns: column..=column + width - 1 });
        }
        self.cell = Some((column, String::new()));
        Ok(())
    }

    fn close_cell(&mut self) -> Result<(), Flaw> {
        let Some((column, text)) = self.cell.take() else { return Ok(()) };
        if let Some(cell) = Cell::from_text(&text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")) {
            self.budget.spend(&cell)?;
            self.sheet.put(self.rows - 1, column, cell);
        }
        Ok(())
    }
}
