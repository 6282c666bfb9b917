//! What holds for the whole scenario. Either the settings or the routing may give it.

use jiff::civil::DateTime;
use lotstream_engine::internal::Place;

use super::{Import, Rows};
use crate::scenario::NEWEST_FORMAT;
use crate::sheet::schema::Role;
use crate::sheet::table::Table;
use crate::sheet::values::Habits;
use crate::text::show_date;

impl<'a> Import<'a, '_> {
    pub(super) fn settings(&mut self, tables: &'a [Table<'a>]) {
        let top = Place::default();
        let mut rows: Rows<'a> = Vec::new();
        for table in tables.iter().filter(|table| table.role == Role::Settings) {
            if table.runs_downward() {
                self.findings.flag(
                    table.header_address(None),
                    "the names of the settings run down a column",
                    "put the names in one row, and the values in the next",
                );
            } else {
                rows.extend(table.rows());
            }
        }
        let stated_objective = self.agreed(&rows, "objective", &top, Habits::objective);
        self.spec.vary = self.agreed(&rows, "vary", &top, Habits::distribution);
        if let Some(name) = self.agreed(&rows, "name", &top, Habits::name) {
            self.spec.name = name;
        }

        rows.extend(tables.iter().filter(|table| table.role.has_steps()).flat_map(Table::rows));
        self.format = self.agreed(&rows, "format", &top, Habits::whole).unwrap_or(1);
        if self.format > NEWEST_FORMAT {
            let cause =
                format!("the file is in format {}, and this lotstream reads up to format {NEWEST_FORMAT}", self.format);
            self.findings.flag(self.origins.address(&top.field("format")), cause, "install a newer lotstream");
        }
        if tables.iter().any(|table| table.role == Role::Orders) {
            self.format = self.format.max(2);
        }
        self.spec.warmup = self.agreed(&rows, "warmup", &top, Habits::whole).unwrap_or(0);
        self.spec.start = self.agreed(&rows, "start", &top, Habits::date).or_else(|| self.first_date(tables));
        let stated = self.agreed(&rows, "time_unit", &top, Habits::time_unit);
        self.spec.time_unit = self.habits.set_clock(tables, self.spec.start, stated);
        self.spec.now = self.agreed(&rows, "now", &top, Habits::moment).unwrap_or(self.spec.now);
        // A routing may have a column of that name for something else, so only our own header counts there.
        rows.retain(|spot| spot.field("objective").is_some_and(|field| field.source.header == "objective"));
        self.objective = stated_objective.or(self.agreed(&rows, "objective", &top, Habits::objective));
    }

    /// An export has no `start`, but nothing can start before its first release date, or before `now`.
    fn first_date(&mut self, tables: &'a [Table<'a>]) -> Option<DateTime> {
        let spots = tables.iter().flat_map(Table::rows);
        let fields = spots.flat_map(|spot| [spot.field("release"), spot.field("now")]).flatten();
        let dates = fields
            .map(|field| Some((self.habits.is_date(field).then(|| self.habits.date(field).ok())??, field.column.name)));
        let (first, column) = dates.collect::<Option<Vec<(DateTime, &str)>>>()?.into_iter().min()?;
        let what = if column == "now" { "`now`" } else { "the first release date" };
        self.findings.note(format!("found no `start`, so began the plan at {what}, {}", show_date(first)));
        Some(first)
    }
}
