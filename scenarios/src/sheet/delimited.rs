//! CSV and TSV.

use lotstream_engine::internal::MAX_OPERATIONS;

use super::columns::Role;
use super::grid::{Cell, Sheet};
use super::table::{HEADER_REACH, recognized};
use crate::error::{Flaw, too_many_operations};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
const MAX_LINE: usize = 1 << 20;

/// The separator under which some early line names the most columns, and how many.
fn best_separator(text: &str) -> (u8, usize) {
    let early = || text.lines().filter(|line| line.contains(char::is_alphanumeric)).take(HEADER_REACH);
    let columns = |separator: u8| {
        early().map(|line| recognized(Role::Routing, line.split(separator as char).take(1000))).max().unwrap_or(0)
    };
    SEPARATORS
        .into_iter()
        .rev()
        .map(|separator| (separator, columns(separator)))
        .max_by_key(|&(_, count)| count)
        .unwrap_or((b',', 0))
}

pub(crate) fn has_routing_header(text: &str) -> bool {
    // A scenario file written with one field a line has such words too, but never three bare ones in a row.
    best_separator(&text[..text.floor_char_boundary(MAX_LINE)]).1 >= 3 && !crate::ron::looks_like(text)
}

/// Takes out the spaces between a separator and an opening quote, which would make the quote a letter.
/// Refuses a quote that is never closed, which would swallow the rows after it.
fn tidy_quotes(text: &str, separator: u8) -> Result<Vec<u8>, Flaw> {
    let (mut tidy, mut opened, mut field_start) = (Vec::with_capacity(text.len()), None, 0);
    let mut bytes = text.bytes().enumerate().peekable();
    while let Some((at, byte)) = bytes.next() {
        match (byte, opened) {
            (b'"', Some(_)) if bytes.next_if(|&(_, next)| next == b'"').is_some() => tidy.push(b'"'),
            (b'"', Some(_)) => opened = None,
            (b'"', None) if tidy[field_start..].iter().rev().all(|&byte| byte == b' ') => {
                tidy.truncate(field_start);
                opened = Some(at);
            }
            (_, None) if byte == separator || byte == b'\n' => field_start = tidy.len() + 1,
            _ => {}
        }
        tidy.push(byte);
    }
    match opened {
        Some(at) => Err(Flaw::at(
            text,
            at..at + 1,
            "this quote is never closed",
            "close it, or write a quote inside a value twice; the file may be cut off",
        )),
        None => Ok(tidy),
    }
}

pub(super) fn read(text: &str) -> Result<(Sheet, u8), Flaw> {
    let mut filled = 0;
    for (index, line) in text.lines().enumerate() {
        filled += u64::from(line.contains(char::is_alphanumeric));
        if line.len() > MAX_LINE {
            return Err(Flaw::new(
                format!("{}", index + 1),
                "this line is longer than the limit of 1 MB",
                "put each step on a line of its own",
            ));
        } else if filled > MAX_OPERATIONS + 1 {
            return Err(too_many_operations(""));
        }
    }
    let separator = best_separator(text).0;
    let bytes = tidy_quotes(text, separator)?;
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(&bytes[..]);
    let (mut sheet, mut record, mut row) = (Sheet::default(), csv::StringRecord::new(), 0);
    while reader
        .read_record(&mut record)
        .map_err(|error| Flaw::new("", error.to_string(), "save the table again as CSV"))?
    {
        // The reader passes over empty lines, which a spreadsheet shows as rows.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        row += bytes[start..].iter().take_while(|&&byte| byte == b'\n').count();
        for (column, cell) in
            record.iter().enumerate().filter_map(|(column, text)| Some((column, Cell::from_text(text)?)))
        {
            sheet.put(row, column, cell);
        }
        row += 1;
    }
    Ok((sheet, separator))
}
