//! The changes as sheets.

use lotstream_engine::Time;
use lotstream_scenarios::WriteError;
use lotstream_scenarios::internal::{Entry, Export, workbook};

use super::operations::Moved;
use super::orders::OrderChange;
use super::record::Changes;
use crate::words::date;

impl Changes {
    /// The orders, the operations, and what could not be kept frozen.
    pub fn sheets(&self) -> Vec<Export> {
        let moment = |time: Time| date(&self.shop, time).map_or(Entry::Time(time), Entry::Date);
        let order = |order: &OrderChange| {
            let [before, after, due] = [order.before, order.after, order.due].map(|time| Entry::from(time.map(moment)));
            vec![Entry::Text(order.label()), Entry::Text(order.phrase()), before, after, order.by().into(), due]
        };
        let operation = |moved: &Moved| {
            let Moved { before, after, .. } = moved;
            let mut row: Vec<Entry> =
                vec![after.product.as_str().into(), after.part.as_str().into(), after.sublot.into(), after.step.into()];
            row.push(Entry::Text(moved.what().join(", ")));
            for side in [before, after] {
                row.extend([side.machine.as_str().into(), side.unit.into(), side.quantity.into(), moment(side.start)]);
            }
            row
        };
        let sheet = |name: &str, columns: &[&'static str], rows| Export {
            name: name.to_owned(),
            columns: columns.to_vec(),
            rows,
        };
        let of_orders = ["product", "change", "completed_before", "completed", "later_by", "due"];
        let of_operations = [
            "product",
            "part",
            "sublot",
            "step",
            "changed",
            "machine_before",
            "unit_before",
            "quantity_before",
            "start_before",
            "machine",
            "unit",
            "quantity",
            "start",
        ];
        let mut sheets = vec![
            sheet("Changed orders", &of_orders, self.orders.iter().map(order).collect()),
            sheet("Moved operations", &of_operations, self.moved.iter().map(operation).collect()),
        ];
        if !self.released.is_empty() {
            sheets.push(sheet(
                "Released",
                &["operation"],
                self.released.iter().map(|row| vec![row.as_str().into()]).collect(),
            ));
        }
        sheets
    }

    /// A workbook of the orders and the operations.
    ///
    /// # Errors
    /// If there are more than a sheet has rows.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, WriteError> {
        workbook(&self.sheets())
    }
}
