//! Tables to CSV, TSV and XLSX. Text stays text: no cell ever becomes a formula.

use jiff::civil::{Date, DateTime};
use lotstream_engine::Time;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format as Style, Workbook, Worksheet, XlsxError};
use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use crate::text::show_date;
use crate::write_error::WriteError;

/// Excel keeps 15 digits of a number, so longer whole numbers are written as text.
const MOST_EXACT: u64 = 999_999_999_999_999;
/// The rows of a sheet below its header.
const MOST_ROWS: u64 = 1_048_575;

impl From<XlsxError> for WriteError {
    fn from(error: XlsxError) -> WriteError {
        WriteError(format!("a workbook cannot hold this ({error}): write a CSV file instead"))
    }
}

/// The content of a cell.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the variants are their own description")]
pub enum Entry {
    Blank,
    Text(String),
    Whole(u64),
    Number(f64),
    Time(Time),
    Date(DateTime),
    Day(Date),
}

impl From<&str> for Entry {
    fn from(text: &str) -> Entry {
        Entry::Text(text.to_owned())
    }
}

/// To six decimals.
impl From<f64> for Entry {
    fn from(number: f64) -> Entry {
        Entry::Number(if number.abs() < 1e9 { (number * 1e6).round() / 1e6 + 0.0 } else { number })
    }
}

impl From<u64> for Entry {
    fn from(number: u64) -> Entry {
        Entry::Whole(number)
    }
}

impl From<usize> for Entry {
    fn from(number: usize) -> Entry {
        Entry::Whole(number as u64)
    }
}

impl From<u32> for Entry {
    fn from(number: u32) -> Entry {
        Entry::Whole(number.into())
    }
}

impl From<Time> for Entry {
    fn from(time: Time) -> Entry {
        Entry::Time(time)
    }
}

impl<T: Into<Entry>> From<Option<T>> for Entry {
    fn from(value: Option<T>) -> Entry {
        value.map_or(Entry::Blank, Into::into)
    }
}

impl Entry {
    /// As a text file has it.
    pub fn text(&self) -> String {
        match self {
            Entry::Blank => String::new(),
            Entry::Text(text) => text.clone(),
            Entry::Whole(number) => number.to_string(),
            Entry::Number(number) => number.to_string(),
            Entry::Time(time) => time.to_string(),
            Entry::Date(date) => show_date(*date),
            Entry::Day(day) => day.to_string(),
        }
    }
}

/// A table to be written.
pub struct Export {
    /// Its sheet's name, which is made fit for Excel.
    pub name: String,
    /// The header.
    pub columns: Vec<&'static str>,
    /// As wide as the header.
    pub rows: Vec<Vec<Entry>>,
}

impl Export {
    /// Whether a sheet has a row for each of so many things. Ask before making the rows, or what they are made from.
    pub fn check_rows(rows: u64, things: &str) -> Result<(), WriteError> {
        if rows <= MOST_ROWS {
            return Ok(());
        }
        Err(WriteError(format!(
            "a sheet of a workbook has room for {MOST_ROWS} rows, and there are {rows} {things}: write a CSV file instead"
        )))
    }
}

/// Whether a spreadsheet would take this text for a formula, also once guards are taken off.
pub(super) fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// A table as text, with the byte-order mark from which Excel tells UTF-8.
pub fn delimited(columns: &[&str], rows: impl IntoIterator<Item = Vec<Entry>>, separator: u8) -> Vec<u8> {
    let field = |entry: &Entry| match (entry, entry.text()) {
        (Entry::Text(_), text) if needs_guard(&text) => format!("'{text}"),
        // Without commas between the cells, 1.125 could be taken for 1125.
        (Entry::Time(_), text)
            if separator != b',' && text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) =>
        {
            text + "0"
        }
        (_, text) => text,
    };
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::from("\u{feff}"));
    let written = writer
        .write_record(columns)
        .and_then(|()| rows.into_iter().try_for_each(|row| writer.write_record(row.iter().map(field))));
    written.expect("rows are as wide as the header, and memory takes any write");
    writer.into_inner().expect("memory takes any write")
}

