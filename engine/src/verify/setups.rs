//! The setup that an operation needs after whatever its unit did before.

use rustc_hash::FxHashMap;

use super::audit::{Audit, Entry};
use crate::model::spec::MachineSpec;
use crate::model::time::Time;

pub(super) struct Setups<'a> {
    changeovers: FxHashMap<(&'a str, &'a str), Time>,
    /// Whether `*` stands for any family, as it does unless a step has that very family.
    has_wildcards: bool,
}

/// Whether two operations are of one family, or without one, of one step of one part or item.
pub(super) fn are_alike(audit: &Audit<'_>, one: &Entry, other: &Entry) -> bool {
    let item = |entry: &Entry| audit.outline.parts[entry.id.part].spec.item.as_deref();
    match (&audit.step(one).family, &audit.step(other).family) {
        (None, None) => {
            audit.drawn_step(one.id).listed == audit.drawn_step(other.id).listed
                && (one.id.part == other.id.part || item(one).is_some() && item(one) == item(other))
        }
        (one, other) => one == other,
    }
}

impl<'a> Setups<'a> {
    pub fn new(audit: &Audit<'a>, machine: &'a MachineSpec) -> Setups<'a> {
        let changeovers: FxHashMap<_, _> =
            machine.changeovers.iter().map(|entry| ((entry.from.as_str(), entry.to.as_str()), entry.time)).collect();
        let has_star = changeovers.keys().any(|&(from, to)| from == "*" || to == "*");
        Setups {
            changeovers,
            has_wildcards: has_star && audit.spec.every_step().all(|step| step.family.as_deref() != Some("*")),
        }
    }

    pub fn needed(&self, audit: &Audit<'_>, previous: Option<&Entry>, entry: &Entry) -> Time {
        let step = audit.step(entry);
        let family_before = match previous {
            _ if audit.is_running(entry) => return Time::ZERO,
            Some(previous) if are_alike(audit, previous, entry) => return Time::ZERO,
            Some(previous) => audit.step(previous).family.as_deref(),
            None if audit.spec.progress.is_empty() => {
                let families = &audit.machine(entry).set_up_for;
                families
                    .get(audit.operation(entry).unit as usize - 1)
                    .or(families.first())
                    .map(String::as_str)
                    .filter(|name| !name.is_empty())
            }
            // Which unit a report speaks of is settled with the portions.
            None => {
                let shop = audit.shop.tables();
                let class = shop.units[audit.unit(entry)].set_up_for;
                if class == shop.steps[audit.step_id(entry)].class {
                    return Time::ZERO;
                }
                shop.classes.family(class)
            }
        };
        let changeover = family_before.zip(step.family.as_deref()).and_then(|(from, to)| self.changeover(from, to));
        changeover.unwrap_or(step.choices[entry.choice].setup)
    }

    fn changeover(&self, from: &str, to: &str) -> Option<Time> {
        let entry = |from: &str, to: &str| self.changeovers.get(&(from, to)).copied();
        match entry(from, to) {
            _ if from == to => Some(Time::ZERO),
            None if self.has_wildcards => entry(from, "*").max(entry("*", to)).or(entry("*", "*")),
            exact => exact,
        }
    }
}
