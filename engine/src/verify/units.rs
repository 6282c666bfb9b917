//! What each unit of each machine does: one operation or load at a time, with setups and runs of the right length.

use super::audit::{Audit, Entry};
use super::claim::ClaimedOperation;
use super::hours::Hours;
use super::resources::{self, Pools, Use};
use super::roster::Roster;
use super::setups::{Setups, are_alike};
use super::uptime::Uptime;
use super::violation::Breach;
use crate::model::amount::Amount;
use crate::model::spec::During;
use crate::model::time::{Span, Time};

/// All entries, unit by unit in the order in which they begin.
pub(super) fn sorted<'r>(audit: &Audit<'_>, roster: &'r Roster) -> Vec<&'r Entry> {
    let mut entries: Vec<&Entry> = roster.entries.iter().collect();
    entries.sort_unstable_by_key(|entry| {
        let operation = audit.operation(entry);
        (entry.machine, operation.unit, operation.setup_start, operation.end, entry.listed)
    });
    entries
}

/// Whether two operations are on one unit of a batch machine at the very same times.
pub(super) fn coincide(audit: &Audit<'_>, one: &Entry, other: &Entry) -> bool {
    let when =
        |operation: &ClaimedOperation<'_>| (operation.unit, operation.setup_start, operation.start, operation.end);
    audit.machine(one).capacity.is_some()
        && one.machine == other.machine
        && when(audit.operation(one)) == when(audit.operation(other))
}

/// Those that take no time may as well be several loads in a row, and are checked as such.
pub(super) fn share_a_load(audit: &Audit<'_>, one: &Entry, other: &Entry) -> bool {
    coincide(audit, one, other) && audit.operation(one).setup_start < audit.operation(one).end
}

pub(super) fn check(audit: &mut Audit<'_>, by_unit: &[&Entry]) {
    let spec = audit.spec;
    let operations = &audit.claim.operations;
    let mut pools = Pools::new(spec);
    for on_machine in by_unit.chunk_by(|a, b| a.machine == b.machine) {
        let machine = audit.machine(on_machine[0]);
        let hours = Hours::new(spec, machine.calendar.as_deref(), &machine.down);
        let setups = Setups::new(audit, machine);
        for on_unit in on_machine.chunk_by(|a, b| operations[a.listed].unit == operations[b.listed].unit) {
            let unit = operations[on_unit[0].listed].unit as usize - 1;
            let outages = audit
                .claim
                .chance
                .zip(machine.breakdowns)
                .map(|(chance, spec)| chance.outages(spec, on_unit[0].machine, unit));
            let mut uptime = Uptime::new(&hours, outages);
            let mut previous = None;
            let loads: Vec<&[&Entry]> = on_unit.chunk_by(|a, b| share_a_load(audit, a, b)).collect();
            for load in loads {
                check_load(audit, load);
                let setup = setups.needed(audit, previous, load[0]);
                if check_sequence(audit, previous, load[0]) {
                    let uses = resources::uses(audit, load[0], setup > Time::ZERO);
                    let task = Task { load, setup, uses: &uses };
                    task.check_unbroken(audit, &hours, &pools);
                    task.check_times(audit, &mut uptime, &mut pools);
                }
                previous = Some(load[0]);
            }
        }
    }
    pools.check(audit);
}

fn check_load(audit: &mut Audit<'_>, load: &[&Entry]) {
    let machine = audit.machine(load[0]);
    // What is reported to be in it is a fact.
    let Some(capacity) = machine.capacity.filter(|_| !load.iter().all(|entry| audit.is_running(entry))) else { return };
    let first = audit.operation(load[0]);
    for entry in &load[1..] {
        let flaw = if !are_alike(audit, load[0], entry) {
            "is of another family or step"
        } else if audit.is_running(load[0]) != audit.is_running(entry) {
            "began at another time"
        } else if !resources::needs(audit, load[0]).eq(resources::needs(audit, entry)) {
            "has other needs"
        } else {
            continue;
        };
        audit.blame(entry.listed, Breach::Load, format_args!("shares a load with {first}, which {flaw}"));
    }
    let space = |entry: &Entry| {
        Amount::new(audit.outline.parts[entry.id.part].spec.space).times(audit.operation(entry).quantity)
    };
    let taken = load.iter().fold(Amount::ZERO, |sum, entry| sum + space(entry));
    if taken > Amount::new(capacity) {
        audit.blame(
            load[0].listed,
            Breach::Load,
            format_args!("is in a load of {}, but `{}` holds {capacity}", taken.as_f64(), machine.name),
        );
    }
}

/// Returns whether its own times are in order, so that their lengths can be checked.
fn check_sequence(audit: &mut Audit<'_>, previous: Option<&Entry>, entry: &Entry) -> bool {
    let listed = entry.listed;
    let &ClaimedOperation { ref machine, setup_start, start, end, .. } = audit.operation(entry);
    if setup_start < Time::ZERO {
        audit.blame(listed, Breach::Release, format_args!("begins at {setup_start}, before time 0"));
    } else if start < setup_start {
        audit.blame(listed, Breach::Setup, format_args!("starts at {start}, before its setup begins at {setup_start}"));
    } else if end < start {
        audit.blame(listed, Breach::RunTime, format_args!("ends at {end}, before it starts at {start}"));
    } else {
        if let Some(other) = previous.map(|previous| audit.operation(previous)).filter(|other| other.end > setup_start)
        {
            audit.blame(
                listed,
                Breach::Overlap,
                format_args!("begins on `{machine}` at {setup_start}, but {other} holds it until {}", other.end),
            );
        }
        return true;
    }
    false
}

