//! A shop that is already running: the counts that were reported, and what is frozen or pinned.

use rustc_hash::FxHashMap;

use super::audit::{Audit, Entry};
use super::roster::Roster;
use super::violation::Breach;
use crate::model::ids::{StepId, Table, UnitId};
use crate::model::outline::StepRef;
use crate::model::time::Time;

/// `by_unit` has all entries, unit by unit in the order in which they begin.
pub(super) fn check(audit: &mut Audit<'_>, roster: &Roster, by_unit: &[&Entry]) {
    check_counts(audit, roster);
    check_commitments(audit, by_unit);
    check_pins(audit, by_unit);
}

fn step_of(entry: &Entry) -> StepRef {
    StepRef { part: entry.id.part, position: entry.id.step }
}

/// No piece is made twice or lost. This reads the reports themselves, and not the portions made of them.
fn check_counts(audit: &mut Audit<'_>, roster: &Roster) {
    let mut reported: Vec<(StepRef, u32)> = audit
        .spec
        .progress
        .iter()
        .filter_map(|row| audit.outline.step(&row.product, &row.part, row.step).zip(row.done))
        .collect();
    if reported.is_empty() {
        return;
    }
    let mut planned: FxHashMap<StepRef, u64> = FxHashMap::default();
    for entry in &roster.entries {
        *planned.entry(step_of(entry)).or_default() += u64::from(audit.operation(entry).quantity);
    }
    reported.sort_unstable();
    for &(step, done) in reported.chunk_by(|a, b| a.0 == b.0).filter_map(|counts| counts.last()) {
        let left = audit.outline.parts[step.part].spec.quantity.saturating_sub(done);
        let planned = planned.get(&step).copied().unwrap_or(0);
        // A part that has gone into its subassembly is finished, whatever its own rows say.
        if planned != u64::from(left) && !audit.portions[step.part].is_empty() {
            let name = audit.outline.name(step.part);
            audit.report(
                Breach::Progress,
                format_args!(
                    "{name} has {left} pieces left for step {}, but the operations have {planned}",
                    step.position + 1
                ),
            );
        }
    }
}

/// What is running or frozen comes first on its unit, in the given order. Only a pin may come between.
fn check_commitments(audit: &mut Audit<'_>, by_unit: &[&Entry]) {
    let shop = audit.shop.tables();
    if shop.commitments.is_empty() {
        return;
    }
    let mut given: Table<UnitId, Vec<StepId>> = Table::filled(Vec::new(), shop.units.len());
    for commitment in &shop.commitments {
        given[commitment.unit].push(commitment.step);
    }
    let mut found: Table<UnitId, Vec<&Entry>> = Table::filled(Vec::new(), shop.units.len());
    let mut entry_of: FxHashMap<StepId, &Entry> = FxHashMap::default();
    for &entry in by_unit.iter().filter(|entry| !audit.is_pinned(entry)) {
        found[audit.unit(entry)].push(entry);
        entry_of.insert(audit.step_id(entry), entry);
    }
    for (unit, steps) in given.entries() {
        for (position, entry) in steps.iter().filter_map(|step| entry_of.get(step)).enumerate() {
            // The members of a load begin together, so times decide and not who stands there.
            let begins = audit.operation(entry).setup_start;
            let is_in_place =
                found[unit].get(position).is_some_and(|other| audit.operation(other).setup_start == begins);
            if audit.unit(entry) != unit || !is_in_place {
                let state = if audit.is_running(entry) { "running" } else { "frozen" };
                audit.blame(
                    entry.listed,
                    Breach::Progress,
                    format_args!("is {state}, but does not keep its place on its unit"),
                );
            }
        }
    }
}

fn check_pins(audit: &mut Audit<'_>, by_unit: &[&Entry]) {
    let rows =
        audit.spec.pinned.iter().filter_map(|row| Some((audit.outline.step(&row.product, &row.part, row.step)?, row)));
    let rows: FxHashMap<StepRef, _> = rows.collect();
    if rows.is_empty() {
        return;
    }
    let mut pinned: Vec<(StepRef, usize)> =
        by_unit.iter().enumerate().map(|(position, entry)| (step_of(entry), position)).collect();
    pinned.retain(|(step, _)| rows.contains_key(step));
    pinned.sort_unstable();
    for sublots in pinned.chunk_by(|a, b| a.0 == b.0) {
        let row = rows[&sublots[0].0];
        let positions: Vec<usize> = sublots.iter().map(|&(_, position)| position).collect();
        for entry in positions.iter().map(|&position| by_unit[position]) {
            if audit.machine(entry).name != row.machine && !audit.is_running(entry) {
                audit.blame(
                    entry.listed,
                    Breach::Pin,
                    format_args!("is on `{}`, but is pinned to `{}`", audit.machine(entry).name, row.machine),
                );
            }
        }
        // Once a pinned step has begun, its time is history.
        if let Some(at) = row.at.filter(|_| audit.is_pinned(by_unit[positions[0]])) {
            check_timed_pin(audit, by_unit, &positions, audit.spec.time(at));
        }
    }
}

fn check_timed_pin(audit: &mut Audit<'_>, by_unit: &[&Entry], positions: &[usize], at: Time) {
    let first = by_unit[positions[0]];
    let begins = audit.operation(first).setup_start;
    if begins != at {
        audit.blame(first.listed, Breach::Pin, format_args!("begins at {begins}, but is pinned at {at}"));
    }
    for pair in positions.windows(2) {
        if pair[1] != pair[0] + 1 || audit.unit(by_unit[pair[1]]) != audit.unit(first) {
            audit.blame(
                by_unit[pair[1]].listed,
                Breach::Pin,
                format_args!("is pinned, but does not follow its other sublots on one unit"),
            );
        }
    }
}
