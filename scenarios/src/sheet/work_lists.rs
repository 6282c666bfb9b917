//! Reads back the work lists of a plan, with their `done` column filled in.

use lotstream_engine::{Moment, Time};

use super::cells::{Cell, Row, Sheet};
use super::findings::Findings;
use super::schema::fold;
use super::table::HEADER_REACH;
use crate::error::brief;
use crate::text;

const ALL_DONE: &[&str] = &[
    "x",
    "×",
    "✓",
    "✔",
    "☑",
    "☒",
    "✅",
    "√",
    "yes",
    "y",
    "ok",
    "done",
    "all",
    "true",
    "finished",
    "complete",
    "completed",
    "ja",
    "j",
    "wahr",
    "fertig",
    "是",
    "完成",
    "已完成",
];
const NONE_DONE: &[&str] = &["no", "n", "none", "false", "☐", "nein", "falsch", "否"];
const RUNNING: &[&str] = &["running", "started", "begun", "in progress", "wip", "läuft", "进行中"];
const PIECES: &[&str] = &["", "pc", "pcs", "piece", "pieces", "ea", "stk", "stück", "件", "个"];

/// What a `done` cell says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    Pieces(u32),
    /// Of the row's pieces, from 0 to 1.
    Share(f64),
    /// None is finished, but they are on the machine.
    Running,
}

impl Mark {
    /// How many of so many pieces are finished.
    pub fn pieces_of(self, quantity: u32) -> u32 {
        match self {
            Mark::Pieces(pieces) => pieces,
            // In floats 0.29 × 100 is a hair below 29.
            Mark::Share(share) => (share * f64::from(quantity) + 1e-6) as u32,
            Mark::Running => 0,
        }
    }
}

/// One operation on a list. Its numbers count from 1.
pub(crate) struct ListRow {
    pub product: String,
    pub arrival: u32,
    pub part: String,
    pub sublot: u32,
    pub step: u32,
    pub quantity: Option<u32>,
    pub setup_start: Option<Moment>,
    pub mark: Option<Mark>,
    /// The address of its `done` cell.
    pub cell: String,
}

/// A name as it comes back from a spreadsheet.
pub(crate) fn as_in_a_cell(name: &str) -> String {
    Cell::from_text(name).map(|cell| cell.text()).unwrap_or_default()
}

/// The header of a work list.
pub(super) struct Header<'a> {
    sheet: &'a Sheet,
    row: &'a Row,
}

impl<'a> Header<'a> {
    pub fn find(sheet: &'a Sheet) -> Option<Header<'a>> {
        let mut headers = sheet.rows.iter().take(HEADER_REACH).map(|row| Header { sheet, row });
        headers.find(|header| ["product", "part", "sublot", "step"].iter().all(|name| header.column(name).is_some()))
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        let key = fold(name);
        self.row.cells.iter().find(|(_, cell)| fold(&cell.text()) == key).map(|&(column, _)| column)
    }

    /// None without a `done` column.
    pub fn rows(&self, findings: &mut Findings) -> Vec<ListRow> {
        let Some(done) = self.column("done") else { return Vec::new() };
        let [product, arrival, part, sublot, step, quantity, setup_start] =
            ["product", "arrival", "part", "sublot", "step", "quantity", "setup_start"].map(|name| self.column(name));
        let mut rows = Vec::new();
        for row in self.sheet.rows.iter().filter(|row| row.number > self.row.number) {
            let address = self.sheet.address(row.number, done);
            let cell = |column: Option<usize>| row.cell(column?);
            let number = |column: Option<usize>| cell(column).and_then(whole);
            let entry = row.cell(done).filter(|cell| !cell.is_placeholder() || cell.is_dash());
            let Some(((product, part), (sublot, step))) =
                cell(product).zip(cell(part)).zip(number(sublot).zip(number(step)))
            else {
                // Totals and headers that are printed again name neither a sublot nor a step.
                if entry.is_some() && (number(sublot).is_some() || number(step).is_some()) {
                    let remedy = "leave its product, part, sublot and step as they were written";
                    findings.flag(address, "this row does not say which operation it is", remedy);
                }
                continue;
            };
            let mark = entry.and_then(mark);
            if let (Some(entry), None) = (entry, mark) {
                findings.flag(
                    address.clone(),
                    format!("`{}` is not a number of pieces", brief(&entry.text())),
                    "write how many pieces of this row are finished, x for all of them, or `running`",
                );
            }
            rows.push(ListRow {
                product: product.text(),
                arrival: number(arrival).unwrap_or(1),
                part: part.text(),
                sublot,
                step,
                quantity: number(quantity),
                setup_start: cell(setup_start).and_then(moment),
                mark,
                cell: address,
            });
        }
        rows
    }
}

fn whole(cell: &Cell) -> Option<u32> {
    let number = match cell {
        Cell::Number(number) => *number,
        Cell::Formatted(formatted) => formatted.0,
        // `12,0` is twelve anywhere, but `1.000` may be one or a thousand.
        Cell::Text(text) => {
            let digits = [".0", ",0", ".00", ",00"].iter().find_map(|zeros| text.strip_suffix(zeros));
            return digits.unwrap_or(text).parse().ok();
        }
        _ => return None,
    };
    (number.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&number)).then_some(number as u32)
}

fn moment(cell: &Cell) -> Option<Moment> {
    match cell {
        Cell::Date(date) => Some(Moment::Date(*date)),
        Cell::Number(number) if number.abs() < Time::MAX.as_f64() => Some(Time::from_f64(*number).into()),
        Cell::Text(text) => text::moment(text),
        _ => None,
    }
}

fn mark(cell: &Cell) -> Option<Mark> {
    let text = cell.text().to_lowercase();
    // An emoji may carry a sign that only says how to draw it.
    let text = text.trim_end_matches(['\u{fe0f}', '\u{fe0e}', '.']);
    if let Some(percent) = text.strip_suffix('%') {
        let share = percent.trim().replace(',', ".").parse::<f64>().ok()? / 100.0;
        return (0.0..=1.0).contains(&share).then_some(Mark::Share(share));
    }
    if ALL_DONE.contains(&text) {
        return Some(Mark::Share(1.0));
    } else if cell.is_dash() || NONE_DONE.contains(&text) {
        return Some(Mark::Pieces(0));
    } else if RUNNING.contains(&text) {
        return Some(Mark::Running);
    }
    let with_unit = || {
        let (digits, unit) = text.split_at(text.find(|sign: char| !sign.is_ascii_digit())?);
        digits.parse().ok().filter(|_| PIECES.contains(&unit.trim()))
    };
    whole(cell).or_else(with_unit).map(Mark::Pieces)
}
