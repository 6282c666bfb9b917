//! The three tables that a study's CSV, XLSX and JSON files hold.

use lotstream_scenarios::internal::{Entry, Export};

use super::differences::Test;
use super::record::RunRecord;
use super::results::{Cell, StudyReport};

/// A column's name, and how its entry comes from an item.
type Column<'a, T> = (&'static str, &'a dyn Fn(&T) -> Entry);

fn table<T>(name: &str, items: &[T], columns: &[Column<'_, T>]) -> Export {
    Export {
        name: name.to_owned(),
        columns: columns.iter().map(|&(name, _)| name).collect(),
        rows: items.iter().map(|item| columns.iter().map(|(_, entry)| entry(item)).collect()).collect(),
    }
}

impl StudyReport {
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
            ("bound", &|cell| cell.runs[0].bound.0.into()),
            ("evaluations", &|cell| cell.mean(|run| run.evaluations as f64).into()),
            ("evaluations_to_converge", &|cell| cell.mean(|run| run.converged().evaluations as f64).into()),
            ("seconds", &|cell| cell.mean(|run| run.seconds.0).into()),
            ("seconds_to_converge", &|cell| cell.mean(|run| run.converged().seconds.0).into()),
        ];
        let cells = self.cells();
        let mut summary = table("summary", &cells, columns);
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
            ("difference", &|test| test.difference.mean.into()),
            ("low", &|test| test.difference.low.into()),
            ("high", &|test| test.difference.high.into()),
            ("p", &|test| test.p.into()),
        ];
        table("tests", &self.tests(), columns)
    }
}
