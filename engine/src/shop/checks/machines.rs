//! What can be wrong with the machines.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::limits::MAX_UNITS_PER_MACHINE;
use crate::constraints::{batches, breakdowns, calendar, resources, setups};
use crate::model::problem::Place;
use crate::model::review::Review;

impl Review<'_> {
    pub(super) fn machines(&mut self) {
        if self.spec.machines.is_empty() {
            self.report(Place::default().field("machines"), "the shop has no machines", "list at least one");
        }
        let families: BTreeSet<&str> = self.spec.every_step().filter_map(|step| step.family.as_deref()).collect();
        let mut names = FxHashSet::default();
        for (index, machine) in self.spec.machines.iter().enumerate() {
            let at = || Place::default().item("machines", index);
            self.name(|| at().field("name"), "machine", &machine.name, &mut names);
            self.at_least_one(at, "count", machine.count);
            if machine.count > MAX_UNITS_PER_MACHINE {
                let cause = format!("`count` is over the limit of {MAX_UNITS_PER_MACHINE} units");
                self.report(at().field("count"), cause, "use fewer, or model the step as a `transfer`");
            }
            calendar::check_calendar_name(self, at, machine.calendar.as_deref());
            calendar::check_down(self, at, &machine.name, &machine.down);
            setups::check_changeovers(self, at, machine, &families);
            setups::check_set_up_for(self, at, machine, &families);
            breakdowns::check(self, at, machine);
            batches::check_machine(self, at, machine);
            resources::check_needs(self, at, &machine.needs);
        }
    }
}
