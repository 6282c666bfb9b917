//! The files that a study is written to.

use lotstream_scenarios::WriteError;
use lotstream_scenarios::internal::{Entry, Export, delimited, workbook};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::results::StudyReport;
use crate::json::{FORMAT, Number, to_json};

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    study: &'a str,
    summary: Vec<Object<'a>>,
    tests: Vec<Object<'a>>,
    runs: Vec<Object<'a>>,
}

/// A row of a table, with its entries under the columns' names.
struct Object<'a> {
    columns: &'a [&'static str],
    entries: &'a [Entry],
}

impl Serialize for Object<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (column, entry) in self.columns.iter().zip(self.entries) {
            match entry {
                Entry::Whole(whole) => map.serialize_entry(column, whole)?,
                Entry::Number(figure) => map.serialize_entry(column, &Number(*figure))?,
                Entry::Blank => map.serialize_entry(column, &None::<u64>)?,
                other => map.serialize_entry(column, &other.text())?,
            }
        }
        map.end()
    }
}

fn objects(table: &Export) -> Vec<Object<'_>> {
    table.rows.iter().map(|entries| Object { columns: &table.columns, entries }).collect()
}

impl StudyReport {
    fn tables(&self) -> [Export; 3] {
        [self.runs_table(), self.summary_table(), self.tests_table()]
    }

    /// Every file of a study's folder, by name.
    pub fn files(&self) -> Vec<(String, Vec<u8>)> {
        let tables =
            self.tables().map(|table| (format!("{}.csv", table.name), delimited(&table.columns, table.rows, b',')));
        let pictures = [
            ("results.svg", Some(self.results_svg())),
            ("change.svg", self.change_svg()),
            ("gain.svg", self.gain_svg()),
            ("convergence.svg", Some(self.convergence_svg())),
            ("report.html", Some(self.page(true).to_html())),
        ];
        let pictures = pictures.into_iter().filter_map(|(name, text)| Some((name.to_owned(), text?.into_bytes())));
        tables.into_iter().chain(pictures).collect()
    }

    /// The runs.
    pub fn to_delimited(&self, separator: u8) -> Vec<u8> {
        let runs = self.runs_table();
        delimited(&runs.columns, runs.rows, separator)
    }

    /// The three tables.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, WriteError> {
        workbook(&self.tables())
    }

    /// The three tables, each row an object.
    pub fn to_json(&self) -> String {
        let [runs, summary, tests] = &self.tables();
        to_json(&Document {
            format: FORMAT,
            study: &self.name,
            summary: objects(summary),
            tests: objects(tests),
            runs: objects(runs),
        })
    }
}
