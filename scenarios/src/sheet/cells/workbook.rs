//! XLSX, XLS and ODS.

use std::cell::Cell as Flag;
use std::io::Cursor;
use std::panic::catch_unwind;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xls, Xlsx};
use jiff::SignedDuration;
use jiff::civil::{self, DateTime};

use super::grid::{Budget, Cell, Merge, Sheet};
use super::markup::{self, Markup, Markups};
use super::number_format::NumberFormat;
use super::unpacked::{Package, damaged, inspect};
use crate::error::Flaw;
use crate::format::OLE;

const SECONDS_A_DAY: f64 = 86_400.0;
/// A date counts days from the end of 1899, so one within this many days of then is a duration.
const LONGEST_DURATION: f64 = 366.0;

thread_local! {
    static READING: Flag<bool> = const { Flag::new(false) };
}

/// Whether this thread is inside the workbook library, whose panics on damaged files are caught and
/// reported as errors. A panic hook can ask, and keep quiet.
pub fn is_reading_workbook() -> bool {
    READING.get()
}

#[derive(Default)]
pub(in crate::sheet) struct Workbook {
    /// Those that are visible.
    pub sheets: Vec<Sheet>,
    /// The names of the others.
    pub hidden: Vec<String>,
}

pub(in crate::sheet) fn read(bytes: &[u8]) -> Result<Workbook, Flaw> {
    READING.set(true);
    let workbook = catch_unwind(|| {
        if bytes.starts_with(OLE) {
            let file = Xls::new(Cursor::new(bytes)).map_err(damaged)?;
            let markups = merges_of_xls(&file);
            return sheets(file, markups, whole_sheet);
        }
        match inspect(bytes)? {
            Package::OpenDocument => {
                sheets(Ods::new(Cursor::new(bytes)).map_err(damaged)?, markup::of_open_document(bytes)?, whole_sheet)
            }
            Package::Excel => {
                sheets(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, markup::of_excel(bytes)?, streamed_sheet)
            }
        }
    });
    READING.set(false);
    workbook.unwrap_or_else(|_| Err(damaged("it is damaged")))
}

fn merges_of_xls(file: &Xls<Cursor<&[u8]>>) -> Markups {
    let merge = |range: calamine::Dimensions| Merge {
        rows: range.start.0 as usize..=range.end.0 as usize,
        columns: range.start.1 as usize..=range.end.1 as usize,
    };
    let of_sheet = |name: String| {
        let merges = file.merge_cells_by_sheet_name(&name).unwrap_or_default().into_iter().map(merge).collect();
        (name, Markup { merges, ..Markup::default() })
    };
    file.sheet_names().into_iter().map(of_sheet).collect()
}

type SheetReader<F> = fn(&mut F, &mut Sheet, &Markup, &mut Budget) -> Result<(), Flaw>;

fn sheets<'a, F: Reader<Cursor<&'a [u8]>>>(
    mut file: F,
    mut markups: Markups,
    read_sheet: SheetReader<F>,
) -> Result<Workbook, Flaw> {
    let mut workbook = Workbook::default();
    let mut budget = Budget::default();
    let listed: Vec<_> =
        file.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).cloned().collect();
    for listed in listed {
        if listed.visible != SheetVisible::Visible {
            workbook.hidden.push(listed.name);
            continue;
        }
        let markup = markups.remove(&listed.name).unwrap_or_default();
        let mut sheet = Sheet::named(listed.name);
        read_sheet(&mut file, &mut sheet, &markup, &mut budget)?;
        sheet.fill(&markup.merges, &mut budget)?;
        sheet.hidden_rows = markup.hidden_rows;
        workbook.sheets.push(sheet);
    }
    Ok(workbook)
}

