//! Cells set against each other, shop by shop or seed by seed, which takes out what they have in common.

use rustc_hash::FxHashMap;

use super::results::{Cell, StudyReport, least};
use crate::statistics::{Estimate, paired_difference};

/// `a − b` in percent of the larger. Where `b` improves on `a`, that is the usual saving. Unlike a share of
/// either one, it is the same both ways round, and is bounded where a tardiness is 0 or close to it.
pub(super) fn percentage(a: f64, b: f64) -> f64 {
    if a == b { 0.0 } else { 100.0 * (a - b) / a.abs().max(b.abs()) }
}

pub(super) fn percentages(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(&a, &b)| percentage(a, b)).collect()
}

/// One cell less another.
#[derive(Clone, Copy)]
pub(super) struct Difference {
    pub absolute: Estimate,
    pub percent: Estimate,
}

impl Difference {
    pub fn between(first: &Cell<'_>, second: &Cell<'_>) -> Difference {
        let [first, second] = [first, second].map(Cell::values);
        Difference {
            absolute: paired_difference(&first, &second),
            percent: Estimate::of(&percentages(&first, &second)),
        }
    }
}

/// For each shop, the best value of any run in these cells.
pub(super) fn best_of_shops<'a>(cells: impl Iterator<Item = Cell<'a>>) -> Vec<f64> {
    let of_cells = cells.map(|cell| cell.by_shop().map(least).collect::<Vec<f64>>());
    of_cells.reduce(|best, other| best.into_iter().zip(other).map(|(a, b)| a.min(b)).collect()).unwrap_or_default()
}

/// A cell, and how it stands to others. Only sweeps and scenarios of several shops have these figures.
pub(super) struct Standing<'a> {
    pub cell: Cell<'a>,
    /// To each shop's best, in percent.
    pub gap: Option<Estimate>,
    /// From the first value of the first sweep, for the other values.
    pub change: Option<Difference>,
    /// Over whole lots, in percent.
    pub gain: Option<Estimate>,
}

impl StudyReport {
    /// One for each cell.
    pub(super) fn standings(&self) -> Vec<Standing<'_>> {
        let cells = self.cells();
        let with_figures = cells.iter().filter(|cell| cell.has_figures());
        let known: FxHashMap<_, &Cell<'_>> =
            with_figures.map(|cell| ((cell.scenario, cell.swept.to_vec(), cell.method, cell.lots), cell)).collect();
        let mut standings = Vec::new();
        for group in cells.chunk_by(|a, b| a.has_shops_of(b)) {
            let best = best_of_shops(group.iter().copied());
            for &cell in group {
                if !cell.has_figures() {
                    standings.push(Standing { cell, gap: None, change: None, gain: None });
                    continue;
                }
                let has_gain = cell.lots != "none" && (cell.is_pooled() || !self.sweeps.is_empty());
                let whole = known.get(&(cell.scenario, cell.swept.to_vec(), cell.method, "none")).filter(|_| has_gain);
                let at_first = self.sweeps.first().and_then(|sweep| {
                    let first = &sweep.values[0].text;
                    let swept = [std::slice::from_ref(first), &cell.swept[1..]].concat();
                    known.get(&(cell.scenario, swept, cell.method, cell.lots)).filter(|_| cell.swept[0] != *first)
                });
                standings.push(Standing {
                    cell,
                    gap: cell.is_pooled().then(|| Estimate::of(&percentages(&cell.values(), &best))),
                    change: at_first.map(|first| Difference::between(&cell, first)),
                    gain: whole.map(|whole| Difference::between(whole, &cell).percent),
                });
            }
        }
        standings
    }
}
