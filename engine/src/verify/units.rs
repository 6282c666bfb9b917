//! What each unit of each machine does: no overlap, and setups and runs of the right length.

use rustc_hash::FxHashMap;

use super::audit::Audit;
use super::claim::ClaimedOperation;
use super::hours::Hours;
use super::roster::{Entry, Roster};
use super::uptime::Uptime;
use super::violation::Breach;
use crate::model::spec::StepSpec;
use crate::model::time::Time;

pub(super) fn check(audit: &mut Audit<'_>, roster: &Roster<'_>) {
    let spec = audit.spec;
    let operations = &audit.claim.operations;
    let mut entries: Vec<&Entry> = roster.entries.iter().collect();
    entries.sort_unstable_by_key(|entry| {
        let operation = &operations[entry.listed];
        (entry.machine, operation.unit, operation.setup_start, operation.end, entry.listed)
    });
    for on_machine in entries.chunk_by(|a, b| a.machine == b.machine) {
        let machine = &spec.machines[on_machine[0].machine];
        let hours = Hours::new(spec, machine.calendar.as_deref(), &machine.down);
        let changeovers =
            machine.changeovers.iter().map(|entry| ((entry.from.as_str(), entry.to.as_str()), entry.time)).collect();
        for on_unit in on_machine.chunk_by(|a, b| operations[a.listed].unit == operations[b.listed].unit) {
            let unit = operations[on_unit[0].listed].unit as usize - 1;
            let outages = audit
                .claim
                .chance
                .zip(machine.breakdowns)
                .map(|(chance, spec)| chance.outages(spec, on_unit[0].machine, unit));
            let mut uptime = Uptime::new(&hours, outages);
            let mut previous = None;
            for &entry in on_unit {
                let setup = setup_needed(audit, &changeovers, previous, entry);
                check_times(audit, &mut uptime, previous, entry, setup);
                previous = Some(entry);
            }
        }
    }
}

fn step_of<'a>(audit: &Audit<'a>, entry: &Entry) -> &'a StepSpec {
    &audit.parts[entry.id.part].spec.route[entry.id.step]
}

fn setup_needed(
    audit: &Audit<'_>,
    changeovers: &FxHashMap<(&str, &str), Time>,
    previous: Option<&Entry>,
    entry: &Entry,
) -> Time {
    let step = step_of(audit, entry);
    let own = step.choices[entry.choice].setup;
    let Some(previous) = previous else { return own };
    let item_of = |entry: &Entry| audit.parts[entry.id.part].spec.item.as_deref().map(|item| (item, entry.id.step));
    let family_before = step_of(audit, previous).family.as_deref();
    let has_no_family = family_before.is_none() && step.family.is_none();
    match family_before.zip(step.family.as_deref()) {
        _ if has_no_family && item_of(entry).is_some() && item_of(entry) == item_of(previous) => Time::ZERO,
        _ if (previous.id.part, previous.id.step) == (entry.id.part, entry.id.step) => Time::ZERO,
        Some((from, to)) if from == to => Time::ZERO,
        Some(pair) => changeovers.get(&pair).copied().unwrap_or(own),
        None => own,
    }
}

fn run_needed(audit: &Audit<'_>, entry: &Entry) -> Time {
    let step = step_of(audit, entry);
    let planned =
        step.choices[entry.choice].per_unit.times(audit.claim.operations[entry.listed].quantity) + step.per_sublot;
    let vary = audit.claim.chance.zip(step.vary.as_deref().or(audit.spec.vary.as_ref()));
    let serial = audit.parts[entry.id.part].steps_before + entry.id.step;
    vary.map_or(planned, |(chance, vary)| chance.run_time(vary, planned, entry.id.job, serial, entry.id.sublot))
}

fn check_times(audit: &mut Audit<'_>, uptime: &mut Uptime<'_>, previous: Option<&Entry>, entry: &Entry, setup: Time) {
    let operations = &audit.claim.operations;
    let listed = entry.listed;
    let run = run_needed(audit, entry);
    let ClaimedOperation { ref machine, setup_start, start, end, .. } = operations[listed];
    if setup_start < Time::ZERO {
        return audit.blame(listed, Breach::Release, format_args!("begins at {setup_start}, before time 0"));
    } else if start < setup_start {
        return audit.blame(
            listed,
            Breach::Setup,
            format_args!("starts at {start}, before its setup begins at {setup_start}"),
        );
    } else if end < start {
        return audit.blame(listed, Breach::RunTime, format_args!("ends at {end}, before it starts at {start}"));
    }
    if let Some(other) = previous.map(|previous| &operations[previous.listed]).filter(|other| other.end > setup_start) {
        audit.blame(
            listed,
            Breach::Overlap,
            format_args!("begins on `{machine}` at {setup_start}, but {other} holds it until {}", other.end),
        );
    }
    uptime.advance(setup_start);
    let set_up = uptime.between(setup_start, start);
    let ran = uptime.between(start, end);
    if set_up != setup {
        audit.blame(
            listed,
            Breach::Setup,
            format_args!("sets up for {set_up} on `{machine}`, but needs {setup} there"),
        );
    }
    if ran != run {
        audit.blame(listed, Breach::RunTime, format_args!("runs for {ran} on `{machine}`, but takes {run}"));
    }
    if let Some(time) = [setup_start, start].into_iter().find(|&time| !uptime.works_at(time)) {
        audit.blame(listed, Breach::Closed, format_args!("starts at {time}, when `{machine}` is off shift or down"));
    } else if end > start && !uptime.works_at(end - Time(1)) {
        audit.blame(listed, Breach::Closed, format_args!("ends at {end}, when `{machine}` has already stopped"));
    }
}
