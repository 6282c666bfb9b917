//! Pools of operators, tools and fixtures.

use lotstream_engine::internal::Place;
use lotstream_engine::spec::{PartSpec, ResourceSpec};
use rustc_hash::FxHashSet;

use super::groups::Groups;
use super::{Import, Rows};
use crate::orders::OrderBook;
use crate::sheet::findings::{quoted, some_of};
use crate::sheet::table::{Spot, Table};
use crate::sheet::values::Habits;

fn has_absence(spot: Spot<'_>) -> bool {
    spot.cell("down_from").or(spot.cell("down_to")).is_some()
}

impl<'a> Import<'a, '_> {
    /// A resource has a further row for each further absence.
    pub(super) fn resources(&mut self, table: &'a Table<'a>) {
        self.lists_resources = true;
        let mut named: Groups<Rows<'a>> = Groups::default();
        for (name, spot) in self.under_names(table.rows(), "resource") {
            named.entry(&name).push(spot);
        }
        named.lookalikes("resources").into_iter().for_each(|note| self.findings.note(note));
        for (name, rows) in named.groups {
            let place = Place::default().item("resources", self.spec.resources.len());
            self.origins.insert(place.clone(), rows[0]);
            if let Some(again) = rows[1..].iter().find(|&&spot| !has_absence(spot)) {
                self.findings.flag(
                    again.address("resource"),
                    format!("{} is listed here and in {}", quoted([&name]), rows[0].address("resource")),
                    "give it one row with its `count`; people on different shifts need different names",
                );
                continue;
            }
            let mut resource = ResourceSpec::new(&name);
            resource.count = self.agreed(&rows, "count", &place, Habits::whole).unwrap_or(1);
            resource.calendar = self.agreed(&rows, "calendar", &place, Habits::name);
            for spot in rows.into_iter().filter(|&spot| has_absence(spot)) {
                self.origins.insert_cell(place.item("down", resource.down.len()), spot, "down_from");
                let from = self.require(spot, "down_from", Habits::moment);
                resource.down.extend(from.zip(self.require(spot, "down_to", Habits::moment)));
            }
            self.spec.resources.push(resource);
            self.habits.resources.push(name);
        }
    }

    pub(super) fn note_resources_in_vain(&mut self, book: Option<&OrderBook>) {
        if self.spec.resources.is_empty() {
            return;
        }
        let mut needs: Vec<_> = self.spec.machines.iter().flat_map(|machine| &machine.needs).collect();
        let mut parts: Vec<&PartSpec> = self.spec.products.iter().flat_map(|product| &product.parts).collect();
        parts.extend(book.iter().flat_map(|book| &book.items).map(|item| &item.part));
        while let Some(part) = parts.pop() {
            needs.extend(part.route.iter().flat_map(|step| &step.needs));
            parts.extend(&part.parts);
        }
        let needed: FxHashSet<&String> =
            needs.iter().flat_map(|need| need.alternatives.iter().chain([&need.resource])).collect();
        let idle: Vec<String> = self.habits.resources.iter().filter(|name| !needed.contains(name)).cloned().collect();
        if !idle.is_empty() {
            self.findings.note(format!(
                "nothing needs {}; a resource counts once the `needs` column of a step or a machine names it",
                some_of(&idle)
            ));
        }
    }
}
