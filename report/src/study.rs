//! The tables, tests and charts of a study.

use lotstream_scenarios::WriteError;
use lotstream_scenarios::internal::{Entry, Export, delimited, workbook};
use serde::{Deserialize, Serialize};

use crate::chart::{Content, Panel, panels};
use crate::json::{FORMAT, Number, to_json};
use crate::page::{Page, Table};
use crate::statistics::{Estimate, SIGNIFICANCE, holm, paired};
use crate::words::{count, number, rounded};

/// A point of a run's curve.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the fields are those of a result's curve")]
pub struct Point {
    pub evaluations: u64,
    pub seconds: Number,
    pub best: Number,
}

/// One finished run, as it is stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the fields are the columns of runs.csv")]
pub struct RunRecord {
    pub scenario: String,
    pub parts: usize,
    pub method: String,
    pub lots: String,
    pub seed: u64,
    pub value: Number,
    pub makespan: Number,
    pub bound: Number,
    pub setup_time: Number,
    pub sublots: usize,
    pub evaluations: u64,
    pub seconds: Number,
    /// Only the points at which the best improved.
    pub curve: Vec<Point>,
}

impl RunRecord {
    /// When it first came within 1% of its own final value.
    fn converged(&self) -> Point {
        let last = Point { evaluations: self.evaluations, seconds: self.seconds, best: self.value };
        self.curve.iter().copied().find(|point| point.best.0 <= self.value.0 * 1.01).unwrap_or(last)
    }

    fn best_after(&self, evaluations: u64) -> Option<f64> {
        self.curve.iter().take_while(|point| point.evaluations <= evaluations).last().map(|point| point.best.0)
    }
}

/// The runs of one scenario, method and lot strategy, by seed.
#[derive(Clone, Copy)]
struct Cell<'a>(&'a [RunRecord]);

impl<'a> Cell<'a> {
    fn key(&self) -> [&'a str; 3] {
        [&self.0[0].scenario, &self.0[0].method, &self.0[0].lots].map(String::as_str)
    }

    fn values(&self) -> Vec<f64> {
        self.0.iter().map(|run| run.value.0).collect()
    }

    fn mean(&self, of: impl Fn(&RunRecord) -> f64) -> f64 {
        self.0.iter().map(of).sum::<f64>() / self.0.len() as f64
    }

    fn best(&self) -> f64 {
        self.values().into_iter().fold(f64::INFINITY, f64::min)
    }

    /// The mean over seeds of the best so far, from when all have one.
    fn curve(&self) -> Vec<(f64, f64)> {
        let mut moments: Vec<u64> = self
            .0
            .iter()
            .flat_map(|run| run.curve.iter().map(|point| point.evaluations).chain([run.evaluations]))
            .collect();
        moments.sort_unstable();
        moments.dedup();
        let mean_at = |moment: u64| {
            Some((
                moment as f64,
                self.0.iter().map(|run| run.best_after(moment)).sum::<Option<f64>>()? / self.0.len() as f64,
            ))
        };
        moments.into_iter().filter_map(mean_at).collect()
    }
}

/// Two cells of a scenario that differ in their method, or else in their lots.
struct Test<'a> {
    cells: [Cell<'a>; 2],
    difference: Estimate,
    p: f64,
}

/// A whole study's runs: by scenario, then method, then lots, then seed.
pub struct StudyReport {
    /// The study's name.
    pub name: String,
    /// What its runs minimized.
    pub objective: String,
    /// All runs.
    pub runs: Vec<RunRecord>,
}

