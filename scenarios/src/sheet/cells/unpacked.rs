//! Measures a zipped workbook before anything is kept of it. The sizes that it states may be false.

use std::io::{BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};

use crate::error::Flaw;

/// As much as a file itself may have.
pub(super) const MAX_UNPACKED: u64 = 256 * 1024 * 1024;
/// ODS sheets are held as whole rectangles of cells, at about 60 bytes each.
const MAX_ODS_CELLS: u64 = 8_000_000;
/// Each shared text of an XLSX file is held at about 60 bytes too, however short it is.
const MAX_SHARED_TEXT_BYTES: u64 = MAX_UNPACKED / 2;

pub(super) enum Package {
    Excel,
    OpenDocument,
}

pub(super) fn damaged(detail: impl std::fmt::Display) -> Flaw {
    let cause = format!("the workbook cannot be read: {}", crate::error::brief(&detail.to_string()));
    Flaw::new("", cause, "open it in a spreadsheet program and save it again as XLSX or CSV, without a password")
}

pub(super) fn too_large() -> Flaw {
    Flaw::new(
        "",
        "the workbook unpacks to more than the limit of 256 MB",
        "keep only the routing in it, or save that sheet as CSV",
    )
}

pub(super) fn inspect(bytes: &[u8]) -> Result<Package, Flaw> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let shared_texts = archive.index_for_name("xl/sharedStrings.xml");
    let mut left = MAX_UNPACKED;
    for index in 0..archive.len() {
        let allowed = if Some(index) == shared_texts { left.min(MAX_SHARED_TEXT_BYTES) } else { left };
        let entry = archive.by_index(index).map_err(damaged)?;
        if entry.size() > allowed {
            return Err(too_large());
        }
        match std::io::copy(&mut entry.take(allowed + 1), &mut std::io::sink()).map_err(damaged)? {
            size if size > allowed => return Err(too_large()),
            size => left -= size,
        }
    }
    match archive.by_name("content.xml") {
        Ok(content) => measure_repeats(content).map(|()| Package::OpenDocument),
        Err(_) => Ok(Package::Excel),
    }
}

pub(super) fn attribute(element: &BytesStart<'_>, wanted: impl Fn(&str) -> bool) -> Option<String> {
    element
        .attributes()
        .flatten()
        .find(|attribute| wanted(attribute.key.as_ref()))
        .map(|attribute| attribute.value.to_string())
}

/// ODS says "this cell, a million times" in a few bytes, so its cells are counted as they would unfold.
fn measure_repeats(content: impl Read) -> Result<(), Flaw> {
    let repeats = |element: &BytesStart<'_>, name: &str| {
        attribute(element, |key| key == name).map_or(1, |count| count.parse().unwrap_or(u64::MAX))
    };
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(content)), Vec::new());
    let (mut earlier_cells, mut text_bytes) = (0_u64, 0_u64);
    let (mut row, mut column, mut height, mut width) = (0_u64, 0_u64, 0_u64, 0_u64);
    let (mut row_repeats, mut copies) = (1_u64, 1_u64);
    loop {
        buffer.clear();
        let written = match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            Event::Start(element) | Event::Empty(element) => match element.name().as_ref() {
                "table:table" => {
                    earlier_cells += height * width;
                    (row, height, width) = (0, 0, 0);
                    0
                }
                "table:table-row" => {
                    row_repeats = repeats(&element, "table:number-rows-repeated");
                    (row, column, copies) = (row.saturating_add(row_repeats), 0, 1);
                    0
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    let column_repeats = repeats(&element, "table:number-columns-repeated");
                    (column, copies) =
                        (column.saturating_add(column_repeats), column_repeats.saturating_mul(row_repeats));
                    let filled =
                        attribute(&element, |key| key.starts_with("office:") || key == "table:formula").is_some();
                    if filled {
                        (height, width) = (row, width.max(column));
                    }
                    if filled { element.len().saturating_sub(200) as u64 } else { 0 }
                }
                "text:s" => repeats(&element, "text:c"),
                _ => 0,
            },
            Event::Text(text) => text.trim().len() as u64,
            Event::CData(text) => text.len() as u64,
            Event::GeneralRef(_) => 1,
            _ => 0,
        };
        text_bytes = text_bytes.saturating_add(written.saturating_mul(copies));
        if text_bytes > MAX_UNPACKED / 2 || earlier_cells.saturating_add(height.saturating_mul(width)) > MAX_ODS_CELLS {
            return Err(too_large());
        }
    }
}
