//! A study for people to read.

use super::differences::Test;
use super::relative::Standing;
use super::results::{Cell, StudyReport, WarmUp};
use crate::page::{Page, Table};
use crate::statistics::Estimate;
use crate::words::{count, number, rounded};

/// A column's header, and how its text comes from a cell that has figures.
type Column<'a> = (&'a str, &'a dyn Fn(&Standing<'_>) -> String);

fn show(estimate: Option<Estimate>) -> String {
    estimate.map(|estimate| estimate.show()).unwrap_or_default()
}

/// The swept values, the method and the lots of each cell, then these columns, and then its faults.
fn table(sweeps: &[&str], standings: &[Standing<'_>], columns: &[Column<'_>]) -> Table {
    let has_broken_limits = standings.iter().flat_map(|standing| standing.cell.runs).any(|run| run.broken_limits > 0);
    let row = |standing: &Standing<'_>| {
        let cell = &standing.cell;
        let mut row = [cell.swept, &[cell.method.to_owned(), cell.lots.to_owned()]].concat();
        if cell.has_figures() {
            row.extend(columns.iter().map(|(_, text)| text(standing)));
            row.push(if has_broken_limits {
                number(cell.mean(|run| run.broken_limits as f64), 3)
            } else {
                String::new()
            });
            row.push(String::new());
        } else {
            row.extend(vec![String::new(); columns.len() + 1]);
            row.push(format!("{} of {}", cell.deadlocks(), cell.runs.len()));
        }
        row
    };
    let figures: Vec<&str> = columns.iter().map(|&(header, _)| header).collect();
    let headers = [sweeps, &["method", "lots"], &figures, &[">broken limits", ">deadlocks"]].concat();
    Table::new(&headers, standings.iter().map(row)).pruned()
}

/// One scenario's cells, the best first, and last those with deadlocks.
fn ranking(standings: &mut [Standing<'_>]) -> Table {
    let rank = |Standing { cell, gap, .. }: &Standing<'_>| match gap {
        Some(gap) => gap.mean,
        None if cell.has_figures() => cell.mean(|run| run.value.0),
        None => 0.0,
    };
    standings.sort_by(|a, b| a.cell.deadlocks().cmp(&b.cell.deadlocks()).then(rank(a).total_cmp(&rank(b))));
    let own: &[Column<'_>] = if standings[0].cell.is_pooled() {
        &[
            (">mean", &|standing| rounded(standing.cell.estimate().mean)),
            (">gap %", &|standing| show(standing.gap)),
            (">gain %", &|standing| show(standing.gain)),
        ]
    } else {
        &[
            (">best", &|standing| number(standing.cell.best(), 2)),
            (">mean", &|standing| standing.cell.estimate().show()),
        ]
    };
    let effort: &[Column<'_>] = &[
        (">evaluations", &|standing| number(standing.cell.mean(|run| run.evaluations as f64), 0)),
        (">to converge", &|standing| number(standing.cell.mean(|run| run.converged().evaluations as f64), 0)),
        (">seconds", &|standing| number(standing.cell.mean(|run| run.seconds.0), 3)),
    ];
    table(&[], standings, &[own, effort].concat())
}

fn test_row(test: &Test<'_>) -> Vec<String> {
    let name = |cell: Cell<'_>| format!("{}, {}", cell.method, cell.lots);
    let is_pooled = test.first.is_pooled();
    let difference = if is_pooled { test.difference.percent } else { test.difference.absolute };
    let verdict = if !test.is_significant() {
        "cannot be told apart"
    } else if difference.mean < 0.0 {
        "first is better"
    } else {
        "second is better"
    };
    vec![
        test.first.scenario.to_owned(),
        test.first.swept.join(" and "),
        name(test.first),
        name(test.second),
        difference.show() + if is_pooled { "%" } else { "" },
        if test.p < 0.001 { "< 0.001".to_owned() } else { rounded(test.p) },
        verdict.to_owned(),
    ]
}