impl StudyReport {
    fn cells(&self) -> Vec<Cell<'_>> {
        self.runs
            .chunk_by(|a, b| (&a.scenario, &a.method, &a.lots) == (&b.scenario, &b.method, &b.lots))
            .map(Cell)
            .collect()
    }

    /// The scenarios, methods or lot strategies, in order.
    fn levels(&self, factor: usize) -> Vec<String> {
        let mut levels: Vec<String> = Vec::new();
        for level in self.cells().iter().map(|cell| cell.key()[factor]) {
            levels.extend((!levels.iter().any(|known| known == level)).then(|| level.to_owned()));
        }
        levels
    }

    /// Paired by seed, and corrected for all tests of one scenario.
    fn tests(&self) -> Vec<Test<'_>> {
        let mut tests = Vec::new();
        for cells in self.cells().chunk_by(|a, b| a.key()[0] == b.key()[0]) {
            let pairs =
                cells.iter().enumerate().flat_map(|(index, &a)| cells[index + 1..].iter().map(move |&b| [a, b]));
            let test = |cells: [Cell<'_>; 2]| paired(&cells[0].values(), &cells[1].values());
            let family: Vec<_> = pairs
                .filter(|[a, b]| a.0.len() > 1 && (a.key()[1] == b.key()[1] || a.key()[2] == b.key()[2]))
                .map(|cells| (cells, test(cells)))
                .collect();
            let corrected = holm(&family.iter().map(|(_, (_, p))| *p).collect::<Vec<_>>());
            tests.extend(family.into_iter().zip(corrected).map(|((cells, (difference, _)), p)| Test {
                cells,
                difference,
                p,
            }));
        }
        tests
    }

    /// `runs`, `summary` and `tests`.
    fn tables(&self) -> [Export; 3] {
        let table = |name: &str, columns: &'static str, rows| Export {
            name: name.to_owned(),
            columns: columns.split(' ').collect(),
            rows,
        };
        let row = |names: &[&str], figures: &[f64]| {
            names
                .iter()
                .map(|&name| Entry::from(name))
                .chain(figures.iter().map(|&figure| figure.into()))
                .collect::<Vec<_>>()
        };
        let run = |run: &RunRecord| {
            let (at, Number(value)) = (run.converged(), run.value);
            let figures = [
                run.parts as f64,
                run.seed as f64,
                value,
                run.makespan.0,
                run.bound.0,
                run.setup_time.0,
                run.sublots as f64,
            ];
            row(
                &[&run.scenario, &run.method, &run.lots, &self.objective],
                &[&figures[..], &[run.evaluations as f64, at.evaluations as f64, run.seconds.0, at.seconds.0]].concat(),
            )
        };
        let summary = |cell: &Cell<'_>| {
            let (estimate, effort) = (
                Estimate::of(&cell.values()),
                [cell.mean(|run| run.evaluations as f64), cell.mean(|run| run.converged().evaluations as f64)],
            );
            let times = [cell.mean(|run| run.seconds.0), cell.mean(|run| run.converged().seconds.0)];
            row(
                &cell.key(),
                &[
                    &[cell.0.len() as f64, cell.best(), estimate.mean, estimate.low, estimate.high, cell.0[0].bound.0],
                    &effort[..],
                    &times,
                ]
                .concat(),
            )
        };
        let test = |&Test { cells: [a, b], difference, p }: &Test<'_>| {
            row(&[&a.key()[..], &b.key()[1..]].concat(), &[difference.mean, difference.low, difference.high, p])
        };
        [
            table(
                "runs",
                "scenario method lots objective parts seed value makespan bound setup_time sublots evaluations evaluations_to_converge seconds seconds_to_converge",
                self.runs.iter().map(run).collect(),
            ),
            table(
                "summary",
                "scenario method lots runs best mean low high bound evaluations evaluations_to_converge seconds seconds_to_converge",
                self.cells().iter().map(summary).collect(),
            ),
            table(
                "tests",
                "scenario method lots other_method other_lots difference low high p",
                self.tests().iter().map(test).collect(),
            ),
        ]
    }

    fn chart<'a>(
        &'a self,
        title: &str,
        x_title: &str,
        content: impl Fn(&dyn Fn(&str, &str) -> Option<Cell<'a>>) -> Content,
    ) -> String {
        let cells = self.cells();
        let panel = |scenario: String| {
            let content =
                content(&|method, lots| cells.iter().copied().find(|cell| cell.key() == [&scenario, method, lots]));
            let parts = self.runs.iter().find(|run| run.scenario == scenario).map_or(0, |run| run.parts);
            Panel { title: format!("{scenario} ({})", count(parts, "part")), content }
        };
        panels(
            title,
            [x_title, &self.objective],
            &self.levels(1),
            &self.levels(0).into_iter().map(panel).collect::<Vec<_>>(),
        )
    }

    /// The objective by scenario, lot strategy and method.
    pub fn results_svg(&self) -> String {
        let (methods, lots) = (self.levels(1), self.levels(2));
        self.chart("Results by size and lot strategy", "lots (mean and 95% interval)", |cell| {
            Content::Estimates(
                lots.clone(),
                methods
                    .iter()
                    .map(|method| {
                        lots.iter().map(|lots| cell(method, lots).map(|cell| Estimate::of(&cell.values()))).collect()
                    })
                    .collect(),
            )
        })
    }

    /// The mean of the best so far against evaluations, under the freest lot strategy.
    fn convergence_svg(&self) -> String {
        let (methods, lots) = (self.levels(1), self.levels(2));
        let freest =
            ["variable", "equal"].into_iter().find(|name| lots.iter().any(|lots| lots == name)).unwrap_or(&lots[0]);
        self.chart("Convergence", &format!("evaluations (lots: {freest})"), |cell| {
            Content::Curves(
                methods.iter().map(|method| cell(method, freest).map_or(Vec::new(), |cell| cell.curve())).collect(),
            )
        })
    }

    /// For the terminal, where only the tests' count is given, or for HTML.
    pub fn page(&self, with_tests: bool) -> Page {
        let (mut page, tests) = (Page::new(&self.name), self.tests());
        page.text(&format!(
            "{}, minimizing {}. Means ± 95% intervals over the seeds, the best mean first.",
            count(self.runs.len(), "run"),
            self.objective
        ));
        page.heading("Results by size and lot strategy")
            .picture(self.results_svg())
            .heading("Convergence")
            .picture(self.convergence_svg());
        for cells in self.cells().chunk_by_mut(|a, b| a.key()[0] == b.key()[0]) {
            cells.sort_by(|a, b| a.mean(|run| run.value.0).total_cmp(&b.mean(|run| run.value.0)));
            let row = |cell: &Cell<'_>| {
                let effort = [
                    number(cell.mean(|run| run.evaluations as f64), 0),
                    number(cell.mean(|run| run.converged().evaluations as f64), 0),
                    number(cell.mean(|run| run.seconds.0), 3),
                ];
                [
                    cell.key()[1].to_owned(),
                    cell.key()[2].to_owned(),
                    number(cell.best(), 2),
                    Estimate::of(&cell.values()).show(),
                ]
                .into_iter()
                .chain(effort)
                .collect()
            };
            page.heading(cells[0].key()[0]).table(Table::new(
                &["method", "lots", ">best", ">mean", ">evaluations", ">to converge", ">seconds"],
                cells.iter().map(row),
            ));
        }
        if !tests.is_empty() {
            let real = tests.iter().filter(|test| test.p < SIGNIFICANCE).count();
            page.heading("Paired tests").text(&format!("{real} of {} show a real difference: t-tests paired by seed, with Holm's correction within each scenario, at 5%.", tests.len()));
        }
        if with_tests && !tests.is_empty() {
            let row = |Test { cells: [a, b], difference, p }: &Test<'_>| {
                let verdict = if *p >= SIGNIFICANCE {
                    "cannot be told apart"
                } else if difference.mean < 0.0 {
                    "first is better"
                } else {
                    "second is better"
                };
                vec![
                    a.key()[0].to_owned(),
                    a.key()[1..].join(", "),
                    b.key()[1..].join(", "),
                    difference.show(),
                    if *p < 0.001 { "< 0.001".to_owned() } else { rounded(*p) },
                    verdict.to_owned(),
                ]
            };
            page.table(Table::new(
                &["scenario", "first", "second", ">difference", ">p", "verdict"],
                tests.iter().map(row),
            ));
        }
        page
    }

    /// Every file of a study's folder, by name.
    pub fn files(&self) -> Vec<(String, Vec<u8>)> {
        let tables =
            self.tables().map(|table| (format!("{}.csv", table.name), delimited(&table.columns, table.rows, b',')));
        let pictures = [
            ("results.svg", self.results_svg()),
            ("convergence.svg", self.convergence_svg()),
            ("report.html", self.page(true).to_html()),
        ];
        tables.into_iter().chain(pictures.map(|(name, text)| (name.to_owned(), text.into_bytes()))).collect()
    }

    /// The runs.
    pub fn to_delimited(&self, separator: u8) -> Vec<u8> {
        let [runs, ..] = self.tables();
        delimited(&runs.columns, runs.rows, separator)
    }

    /// The three tables.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, WriteError> {
        workbook(&self.tables())
    }

    /// The three tables, each row an object.
    pub fn to_json(&self) -> String {
        struct Object<'a>(&'a [&'static str], &'a [Entry]);
        impl Serialize for Object<'_> {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                use serde::ser::SerializeMap;
                let mut map = serializer.serialize_map(None)?;
                for (column, entry) in self.0.iter().zip(self.1) {
                    match entry {
                        Entry::Number(figure) => map.serialize_entry(column, &Number(*figure))?,
                        other => map.serialize_entry(column, &other.text())?,
                    }
                }
                map.end()
            }
        }
        #[derive(Serialize)]
        struct Document<'a> {
            format: u32,
            study: &'a str,
            summary: Vec<Object<'a>>,
            tests: Vec<Object<'a>>,
            runs: Vec<Object<'a>>,
        }
        let tables = self.tables();
        let [runs, summary, tests] =
            tables.each_ref().map(|table| table.rows.iter().map(|row| Object(&table.columns, row)).collect());
        to_json(&Document { format: FORMAT, study: &self.name, summary, tests, runs })
    }
}
