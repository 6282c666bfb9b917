//! A study for people to read.

use super::differences::Test;
use super::results::{Cell, StudyReport};
use crate::page::{Page, Table};
use crate::words::{count, number, rounded};

fn cell_row(cell: &Cell<'_>, has_broken_limits: bool) -> Vec<String> {
    let mut row = vec![cell.method.to_owned(), cell.lots.to_owned()];
    let figures = [
        number(cell.best(), 2),
        cell.estimate().show(),
        number(cell.mean(|run| run.evaluations as f64), 0),
        number(cell.mean(|run| run.converged().evaluations as f64), 0),
        number(cell.mean(|run| run.seconds.0), 3),
        if has_broken_limits { number(cell.mean(|run| run.broken_limits as f64), 3) } else { String::new() },
    ];
    if cell.has_figures() {
        row.extend(figures);
        row.push(String::new());
    } else {
        row.extend(figures.map(|_| String::new()));
        row.push(format!("{} of {}", cell.deadlocks(), cell.runs.len()));
    }
    row
}

/// One scenario's cells, the best mean first, and last those with deadlocks.
fn ranking(cells: &mut [Cell<'_>]) -> Table {
    let mean = |cell: &Cell<'_>| if cell.has_figures() { cell.mean(|run| run.value.0) } else { 0.0 };
    cells.sort_by(|a, b| a.deadlocks().cmp(&b.deadlocks()).then(mean(a).total_cmp(&mean(b))));
    let has_broken_limits = cells.iter().flat_map(|cell| cell.runs).any(|run| run.broken_limits > 0);
    let headers = [
        "method",
        "lots",
        ">best",
        ">mean",
        ">evaluations",
        ">to converge",
        ">seconds",
        ">broken limits",
        ">deadlocks",
    ];
    Table::new(&headers, cells.iter().map(|cell| cell_row(cell, has_broken_limits))).pruned()
}

fn test_row(test: &Test<'_>) -> Vec<String> {
    let name = |cell: Cell<'_>| format!("{}, {}", cell.method, cell.lots);
    let verdict = if !test.is_significant() {
        "cannot be told apart"
    } else if test.difference.mean < 0.0 {
        "first is better"
    } else {
        "second is better"
    };
    vec![
        test.first.scenario.to_owned(),
        name(test.first),
        name(test.second),
        test.difference.show(),
        if test.p < 0.001 { "< 0.001".to_owned() } else { rounded(test.p) },
        verdict.to_owned(),
    ]
}

impl StudyReport {
    /// For the terminal, where only the tests' count is given, or for HTML.
    pub fn page(&self, with_tests: bool) -> Page {
        let mut page = Page::new(&self.name);
        page.text(&format!(
            "{}, minimizing {}. Means ± 95% intervals over the seeds, the best mean first.",
            count(self.runs.len(), "run"),
            self.objective
        ));
        if !self.rules.is_empty() && !self.scenarios_with_chance.is_empty() {
            page.text(
                "Where a scenario leaves anything to chance, rules meet one draw for each seed, and optimizers the \
                 planned times. A rule that may split gets the best split for that draw in hindsight, which flatters \
                 splitting.",
            );
        }
        if self.runs.iter().any(|run| run.broken_limits > 0) {
            page.text(
                "Some runs break limits of their shop. Their mean number is shown, but the ranking does not weigh it.",
            );
        }
        if self.runs.iter().any(|run| run.deadlock) {
            page.text("What ends in a deadlock with any seed has no figures, and is left out of the charts and tests.");
        }
        page.heading("Results by size and lot strategy").picture(self.results_svg());
        page.heading("Convergence").picture(self.convergence_svg());
        for cells in self.cells().chunk_by_mut(|a, b| a.scenario == b.scenario) {
            page.heading(cells[0].scenario).table(ranking(cells));
        }

        let tests = self.tests();
        if tests.is_empty() {
            return page;
        }
        let significant = tests.iter().filter(|test| test.is_significant()).count();
        page.heading("Paired tests").text(&format!(
            "{significant} of {} show a real difference: t-tests paired by seed, with Holm's correction within each \
             scenario, at 5%.",
            tests.len()
        ));
        if with_tests {
            let headers = ["scenario", "first", "second", ">difference", ">p", "verdict"];
            page.table(Table::new(&headers, tests.iter().map(test_row)));
        }
        page
    }
}
