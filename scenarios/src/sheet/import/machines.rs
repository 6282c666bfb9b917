//! Machines, with their calendars and downtime.

use lotstream_engine::Time;
use lotstream_engine::internal::{Place, suggest};
use lotstream_engine::spec::{BreakdownSpec, CalendarSpec, MachineSpec, ShiftSpec};

use super::{Import, Rows};
use crate::sheet::cells::Cell;
use crate::sheet::findings::{quoted, the};
use crate::sheet::table::{Spot, Table};
use crate::sheet::values::Habits;

/// Whether a cell seems to list machines, as in `M1, M2` or `lathe or mill`.
fn seems_a_list(name: &str) -> bool {
    let marks = [",", ";", "/", "|", "+", "&", "，", "、", "；", "或", "\n", " or ", " oder ", " and ", " und "];
    marks.iter().any(|mark| name.split(mark).filter(|piece| piece.contains(char::is_alphanumeric)).count() > 1)
}

impl<'a> Import<'a, '_> {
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
            let place = Place::default().item("machines", self.spec.machines.len());
            self.origins.insert(place.clone(), spot);
            let mut machine = MachineSpec::new(name);
            machine.needs = self.needs(&[spot], &place);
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

    /// A row may also name a resource. A blank name repeats the one above.
    pub(super) fn downtime(&mut self, table: &'a Table<'a>) {
        for (name, spot) in self.under_names(table.rows(), "machine") {
            let machine = self.spec.machines.iter().position(|machine| machine.name == name);
            let resource = self.spec.resources.iter().position(|resource| resource.name == name);
            let window = self.require(spot, "from", Habits::moment).zip(self.require(spot, "to", Habits::moment));
            let (owner, down) = match (machine, resource) {
                (Some(index), _) => (Place::default().item("machines", index), &mut self.spec.machines[index].down),
                (_, Some(index)) => (Place::default().item("resources", index), &mut self.spec.resources[index].down),
                (None, None) => {
                    self.report_unknown_machine(&name, spot);
                    continue;
                }
            };
            self.origins.insert(owner.item("down", down.len()), spot);
            down.extend(window);
        }
    }

    /// Only at the row that has the name, and not at those that repeat it.
    pub(super) fn report_unknown_machine(&mut self, name: &str, spot: Spot<'a>) {
        if spot.cell("machine").is_some() && !self.findings.is_full() {
            let remedy = suggest(name, self.spec.machines.iter().map(|machine| machine.name.as_str()));
            self.findings.flag(spot.address("machine"), format!("there is no machine named `{name}`"), remedy);
        }
    }

    /// What these rows say of a machine: its own, and those of its steps.
    fn equip(&mut self, index: usize, rows: &[Spot<'a>]) {
        let place = Place::default().item("machines", index);
        let capacity = self.agreed(rows, "capacity", &place, Habits::number);
        let buffer = self.agreed(rows, "buffer", &place, Habits::whole);
        let setup_ahead = self.agreed(rows, "setup_ahead", &place, Habits::yes_or_no);
        let mut set_up_for = self.agreed(rows, "set_up_for", &place, Habits::families).unwrap_or_default();
        // A family's name may have a comma in it.
        let whole = rows.iter().find_map(|spot| spot.cell("set_up_for")).map(Cell::text);
        let is_family =
            |name: &String| rows.iter().any(|spot| spot.cell("family").is_some_and(|own| own.text() == *name));
        if let Some(family) = whole.filter(is_family) {
            set_up_for = vec![family];
        }
        let machine = &mut self.spec.machines[index];
        machine.capacity = capacity;
        machine.buffer = buffer;
        machine.setup_ahead = setup_ahead.unwrap_or_default();
        machine.set_up_for = set_up_for;
    }

    pub(super) fn note_calendars_in_vain(&mut self) {
        let (machines, products) = (&self.spec.machines, &self.spec.products);
        let named: Vec<&String> = machines
            .iter()
            .flat_map(|machine| &machine.calendar)
            .chain(products.iter().flat_map(|product| &product.calendar))
            .chain(self.spec.resources.iter().flat_map(|resource| &resource.calendar))
            .collect();
        let unused: Vec<&String> =
            self.spec.calendars.iter().map(|calendar| &calendar.name).filter(|name| !named.contains(name)).collect();
        if !unused.is_empty() {
            self.findings.note(format!(
                "no machine uses {}; a machine is always open unless the `calendar` column of a Machines sheet names one",
                the("calendar", &unused)
            ));
        }
        let has_open_machine = machines.iter().any(|machine| machine.calendar.is_none());
        let may_mean_machines = |index: usize| {
            let spot = self.origins.get(&Place::default().item("products", index).field("calendar"))?;
            let is_explicit = spot.field("calendar")?.source.header.to_lowercase() != "calendar";
            (!is_explicit && (has_open_machine || products[index].assembly == Time::ZERO)).then_some(spot)
        };
        if let Some(spot) = (0..products.len()).find_map(may_mean_machines) {
            self.findings.note(format!(
                "the calendar in {} applies only to the product's assembly; those of machines go into a Machines sheet",
                spot.address("calendar")
            ));
        }
    }

    /// Without a sheet of machines, they are those that the steps name, in the order of the steps.
    pub(super) fn machines_in_use(&mut self) {
        let used = std::mem::take(&mut self.machine_rows);
        let listed = !self.spec.machines.is_empty();
        used.lookalikes("machines").filter(|_| !listed).into_iter().for_each(|note| self.findings.note(note));
        let own_rows: Rows<'a> = (0..self.spec.machines.len())
            .filter_map(|index| self.origins.get(&Place::default().item("machines", index)))
            .collect();
        own_rows.iter().enumerate().for_each(|(index, &spot)| self.equip(index, &[spot]));
        let mut groups = used.groups;
        let nowhere = Place::default().field("machines");
        groups.sort_by_cached_key(|(_, rows)| {
            self.agreed(rows, "machine_order", &nowhere, Habits::whole).unwrap_or(u32::MAX)
        });
        for (name, rows) in groups {
            let known = if listed {
                self.spec.machines.iter().position(|machine| machine.name == name)
            } else {
                Some(self.spec.machines.len())
            };
            let Some(index) = known else { continue };
            let place = Place::default().item("machines", index);
            if !listed {
                if seems_a_list(&name) {
                    self.findings.note_first("two machines", || {
                        format!(
                            "took {} in {} for one machine; for a choice of machines, give each a row with the same `step`",
                            quoted([&name]),
                            rows[0].address("machine")
                        )
                    });
                }
                self.origins.insert(place.clone(), rows[0]);
                self.spec.machines.push(MachineSpec::new(name));
            }
            self.equip(index, &own_rows.get(index).into_iter().chain(&rows).copied().collect::<Rows<'a>>());
            if rows.iter().any(|spot| spot.cell("family").is_some()) {
                self.machines_with_families.push(index);
            }
            if let Some(count) = self.agreed(&rows, "count", &place, Habits::whole) {
                let listed_count = std::mem::replace(&mut self.spec.machines[index].count, count);
                if listed_count != 1 && listed_count != count {
                    self.findings.flag(
                        rows[0].address("count"),
                        format!("`count` is {count} here, but {listed_count} in the sheet of machines"),
                        "make them agree",
                    );
                }
            }
        }
    }
}
