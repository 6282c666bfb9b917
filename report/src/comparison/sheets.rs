//! A comparison as spreadsheets.

use lotstream_engine::Metric;
use lotstream_scenarios::WriteError;
use lotstream_scenarios::internal::{Entry, Export, delimited, workbook};

use super::contender::Contender;
use super::ranking::{Comparison, Figure, Group};

/// A row for something that is counted, and neither ranked by nor tested.
fn count_row(group: &Group, contender: &Contender, rank: Option<usize>, name: &str, count: f64) -> Vec<Entry> {
    let mut row = vec![
        group.shop.name().into(),
        contender.rule.as_str().into(),
        contender.split.as_str().into(),
        rank.into(),
        name.into(),
        count.into(),
    ];
    row.extend([Entry::Blank, Entry::Blank, Entry::Blank]);
    row
}

impl Comparison {
    /// One row for each contender and metric.
    pub fn table(&self) -> Export {
        let mut rows = Vec::new();
        for (group, rank, row) in self.rows() {
            for &metric in Metric::ALL {
                let Figure { estimate, leads } = row.figure(metric);
                rows.push(vec![
                    group.shop.name().into(),
                    row.contender.rule.as_str().into(),
                    row.contender.split.as_str().into(),
                    rank.into(),
                    metric.name().into(),
                    estimate.mean.into(),
                    estimate.low.into(),
                    estimate.high.into(),
                    if leads { "yes" } else { "no" }.into(),
                ]);
            }
            if group.has_limits() {
                rows.push(count_row(group, &row.contender, Some(rank), "broken_limits", row.contender.broken_limits()));
            }
        }
        for (group, contender) in self.deadlocked() {
            rows.push(count_row(group, contender, None, "deadlocks", contender.deadlocks().count() as f64));
        }
        let columns = vec!["scenario", "rule", "split", "rank", "metric", "mean", "low", "high", "tied_with_best"];
        Export { name: "Comparison".to_owned(), columns, rows }
    }

    /// That table as text.
    pub fn to_delimited(&self, separator: u8) -> Vec<u8> {
        let table = self.table();
        delimited(&table.columns, table.rows, separator)
    }

    /// The same as a workbook.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, WriteError> {
        workbook(&[self.table()])
    }
}
