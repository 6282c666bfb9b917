//! What the XML of a workbook says about its cells beyond their values, and the workbook library leaves out.

use std::io::{BufReader, Cursor, Read};
use std::ops::RangeInclusive;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::{FxHashMap, FxHashSet};

use super::grid::Merge;
use super::unpacked::attribute;
use super::unpacked::damaged;
use crate::error::Flaw;

/// A row and a column, from 0.
type Position = (usize, usize);

/// Of one sheet.
#[derive(Default)]
pub(super) struct Markup {
    pub merges: Vec<Merge>,
    /// By their numbers, from 1.
    pub hidden_rows: Vec<RangeInclusive<usize>>,
    /// Formulas without a stored value.
    pub uncomputed: FxHashSet<Position>,
    /// Numbers that are shown with leading zeros, a unit or a per cent sign. Only ODS stores that text.
    pub shown: FxHashMap<Position, String>,
}

/// By the names of the sheets.
pub(super) type Markups = FxHashMap<String, Markup>;

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

/// An empty element is visited as a start and an end.
fn visit(xml: impl Read, mut visitor: impl FnMut(Event<'_>)) -> Result<(), Flaw> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(xml));
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().check_end_names = false;
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            event => visitor(event),
        }
    }
}

/// An attribute's text, whatever its prefix.
fn text_of(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let found = element.attributes().flatten().find(|attribute| attribute.key.local_name().as_ref() == name)?;
    found.normalized_value(XmlVersion::Implicit1_0).ok().map(String::from)
}

fn number_of(element: &BytesStart<'_>, name: &str) -> Option<usize> {
    text_of(element, name)?.parse::<u32>().ok().map(|number| number as usize)
}

fn is_set(element: &BytesStart<'_>, name: &str) -> bool {
    text_of(element, name).is_some_and(|value| value == "1" || value == "true")
}

/// From an address such as `C7`.
fn position(address: &str) -> Option<Position> {
    let (letters, digits) = address.split_at(address.find(|c: char| c.is_ascii_digit()).filter(|&at| at <= 3)?);
    let column = letters.chars().try_fold(0, |column, letter| Some(column * 26 + letter.to_digit(36)? - 9))?;
    Some((digits.parse::<u32>().ok()?.checked_sub(1)? as usize, column.checked_sub(1)? as usize))
}

/// Visits the first part of a package whose path ends so.
fn visit_part(archive: &mut Archive<'_>, ending: &str, visitor: impl FnMut(Event<'_>)) -> Result<(), Flaw> {
    let ending = ending.to_lowercase();
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        if part.name().map_err(damaged)?.replace('\\', "/").to_lowercase().ends_with(&ending) {
            return visit(part, visitor);
        }
    }
    Ok(())
}

pub(super) fn of_excel(bytes: &[u8]) -> Result<Markups, Flaw> {
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut paths = FxHashMap::default();
    visit_part(&mut archive, "workbook.xml.rels", |event| {
        if let Event::Start(element) = event {
            paths.extend(text_of(&element, "Id").zip(text_of(&element, "Target")));
        }
    })?;
    let mut sheets = Vec::new();
    let mut computed_on_opening = false;
    visit_part(&mut archive, "workbook.xml", |event| match event {
        Event::Start(element) if element.local_name().as_ref() == "sheet" => {
            let path = text_of(&element, "id").and_then(|id| paths.remove(&id));
            sheets.extend(text_of(&element, "name").zip(path));
        }
        Event::Start(element) => computed_on_opening |= is_set(&element, "fullCalcOnLoad"),
        _ => {}
    })?;
    let mut scans = Vec::new();
    for (name, path) in sheets {
        let mut scan = ExcelScan::default();
        visit_part(&mut archive, path.trim_start_matches(['/', '.']), |event| scan.take(&event))?;
        scans.push((name, scan));
    }
    // Some libraries store 0 for every formula, and ask the spreadsheet program to compute them on opening.
    let zeros_are_made_up = computed_on_opening && !scans.iter().any(|(_, scan)| scan.has_computed_formula);
    let finish = |(name, mut scan): (String, ExcelScan)| {
        scan.markup.uncomputed.extend(scan.zero_formulas.into_iter().filter(|_| zeros_are_made_up));
        (name, scan.markup)
    };
    Ok(scans.into_iter().map(finish).collect())
}

#[derive(Default)]
struct ExcelScan {
    markup: Markup,
    zero_formulas: Vec<Position>,
    has_computed_formula: bool,
    /// Of the current row and cell, from 1.
    row_number: usize,
    column_number: usize,
    /// What the current cell stores, if it is a formula.
    result: Option<String>,
    /// A formula's text may be empty.
    is_text: bool,
    in_value: bool,
}

impl ExcelScan {
    fn take(&mut self, event: &Event<'_>) {
        match event {
            Event::Start(element) => self.open(element),
            Event::Text(text) if self.in_value => {
                self.result.iter_mut().for_each(|result| result.push_str(text.trim()))
            }
            Event::End(element) if element.local_name().as_ref() == "c" => self.close_cell(),
            Event::End(_) => self.in_value = false,
            _ => {}
        }
    }

