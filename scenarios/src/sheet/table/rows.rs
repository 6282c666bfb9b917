//! Tells a table's data from what a printed report puts around it: repeated headers, totals and footers.

use super::Table;
use crate::sheet::cells::{Cell, Row};
use crate::sheet::findings::{Findings, quoted};
use crate::sheet::schema::vocabulary::{ALSO_A_NAME, FOOTER, FOOTER_IN_CHINESE, TOTAL, TOTAL_IN_CHINESE};
use crate::sheet::schema::{Column, Holds, Role, fold, is_listed, mentions};

pub(super) fn with_data<'a>(table: &Table<'a>, findings: &mut Findings) -> Vec<&'a Row> {
    let sheet = table.sheet;
    let above = &sheet.rows[..table.heading.rows.end];
    let positions: Vec<usize> = table.sources().iter().map(|(_, source)| source.position).collect();
    let says_something = |row: &Row| row.own_cells().any(|(position, _)| positions.binary_search(&position).is_ok());
    let is_repeat = |row: &Row| above.iter().any(|header| header.cells == row.cells);
    let is_code_fence = |row: &Row| matches!(&row.cells[..], [(_, Cell::Text(text))] if text.starts_with("```"));
    let mut rows: Vec<&Row> = table
        .heading
        .body(sheet)
        .iter()
        .filter(|row| says_something(row) && !is_repeat(row) && !is_code_fence(row))
        .collect();

    let judge = Judge::new(table);
    let last_record = rows.iter().rposition(|row| judge.is_record(row));
    let end = last_record.map_or(usize::MAX, |last| rows[last].number);
    let sums = last_record.filter(|&last| last + 2 == rows.len() && judge.adds_up(&rows[..=last], rows[last + 1]));
    rows.retain(|row| {
        let kind = if judge.is_total(row) || sums.is_some() && row.number > end {
            "a total"
        } else if judge.is_remark(row, end) {
            "a footer or a remark"
        } else {
            return true;
        };
        findings.note_first(kind, || {
            let text = row.own_cells().next().map(|(_, cell)| cell.text());
            format!("passed over row {}{}, which begins {}, as {kind}", row.number, sheet.of(), quoted(text))
        });
        false
    });

    let hidden: Vec<usize> = rows.iter().filter(|row| sheet.is_hidden(row)).map(|row| row.number).collect();
    if let [first, others @ ..] = &hidden[..] {
        let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
        findings.note(format!(
            "read the hidden or filtered row {first}{more}{} too; delete the rows that are not to be planned",
            sheet.of()
        ));
    }
    note_missing_figures(table, &rows, findings);
    // In a text file it means that a separator slipped into a value.
    let width = table.heading.headers.last().map_or(0, |header| header.position);
    let overlong =
        rows.iter().find_map(|row| Some((row.number, row.cells.iter().find(|&&(position, _)| position > width)?.0)));
    if let Some((row, beyond)) = overlong.filter(|_| sheet.separator.is_some()) {
        let remedy = "put values that contain the separator in quotes, or give the column a header";
        findings.flag(sheet.address(row, beyond), "this row has more cells than the header", remedy);
    }
    rows
}

/// A dash is a way to write 0, but `n/a` or `NaN` may be a value that got lost.
fn note_missing_figures(table: &Table<'_>, rows: &[&Row], findings: &mut Findings) {
    // A matrix may have gaps among the times that it requires.
    let may_be_blank = |column: &Column| !column.required || table.layouts.len() > 1 && table.role == Role::Changeovers;
    for (_, source) in
        table.sources().into_iter().filter(|(column, _)| column.holds.is_figure() && may_be_blank(column))
    {
        for row in rows {
            if let Some(cell) = row.cell(source.position).filter(|cell| cell.is_placeholder() && !cell.is_dash()) {
                findings.note_first("missing figure", || {
                    format!(
                        "took `{}` in {} for a blank",
                        cell.text(),
                        table.sheet.address(row.number, source.position)
                    )
                });
            }
        }
    }
}

struct Judge {
    /// The column that every record fills in.
    key: Option<usize>,
    names: Vec<usize>,
    figures: Vec<usize>,
    /// Whether a name alone is a record, as in a list of machines.
    is_list: bool,
    /// The names that make a record without any figure, as a parent and its component do.
    pair: Option<[usize; 2]>,
}

/// Whether the row is one text merged across its columns.
fn is_banner(row: &Row) -> bool {
    row.cells.len() > 1 && row.own_cells().count() == 1 && row.cells.iter().all(|(_, cell)| *cell == row.cells[0].1)
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = String> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(fold)
}