fn planned_run(audit: &Audit<'_>, entry: &Entry) -> Time {
    if audit.is_running(entry) {
        return audit.shop.tables().steps[audit.step_id(entry)].per_sublot;
    }
    let step = audit.step(entry);
    let per_unit = audit.drawn_step(entry.id).per_unit.unwrap_or(step.choices[entry.choice].per_unit);
    per_unit.times(audit.operation(entry).quantity) + step.per_sublot
}

fn actual_run(audit: &Audit<'_>, entry: &Entry) -> Time {
    let planned = planned_run(audit, entry);
    let vary = audit.step(entry).vary.as_deref().or(audit.spec.vary.as_ref()).filter(|_| !audit.is_running(entry));
    let serial = audit.outline.parts[entry.id.part].steps_before + entry.id.step;
    audit
        .claim
        .chance
        .zip(vary)
        .map_or(planned, |(chance, vary)| chance.run_time(vary, planned, entry.id.job, serial, entry.id.sublot))
}

/// One operation or one load, with the setup and the resources that it must have.
struct Task<'t> {
    load: &'t [&'t Entry],
    setup: Time,
    uses: &'t [Use<'t>],
}

impl Task<'_> {
    fn longest(&self, audit: &Audit<'_>, run: fn(&Audit<'_>, &Entry) -> Time) -> Time {
        self.load.iter().map(|entry| run(audit, entry)).max().unwrap_or_default()
    }

    /// By planned times, since nobody knows what chance will bring when it begins.
    fn check_unbroken(&self, audit: &mut Audit<'_>, machine: &Hours<'_>, pools: &Pools<'_>) {
        let Some(entry) = self.load.iter().find(|entry| audit.step(entry).unbroken && !audit.is_running(entry)) else {
            return;
        };
        let operation = audit.operation(entry);
        let work = self.setup + self.longest(audit, planned_run);
        let stays_open =
            |hours: &Hours<'_>| hours.between(operation.setup_start.0, (operation.setup_start + work).0) == work.0;
        let waits = audit.claim.chance.is_none()
            && operation.start < operation.end
            && operation.end > operation.setup_start + work;
        if waits || !stays_open(machine) || !pools.hours(self.uses, None).into_iter().all(stays_open) {
            audit.blame(
                entry.listed,
                Breach::Unbroken,
                format_args!("is `unbroken`, but pauses after it begins at {}", operation.setup_start),
            );
        }
    }

    fn check_times(&self, audit: &mut Audit<'_>, uptime: &mut Uptime<'_>, pools: &mut Pools<'_>) {
        let listed = self.load[0].listed;
        let &ClaimedOperation { ref machine, setup_start, start, end, .. } = audit.operation(self.load[0]);
        let setup = self.setup;
        let run = self.longest(audit, actual_run);
        let for_setup = pools.hours(self.uses, Some(During::Run));
        let for_run = pools.hours(self.uses, Some(During::Setup));
        let may_wait =
            audit.machine(self.load[0]).setup_ahead || self.uses.iter().any(|used| used.need.during == During::Run);

        uptime.advance(setup_start);
        let set_up = uptime.along_with(&for_setup, setup_start, start);
        let waits = may_wait && setup > Time::ZERO && set_up > setup;
        if set_up != setup && !waits {
            audit.blame(
                listed,
                Breach::Setup,
                format_args!("sets up for {set_up} on `{machine}`, but needs {setup} there"),
            );
        }
        let ran = uptime.along_with(&for_run, start, end);
        if ran != run {
            audit.blame(listed, Breach::RunTime, format_args!("runs for {ran} on `{machine}`, but takes {run}"));
        }
        let mut works_at =
            |hours: &[&Hours<'_>], time: Time| uptime.along_with(hours, time, time + Time::TICK) == Time::TICK;
        let or_pool = if self.uses.is_empty() { "" } else { " or a resource" };
        if let Some((_, time)) =
            [(&for_setup, setup_start), (&for_run, start)].into_iter().find(|&(hours, time)| !works_at(hours, time))
        {
            audit.blame(
                listed,
                Breach::Closed,
                format_args!("starts at {time}, when `{machine}`{or_pool} is off shift or down"),
            );
        } else if end > start && !works_at(&for_run, end - Time::TICK) {
            audit.blame(
                listed,
                Breach::Closed,
                format_args!("ends at {end}, when `{machine}`{or_pool} has already stopped"),
            );
        }
        if !self.uses.is_empty() {
            let setup_end = uptime.first_with(&for_setup, Span { from: setup_start, to: start }, setup);
            pools.book(listed, self.uses, Span { from: setup_start, to: setup_end }, Span { from: start, to: end });
        }
    }
}
