//! XLSX, XLS and ODS.

use std::cell::Cell as Flag;
use std::io::Cursor;
use std::panic::catch_unwind;

use calamine::{Data, Ods, Reader, SheetVisible, Xls, Xlsx};
use jiff::SignedDuration;
use jiff::civil::{self, DateTime};

use super::grid::{Cell, Sheet};
use super::unpacked::{Package, inspect, too_large};
use crate::error::Flaw;
use crate::scenario::MAX_BYTES;

const ZIP: &[u8] = b"PK\x03\x04";
const OLE: &[u8] = b"\xD0\xCF\x11\xE0";

thread_local! {
    static READING: Flag<bool> = const { Flag::new(false) };
}

/// Whether this thread is inside the workbook library, whose panics on damaged files are caught and
/// reported as errors. A panic hook can ask, and keep quiet.
pub fn is_reading_workbook() -> bool {
    READING.get()
}

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(OLE)
}

pub(super) fn damaged(detail: impl std::fmt::Display) -> Flaw {
    let cause = format!("the workbook cannot be read: {}", crate::error::brief(&detail.to_string()));
    Flaw::new("", cause, "open it in a spreadsheet program and save it again as XLSX or CSV, without a password")
}

/// The visible sheets.
pub(super) fn read(bytes: &[u8]) -> Result<Vec<Sheet>, Flaw> {
    READING.set(true);
    let sheets = catch_unwind(|| match bytes.starts_with(OLE) {
        true => whole_sheets(Xls::new(Cursor::new(bytes)).map_err(damaged)?),
        false => match inspect(bytes)? {
            Package::OpenDocument => whole_sheets(Ods::new(Cursor::new(bytes)).map_err(damaged)?),
            Package::Excel => streamed_sheets(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?),
        },
    });
    READING.set(false);
    sheets.unwrap_or_else(|_| Err(damaged("it is damaged")))
}

fn visible<'a>(workbook: &impl Reader<Cursor<&'a [u8]>>) -> Vec<String> {
    let shown = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.visible == SheetVisible::Visible && sheet.typ == calamine::SheetType::WorkSheet);
    shown.map(|sheet| sheet.name.clone()).collect()
}

/// Counts what the cells take once every shared text is spelt out.
#[derive(Default)]
struct Budget(u64);

impl Budget {
    fn put(&mut self, sheet: &mut Sheet, (row, column): (u32, u32), data: &Data) -> Result<(), Flaw> {
        let Some(cell) = cell(data) else { return Ok(()) };
        self.0 += 24 + if let Cell::Text(text) = &cell { text.len() as u64 } else { 0 };
        sheet.put(row as usize, column as usize, cell);
        if self.0 > MAX_BYTES { Err(too_large()) } else { Ok(()) }
    }
}

/// Cell by cell, since one value in a far corner would make a whole sheet enormous.
fn streamed_sheets(mut workbook: Xlsx<Cursor<&[u8]>>) -> Result<Vec<Sheet>, Flaw> {
    let (mut budget, names) = (Budget::default(), visible(&workbook));
    let read_sheet = |name: String| {
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        let mut sheet = Sheet { name, rows: Vec::new() };
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            budget.put(&mut sheet, cell.get_position(), &cell.get_value().clone().into())?;
        }
        Ok(sheet)
    };
    names.into_iter().map(read_sheet).collect()
}

fn whole_sheets<'a>(mut workbook: impl Reader<Cursor<&'a [u8]>, Error: std::fmt::Display>) -> Result<Vec<Sheet>, Flaw> {
    let (mut budget, names) = (Budget::default(), visible(&workbook));
    let read_sheet = |name: String| {
        let range = workbook.worksheet_range(&name).map_err(damaged)?;
        let (mut sheet, (top, left)) = (Sheet { name, rows: Vec::new() }, range.start().unwrap_or((0, 0)));
        for (row, column, data) in range.used_cells() {
            budget.put(&mut sheet, (top + row as u32, left + column as u32), data)?;
        }
        Ok(sheet)
    };
    names.into_iter().map(read_sheet).collect()
}

fn time_of_day(seconds: f64) -> Cell {
    match seconds.round() {
        whole @ 0.0..=86_400.0 => {
            Cell::TimeOfDay(civil::Time::midnight().wrapping_add(SignedDuration::from_secs(whole as i64)))
        }
        _ => Cell::Error("a duration of more than a day".into()),
    }
}

fn cell(data: &Data) -> Option<Cell> {
    let unreadable = || Cell::Error(data.to_string().into());
    Some(match data {
        Data::Empty => return None,
        Data::String(text) => return Cell::from_text(text),
        Data::Int(number) => Cell::Number(*number as f64),
        Data::Float(number) if number.is_finite() => Cell::Number(*number),
        Data::Bool(truth) => Cell::Text(truth.to_string().to_uppercase().into()),
        Data::DateTime(serial) if serial.is_duration() || serial.as_f64() <= 1.0 => {
            time_of_day(serial.as_f64() * 86_400.0)
        }
        Data::DateTime(serial) if serial.as_f64() < 3e6 => {
            let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
            let date = DateTime::new(year as i16, month as i8, day as i8, hour as i8, minute as i8, second as i8, 0);
            date.and_then(|date| date.checked_add(SignedDuration::from_secs(i64::from(milli >= 500))))
                .map_or_else(|_| unreadable(), Cell::Date)
        }
        Data::DateTimeIso(text) => {
            text.parse().map(Cell::Date).or_else(|_| text.parse().map(Cell::TimeOfDay)).unwrap_or_else(|_| unreadable())
        }
        Data::DurationIso(text) => {
            text.parse::<SignedDuration>().map_or_else(|_| unreadable(), |duration| time_of_day(duration.as_secs_f64()))
        }
        _ => unreadable(),
    })
}
