//! What a step or a machine needs, from all the columns that can say so.

use lotstream_engine::internal::Place;
use lotstream_engine::spec::{NeedSpec, ResourceSpec};

use super::Import;
use crate::sheet::findings::quoted;
use crate::sheet::schema::OF_NEEDS;
use crate::sheet::table::Spot;
use crate::sheet::values::Habits;

impl<'a> Import<'a, '_> {
    pub(super) fn needs(&mut self, rows: &[Spot<'a>], owner: &Place) -> Vec<NeedSpec> {
        let mut needs = Vec::new();
        for column in OF_NEEDS.iter().map(|column| column.name) {
            let Some(field) = rows.iter().find_map(|spot| spot.field(column)) else { continue };
            for need in self.agreed(rows, column, owner, Habits::needs).unwrap_or_default() {
                let options = || [&need.resource].into_iter().chain(&need.alternatives);
                if !self.lists_resources {
                    options().for_each(|name| self.assume_resource(name, field.spot, column));
                } else if column != "needs" && !options().any(|name| self.habits.resources.contains(name)) {
                    // An export names every tool, and only the scarce ones are worth listing.
                    self.findings.note_first("unlisted resource", || {
                        format!(
                            "took {} in {} to be always at hand, as the Resources sheet does not list it",
                            quoted([&need.resource]),
                            field.address()
                        )
                    });
                    continue;
                }
                self.origins.insert_cell(owner.item("needs", needs.len()), field.spot, column);
                needs.push(need);
            }
        }
        needs
    }

    fn assume_resource(&mut self, name: &String, spot: Spot<'a>, column: &'static str) {
        if !self.habits.resources.contains(name) {
            self.findings.note_first("assumed resource", || {
                format!(
                    "took it that there is one {}, which {} names; a Resources sheet can give a `count`",
                    quoted([name]),
                    spot.address(column)
                )
            });
            self.origins.insert_cell(Place::default().item("resources", self.spec.resources.len()), spot, column);
            self.spec.resources.push(ResourceSpec::new(name));
            self.habits.resources.push(name.clone());
        }
    }
}
