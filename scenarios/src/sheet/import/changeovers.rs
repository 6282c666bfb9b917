//! Changeovers, from a list or a matrix.

use lotstream_engine::internal::Place;
use lotstream_engine::spec::ChangeoverSpec;

use super::Import;
use crate::sheet::cells::Cell;
use crate::sheet::findings::quoted;
use crate::sheet::table::{Spot, Table};
use crate::sheet::values::Habits;

/// In place of a family or a machine.
const ANY: &str = "*";

impl<'a> Import<'a, '_> {
    /// A blank machine repeats the one above.
    pub(super) fn changeovers(&mut self, table: &'a Table<'a>) {
        let rows = match table.source("machine") {
            Some(_) => self.under_names(table.rows(), "machine"),
            None => table.rows().map(|spot| (ANY.to_owned(), spot)).collect(),
        };
        for (name, spot) in rows {
            let machines = self.machines_named(&name, spot);
            let Some(changeover) = self.changeover(spot) else { continue };
            for machine in machines {
                let changeovers = &mut self.spec.machines[machine].changeovers;
                let place = Place::default().item("machines", machine).item("changeovers", changeovers.len());
                self.origins.insert(place, spot);
                changeovers.push(changeover.clone());
            }
        }
    }

    fn machines_named(&mut self, name: &str, spot: Spot<'a>) -> Vec<usize> {
        if let Some(index) = self.spec.machines.iter().position(|machine| machine.name == name) {
            return vec![index];
        } else if name != ANY {
            self.report_unknown_machine(name, spot);
            return Vec::new();
        }
        let names = self.machines_with_families.iter().map(|&index| &self.spec.machines[index].name);
        self.findings.note_once("any machine", || match self.machines_with_families[..] {
            [] => "passed over the changeovers that name no machine, as no step has a `family`".to_owned(),
            _ => format!(
                "took the changeovers that name no machine for all whose steps have families: {}",
                quoted(names)
            ),
        });
        self.machines_with_families.clone()
    }

    fn changeover(&mut self, spot: Spot<'a>) -> Option<ChangeoverSpec> {
        let (from, to) = self.require(spot, "from", Habits::name).zip(self.require(spot, "to", Habits::name))?;
        // A matrix has gaps, and often crosses out its diagonal.
        let is_matrix = spot.table().source("to").is_some_and(|source| source.fixed.is_some());
        let is_gap = spot.cell("time").is_none_or(|time| from == to && !Cell::is_figure(time));
        if is_matrix && is_gap {
            return None;
        }
        Some(ChangeoverSpec::new(from, to, self.require(spot, "time", Habits::duration)?))
    }
}
