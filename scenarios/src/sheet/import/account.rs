//! An account of what each column of a table was read as.

use crate::reading::{ColumnReading, SheetReading};
use crate::sheet::table::Table;
use crate::sheet::values::Habits;

pub(super) fn reading<'a>(table: &'a Table<'a>, habits: &Habits) -> SheetReading {
    let sources = table.sources();
    let of_column = |(position, header): (usize, String)| {
        let mut reading = ColumnReading { header, read_as: Vec::new(), units: Vec::new() };
        for (column, source) in &sources {
            if source.position == position && source.fixed.is_some() {
                reading.read_as.push(format!("{} (the header)", column.name));
            } else if source.position == position {
                reading.read_as.push(column.name.to_owned());
                reading.units.extend(habits.units_in(table, column, position));
            } else if source.units.as_ref().is_some_and(|units| units.position == position) {
                reading.read_as.push(format!("unit of {}", column.name));
            }
        }
        reading
    };
    SheetReading {
        sheet: table.sheet.name.clone(),
        read_as: table.role.sheet_name(),
        rows: table.row_count(),
        columns: table.headers().map(of_column).collect(),
    }
}