impl Judge {
    fn new(table: &Table<'_>) -> Judge {
        let sources = table.sources();
        let positions = |holds: fn(Holds) -> bool| {
            sources
                .iter()
                .filter(|(column, source)| holds(column.holds) && source.fixed.is_none())
                .map(|(_, source)| source.position)
                .collect::<Vec<_>>()
        };
        let names = positions(|holds| holds == Holds::Name);
        let key = table.source(table.role.key()).filter(|source| source.fixed.is_none()).map(|source| source.position);
        let pair = match table.role {
            Role::Bom => <[usize; 2]>::try_from(&names[..]).ok(),
            Role::Pinned => key.zip(table.source("step_name")).map(|(machine, step)| [machine, step.position]),
            _ => None,
        };
        Judge {
            key: key.or(names.first().copied()).filter(|_| table.role != Role::Settings),
            pair,
            names,
            figures: positions(Holds::is_figure),
            is_list: !table.role.has_steps()
                && table.role.columns().iter().filter(|column| column.required).count() <= 1,
        }
    }

    fn key_cell<'r>(&self, row: &'r Row) -> Option<&'r Cell> {
        row.cell(self.key?).filter(|cell| !cell.is_placeholder() && !is_banner(row))
    }

    fn has_figure(&self, row: &Row) -> bool {
        self.figures.iter().any(|&position| row.cell(position).is_some_and(Cell::is_figure)) && !is_banner(row)
    }

    fn is_record(&self, row: &Row) -> bool {
        self.key_cell(row).is_some() && (self.is_list || self.has_figure(row) || self.has_pair(row))
    }

    fn has_pair(&self, row: &Row) -> bool {
        self.pair.is_some_and(|pair| pair.iter().all(|&position| row.cell(position).is_some()))
    }

    /// `Total`, `pump Total` or `合计`, in a row that is no record apart from that.
    fn is_total(&self, row: &Row) -> bool {
        let is_label = |text: &str| {
            words(text).take(1).chain(words(text).next_back()).any(|word| is_listed(TOTAL, &word))
                || mentions(text, TOTAL_IN_CHINESE)
        };
        match self.key_cell(row) {
            Some(Cell::Text(key)) => {
                // The word lists are only searched for what could be in them, as this runs for every row.
                let stands_alone =
                    self.names.iter().all(|&name| row.cell(name).is_none_or(|cell| cell.as_text() == Some(key)));
                stands_alone
                    && !key.contains(char::is_numeric)
                    && [TOTAL, TOTAL_IN_CHINESE].iter().any(|list| is_listed(list, &fold(key)))
            }
            Some(_) => false,
            None => {
                self.key.is_some() && row.own_cells().take(20).any(|(_, cell)| cell.as_text().is_some_and(is_label))
            }
        }
    }

    /// A last row without a name, whose figures are the sums of those above.
    fn adds_up(&self, records: &[&Row], last: &Row) -> bool {
        let number = |row: &Row, position: usize| row.cell(position)?.text().replace(',', ".").parse::<f64>().ok();
        let is_sum = |position: usize| {
            let sum: f64 = records.iter().filter_map(|row| number(row, position)).sum();
            number(last, position).is_some_and(|total| (total - sum).abs() < 1e-6)
        };
        records.len() > 1 && last.own_cells().all(|(position, _)| is_sum(position))
    }

    /// Words without figures that sound like a footer, are merged across the table, or stand apart below its `end`.
    fn is_remark(&self, row: &Row, end: usize) -> bool {
        let Some((_, first)) = row.own_cells().next().filter(|_| self.key.is_some()) else { return false };
        if is_banner(row) {
            return true;
        }
        let is_sparse = row.own_cells().count() <= 3 && (self.is_list || !self.is_record(row));
        if !is_sparse {
            return false;
        }
        let text = first.text();
        let is_phrase = text.contains([' ', ':', '：']) || !self.is_list;
        let sounds_like_footer = is_phrase
            && (words(&text).take(1).any(|word| is_listed(FOOTER, &word)) || mentions(&text, FOOTER_IN_CHINESE));
        if self.is_list {
            // `End plate 120` is an item.
            let is_name = !text.contains([':', '：']) && words(&text).take(1).any(|word| is_listed(ALSO_A_NAME, &word));
            return sounds_like_footer
                && !is_name
                && !self.has_figure(row)
                && text.contains(|c: char| c.is_numeric() || ":：".contains(c))
                && text.len() > 10;
        }
        let is_below = row.number > end;
        let stands_apart =
            is_below && (row.number > end + 1 || text.contains([' ', ':', '：']) && row.own_cells().count() == 1);
        // A lone star is any family.
        let is_rule = !text.contains(char::is_alphanumeric) && (text != "*" || !self.has_figure(row));
        is_rule
            || sounds_like_footer && (is_below || text.contains([' ', ':', '：']) && !self.has_figure(row))
            || stands_apart && !self.has_figure(row)
    }
}
