//! What each unit of each machine does: no overlap, and setups and runs of the right length.

use rustc_hash::FxHashMap;

use super::hours::Hours;
use super::roster::{Entry, Roster};
use super::{Audit, Breach};
use crate::Time;
use crate::chance::Outages;
use crate::spec::StepSpec;

/// A unit's working time: its machine's open time less its own breakdowns.
struct Uptime<'a> {
    hours: &'a Hours<'a>,
    /// The first breakdown that may still matter, and those after it.
    outages: Option<((i64, i64), Outages)>,
    drawn: u64,
}

impl Uptime<'_> {
    /// Ends the walk through the breakdowns for a claimed time that is absurdly far off.
    const MOST_BREAKDOWNS: u64 = 200_000_000;

    /// Forgets the breakdowns that ended before `time`, which must not go backwards.
    fn advance(&mut self, time: Time) {
        if let Some((next, outages)) = &mut self.outages {
            let open = self.hours.between(0, time.0);
            while next.1 <= open && self.drawn < Self::MOST_BREAKDOWNS {
                (*next, self.drawn) = (outages.draw(), self.drawn + 1);
            }
        }
    }

    fn between(&mut self, from: Time, to: Time) -> Time {
        let open = self.hours.between(from.0, to.0);
        let Some((mut next, mut outages)) = self.outages.clone() else { return Time(open) };
        let (begin, mut broken) = (self.hours.between(0, from.0), 0);
        while next.0 < begin + open && self.drawn < Self::MOST_BREAKDOWNS {
            broken += (next.1.min(begin + open) - next.0.max(begin)).max(0);
            (next, self.drawn) = (outages.draw(), self.drawn + 1);
        }
        Time(open - broken)
    }

    fn works_at(&mut self, time: Time) -> bool {
        self.between(time, time + Time(1)) == Time(1)
    }
}

pub(super) fn check(audit: &mut Audit<'_>, roster: &Roster<'_>) {
    let (spec, operations) = (audit.shop.spec(), &audit.claim.operations);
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
            let mut uptime =
                Uptime { hours: &hours, outages: outages.map(|mut outages| (outages.draw(), outages)), drawn: 0 };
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
    &audit.parts[entry.id.part].route[entry.id.step]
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
    match step_of(audit, previous).family.as_deref().zip(step.family.as_deref()) {
        _ if (previous.id.part, previous.id.step) == (entry.id.part, entry.id.step) => Time::ZERO,
        Some((from, to)) if from == to => Time::ZERO,
        Some(pair) => changeovers.get(&pair).copied().unwrap_or(own),
        None => own,
    }
}

fn run_needed(audit: &Audit<'_>, entry: &Entry) -> Time {
    let (step, id) = (step_of(audit, entry), entry.id);
    let planned = step.choices[entry.choice].per_unit.0 * i64::from(audit.claim.operations[entry.listed].quantity)
        + step.per_sublot.0;
    let vary = audit.claim.chance.zip(step.vary.as_deref().or(audit.shop.spec().vary.as_ref()));
    let step_index = audit.shop.parts()[id.part].steps.start + id.step;
    Time(vary.map_or(planned, |(chance, vary)| chance.run_time(vary, planned, id.job, step_index, id.sublot)))
}

fn check_times(audit: &mut Audit<'_>, uptime: &mut Uptime<'_>, previous: Option<&Entry>, entry: &Entry, setup: Time) {
    let (operations, listed, run) = (&audit.claim.operations, entry.listed, run_needed(audit, entry));
    let (machine, setup_start, start, end) = {
        let operation = &operations[listed];
        (&operation.machine, operation.setup_start, operation.start, operation.end)
    };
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
    let (set_up, ran) = (uptime.between(setup_start, start), uptime.between(start, end));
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
