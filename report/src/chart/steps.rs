//! The values of a swept field along an axis.

use lotstream_scenarios::internal::printable;
use unicode_width::UnicodeWidthStr;

use super::drawing::LETTER;
use super::scale::Scale;
use crate::words::shorten;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Spacing {
    Linear,
    Logarithmic,
    /// Evenly and as listed, since some are no numbers, such as "no limit".
    Listed,
    /// Likewise, but none is a number, so nothing lies between them.
    Choices,
}

#[derive(Clone)]
pub(crate) struct Steps {
    spacing: Spacing,
    positions: Vec<f64>,
    names: Vec<String>,
}

fn sorted(positions: &[f64]) -> Vec<f64> {
    let mut sorted = positions.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted
}

/// The least distance between two of them, as a share of the greatest.
fn closest(positions: &[f64]) -> f64 {
    let sorted = sorted(positions);
    let span = sorted[sorted.len() - 1] - sorted[0];
    sorted.windows(2).map(|pair| (pair[1] - pair[0]) / span).fold(1.0, f64::min)
}

impl Steps {
    /// From the name of each value, and its number if it is one. There must be at least one.
    pub fn new(names: Vec<String>, numbers: &[Option<f64>]) -> Steps {
        const CROWDED: f64 = 0.07;
        let Some(numbers) = numbers.iter().copied().collect::<Option<Vec<f64>>>() else {
            let spacing = if numbers.iter().any(Option::is_some) { Spacing::Listed } else { Spacing::Choices };
            return Steps { spacing, positions: (0..).map(f64::from).take(names.len()).collect(), names };
        };
        let logarithms: Vec<f64> = numbers.iter().map(|number| number.ln()).collect();
        let is_positive = numbers.iter().all(|&number| number > 0.0);
        if is_positive && closest(&numbers) < CROWDED && closest(&logarithms) > 1.5 * closest(&numbers) {
            Steps { spacing: Spacing::Logarithmic, positions: logarithms, names }
        } else {
            Steps { spacing: Spacing::Linear, positions: numbers, names }
        }
    }

    pub fn is_logarithmic(&self) -> bool {
        self.spacing == Spacing::Logarithmic
    }

    pub(super) fn has_order(&self) -> bool {
        self.spacing != Spacing::Choices
    }

    pub(super) fn positions(&self) -> &[f64] {
        &self.positions
    }

    /// An axis of this width, with a mark at each value that there is room for.
    pub(super) fn scale(&self, width: f64) -> Scale {
        let sorted = sorted(&self.positions);
        let span = sorted[sorted.len() - 1] - sorted[0];
        let is_listed = matches!(self.spacing, Spacing::Listed | Spacing::Choices);
        let margin = if is_listed || span == 0.0 { 0.5 } else { 0.05 * span };
        let pixels = width / (span + 2.0 * margin);
        let letter = 0.85 * LETTER;
        let letters = if is_listed { ((pixels - 6.0) / letter).max(10.0) as usize } else { 12 };

        let names = self.names.iter().map(|name| shorten(&printable(name), letters));
        let mut marks: Vec<(f64, String)> = self.positions.iter().copied().zip(names).collect();
        marks.sort_by(|a, b| a.0.total_cmp(&b.0));
        marks.dedup_by(|(position, name), (kept, kept_name)| {
            (*position - *kept) * pixels < letter * (name.width() + kept_name.width()) as f64 / 2.0 + 4.0
        });
        Scale::marked(sorted[0] - margin, sorted[0] + span + margin, marks)
    }
}
