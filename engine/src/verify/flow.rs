//! How the pieces move: releases, routes, kits and assembly.

use super::audit::{Audit, Entry};
use super::hours::Hours;
use super::roster::{Lot, Roster};
use super::violation::Breach;
use crate::model::spec::Kitting;
use crate::model::time::Time;

/// When each sublot of one lot reached its kit, in time order, with the pieces there by then.
type Supply = Vec<(Time, u64)>;

/// What the operations make of one job.
struct Outcome {
    kitted: Time,
    completed: Time,
}

/// Returns the makespan.
pub(super) fn check(audit: &mut Audit<'_>, roster: &Roster) -> Time {
    let spec = audit.spec;
    let hours: Vec<Hours<'_>> =
        spec.products.iter().map(|product| Hours::new(spec, product.calendar.as_deref(), &[])).collect();
    let releases = audit.shop.tables().releases(audit.claim.chance);
    let mut outcomes = Vec::new();
    for (lots, release) in roster.lots.chunk_by(|a, b| a.job == b.job).zip(releases) {
        let product = audit.outline.parts[lots[0].part].product;
        let kitted = check_job(audit, roster, lots, release);
        let completed = Time(hours[product].finish(kitted.0.max(0), spec.products[product].assembly.0));
        outcomes.push(Outcome { kitted, completed });
    }
    let makespan = outcomes.iter().map(|outcome| outcome.completed).max().unwrap_or_default();
    check_figures(audit, &outcomes, makespan);
    makespan
}

/// Returns when its kit is complete.
fn check_job(audit: &mut Audit<'_>, roster: &Roster, lots: &[Lot], job_release: Time) -> Time {
    let mut supplies = Vec::with_capacity(lots.len());
    for lot in lots {
        let spec = audit.outline.parts[lot.part].spec;
        let entries = &roster.entries[lot.entries.clone()];
        let release = spec.release.map_or(job_release, |release| audit.spec.time(release).max(job_release));
        check_release(audit, entries, release);
        // Pieces that are bought or finished are simply there.
        let portions =
            audit.shop.tables().parts[audit.portions[lot.part]].iter().filter(|portion| portion.steps.is_empty());
        let mut supply: Supply =
            portions.map(|portion| (portion.release.max(job_release), portion.quantity().into())).collect();
        for route in entries.chunk_by(|a, b| a.id.sublot == b.id.sublot) {
            supply.push((check_route(audit, route), audit.operation(&route[0]).quantity.into()));
        }
        supply.sort_unstable();
        for index in 1..supply.len() {
            supply[index].1 += supply[index - 1].1;
        }
        supplies.push(supply);
    }
    let supply_of = |part: usize| &supplies[part - lots[0].part];
    for lot in lots {
        check_kit(audit, lot.part, &roster.entries[lot.entries.clone()], &supply_of);
    }
    let into_the_product = lots.iter().filter(|lot| audit.outline.parts[lot.part].parent.is_none());
    into_the_product.flat_map(|lot| supply_of(lot.part)).map(|&(time, _)| time).fold(job_release, Time::max)
}

/// When an operation must have its pieces: for its setup, or on a machine that sets up ahead, for its run.
fn needs_its_pieces(audit: &Audit<'_>, entry: &Entry) -> Time {
    let operation = audit.operation(entry);
    if audit.machine(entry).setup_ahead { operation.start } else { operation.setup_start }
}

fn check_release(audit: &mut Audit<'_>, lot: &[Entry], release: Time) {
    let now = audit.shop.now();
    for entry in lot {
        let begins = audit.operation(entry).setup_start;
        let has_started = audit.portion(entry).steps_done() > 0 || audit.portion(entry).is_running();
        // A later step that is too early breaks its route, unless it is set up ahead.
        let is_held = !has_started && (entry.id.step == 0 || audit.machine(entry).setup_ahead);
        if (Time::ZERO..now).contains(&begins) {
            audit.blame(entry.listed, Breach::Release, format_args!("begins at {begins}, before `now`, {now}"));
        } else if is_held && (Time::ZERO..release).contains(&begins) {
            audit.blame(
                entry.listed,
                Breach::Release,
                format_args!("begins at {begins}, before the release at {release}"),
            );
        }
    }
}