impl StudyReport {
    /// One scenario's cells, in the order of the sweeps' values.
    fn sweep_table(&self, standings: &[Standing<'_>]) -> Table {
        let change: Column<'_> = if standings[0].cell.is_pooled() {
            (">change %", &|standing| show(standing.change.map(|change| change.percent)))
        } else {
            (">change", &|standing| show(standing.change.map(|change| change.absolute)))
        };
        let columns: &[Column<'_>] = &[
            (">mean", &|standing| standing.cell.estimate().show()),
            change,
            (">gain %", &|standing| show(standing.gain)),
        ];
        table(&self.sweeps.iter().map(|sweep| sweep.label.as_str()).collect::<Vec<_>>(), standings, columns)
    }

    /// How the figures were made.
    fn explain(&self, page: &mut Page, standings: &[Standing<'_>]) {
        let runs = count(self.runs.len(), "run");
        let units = if self.has_pools() { "shops, or the seeds of a single shop" } else { "seeds" };
        let order = if self.sweeps.is_empty() { ", the best mean first" } else { "" };
        page.text(&format!("{runs}, minimizing {}. Means ± 95% intervals over the {units}{order}.", self.objective));
        if self.has_pools() {
            page.text("Each of several shops counts once, with its mean over the seeds.");
        }
        if self.has_pools() && self.sweeps.is_empty() {
            page.text("The gap is to the best that any run found for the same shop, and it decides their order.");
        }
        if let Some(sweep) = self.sweeps.first().filter(|sweep| sweep.values.len() > 1) {
            page.text(&format!(
                "The change is from the first value, {}, with the same shops and the same draws.",
                sweep.values[0].text
            ));
        }
        if standings.iter().any(|standing| standing.gain.is_some()) {
            page.text("The gain is what splitting saves against the same method on whole lots.");
        }
        if standings.iter().any(|standing| standing.gain.is_some() || standing.gap.is_some()) {
            page.text("A percentage is of the larger of the two values.");
        }
        if !self.sweeps.is_empty()
            && standings.iter().any(|Standing { cell, .. }| cell.runs.len() == 1 && self.draws(*cell))
        {
            page.text("One seed gives no interval, and another may give other results. Add `seeds: 10` to the study.");
        }
        if self.warm_up != WarmUp::None {
            let verb = if self.warm_up == WarmUp::Counted { "include" } else { "leave out" };
            page.text(&format!("The values {verb} the products of the warm-up."));
        }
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
    }

    fn add_charts(&self, page: &mut Page) {
        let Some(sweep) = self.sweeps.first() else {
            page.heading("Results by size and lot strategy").picture(self.results_svg());
            page.heading("Convergence").picture(self.convergence_svg());
            return;
        };
        page.heading(&format!("Results against {}", sweep.label)).picture(self.results_svg());
        if let Some(svg) = self.change_svg() {
            page.heading("Change from the first value").picture(svg);
        }
        if let Some(svg) = self.gain_svg() {
            page.heading("Gain from splitting").picture(svg);
        }
        if self.runs.iter().any(|run| !self.rules.contains(&run.method)) {
            page.heading("Convergence at the first and last values").picture(self.convergence_svg());
        }
    }

    /// For the terminal, where only the tests' count is given, or for HTML.
    pub fn page(&self, with_tests: bool) -> Page {
        let mut page = Page::new(&self.name);
        let mut standings = self.standings();
        self.explain(&mut page, &standings);
        self.add_charts(&mut page);
        for standings in standings.chunk_by_mut(|a, b| a.cell.scenario == b.cell.scenario) {
            let table = if self.sweeps.is_empty() { ranking(standings) } else { self.sweep_table(standings) };
            page.heading(standings[0].cell.scenario).table(table);
        }

        let tests = self.tests();
        if tests.is_empty() {
            return page;
        }
        let significant = tests.iter().filter(|test| test.is_significant()).count();
        let pairs = if self.has_pools() { "shop, or by seed for a single shop" } else { "seed" };
        let family = if self.sweeps.is_empty() { "" } else { " and swept value" };
        page.heading("Paired tests").text(&format!(
            "{significant} of {} show a real difference: t-tests paired by {pairs}, with Holm's correction within each \
             scenario{family}, at 5%.",
            tests.len()
        ));
        if with_tests {
            let headers = ["scenario", "at", "first", "second", ">difference", ">p", "verdict"];
            page.table(Table::new(&headers, tests.iter().map(test_row)).pruned());
        }
        page
    }
}
