//! Cells to tables: which sheet is what, where its header is, and which rows hold data.

mod arrange;
mod doubts;
mod heading;
mod layout;
mod matrix;
mod newcomers;
mod pools;
mod rivals;
mod roles;
mod rows;
mod units;
mod wide;

pub(super) use heading::{HEADER_REACH, Heading};
pub(super) use layout::Source;
pub(super) use rivals::step_number;
pub(super) use roles::{find, find_progress};

use super::cells::{Cell, Row, Sheet};
use super::schema::{Column, Mapping, Role};
use layout::Layout;

pub(super) struct Table<'a> {
    pub role: Role,
    pub sheet: &'a Sheet,
    heading: Heading,
    /// One, unless a row holds several steps side by side. Then there is one for each of those.
    layouts: Vec<Layout>,
    rows: Vec<&'a Row>,
}

/// One record of a table: a row, or one of the steps in it.
#[derive(Clone, Copy)]
pub(super) struct Spot<'a> {
    table: &'a Table<'a>,
    layout: &'a Layout,
    row: &'a Row,
}

/// A filled cell, with what its column and its row say about it.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub cell: &'a Cell,
    pub column: &'static Column,
    pub source: &'a Source,
    pub spot: Spot<'a>,
}

impl<'a> Table<'a> {
    pub fn rows(&'a self) -> impl Iterator<Item = Spot<'a>> {
        self.rows.iter().flat_map(move |&row| {
            let spots = self.layouts.iter().map(move |layout| Spot { table: self, layout, row });
            let is_visited = |spot: &Spot<'a>| self.layouts.len() == 1 || spot.is_visited();
            // A row that visits no machine is kept, so that it is reported.
            let unvisited = spots.clone().take(usize::from(!spots.clone().any(|spot| is_visited(&spot))));
            spots.filter(move |spot| self.layouts.len() == 1 || spot.is_visited()).chain(unvisited)
        })
    }

    /// Where the first record of a row has this column.
    pub fn source(&self, column: &str) -> Option<&Source> {
        self.layouts[0].get(column)
    }

    /// Every column that is read, from left to right.
    pub fn sources(&self) -> Vec<(&'static Column, &Source)> {
        let mut sources: Vec<_> = self.layouts.iter().flat_map(Layout::sources).collect();
        sources.sort_by_key(|(column, source)| (source.position, self.role.index_of(column.name)));
        sources.dedup_by_key(|(column, source)| (column.name, source.position));
        sources
    }

    /// The position and text of each header, read or not.
    pub fn headers(&self) -> impl Iterator<Item = (usize, String)> {
        let own = self.heading.headers.iter().filter(|header| !header.is_continuation);
        own.map(|header| (header.position, header.text.replace('\n', " ")))
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub fn header_address(&self, source: Option<&Source>) -> String {
        self.sheet.address(self.heading.row_number, source.map_or(0, |source| source.position))
    }

    /// Whether the first column holds more of the role's names than the header does.
    pub fn runs_downward(&self) -> bool {
        let first_cells = self.sheet.rows.iter().take(HEADER_REACH).filter_map(|row| row.cells.first()?.1.as_text());
        let mut columns: Vec<usize> = first_cells.filter_map(|text| Some(self.role.meaning(text)?.column)).collect();
        columns.sort_unstable();
        columns.dedup();
        columns.len() > self.layouts[0].sources().count()
    }
}

/// The mapped names that no header has, and no cell that could be a header.
pub(super) fn unused_mappings<'m>(sheets: &[Sheet], tables: &[Table<'_>], mapping: &'m Mapping) -> Vec<&'m str> {
    let whole = tables
        .iter()
        .flat_map(|table| table.heading.headers.iter().map(|header| (table.sheet.name.as_str(), header.text.as_str())));
    let cells = sheets.iter().flat_map(|sheet| {
        let early = sheet.rows.iter().take(HEADER_REACH).flat_map(|row| &row.cells);
        early.filter_map(|(_, cell)| Some((sheet.name.as_str(), cell.as_text()?)))
    });
    mapping.unused(whole.chain(cells))
}

impl<'a> Spot<'a> {
    pub fn table(self) -> &'a Table<'a> {
        self.table
    }

    /// Under a machine's name, a blank, a dash and 0 all say that the part does not go there.
    /// In a matrix of changeovers, 0 is a time like any other.
    fn is_visited(self) -> bool {
        if self.table.role == Role::Changeovers {
            return self.cell("time").is_some();
        }
        let is_zero = |cell: &Cell| cell.text().chars().all(|c| "0.,:".contains(c));
        let has_machine_column = self.layout.sources().all(|(_, source)| source.fixed.is_none());
        self.cell("per_unit").is_some_and(|time| !is_zero(time)) || has_machine_column && self.cell("machine").is_some()
    }

    pub fn row_number(self) -> usize {
        self.row.number
    }

    /// Even if it is a placeholder.
    pub fn written(self, column: &str) -> Option<&'a Cell> {
        self.layout.get(column)?.cell(self.row)
    }

    pub fn cell(self, column: &str) -> Option<&'a Cell> {
        self.written(column).filter(|cell| !cell.is_placeholder())
    }

    pub fn field(self, column: &str) -> Option<Field<'a>> {
        let (column, source) = self.layout.entry(column)?;
        self.field_at(column, source)
    }

    fn field_at(self, column: &'static Column, source: &'a Source) -> Option<Field<'a>> {
        let cell = source.cell(self.row).filter(|cell| !cell.is_placeholder())?;
        Some(Field { cell, column, source, spot: self })
    }

    pub fn fields(self) -> impl Iterator<Item = Field<'a>> {
        self.layout.sources().filter_map(move |(column, source)| self.field_at(column, source))
    }

    pub fn address(self, column: &str) -> String {
        self.table.sheet.address(self.row.number, self.layout.get(column).map_or(0, |source| source.position))
    }
}

impl<'a> Field<'a> {
    pub fn address(self) -> String {
        self.spot.table.sheet.address(self.spot.row.number, self.source.position)
    }

    /// Its row's entry in the column of units that belongs to it.
    pub fn unit_cell(self) -> Option<&'a Cell> {
        self.spot.row.cell(self.source.units.as_ref()?.position).filter(|cell| !cell.is_placeholder())
    }
}
