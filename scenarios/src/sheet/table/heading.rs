//! Finds a sheet's header. It may stand below a title, and run over rows for groups, languages and units.

use std::ops::Range;

use crate::sheet::cells::{Cell, Row, Sheet};
use crate::sheet::schema::{Column, Mapping, Meaning, Measure, Remark, Role, is_unit_header};

/// How far down a title may push the header.
pub(in crate::sheet) const HEADER_REACH: usize = 50;
const MOST_COLUMNS: usize = 1000;
const MOST_ROWS_BELOW: usize = 2;

/// All that stands above one column.
#[derive(Clone, Default)]
pub(in crate::sheet) struct Header {
    pub position: usize,
    pub text: String,
    pub meaning: Option<Meaning>,
    pub measure: Measure,
    /// A remark that is not understood.
    pub unknown: Option<String>,
    /// If it stands over units, the column that it says they are for.
    pub units_for: Option<Option<usize>>,
    /// The user asked for it to be left aside.
    pub ignored: bool,
    /// It is the header to its left, merged across.
    pub is_continuation: bool,
}

pub(in crate::sheet) struct Heading {
    pub role: Role,
    /// Indices into the sheet's rows.
    pub rows: Range<usize>,
    /// Of the row that names the most columns, as a spreadsheet shows it.
    pub row_number: usize,
    pub headers: Vec<Header>,
}

struct Search<'a> {
    sheet: &'a Sheet,
    role: Role,
    mapping: &'a Mapping,
}

/// One of the texts above a column.
struct Line {
    row: usize,
    text: String,
}

fn distinct(columns: impl Iterator<Item = usize>) -> usize {
    let mut columns: Vec<usize> = columns.collect();
    columns.sort_unstable();
    columns.dedup();
    columns.len()
}

fn texts(row: &Row) -> impl Iterator<Item = &str> {
    row.cells.iter().take(MOST_COLUMNS).filter_map(|(_, cell)| cell.as_text())
}

impl Heading {
    pub fn find(sheet: &Sheet, role: Role, mapping: &Mapping) -> Heading {
        let search = Search { sheet, role, mapping };
        let rank = |row: &Row| match search.recognized(row) {
            0 => (0, row.own_cells().filter(|(_, cell)| !cell.is_figure()).count()),
            count => (count, 0),
        };
        let early_rows = sheet.rows.iter().take(HEADER_REACH).enumerate();
        let Some((main, main_row)) = early_rows.rev().max_by_key(|(_, row)| rank(row)) else {
            return Heading { role, rows: 0..0, row_number: 1, headers: Vec::new() };
        };
        let first = main.checked_sub(1).filter(|&above| search.may_group(above)).unwrap_or(main);
        let below = (main + 1..=main + MOST_ROWS_BELOW).take_while(|&index| search.continues(main, index)).count();
        let rows = first..main + below + 1;
        Heading { role, headers: search.headers(main, rows.clone()), rows, row_number: main_row.number }
    }

    /// How many columns it names.
    pub fn recognized(&self) -> usize {
        distinct(self.headers.iter().filter_map(|header| Some(header.meaning?.column)))
    }

    /// The surest header for a column.
    pub fn header(&self, column: &str) -> Option<&Header> {
        let column = self.role.index_of(column)?;
        let rivals = self
            .headers
            .iter()
            .filter_map(|header| Some((header, header.meaning.filter(|meaning| meaning.column == column)?)));
        rivals.min_by_key(|(_, meaning)| meaning.doubt).map(|(header, _)| header)
    }

    pub fn has(&self, column: &str) -> bool {
        self.header(column).is_some()
    }

    /// The texts below a header, without placeholders.
    pub fn texts_below<'a>(&self, sheet: &'a Sheet, header: &Header) -> impl Iterator<Item = String> + use<'a> {
        let position = header.position;
        let cells = self.body(sheet).iter().filter_map(move |row| row.cell(position));
        cells.filter(|cell| !cell.is_placeholder()).map(Cell::text)
    }

    pub fn body<'a>(&self, sheet: &'a Sheet) -> &'a [Row] {
        &sheet.rows[self.rows.end..]
    }
}

