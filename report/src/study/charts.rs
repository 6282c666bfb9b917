//! A study's charts, with a panel for each scenario and a series for each method.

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

fn find<'a>(cells: &[Cell<'a>], method: &str, lots: &str) -> Option<Cell<'a>> {
    cells.iter().copied().filter(Cell::has_figures).find(|cell| cell.method == method && cell.lots == lots)
}

impl StudyReport {
    fn methods(&self) -> Vec<String> {
        distinct(self.cells().iter().map(|cell| cell.method))
    }

    fn lot_strategies(&self) -> Vec<String> {
        distinct(self.cells().iter().map(|cell| cell.lots))
    }

    /// `content` is given the cells of one scenario.
    fn chart(&self, title: &str, x_title: &str, content: impl Fn(&[Cell<'_>]) -> Content) -> String {
        let panel = |cells: &[Cell<'_>]| Panel {
            title: format!("{} ({})", cells[0].scenario, count(cells[0].runs[0].parts, "part")),
            content: content(cells),
        };
        let scenarios: Vec<Panel> = self.cells().chunk_by(|a, b| a.scenario == b.scenario).map(panel).collect();
        panels(title, [x_title, &self.objective], &self.methods(), &scenarios)
    }

    /// The objective by scenario, lot strategy and method.
    pub fn results_svg(&self) -> String {
        let methods = self.methods();
        let strategies = self.lot_strategies();
        self.chart("Results by size and lot strategy", "lots (mean and 95% interval)", |cells| {
            let series =
                |method: &String| strategies.iter().map(|lots| Some(find(cells, method, lots)?.estimate())).collect();
            Content::Estimates(strategies.clone(), methods.iter().map(series).collect())
        })
    }

    /// The mean of the best so far against evaluations, under the freest lot strategy.
    pub(super) fn convergence_svg(&self) -> String {
        let methods = self.methods();
        let strategies = self.lot_strategies();
        let is_used = |name: &&str| strategies.iter().any(|lots| lots == name);
        let freest = ["variable", "equal"].into_iter().find(is_used).unwrap_or(&strategies[0]);
        self.chart("Convergence", &format!("evaluations (lots: {freest})"), |cells| {
            let series = |method: &String| find(cells, method, freest).map_or(Vec::new(), |cell| cell.curve());
            Content::Curves(methods.iter().map(series).collect())
        })
    }
}
