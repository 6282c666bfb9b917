//! CSV and TSV.

use lotstream_engine::internal::MAX_OPERATIONS;

use super::grid::{Cell, Sheet};
use crate::error::{Flaw, too_many_operations};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
const MAX_LINE: usize = 1 << 20;

/// The first rows of a text, as each separator would cut them.
pub(in crate::sheet) fn beginnings(text: &str, rows: usize) -> impl DoubleEndedIterator<Item = Sheet> {
    let text = &text[..text.floor_char_boundary(MAX_LINE)];
    let occurring =
        SEPARATORS.into_iter().filter(|&separator| separator == b',' || text.contains(char::from(separator)));
    occurring.map(move |separator| cells(text.as_bytes(), separator, rows).unwrap_or_default())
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

pub(in crate::sheet) fn read(text: &str, separator: u8) -> Result<Sheet, Flaw> {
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
    cells(&tidy_quotes(text, separator)?, separator, usize::MAX)
        .map_err(|error| Flaw::new("", error.to_string(), "save the table again as CSV"))
}

fn cells(bytes: &[u8], separator: u8, most_rows: usize) -> csv::Result<Sheet> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(bytes);
    let mut sheet = Sheet { separator: Some(separator), ..Sheet::default() };
    let mut record = csv::StringRecord::new();
    let mut row = 0;
    while sheet.rows.len() < most_rows && reader.read_record(&mut record)? {
        // The reader passes over empty lines, which a spreadsheet shows as rows.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        row += bytes[start..].iter().take_while(|&&byte| byte == b'\n').count();
        for (column, text) in record.iter().enumerate() {
            if let Some(cell) = Cell::from_text(text) {
                sheet.put(row, column, cell);
            }
        }
        row += 1;
    }
    Ok(sheet)
}
