//! A sweep's charts: figures against the values of the first swept field.

use super::relative::Standing;
use super::results::{Cell, StudyReport};
use crate::chart::{Content, Panel, Steps, panels};
use crate::statistics::Estimate;

/// With more lines than this, each value of a second sweep gets a panel of its own.
const MOST_LINES: usize = 6;

/// A cell, and the figure that a chart shows for it.
type Figure<'a> = (Cell<'a>, Option<Estimate>);

/// The position of an item, which is added if it is new.
fn position_in<T: PartialEq>(known: &mut Vec<T>, item: T) -> usize {
    known.iter().position(|other| *other == item).unwrap_or_else(|| {
        known.push(item);
        known.len() - 1
    })
}

fn count_distinct<'a, T: PartialEq>(figures: &[Figure<'a>], of: impl Fn(&Cell<'a>) -> T) -> usize {
    let mut known = Vec::new();
    figures.iter().map(|(cell, _)| position_in(&mut known, of(cell)) + 1).max().unwrap_or(0)
}

fn joined<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(", ")
}

impl StudyReport {
    pub(super) fn objective_svg(&self) -> String {
        let figure = |cell| (cell, Cell::has_figures(&cell).then(|| cell.estimate()));
        let figures: Vec<Figure<'_>> = self.cells().into_iter().map(figure).collect();
        self.trends("Results", &figures, |_| self.objective.clone(), false)
    }

    /// Paired with the first value, its intervals are narrower than those of the results.
    pub(super) fn change_svg(&self) -> Option<String> {
        let first = &self.sweeps.first().filter(|sweep| sweep.values.len() > 1)?.values[0].text;
        let figure = |Standing { cell, change, .. }| {
            let is_first = cell.has_figures() && cell.swept[0] == *first;
            let change = change.map(|change| if cell.is_pooled() { change.percent } else { change.absolute });
            (cell, change.or(is_first.then(|| Estimate::of(&[0.0]))))
        };
        let figures: Vec<Figure<'_>> = self.standings().into_iter().map(figure).collect();
        let y_title =
            |cell: &Cell<'_>| format!("change in {}{}", self.objective, if cell.is_pooled() { ", %" } else { "" });
        Some(self.trends("Change from the first value", &figures, y_title, false))
    }

    pub(super) fn gain_svg(&self) -> Option<String> {
        let split = self.standings().into_iter().filter(|standing| standing.cell.lots != "none");
        let figures: Vec<Figure<'_>> = split.map(|standing| (standing.cell, standing.gain)).collect();
        let has_gains = !self.sweeps.is_empty() && figures.iter().any(|(_, gain)| gain.is_some());
        has_gains
            .then(|| self.trends("Gain from splitting", &figures, |_| format!("{} saved, %", self.objective), true))
    }

    /// A panel for each scenario, and a line for each method, lot strategy and value of the second sweep.
    fn trends(
        &self,
        title: &str,
        figures: &[Figure<'_>],
        y_title: impl Fn(&Cell<'_>) -> String,
        shares_axis: bool,
    ) -> String {
        let sweep = &self.sweeps[0];
        let numbers: Vec<Option<f64>> = sweep.values.iter().map(|value| value.number).collect();
        let steps = Steps::new(sweep.values.iter().map(|value| value.text.clone()).collect(), &numbers);
        let ends = figures.iter().filter_map(|&(_, figure)| figure).flat_map(|figure| [figure.low, figure.high]);
        let range =
            if shares_axis { vec![ends.clone().fold(0.0, f64::min), ends.fold(0.0, f64::max)] } else { Vec::new() };

        let second = |cell: &Cell<'_>| self.sweeps.get(1).map(|sweep| sweep.at(&cell.swept[1]));
        let lines = count_distinct(figures, |cell| (cell.method, cell.lots, cell.swept.get(1)));
        let names_second = self.sweeps.len() > 1 && lines <= MOST_LINES;
        let names_lots = count_distinct(figures, |cell| cell.lots) > 1;
        let names_method = count_distinct(figures, |cell| cell.method) > 1 || !(names_second || names_lots);

        let mut series: Vec<String> = Vec::new();
        let mut titles: Vec<(&str, String)> = Vec::new();
        let mut all: Vec<Panel> = Vec::new();
        for (cell, figure) in figures {
            let second = second(cell).unwrap_or_default();
            let lots = format!("lots: {}", cell.lots);
            let words = [(names_second, second.as_str()), (names_method, cell.method), (names_lots, lots.as_str())];
            let line = position_in(&mut series, joined(words.into_iter().filter(|word| word.0).map(|word| word.1)));
            let in_title = if names_second { String::new() } else { second };
            // The scenario comes last, as a long title loses its end.
            let title = joined([in_title.as_str(), cell.scenario]);
            let panel = position_in(&mut titles, (cell.scenario, in_title));
            if panel == all.len() {
                let content = Content::Trends { steps: steps.clone(), series: Vec::new(), range: range.clone() };
                all.push(Panel { title, y_title: y_title(cell), content });
            }
            let step = sweep.values.iter().position(|value| value.text == cell.swept[0]);
            if let (Content::Trends { series, .. }, Some(step)) = (&mut all[panel].content, step) {
                series.resize(series.len().max(line + 1), vec![None; numbers.len()]);
                series[line][step] = *figure;
            }
        }
        let x_title = format!("{}{}", sweep.label, if steps.is_logarithmic() { " (log scale)" } else { "" });
        panels(title, &x_title, &series, &all)
    }
}
