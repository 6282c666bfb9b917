//! Finite buffers. A finished sublot may stay on its unit until that begins something else, and from
//! then until it moves on it needs a place.

use super::audit::{Audit, Entry};
use super::roster::Roster;
use super::units::coincide;
use super::violation::Breach;
use crate::model::time::Time;
use crate::shop::features::Feature;

/// At one instant, those that leave come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    Leaves,
    /// Work under way is there, whether or not there is room.
    IsThere,
    /// With the position in the claim of the operation that it has finished.
    Enters(usize),
}

pub(super) fn check(audit: &mut Audit<'_>, roster: &Roster, by_unit: &[&Entry]) {
    if !audit.shop.uses(Feature::Buffers) {
        return;
    }
    let unit_needed = when_units_are_needed(audit, by_unit);
    let mut changes: Vec<Vec<(Time, Change)>> = vec![Vec::new(); audit.spec.machines.len()];
    let mut stay = |machine: usize, from: Time, change: Change, to: Time| {
        if from < to {
            changes[machine].extend([(from, change), (to, Change::Leaves)]);
        }
    };
    for route in roster.sublots() {
        let first = &route[0];
        let step_before = first.id.step.checked_sub(1).map(|step| &audit.outline.parts[first.id.part].spec.route[step]);
        if let Some([only]) = step_before.filter(|_| !audit.is_running(first)).map(|step| &step.choices[..]) {
            let moves = audit.operation(first).setup_start.max(audit.portion(first).release);
            stay(audit.outline.machines[only.machine.as_str()], audit.shop.now(), Change::IsThere, moves);
        }
        for pair in route.windows(2) {
            let arrives = audit.operation(&pair[0]).end + audit.step(&pair[0]).transfer;
            let moves = audit.operation(&pair[1]).setup_start.max(arrives);
            stay(pair[0].machine, unit_needed[pair[0].listed], Change::Enters(pair[0].listed), moves);
        }
    }
    for (machine, mut changes) in audit.spec.machines.iter().zip(changes) {
        let Some(places) = machine.buffer else { continue };
        changes.sort_unstable();
        let mut taken = 0;
        for (time, change) in changes {
            taken = if change == Change::Leaves { taken - 1 } else { taken + 1 };
            if let Change::Enters(listed) = change
                && taken > places
            {
                let message = format_args!(
                    "must leave `{}` at {time}, but none of the {places} places in its buffer is free",
                    machine.name
                );
                audit.blame(listed, Breach::Buffer, message);
            }
        }
    }
}

/// For each operation of the claim: when the next one begins on its unit.
fn when_units_are_needed(audit: &Audit<'_>, by_unit: &[&Entry]) -> Vec<Time> {
    let mut needed = vec![Time::NEVER; by_unit.len()];
    for pair in by_unit.windows(2).rev().filter(|pair| audit.unit(pair[0]) == audit.unit(pair[1])) {
        let together = coincide(audit, pair[0], pair[1]);
        needed[pair[0].listed] = if together { needed[pair[1].listed] } else { audit.operation(pair[1]).setup_start };
    }
    needed
}
