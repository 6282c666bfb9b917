//! The three tables that a study's CSV, XLSX and JSON files hold.

use lotstream_scenarios::internal::{Entry, Export};

use super::differences::Test;
use super::record::RunRecord;
use super::relative::Standing;
use super::results::{Cell, StudyReport};
use crate::statistics::Estimate;

/// A column's name, and how its entry comes from an item.
type Column<'a, T> = (&'static str, &'a dyn Fn(&T) -> Entry);

fn table<T>(name: &str, items: &[T], columns: &[Column<'_, T>]) -> Export {
    Export {
        name: name.to_owned(),
        columns: columns.iter().map(|&(name, _)| name).collect(),
        rows: items.iter().map(|item| columns.iter().map(|(_, entry)| entry(item)).collect()).collect(),
    }
}

/// Inserts a column before another, or at the end if there is none of that name.
fn insert(table: &mut Export, before: &str, name: &'static str, entries: impl Iterator<Item = Entry>) {
    let position = table.columns.iter().take_while(|&&column| column != before).count();
    table.columns.insert(position, name);
    table.rows.iter_mut().zip(entries).for_each(|(row, entry)| row.insert(position, entry));
}

/// Inserts columns for a mean and the ends of its interval, if any row has one.
fn insert_estimates(table: &mut Export, before: &str, names: [&'static str; 3], estimates: &[Option<Estimate>]) {
    if estimates.iter().all(Option::is_none) {
        return;
    }
    let figures: [fn(Estimate) -> f64; 3] =
        [|estimate| estimate.mean, |estimate| estimate.low, |estimate| estimate.high];
    for (name, figure) in names.into_iter().zip(figures) {
        insert(table, before, name, estimates.iter().map(|estimate| estimate.map(figure).into()));
    }
}

impl StudyReport {
    /// Adds the swept fields and their values, which are given for each row.
    fn add_sweeps<'a>(&self, table: &mut Export, swept: impl Iterator<Item = &'a [String]> + Clone) {
        let names = [["sweep", "sweep_value"], ["second_sweep", "second_sweep_value"]];
        for (index, (sweep, [field, value])) in self.sweeps.iter().zip(names).enumerate() {
            let entry = |swept: &[String]| {
                let number =
                    sweep.values.iter().find(|value| value.text == swept[index]).and_then(|value| value.number);
                match number {
                    Some(number) if number.fract() == 0.0 && (0.0..1e15).contains(&number) => {
                        Entry::Whole(number as u64)
                    }
                    Some(number) => Entry::Number(number),
                    None => swept[index].as_str().into(),
                }
            };
            insert(table, "method", field, std::iter::repeat(sweep.field.as_str().into()));
            insert(table, "method", value, swept.clone().map(entry));
        }
    }

    /// Adds what the summary of a sweep, or of several shops, has beyond others.
    fn add_standings(&self, summary: &mut Export) {
        let standings = self.standings();
        if self.has_pools() {
            insert(summary, "runs", "shops", standings.iter().map(|standing| standing.cell.by_shop().count().into()));
        }
        let mut add = |names, of: fn(&Standing<'_>) -> Option<Estimate>| {
            insert_estimates(summary, "bound", names, &standings.iter().map(of).collect::<Vec<_>>());
        };
        add(["gap_percent", "gap_percent_low", "gap_percent_high"], |standing| standing.gap);
        add(["change", "change_low", "change_high"], |standing| Some(standing.change?.absolute));
        add(["change_percent", "change_percent_low", "change_percent_high"], |standing| Some(standing.change?.percent));
        add(["gain_percent", "gain_percent_low", "gain_percent_high"], |standing| standing.gain);
    }

    /// Adds the counts of broken limits and deadlocks, if the study met any. Each row stands for some runs.
    fn add_faults<'a>(&self, table: &mut Export, first_figure: &str, runs: impl Iterator<Item = &'a [RunRecord]>) {
        if self.runs.iter().all(|run| run.broken_limits == 0 && !run.deadlock) {
            return;
        }
        let first_figure = table.columns.iter().take_while(|&&column| column != first_figure).count();
        table.columns.extend(["broken_limits", "deadlocks"]);
        for (row, runs) in table.rows.iter_mut().zip(runs) {
            let deadlocks = runs.iter().filter(|run| run.deadlock).count();
            row.push((runs.iter().map(|run| run.broken_limits).sum::<usize>() as f64 / runs.len() as f64).into());
            if deadlocks > 0 {
                row[first_figure..].fill(Entry::Blank);
            }
            row.push(deadlocks.into());
        }
    }

    pub(super) fn runs_table(&self) -> Export {
        let columns: &[Column<'_, RunRecord>] = &[
            ("scenario", &|run| run.scenario.as_str().into()),
            ("method", &|run| run.method.as_str().into()),
            ("lots", &|run| run.lots.as_str().into()),
            ("objective", &|_| self.objective.as_str().into()),
            ("parts", &|run| run.parts.into()),
            ("seed", &|run| run.seed.into()),
            ("value", &|run| run.value.0.into()),
            ("makespan", &|run| run.makespan.0.into()),
            ("bound", &|run| run.bound.0.into()),
            ("setup_time", &|run| run.setup_time.0.into()),
            ("sublots", &|run| run.sublots.into()),
            ("evaluations", &|run| run.evaluations.into()),
            ("evaluations_to_converge", &|run| run.converged().evaluations.into()),
            ("seconds", &|run| run.seconds.0.into()),
            ("seconds_to_converge", &|run| run.converged().seconds.0.into()),
        ];
        let mut runs = table("runs", &self.runs, columns);
        self.add_sweeps(&mut runs, self.runs.iter().map(|run| &run.swept[..]));
        if self.has_pools() {
            insert(&mut runs, "seed", "shop", self.runs.iter().map(|run| run.shop.into()));
        }
        self.add_faults(&mut runs, "value", self.runs.chunks(1));
        runs
    }

    pub(super) fn summary_table(&self) -> Export {
        let columns: &[Column<'_, Cell<'_>>] = &[
            ("scenario", &|cell| cell.scenario.into()),
            ("method", &|cell| cell.method.into()),
            ("lots", &|cell| cell.lots.into()),
            ("runs", &|cell| cell.runs.len().into()),
            ("best", &|cell| cell.best().into()),
            ("mean", &|cell| cell.estimate().mean.into()),
            ("low", &|cell| cell.estimate().low.into()),
            ("high", &|cell| cell.estimate().high.into()),
            ("bound", &|cell| cell.over_shops(|runs| runs[0].bound.0).into()),
            ("evaluations", &|cell| cell.mean(|run| run.evaluations as f64).into()),
            ("evaluations_to_converge", &|cell| cell.mean(|run| run.converged().evaluations as f64).into()),
            ("seconds", &|cell| cell.mean(|run| run.seconds.0).into()),
            ("seconds_to_converge", &|cell| cell.mean(|run| run.converged().seconds.0).into()),
        ];
        let cells = self.cells();
        let mut summary = table("summary", &cells, columns);
        self.add_sweeps(&mut summary, cells.iter().map(|cell| cell.swept));
        self.add_standings(&mut summary);
        self.add_faults(&mut summary, "best", cells.iter().map(|cell| cell.runs));
        summary
    }

    pub(super) fn tests_table(&self) -> Export {
        let columns: &[Column<'_, Test<'_>>] = &[
            ("scenario", &|test| test.first.scenario.into()),
            ("method", &|test| test.first.method.into()),
            ("lots", &|test| test.first.lots.into()),
            ("other_method", &|test| test.second.method.into()),
            ("other_lots", &|test| test.second.lots.into()),
            ("difference", &|test| test.difference.absolute.mean.into()),
            ("low", &|test| test.difference.absolute.low.into()),
            ("high", &|test| test.difference.absolute.high.into()),
            ("p", &|test| test.p.into()),
        ];
        let tests = self.tests();
        let mut table = table("tests", &tests, columns);
        self.add_sweeps(&mut table, tests.iter().map(|test| test.first.swept));
        let percent: Vec<_> =
            tests.iter().map(|test| test.first.is_pooled().then_some(test.difference.percent)).collect();
        insert_estimates(&mut table, "p", ["percent", "percent_low", "percent_high"], &percent);
        table
    }
}
