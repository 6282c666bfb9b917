//! Finds each sheet's table: its header, wherever that is, and the rows below.

use lotstream_engine::TimeUnit;
use lotstream_engine::internal::suggest;

use super::columns::{Holds, Role, normalize, time_unit};
use super::grid::{Cell, Row, Sheet};
use crate::error::{Flaw, brief};

/// How far down a title may push the header.
pub(super) const HEADER_REACH: usize = 50;

pub(super) struct Table<'a> {
    pub role: Role,
    sheet: &'a Sheet,
    /// An index into the sheet's rows.
    header: usize,
    /// Where each of the role's columns is, if it is there.
    positions: Vec<Option<usize>>,
    /// The headers that state a time unit.
    pub units: Vec<(String, TimeUnit)>,
}

/// One row of a table.
#[derive(Clone, Copy)]
pub(super) struct Spot<'a> {
    table: &'a Table<'a>,
    row: &'a Row,
}

/// How many of a role's columns a row names.
pub(super) fn recognized<'h>(role: Role, headers: impl Iterator<Item = &'h str>) -> usize {
    let mut columns: Vec<usize> = headers.filter_map(|header| role.column(header)).map(|(column, _)| column).collect();
    columns.sort_unstable();
    columns.dedup();
    columns.len()
}

fn headers(row: &Row) -> impl Iterator<Item = (usize, &str)> {
    row.cells
        .iter()
        .take(1000)
        .filter_map(|(position, cell)| if let Cell::Text(text) = cell { Some((*position, &**text)) } else { None })
}

/// The first row that names the most columns, and how many.
fn best_header(sheet: &Sheet, role: Role) -> (usize, usize) {
    let rows = sheet.rows.iter().take(HEADER_REACH).enumerate().rev();
    rows.map(|(index, row)| (index, recognized(role, headers(row).map(|(_, text)| text))))
        .max_by_key(|&(_, count)| count)
        .unwrap_or((0, 0))
}

/// The tables, and notes on what is left aside. In a text file a row with too many cells is
/// refused, as it means that a separator slipped into a value.
pub(super) fn find(sheets: &[Sheet], is_text: bool) -> Result<(Vec<Table<'_>>, Vec<String>), Vec<Flaw>> {
    let extra_role = |sheet: &Sheet| {
        Role::EXTRAS
            .into_iter()
            .find(|role| role.is_named(&sheet.name) && Table::new(sheet, Role::Routing, &mut Vec::new()).is_err())
    };
    let routing = routing_sheet(sheets.iter().filter(|sheet| extra_role(sheet).is_none()).collect())?;
    let (mut tables, mut notes, mut flaws) = (Vec::new(), Vec::new(), Vec::new());
    for sheet in sheets.iter().filter(|sheet| !sheet.rows.is_empty()) {
        match if std::ptr::eq(sheet, routing) { Some(Role::Routing) } else { extra_role(sheet) }
            .map(|role| Table::new(sheet, role, &mut notes))
        {
            Some(Ok(table)) => tables.push(table),
            Some(Err(more)) => flaws.extend(more),
            None if sheet.name == super::write::HELP_SHEET => {}
            None => notes.push(format!("ignored the sheet `{}`", brief(&sheet.name))),
        }
    }
    for table in tables.iter().filter(|_| is_text) {
        let width = table.sheet.rows[table.header].cells.last().map_or(0, |&(position, _)| position);
        if let Some((row, beyond)) = table
            .rows()
            .find_map(|spot| Some((spot.row, spot.row.cells.iter().find(|&&(position, _)| position > width)?.0)))
        {
            let remedy = "put values that contain the separator in quotes, or give the column a header";
            flaws.push(Flaw::new(
                table.sheet.address(row.number, beyond),
                "this row has more cells than the header",
                remedy,
            ));
        }
    }
    if flaws.is_empty() { Ok((tables, notes)) } else { Err(flaws) }
}

fn routing_sheet(mut sheets: Vec<&Sheet>) -> Result<&Sheet, Flaw> {
    if let Some(named) = sheets.iter().find(|sheet| Role::Routing.is_named(&sheet.name) && !sheet.rows.is_empty()) {
        return Ok(named);
    }
    let complete: Vec<&Sheet> =
        sheets.iter().copied().filter(|sheet| Table::new(sheet, Role::Routing, &mut Vec::new()).is_ok()).collect();
    match complete[..] {
        [only] => Ok(only),
        [first, second, ..] => Err(Flaw::new(
            "",
            format!("both `{}` and `{}` hold a routing", first.name, second.name),
            "name the one to use `Routing`",
        )),
        [] => {
            sheets.reverse();
            let closest = sheets
                .into_iter()
                .filter(|sheet| !sheet.rows.is_empty())
                .max_by_key(|sheet| best_header(sheet, Role::Routing).1);
            closest.ok_or_else(|| {
                Flaw::new("", "the file has no routing table", "`lotstream new shop.xlsx` writes a template")
            })
        }
    }
}

