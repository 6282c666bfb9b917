use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::limits::MAX_UNITS_PER_MACHINE;
use super::{At, Checker, every_step};
use crate::problem::{Place, suggest};
use crate::spec::MachineSpec;

impl Checker<'_> {
    pub(super) fn machines(&mut self) {
        if self.spec.machines.is_empty() {
            self.report(Place::default().field("machines"), "the shop has no machines", "list at least one");
        }
        let families: BTreeSet<&str> = every_step(self.spec).filter_map(|step| step.family.as_deref()).collect();
        let mut names = FxHashSet::default();
        for (index, machine) in self.spec.machines.iter().enumerate() {
            let at = || Place::default().item("machines", index);
            self.name(|| at().field("name"), "machine", &machine.name, &mut names);
            self.at_least_one(at, "count", machine.count);
            if machine.count > MAX_UNITS_PER_MACHINE {
                let cause = format!("`count` is over the limit of {MAX_UNITS_PER_MACHINE} units");
                self.report(at().field("count"), cause, "use fewer, or model the step as a `transfer`");
            }
            self.calendar_name(at, machine.calendar.as_deref());
            self.maintenance(at, machine);
            self.changeovers(at, machine, &families);
            if let Some(breakdowns) = &machine.breakdowns {
                self.interval(|| at().field("breakdowns"), "between", &breakdowns.between);
                self.distribution(|| at().field("breakdowns"), "repair", &breakdowns.repair);
            }
        }
    }

    fn maintenance(&mut self, at: impl At, machine: &MachineSpec) {
        for (index, &(from, to)) in machine.down.iter().enumerate() {
            let at = || at().item("down", index);
            self.moment(at, "from", from);
            self.moment(at, "to", to);
            let clock = self.spec.clock();
            if from.resolve(clock).zip(to.resolve(clock)).is_some_and(|(from, to)| to < from) {
                let cause = format!("a window in which `{}` is down ends before it begins", machine.name);
                self.report(at().field("to"), cause, "put `to` after `from`");
            }
        }
    }

    fn changeovers(&mut self, at: impl At, machine: &MachineSpec, families: &BTreeSet<&str>) {
        let mut pairs = FxHashSet::default();
        for (index, changeover) in machine.changeovers.iter().enumerate() {
            let at = || at().item("changeovers", index);
            let (from, to) = (changeover.from.as_str(), changeover.to.as_str());
            for (field, family) in [("from", from), ("to", to)] {
                if !families.contains(family) && !self.is_full() {
                    let remedy = match families.is_empty() {
                        true => "give the steps a `family`, or remove the changeover".to_owned(),
                        false => suggest(family, families.iter().copied()),
                    };
                    self.report(at().field(field), format!("no step has the family `{family}`"), remedy);
                }
            }
            self.duration(at, "time", changeover.time);
            if from == to && changeover.time.0 != 0 {
                let remedy = "operations of one family share their setup: remove it, or use `per_sublot` on the steps";
                self.report(at(), format!("a changeover leads from `{from}` to itself"), remedy);
            } else if !pairs.insert((from, to)) {
                self.report(at(), format!("a second changeover leads from `{from}` to `{to}`"), "keep one of them");
            }
        }
    }
}
