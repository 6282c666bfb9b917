//! Rows of progress from several files, each with the way back to where it stands.

use lotstream_engine::internal::{Hop, Place};
use lotstream_engine::spec::ProgressSpec;
use rustc_hash::FxHashSet;

use crate::error::Flaw;
use crate::orders::OrderProblem;
use crate::source::{Places, Source};

/// Where a row comes from.
#[derive(Clone)]
pub(super) enum Origin {
    /// With its position in the scenario's own list.
    Scenario(usize),
    /// With its position in a table of its own.
    Table(Source, usize),
    /// A file, and a place in it in words.
    Cell(String, String),
}

#[derive(Default)]
pub(super) struct Rows(Vec<(ProgressSpec, Origin)>);

impl FromIterator<(ProgressSpec, Origin)> for Rows {
    fn from_iter<I: IntoIterator<Item = (ProgressSpec, Origin)>>(rows: I) -> Rows {
        Rows(rows.into_iter().collect())
    }
}

/// A part, by the names of its product and itself.
pub(super) type PartName = (String, String);

pub(super) fn part_of(row: &ProgressSpec) -> PartName {
    (row.product.clone(), row.part.clone())
}

impl Rows {
    pub fn specs(&self) -> impl Iterator<Item = &ProgressSpec> {
        self.0.iter().map(|(row, _)| row)
    }

    pub fn parts(&self) -> FxHashSet<PartName> {
        self.specs().map(part_of).collect()
    }

    /// Drops the rows of these parts. Returns how many of the parts had any.
    pub fn drop_parts(&mut self, parts: &FxHashSet<PartName>) -> usize {
        let dropped = self.0.extract_if(.., |(row, _)| parts.contains(&part_of(row)));
        dropped.map(|(row, _)| part_of(&row)).collect::<FxHashSet<_>>().len()
    }

    /// Lets newer rows take the place of those of the same parts. Returns how many parts that were.
    pub fn replace_by(&mut self, newer: Rows) -> usize {
        let replaced = self.drop_parts(&newer.parts());
        self.0.extend(newer.0);
        replaced
    }

    /// Traces a problem of the shop that has these rows, and after them those that `previous` implies.
    pub fn flaw(&self, mut problem: OrderProblem, scenario: &Places, previous: &str) -> Flaw {
        let [Hop::Field("progress"), Hop::Item(index), ref within @ ..] = problem.place.0[..] else {
            return scenario.flaw(&problem);
        };
        let at_row = |row: usize| Place([&[Hop::Field("progress"), Hop::Item(row)], within].concat());
        match self.0.get(index).map(|(_, origin)| origin) {
            Some(Origin::Scenario(row)) => {
                problem.place = at_row(*row);
                scenario.flaw(&problem)
            }
            Some(Origin::Table(source, row)) => {
                problem.place = at_row(*row);
                source.places.flaw(&problem).in_file(&source.file)
            }
            Some(Origin::Cell(file, place)) => Flaw::new(place, problem.cause, problem.remedy).in_file(file),
            None => Flaw::new("", format!("as planned, {}", problem.cause), problem.remedy).in_file(previous),
        }
    }
}
