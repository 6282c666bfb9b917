//! A study's charts, with a panel for each scenario and a series for each method.

use super::relative::{Standing, best_of_shops, percentage};
use super::results::{Cell, StudyReport};
use crate::chart::{Content, Panel, panels};
use crate::words::count;

/// In the order in which they first come.
fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut distinct: Vec<String> = Vec::new();
    for name in names {
        if !distinct.iter().any(|known| known == name) {
            distinct.push(name.to_owned());
        }
    }
    distinct
}

fn find<'a>(standings: &'a [Standing<'a>], method: &str, lots: &str) -> Option<&'a Standing<'a>> {
    standings.iter().find(|Standing { cell, .. }| cell.has_figures() && cell.method == method && cell.lots == lots)
}

impl StudyReport {
    fn methods(&self) -> Vec<String> {
        distinct(self.cells().iter().map(|cell| cell.method))
    }

    fn lot_strategies(&self) -> Vec<String> {
        distinct(self.cells().iter().map(|cell| cell.lots))
    }

    /// Whether a cell has the first or the last value of every sweep.
    fn is_at_an_end(&self, cell: &Cell<'_>) -> bool {
        self.sweeps.iter().zip(cell.swept).all(|(sweep, own)| {
            [sweep.values.first(), sweep.values.last()].into_iter().flatten().any(|value| value.text == *own)
        })
    }

    /// `content` is given the cells that ran on the same shops.
    fn chart(&self, title: &str, x_title: &str, content: impl Fn(&[Standing<'_>]) -> Content) -> String {
        let panel = |standings: &[Standing<'_>]| {
            let cell = &standings[0].cell;
            let parts = count(cell.runs[0].parts, "part");
            let title = match cell.by_shop().count() {
                _ if !cell.swept.is_empty() => format!("at {}, {}", cell.swept.join(" and "), cell.scenario),
                1 => format!("{} ({parts})", cell.scenario),
                shops => format!("{} ({shops} shops)", cell.scenario),
            };
            let y_title = if cell.is_pooled() { "gap to the shop's best, %" } else { &self.objective };
            Panel { title, y_title: y_title.to_owned(), content: content(standings) }
        };
        let standings = self.standings();
        let groups = standings.chunk_by(|a, b| a.cell.has_shops_of(&b.cell));
        let all: Vec<Panel> = groups.filter(|group| self.is_at_an_end(&group[0].cell)).map(panel).collect();
        panels(title, x_title, &self.methods(), &all)
    }

    /// The objective against the swept value, or else by scenario, lot strategy and method.
    pub fn results_svg(&self) -> String {
        if !self.sweeps.is_empty() {
            return self.objective_svg();
        }
        let methods = self.methods();
        let strategies = self.lot_strategies();
        self.chart("Results by size and lot strategy", "lots (mean and 95% interval)", |standings| {
            let estimate = |standing: &Standing<'_>| standing.gap.unwrap_or(standing.cell.estimate());
            let series =
                |method: &String| strategies.iter().map(|lots| find(standings, method, lots).map(estimate)).collect();
            Content::Estimates(strategies.clone(), methods.iter().map(series).collect())
        })
    }

    /// The mean of the best so far against evaluations, under the freest lot strategy.
    pub(super) fn convergence_svg(&self) -> String {
        let methods = self.methods();
        let strategies = self.lot_strategies();
        let is_used = |name: &&str| strategies.iter().any(|lots| lots == name);
        let freest = ["variable", "equal"].into_iter().find(is_used).unwrap_or(&strategies[0]);
        self.chart("Convergence", &format!("evaluations (lots: {freest})"), |standings| {
            let best = best_of_shops(standings.iter().map(|standing| standing.cell));
            let curve = |Standing { cell, .. }: &Standing<'_>| {
                cell.curve(|shop, value| if cell.is_pooled() { percentage(value, best[shop]) } else { value })
            };
            let series = |method: &String| find(standings, method, freest).map_or(Vec::new(), curve);
            Content::Curves(methods.iter().map(series).collect())
        })
    }
}