    fn open(&mut self, element: &BytesStart<'_>) {
        match element.local_name().as_ref() {
            "row" => {
                self.row_number = number_of(element, "r").unwrap_or(self.row_number + 1);
                self.column_number = 0;
                self.markup.hidden_rows.extend(is_set(element, "hidden").then_some(self.row_number..=self.row_number));
            }
            "c" => {
                let given = attribute(element, |key| key == "r").and_then(|address| position(&address));
                self.column_number = given.map_or(self.column_number, |(_, column)| column) + 1;
                self.is_text = attribute(element, |key| key == "t").is_some_and(|kind| kind != "n");
                self.result = None;
            }
            "f" => self.result = Some(String::new()),
            "v" | "is" => self.in_value = true,
            "mergeCell" => {
                let range = text_of(element, "ref").unwrap_or_default();
                let corners = range.split_once(':').and_then(|(first, last)| position(first).zip(position(last)));
                let merge =
                    |(first, last): (Position, Position)| Merge { rows: first.0..=last.0, columns: first.1..=last.1 };
                self.markup.merges.extend(corners.map(merge));
            }
            _ => {}
        }
        if self.in_value && self.is_text && self.result.is_some() {
            self.result = Some("text".to_owned());
        }
    }

    fn close_cell(&mut self) {
        let at = (self.row_number.saturating_sub(1), self.column_number.saturating_sub(1));
        match self.result.take().as_deref() {
            Some("") => drop(self.markup.uncomputed.insert(at)),
            Some("0") => self.zero_formulas.push(at),
            Some(_) => self.has_computed_formula = true,
            None => {}
        }
    }
}

pub(super) fn of_open_document(bytes: &[u8]) -> Result<Markups, Flaw> {
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut scan = OpenDocumentScan::default();
    visit(archive.by_name("content.xml").map_err(damaged)?, |event| scan.take(&event))?;
    Ok(scan.markups)
}

#[derive(Default)]
struct OpenDocumentScan {
    markups: Markups,
    name: String,
    markup: Markup,
    /// One element stands for all of its repeats.
    rows: std::ops::Range<usize>,
    columns: std::ops::Range<usize>,
    /// The text so far, if the current cell is a number.
    shown: Option<String>,
}

impl OpenDocumentScan {
    fn take(&mut self, event: &Event<'_>) {
        match event {
            Event::Start(element) => self.open(element),
            Event::Text(text) => self.shown.iter_mut().for_each(|shown| shown.push_str(text)),
            Event::End(element) => match element.name().as_ref() {
                "table:table" => {
                    self.markups.insert(std::mem::take(&mut self.name), std::mem::take(&mut self.markup));
                }
                "table:table-cell" => self.close_cell(),
                // The text of a comment comes before that of its cell.
                "office:annotation" => self.shown.iter_mut().for_each(String::clear),
                _ => {}
            },
            _ => {}
        }
    }

    fn positions(&self) -> impl Iterator<Item = Position> + use<> {
        let columns = self.columns.clone();
        self.rows.clone().flat_map(move |row| columns.clone().map(move |column| (row, column)))
    }

    fn open(&mut self, element: &BytesStart<'_>) {
        let count = |name: &str| number_of(element, name).unwrap_or(1).max(1);
        match element.name().as_ref() {
            "table:table" => {
                self.name = text_of(element, "name").unwrap_or_default();
                self.rows = 0..0;
            }
            "table:table-row" => {
                self.rows = self.rows.end..self.rows.end + count("number-rows-repeated");
                self.columns = 0..0;
                let is_hidden = text_of(element, "visibility").is_some_and(|visibility| visibility != "visible");
                self.markup.hidden_rows.extend(is_hidden.then_some(self.rows.start + 1..=self.rows.end));
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.columns = self.columns.end..self.columns.end + count("number-columns-repeated");
                let (top, left) = (self.rows.start, self.columns.start);
                let (height, width) = (count("number-rows-spanned"), count("number-columns-spanned"));
                if height > 1 || width > 1 {
                    self.markup.merges.push(Merge { rows: top..=top + height - 1, columns: left..=left + width - 1 });
                }
                let kind = attribute(element, |key| key == "office:value-type");
                self.shown = matches!(kind.as_deref(), Some("float" | "percentage")).then(String::new);
            }
            _ => {}
        }
    }

    fn close_cell(&mut self) {
        let Some(shown) = self.shown.take() else { return };
        let shown = shown.trim();
        let is_padded = shown.strip_prefix('0').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        let has_unit = shown.ends_with(|c: char| c.is_alphabetic() || c == '%');
        if shown.len() <= 30 && (is_padded || has_unit) {
            self.markup.shown.extend(self.positions().take(100_000).map(|at| (at, shown.to_owned())));
        }
    }
}