fn check_kit<'s>(audit: &mut Audit<'_>, part: usize, lot: &[Entry], supply_of: &impl Fn(usize) -> &'s Supply) {
    let spec = audit.outline.parts[part].spec;
    if spec.parts.is_empty() {
        return;
    }
    let unstarted: Vec<&Entry> = lot.iter().filter(|entry| entry.id.step == 0 && !audit.is_running(entry)).collect();
    // The pieces that have begun have used their components.
    let mut pieces =
        u64::from(spec.quantity - unstarted.iter().map(|entry| audit.operation(entry).quantity).sum::<u32>());
    for entry in unstarted {
        let begins = needs_its_pieces(audit, entry);
        pieces += u64::from(audit.operation(entry).quantity);
        let served = if spec.kitting == Kitting::PerSublot { pieces } else { u64::from(spec.quantity) };
        for (position, component) in spec.parts.iter().enumerate() {
            let needed = (served * u64::from(component.quantity)).div_ceil(spec.quantity.into());
            let supply = supply_of(audit.outline.parts[part].components[position]);
            let in_time = &supply[..supply.partition_point(|&(time, _)| time <= begins)];
            let there = in_time.last().map_or(0, |&(_, pieces)| pieces);
            if there < needed {
                let name = &component.name;
                let message =
                    format_args!("begins at {begins} with {there} of the {needed} pieces of `{name}` that it needs");
                audit.blame(entry.listed, Breach::Kitting, message);
            }
        }
    }
}

/// Returns when the sublot reaches its kit.
fn check_route(audit: &mut Audit<'_>, route: &[Entry]) -> Time {
    let steps = &audit.outline.parts[route[0].id.part].spec.route;
    let since = audit.portion(&route[0]).since;
    // With no time reported, the pieces are there at `now`, and their wait counts from then.
    let mut ended = since.unwrap_or(audit.shop.now());
    let mut arrives =
        since.zip(route[0].id.step.checked_sub(1)).map_or(Time::ZERO, |(since, step)| since + steps[step].transfer);
    for entry in route {
        let operation = audit.operation(entry);
        let begins = needs_its_pieces(audit, entry);
        if begins < arrives && entry.id.step > 0 {
            audit.blame(entry.listed, Breach::Route, format_args!("begins at {begins}, but only arrives at {arrives}"));
        }
        let max_wait =
            entry.id.step.checked_sub(1).and_then(|step| steps[step].max_wait).filter(|_| !audit.is_running(entry));
        if let Some(allowed) = max_wait.filter(|&allowed| operation.start > ended + allowed) {
            let waited = operation.start - ended;
            audit.blame(
                entry.listed,
                Breach::MaxWait,
                format_args!("starts {waited} after the step before it, whose `max_wait` is {allowed}"),
            );
        }
        ended = operation.end;
        arrives = ended + audit.step(entry).transfer;
    }
    arrives
}

fn check_figures(audit: &mut Audit<'_>, outcomes: &[Outcome], makespan: Time) {
    let claim = audit.claim;
    for product in &claim.products {
        let jobs =
            audit.outline.products.get(&*product.name).map_or(0..0, |&index| audit.shop.products()[index].jobs());
        let Some(job) = product.arrival.checked_sub(1).and_then(|arrival| jobs.into_iter().nth(arrival as usize))
        else {
            audit.report(
                Breach::Unknown,
                format_args!("the scenario has no product `{}`, or no such arrival of it", product.name),
            );
            continue;
        };
        for (word, stated, actual) in [
            ("kitted", product.kitted, outcomes[job].kitted),
            ("completed", product.completed, outcomes[job].completed),
        ] {
            if let Some(stated) = stated.filter(|&stated| stated != actual) {
                audit.report(
                    Breach::Figures,
                    format_args!("{} is said to be {word} at {stated}, but its operations give {actual}", product.name),
                );
            }
        }
    }
    if let Some(stated) = claim.makespan.filter(|&stated| stated != makespan) {
        audit.report(
            Breach::Figures,
            format_args!("the makespan is said to be {stated}, but the operations give {makespan}"),
        );
    }
    if let Some(bound) = claim.lower_bound.filter(|&bound| bound > makespan && audit.violations.is_empty()) {
        audit.report(
            Breach::Figures,
            format_args!("the lower bound is said to be {bound}, above the makespan of {makespan}"),
        );
    }
}
