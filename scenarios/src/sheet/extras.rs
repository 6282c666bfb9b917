//! The further sheets of a workbook: settings, calendars, machines, changeovers and downtime.

use lotstream_engine::internal::{Place, suggest};
use lotstream_engine::spec::{BreakdownSpec, CalendarSpec, ChangeoverSpec, MachineSpec, ShiftSpec};

use super::Import;
use super::table::{Spot, Table};
use super::values::Habits;
use super::write::FORMAT;

impl<'a> Import<'a> {
    pub(super) fn settings(&mut self, table: &'a Table<'a>) {
        let (rows, top): (Vec<Spot<'a>>, _) = (table.rows().collect(), Place::default());
        if table.runs_downward() {
            return self.flag(
                table.header_address(),
                "the names of the settings run down a column",
                "put the names in one row, and the values in the next",
            );
        }
        self.scenario_fields(&rows);
        self.spec.vary = self.agreed(&rows, "vary", &top, Habits::distribution);
        if let Some(name) = self.agreed(&rows, "name", &top, Habits::name) {
            self.spec.name = name;
        }
    }

    /// The fields that either the settings or the routing may give.
    pub(super) fn scenario_fields(&mut self, rows: &[Spot<'a>]) {
        let top = Place::default();
        if let Some(format) = self.agreed(rows, "format", &top, Habits::whole).filter(|&format| format > FORMAT) {
            let cause = format!("the file is in format {format}, and this lotstream reads up to format {FORMAT}");
            self.flag(rows[0].address("format"), cause, "install a newer lotstream");
        }
        let before =
            (self.spec.start, self.origins.contains_key(&top.field("time_unit")).then_some(self.spec.time_unit));
        let now =
            (self.agreed(rows, "start", &top, Habits::date), self.agreed(rows, "time_unit", &top, Habits::time_unit));
        for (column, differs) in [
            ("start", before.0.zip(now.0).is_some_and(|(a, b)| a != b)),
            ("time_unit", before.1.zip(now.1).is_some_and(|(a, b)| a != b)),
        ] {
            if differs {
                self.flag(
                    rows[0].address(column),
                    format!("`{column}` differs from the one in the settings"),
                    "keep one of them",
                );
            }
        }
        (self.spec.start, self.spec.time_unit) = (now.0.or(before.0), now.1.or(before.1).unwrap_or_default());
        self.spec.warmup = self.agreed(rows, "warmup", &top, Habits::whole).unwrap_or(self.spec.warmup);
    }

    pub(super) fn calendars(&mut self, table: &'a Table<'a>) {
        let mut current = None;
        for spot in table.rows() {
            if spot.cell("calendar").is_some() || current.is_none() {
                let Some(name) = self.require(spot, "calendar", Habits::name) else { continue };
                current = self.spec.calendars.iter().position(|calendar| calendar.name == name).or_else(|| {
                    self.origins.insert(Place::default().item("calendars", self.spec.calendars.len()), spot);
                    self.spec.calendars.push(CalendarSpec::new(name, Vec::new()));
                    Some(self.spec.calendars.len() - 1)
                });
            }
            let Some(index) = current else { continue };
            if ["days", "from", "to"].iter().any(|column| spot.cell(column).is_some()) {
                let days = self.require(spot, "days", Habits::days);
                let hours =
                    self.require(spot, "from", Habits::time_of_day).zip(self.require(spot, "to", Habits::time_of_day));
                self.spec.calendars[index]
                    .shifts
                    .extend(days.zip(hours).map(|(days, (from, to))| ShiftSpec::new(days, from, to)));
            }
            let holiday = self.read(spot, "holiday", Habits::date);
            self.spec.calendars[index].holidays.extend(holiday.map(|day| day.date()));
        }
    }

    pub(super) fn machines(&mut self, table: &'a Table<'a>) {
        for spot in table.rows() {
            let Some(name) = self.require(spot, "machine", Habits::name) else { continue };
            self.origins.insert(Place::default().item("machines", self.spec.machines.len()), spot);
            let mut machine = MachineSpec::new(name);
            machine.count = self.read(spot, "count", Habits::whole).unwrap_or(1);
            machine.calendar = self.read(spot, "calendar", Habits::name);
            if spot.cell("between").or(spot.cell("repair")).is_some() {
                let times = self.require(spot, "between", Habits::distribution).zip(self.require(
                    spot,
                    "repair",
                    Habits::distribution,
                ));
                machine.breakdowns = times.map(|(between, repair)| BreakdownSpec::new(between, repair));
            }
            self.spec.machines.push(machine);
        }
    }

    /// Each row with the index of its machine, which repeats where it is left blank.
    fn by_machine(&mut self, table: &'a Table<'a>) -> Vec<(Spot<'a>, usize)> {
        let mut current = None;
        let row = |spot: Spot<'a>| {
            if spot.cell("machine").is_some() || current.is_none() {
                let name = self.require(spot, "machine", Habits::name)?;
                current = self.spec.machines.iter().position(|machine| machine.name == name);
                if current.is_none() {
                    let remedy = suggest(&name, self.spec.machines.iter().map(|machine| machine.name.as_str()));
                    self.flag(spot.address("machine"), format!("there is no machine named `{name}`"), remedy);
                }
            }
            Some((spot, current?))
        };
        table.rows().filter_map(row).collect()
    }

    pub(super) fn changeovers(&mut self, table: &'a Table<'a>) {
        for (spot, machine) in self.by_machine(table) {
            let families = self.require(spot, "from", Habits::name).zip(self.require(spot, "to", Habits::name));
            let Some(((from, to), time)) = families.zip(self.require(spot, "time", Habits::time)) else { continue };
            let changeovers = &mut self.spec.machines[machine].changeovers;
            self.origins
                .insert(Place::default().item("machines", machine).item("changeovers", changeovers.len()), spot);
            changeovers.push(ChangeoverSpec::new(from, to, time));
        }
    }

    pub(super) fn downtime(&mut self, table: &'a Table<'a>) {
        for (spot, machine) in self.by_machine(table) {
            let Some(window) = self.require(spot, "from", Habits::moment).zip(self.require(spot, "to", Habits::moment))
            else {
                continue;
            };
            let down = &mut self.spec.machines[machine].down;
            self.origins.insert(Place::default().item("machines", machine).item("down", down.len()), spot);
            down.push(window);
        }
    }
}