/// Cell by cell, since one value in a far corner would make a whole sheet enormous.
fn streamed_sheet(
    file: &mut Xlsx<Cursor<&[u8]>>,
    sheet: &mut Sheet,
    markup: &Markup,
    budget: &mut Budget,
) -> Result<(), Flaw> {
    let mut cells = file.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
    let format_of = |style: &calamine::Style| NumberFormat::parse(&style.number_format.as_ref()?.format_code);
    let formats: Vec<Option<NumberFormat>> = cells.styles().iter().map(format_of).collect();
    while let Some((stored, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let at = (stored.get_position().0 as usize, stored.get_position().1 as usize);
        let value = match (cell(&stored.get_value().clone().into()), formats.get(style)) {
            _ if markup.uncomputed.contains(&at) => Cell::Uncomputed,
            (Some(Cell::Number(number)), Some(Some(format))) => Cell::shown_as(number, format.show(number)),
            (Some(value), _) => value,
            (None, _) => continue,
        };
        budget.spend(&value)?;
        sheet.put(at.0, at.1, value);
    }
    Ok(())
}

fn whole_sheet<'a>(
    file: &mut impl Reader<Cursor<&'a [u8]>, Error: std::fmt::Display>,
    sheet: &mut Sheet,
    markup: &Markup,
    budget: &mut Budget,
) -> Result<(), Flaw> {
    let range = file.worksheet_range(&sheet.name).map_err(damaged)?;
    let (top, left) = range.start().unwrap_or((0, 0));
    for (row, column, data) in range.used_cells() {
        let at = (top as usize + row, left as usize + column);
        let value = match (cell(data), markup.shown.get(&at)) {
            (Some(Cell::Number(number)), Some(shown)) => Cell::shown_as(number, shown.clone()),
            (Some(value), _) => value,
            (None, _) => continue,
        };
        budget.spend(&value)?;
        sheet.put(at.0, at.1, value);
    }
    Ok(())
}

/// To the millisecond, as a fraction of a day is seldom exact.
fn clock(seconds: f64) -> Option<Cell> {
    (seconds >= 0.0).then(|| Cell::Clock((seconds * 1000.0).round() / 1000.0))
}

/// Strict XLSX and ODS spell out dates, times and durations, the former with up to twenty decimals.
fn spelt_out(text: &str) -> Option<Cell> {
    if let Ok(duration) = text.parse::<SignedDuration>()
        && text.starts_with('P')
    {
        return clock(duration.as_secs_f64());
    }
    let text = text.trim_end_matches('Z');
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let fraction: f64 = format!("0.{fraction}").parse().ok()?;
    let Ok(date) = whole.parse::<DateTime>() else {
        let time: civil::Time = whole.parse().ok()?;
        return clock(time.duration_since(civil::Time::midnight()).as_secs_f64() + fraction);
    };
    if date.year() == 1899 {
        return clock(date.duration_since(date.start_of_day()).as_secs_f64() + fraction);
    }
    date.checked_add(SignedDuration::from_secs(i64::from(fraction >= 0.5))).ok().map(Cell::Date)
}

fn date(serial: &calamine::ExcelDateTime) -> Option<Cell> {
    let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
    let date = DateTime::new(year as i16, month as i8, day as i8, hour as i8, minute as i8, second as i8, 0).ok()?;
    date.checked_add(SignedDuration::from_secs(i64::from(milli >= 500))).ok().map(Cell::Date)
}

fn cell(data: &Data) -> Option<Cell> {
    let readable = match data {
        Data::Empty => return None,
        Data::String(text) => return Cell::from_text(text),
        Data::Int(number) => Some(Cell::Number(*number as f64)),
        Data::Float(number) if number.is_finite() => Some(Cell::Number(*number)),
        Data::Bool(truth) => Some(Cell::Text(truth.to_string().to_uppercase().into())),
        Data::DateTime(serial) if serial.is_duration() || serial.as_f64() <= LONGEST_DURATION => {
            clock(serial.as_f64() * SECONDS_A_DAY)
        }
        Data::DateTime(serial) if serial.as_f64() < 3e6 => date(serial),
        Data::DateTimeIso(text) | Data::DurationIso(text) => spelt_out(text),
        _ => None,
    };
    Some(readable.unwrap_or_else(|| Cell::Error(data.to_string().into())))
}