/// Excel allows 31 UTF-16 units, forbids some signs, and ignores case.
fn sheet_name(wanted: &str, taken: &mut FxHashSet<String>) -> String {
    let allowed = wanted.chars().map(|c| if "[]:*?/\\'".contains(c) || c.is_control() { '_' } else { c });
    // The rest is left for a number that tells equal names apart.
    const STEM_UNITS: usize = 26;
    let mut stem = String::new();
    for letter in allowed {
        if stem.encode_utf16().count() + letter.len_utf16() > STEM_UNITS {
            break;
        }
        stem.push(letter);
    }
    let numbered = (2..).map(|number| format!("{stem} {number}"));
    std::iter::once(stem.clone())
        .chain(numbered)
        .find(|name| name.to_lowercase() != "history" && taken.insert(name.to_lowercase()))
        .unwrap_or(stem)
}

fn fill(sheet: &mut Worksheet, table: &Export) -> Result<(), XlsxError> {
    let bold = Style::new().set_bold().set_background_color("#E8EDF2");
    let as_text = Style::new().set_num_format("@");
    let has_seconds = table.rows.iter().flatten().any(|entry| matches!(entry, Entry::Date(date) if date.second() != 0));
    let as_date = Style::new().set_num_format(if has_seconds { "yyyy-mm-dd hh:mm:ss" } else { "yyyy-mm-dd hh:mm" });
    let as_day = Style::new().set_num_format("yyyy-mm-dd");
    for (column, header) in (0..).zip(&table.columns) {
        let sample = || table.rows.iter().take(500).map(|row| &row[column as usize]);
        let widest = sample()
            .map(|entry| entry.text().width() + 3 * usize::from(has_seconds && matches!(entry, Entry::Date(_))))
            .fold(header.len(), usize::max);
        sheet
            .set_column_width(column, widest.min(110) as f64 + 3.0)?
            .write_string_with_format(0, column, *header, &bold)?;
        // So that a part number typed in later keeps its leading zeros.
        if ["product", "part", "parent", "machine", "family", "order", "item", "component", "resource"].contains(header)
        {
            sheet.set_column_format(column, &as_text)?;
        }
    }
    for (row, entries) in (1..).zip(&table.rows) {
        for (column, entry) in (0..).zip(entries) {
            match entry {
                Entry::Blank => continue,
                Entry::Text(text) => sheet.write_string(row, column, text)?,
                Entry::Whole(number) if *number > MOST_EXACT => sheet.write_string(row, column, entry.text())?,
                Entry::Whole(number) => sheet.write_number(row, column, *number as f64)?,
                Entry::Number(number) => sheet.write_number(row, column, *number)?,
                Entry::Time(time) => sheet.write_number(row, column, time.as_f64())?,
                Entry::Date(date) => match ExcelDateTime::parse_from_str(&date.to_string()) {
                    Ok(date) => sheet.write_datetime_with_format(row, column, date, &as_date)?,
                    Err(_) => sheet.write_string(row, column, entry.text())?,
                },
                Entry::Day(day) => match ExcelDateTime::parse_from_str(&day.to_string()) {
                    Ok(day) => sheet.write_datetime_with_format(row, column, day, &as_day)?,
                    Err(_) => sheet.write_string(row, column, entry.text())?,
                },
            };
        }
    }
    sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?.set_landscape().set_print_fit_to_pages(1, 0);
    Ok(())
}

/// A workbook with one sheet for each table. The same tables always give the same bytes.
pub fn workbook(tables: &[Export]) -> Result<Vec<u8>, WriteError> {
    for table in tables {
        Export::check_rows(table.rows.len() as u64, "rows")?;
    }
    let mut workbook = Workbook::new();
    let mut taken = FxHashSet::default();
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    for table in tables {
        fill(workbook.add_worksheet().set_name(sheet_name(&table.name, &mut taken))?, table)?;
    }
    Ok(workbook.save_to_buffer()?)
}
