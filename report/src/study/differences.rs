//! Which of a study's cells differ.
//!
//! The pairs follow from the study's design and not from its results, so Holm's correction covers
//! whichever of them a reader picks afterwards, also the best against the rest.

use super::relative::{Difference, percentages};
use super::results::{Cell, StudyReport};
use crate::statistics::{SIGNIFICANCE, Source, holm, paired_p};

/// Two cells of a scenario that differ in their method, or else in their lots.
pub(super) struct Test<'a> {
    pub first: Cell<'a>,
    pub second: Cell<'a>,
    /// The first less the second.
    pub difference: Difference,
    /// Corrected for all tests of the scenario at these swept values.
    pub p: f64,
}

impl Test<'_> {
    pub fn is_significant(&self) -> bool {
        self.p < SIGNIFICANCE
    }
}

impl StudyReport {
    pub(super) fn tests(&self) -> Vec<Test<'_>> {
        let cells: Vec<Cell<'_>> = self.cells().into_iter().filter(Cell::has_figures).collect();
        cells.chunk_by(|a, b| a.has_shops_of(b)).flat_map(|cells| self.tests_among(cells)).collect()
    }

    fn tests_among<'a>(&self, cells: &[Cell<'a>]) -> Vec<Test<'a>> {
        let mut tests = Vec::new();
        for (index, &first) in cells.iter().enumerate().filter(|(_, cell)| cell.runs.len() > 1) {
            let is_comparable = |other: &&Cell<'_>| other.method == first.method || other.lots == first.lots;
            for &second in cells[index + 1..].iter().filter(is_comparable) {
                let difference = Difference::between(&first, &second);
                let p = if first.is_pooled() && difference.percent.low < difference.percent.high {
                    // In percent, or else the largest shops would decide.
                    let percentages = percentages(&first.values(), &second.values());
                    paired_p(&percentages, &vec![0.0; percentages.len()], Source::Draws)
                } else {
                    let source = if self.draws(first) || self.draws(second) { Source::Draws } else { Source::Repeats };
                    paired_p(&first.values(), &second.values(), source)
                };
                tests.push(Test { first, second, difference, p });
            }
        }
        let uncorrected: Vec<f64> = tests.iter().map(|test| test.p).collect();
        for (test, corrected) in tests.iter_mut().zip(holm(&uncorrected)) {
            test.p = corrected;
        }
        tests
    }

    /// Whether another seed or shop could give a cell another value.
    pub(super) fn draws(&self, cell: Cell<'_>) -> bool {
        let is_rule = self.rules.iter().any(|rule| rule == cell.method);
        !is_rule || cell.is_pooled() || self.scenarios_with_chance.iter().any(|scenario| scenario == cell.scenario)
    }
}
