//! A comparison as spreadsheets.

use lotstream_engine::Metric;
use lotstream_scenarios::WriteError;
use lotstream_scenarios::internal::{Export, delimited, workbook};

use super::ranking::{Comparison, Figure};

impl Comparison {
    fn table(&self) -> Export {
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
        }
        let columns = vec!["scenario", "rule", "split", "rank", "metric", "mean", "low", "high", "tied_with_best"];
        Export { name: "Comparison".to_owned(), columns, rows }
    }

    /// One row for each contender and metric.
    pub fn to_delimited(&self, separator: u8) -> Vec<u8> {
        let table = self.table();
        delimited(&table.columns, table.rows, separator)
    }

    /// The same as a workbook.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, WriteError> {
        workbook(&[self.table()])
    }
}