impl Search<'_> {
    fn column(&self, meaning: Meaning) -> &'static Column {
        &self.role.columns()[meaning.column]
    }

    fn mapped(&self, text: &str) -> Option<Meaning> {
        let meaning = self.role.meaning(self.mapping.target(&self.sheet.name, text)?)?;
        Some(Meaning { doubt: 0, ..meaning })
    }

    fn meaning(&self, text: &str) -> Option<Meaning> {
        self.mapped(text).or_else(|| text.contains(char::is_alphabetic).then(|| self.role.meaning(text))?)
    }

    fn recognized(&self, row: &Row) -> usize {
        // Most of the rows that are searched hold data, which is not worth taking apart.
        let is_plain_header = |text: &str| self.role.knows(text) || self.mapped(text).is_some();
        if row.cells.iter().take(MOST_COLUMNS).any(|(_, cell)| cell.is_figure()) && !texts(row).any(is_plain_header) {
            return 0;
        }
        distinct(texts(row).filter_map(|text| Some(self.meaning(text)?.column)))
    }

    fn is_directly_below(&self, index: usize) -> bool {
        self.sheet.rows.get(index).is_some_and(|row| row.number == self.sheet.rows[index - 1].number + 1)
    }

    /// Whether the row above the main one could hold the names of groups, or be the other language.
    fn may_group(&self, above: usize) -> bool {
        self.is_directly_below(above + 1)
            && self.sheet.rows[above].cells.iter().all(|(_, cell)| cell.as_text().is_some() && !cell.is_figure())
    }

    /// Whether a row below the main one is still header: it has words where numbers belong, and half are known.
    fn continues(&self, main: usize, index: usize) -> bool {
        if !self.is_directly_below(index)
            || self.sheet.rows[index].own_cells().any(|(_, cell)| cell.is_figure() || cell.as_text().is_none())
        {
            return false;
        }
        let (mut filled, mut known, mut over_figures) = (0, 0, false);
        for (position, cell) in self.sheet.rows[index].own_cells().take(MOST_COLUMNS) {
            let text = cell.text();
            let above = self.sheet.rows[main].cell(position).map(Cell::text).unwrap_or_default();
            let own = self.meaning(&format!("{above} {text}")).or_else(|| self.meaning(&text));
            let column = self.meaning(&above).or(own).map(|meaning| self.column(meaning));
            let may_be_figure = column.is_none_or(|column| column.holds.is_figure());
            let is_unit = may_be_figure && (Measure::parse(&text).is_some() || text.contains('%'));
            filled += 1;
            known += usize::from(own.is_some() || is_unit);
            over_figures |= column.is_some_and(|column| column.holds.is_figure())
                || own.is_some_and(|own| self.column(own).holds.is_figure());
        }
        over_figures && 2 * known >= filled
    }

    fn headers(&self, main: usize, rows: Range<usize>) -> Vec<Header> {
        let upper_names_columns = rows.start == main || self.recognized(&self.sheet.rows[rows.start]) >= 2;
        let cells = rows.clone().flat_map(|row| {
            self.sheet.rows[row].cells.iter().take(MOST_COLUMNS).map(move |(position, cell)| (*position, row, cell))
        });
        let mut cells: Vec<_> = cells.filter(|(_, _, cell)| !cell.is_placeholder()).collect();
        cells.sort_by_key(|&(position, row, _)| (position, row));
        let mut headers: Vec<Header> = Vec::new();
        // A group's name stands over its first column only, unless its cells are merged.
        let mut group = Measure::default();
        for stack in cells.chunk_by(|a, b| a.0 == b.0) {
            let mut lines: Vec<Line> =
                stack.iter().rev().map(|&(_, row, cell)| Line { row, text: cell.text() }).collect();
            lines.dedup_by(|upper, lower| upper.text == lower.text);
            lines.reverse();
            if !upper_names_columns && lines.iter().all(|line| line.row < main) {
                continue;
            }
            let mut header = self.header(&lines, main, upper_names_columns);
            header.position = stack[0].0;
            header.is_continuation = headers.last().is_some_and(|left| left.text == header.text)
                && stack.iter().all(|&(position, row, _)| self.sheet.rows[row].is_merged(position));
            let is_time = header.meaning.is_none_or(|meaning| self.column(meaning).holds.is_duration());
            if !is_time || lines.len() > 1 && lines[0].row == rows.start {
                group =
                    if is_time && lines.len() > 1 { self.group_measure(&lines[0].text) } else { Measure::default() };
            }
            header.measure = header.measure.or(group);
            headers.push(header);
        }
        headers
    }

    /// The unit that a text such as `Time (min)` or `Minutes` gives to all the columns under it.
    fn group_measure(&self, text: &str) -> Measure {
        let is_general =
            self.meaning(text).is_none_or(|meaning| meaning.doubt > 3 && self.column(meaning).name == "per_unit")
                && self.role.meaning(text).is_none_or(|meaning| !meaning.measure.is_rate());
        let tails =
            text.char_indices().take(100).filter(|&(at, _)| at == 0 || text[at..].starts_with([' ', '(', '[', '（']));
        let stated = tails
            .map(|(at, _)| &text[at..])
            .find_map(Measure::parse)
            .filter(|measure| is_general && measure.per.is_none());
        stated.unwrap_or_default()
    }

    fn header(&self, lines: &[Line], main: usize, upper_names_columns: bool) -> Header {
        let is_title = |line: &&Line| line.row < main && !upper_names_columns;
        let join =
            |lines: &mut dyn Iterator<Item = &Line>| lines.map(|line| line.text.as_str()).collect::<Vec<_>>().join(" ");
        let whole = join(&mut lines.iter());
        let text = join(&mut lines.iter().filter(|line| !is_title(line)));
        let candidates =
            || [whole.as_str(), text.as_str()].into_iter().chain(lines.iter().rev().map(|line| line.text.as_str()));
        let mut header = Header { text: text.clone(), ..Header::default() };
        if candidates().any(|text| self.mapping.ignores(&self.sheet.name, text)) {
            return Header { ignored: true, ..header };
        }
        let target = candidates().find_map(|text| self.mapping.target(&self.sheet.name, text));

        // `Per Unit` below `Time` is a name, where `min` and `pcs` are units.
        let is_unit = |line: &&Line| {
            let names_column = || line.text.to_lowercase().starts_with("per") && self.meaning(&line.text).is_some();
            line.row > main && lines.len() > 1 && Measure::parse(&line.text).is_some() && !names_column()
        };
        let names: Vec<&str> = lines.iter().filter_map(|line| line.text.split(['(', '[', '（']).next()).collect();
        let bottom = lines.last().filter(|line| line.row == main).and_then(|line| self.meaning(&line.text));
        header.meaning = candidates()
            .find_map(|text| self.mapped(text))
            .or(bottom.filter(|meaning| meaning.is_established()))
            .or_else(|| self.meaning(&names.join(" ")).filter(|_| lines.len() > 1))
            .or_else(|| {
                lines
                    .iter()
                    .rev()
                    .filter(|line| !is_unit(line) && !is_title(line))
                    .find_map(|line| self.meaning(&line.text))
            });
        header.units_for = match target.and_then(|target| is_unit_header(self.role, target)) {
            Some(units_for) if !header.meaning.is_some_and(Meaning::is_mapped) => {
                header.meaning = None;
                Some(units_for)
            }
            _ if header.meaning.is_none_or(|meaning| self.column(meaning).name == "time_unit") => {
                is_unit_header(self.role, &text)
            }
            _ => None,
        };
        self.read_remarks(&mut header, lines.iter().filter(|line| !is_title(line)), main, target);
        header
    }

    /// Takes the unit from the name, its brackets and the rows below it. A mapping that states one outranks them.
    fn read_remarks<'l>(
        &self,
        header: &mut Header,
        lines: impl Iterator<Item = &'l Line>,
        main: usize,
        target: Option<&str>,
    ) {
        let column = header.meaning.map_or(usize::MAX, |meaning| meaning.column);
        let remarks_in = |text: &str| {
            let in_name = self.role.meaning(text).filter(|meaning| meaning.column == column);
            Remark::all_in(text, self.role, column)
                .into_iter()
                .chain(in_name.map(|meaning| Remark::Measure(meaning.measure)))
        };
        let mut remarks: Vec<Remark> = target.into_iter().flat_map(remarks_in).collect();
        if !remarks.iter().any(|remark| matches!(remark, Remark::Measure(measure) if !measure.is_empty())) {
            remarks.extend(header.meaning.map(|meaning| Remark::Measure(meaning.measure)));
            for line in lines {
                match Measure::parse(&line.text).filter(|_| line.row > main) {
                    Some(measure) => remarks.push(Remark::Measure(measure)),
                    None if line.row > main
                        && !line.text.contains(['(', '['])
                        && self.meaning(&line.text).is_none()
                        && self.meaning(&header.text).is_none() =>
                    {
                        remarks.push(Remark::Unknown(line.text.clone()));
                    }
                    None => remarks.extend(remarks_in(&line.text)),
                }
            }
        }
        for remark in remarks {
            match remark {
                Remark::Measure(measure) if measure.contradicts(header.measure) => {
                    header.unknown = Some(measure.to_string())
                }
                Remark::Measure(measure) => {
                    header.measure = Measure { per: header.measure.per.or(measure.per), ..header.measure.or(measure) }
                }
                Remark::Unknown(text) => header.unknown = Some(text),
                Remark::Translation => {}
            }
        }
    }
}