impl<'a> Table<'a> {
    fn new(sheet: &'a Sheet, role: Role, notes: &mut Vec<String>) -> Result<Table<'a>, Vec<Flaw>> {
        let (columns, header) = (role.columns(), best_header(sheet, role).0);
        let Some(row) = sheet.rows.get(header) else { return Err(Vec::new()) };
        let mut found: Vec<(usize, usize, usize, &str)> = headers(row)
            .filter_map(|(position, text)| {
                role.column(text).map(|(column, looseness)| (column, looseness, position, text))
            })
            .collect();
        found.sort_unstable();
        let mut table = Table { role, sheet, header, positions: vec![None; columns.len()], units: Vec::new() };
        let mut flaws = Vec::new();
        for rivals in found.chunk_by(|a, b| a.0 == b.0) {
            let (column, looseness, position, text) = rivals[0];
            let (name, remark) = (columns[column].name, normalize(text).1);
            if let Some(rival) = rivals.get(1).filter(|rival| rival.1 == looseness) {
                let cause = format!("both `{}` and `{}` could be the `{name}` column", brief(text), brief(rival.3));
                flaws.push(Flaw::new(
                    sheet.address(row.number, rival.2),
                    cause,
                    format!("keep the header `{name}` for the one to use, and only for that one"),
                ));
            }
            // `Weight (kg)` is no weight in tardiness.
            table.positions[column] = Some(position).filter(|_| name != "weight" || remark.is_empty());
            let unit = time_unit(&remark).filter(|_| matches!(columns[column].holds, Holds::Duration | Holds::Moment));
            table.units.extend(unit.map(|unit| (sheet.address(row.number, position), unit)));
        }
        let ignored: Vec<&str> = headers(row)
            .filter(|&(position, _)| !table.positions.contains(&Some(position)))
            .map(|(_, text)| text)
            .collect();
        for (column, _) in
            columns.iter().zip(&table.positions).filter(|(column, position)| column.required && position.is_none())
        {
            let near = ignored.iter().find(|header| suggest(header, [column.name]).starts_with("did"));
            let remedy = match near {
                Some(near) => format!("if `{}` is that column, rename it", brief(near)),
                None => format!(
                    "the table needs the columns {}",
                    columns.iter().filter(|c| c.required).map(|c| c.name).collect::<Vec<_>>().join(", ")
                ),
            };
            flaws.push(Flaw::new(
                sheet.address(row.number, 0),
                format!("the header has no `{}` column", column.name),
                remedy,
            ));
        }
        if !ignored.is_empty() {
            let names =
                ignored.iter().take(40).map(|header| format!("`{}`", brief(header))).collect::<Vec<_>>().join(", ");
            let of_sheet = if sheet.name.is_empty() { String::new() } else { format!(" of `{}`", sheet.name) };
            notes.push(format!("ignored the column{} {names}{of_sheet}", if ignored.len() > 1 { "s" } else { "" }));
        }
        if flaws.is_empty() { Ok(table) } else { Err(flaws) }
    }

    /// The rows that say something, without the header where a printed report repeats it.
    pub fn rows(&'a self) -> impl Iterator<Item = Spot<'a>> {
        let header = &self.sheet.rows[self.header];
        let says_something = |row: &Row| self.positions.iter().flatten().any(|&position| row.cell(position).is_some());
        self.sheet.rows[self.header + 1..]
            .iter()
            .filter(move |row| row.cells != header.cells && says_something(row))
            .map(|row| Spot { table: self, row })
    }

    /// Whether the first column holds more of the role's names than the header does.
    pub fn runs_downward(&self) -> bool {
        let first_cells =
            self.sheet.rows.iter().take(HEADER_REACH).filter_map(|row| headers(row).next()).map(|(_, text)| text);
        recognized(self.role, first_cells) > self.positions.iter().flatten().count()
    }

    pub fn header_address(&self) -> String {
        self.sheet.address(self.sheet.rows[self.header].number, 0)
    }
}

impl<'a> Spot<'a> {
    fn position(&self, column: &str) -> Option<usize> {
        self.table.positions[self.table.role.columns().iter().position(|known| known.name == column)?]
    }

    pub fn cell(&self, column: &str) -> Option<&'a Cell> {
        self.row.cell(self.position(column)?)
    }

    /// Each cell with what its column holds.
    pub fn cells(self) -> impl Iterator<Item = (Holds, &'a Cell)> {
        let columns = self.table.role.columns().iter().zip(&self.table.positions);
        columns.filter_map(move |(column, position)| Some((column.holds, self.row.cell((*position)?)?)))
    }

    pub fn address(&self, column: &str) -> String {
        self.table.sheet.address(self.row.number, self.position(column).unwrap_or(0))
    }

    /// The cell that a field of a scenario came from.
    pub fn address_of_field(&self, field: &str) -> String {
        self.address(match field {
            "products" => "product",
            "parts" => "part",
            "name" | "machines" | "route" | "alternatives" => "machine",
            other => other,
        })
    }
}
