//! How the pieces move: releases, routes, kits and assembly.

use super::audit::Audit;
use super::hours::Hours;
use super::roster::{Entry, Lot, Roster};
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
pub(super) fn check(audit: &mut Audit<'_>, roster: &Roster<'_>) -> Time {
    let spec = audit.spec;
    let hours: Vec<Hours<'_>> =
        spec.products.iter().map(|product| Hours::new(spec, product.calendar.as_deref(), &[])).collect();
    let releases = audit.shop.tables().releases(audit.claim.chance);
    let mut outcomes = Vec::new();
    for (lots, release) in roster.lots.chunk_by(|a, b| a.job == b.job).zip(releases) {
        let product = audit.parts[lots[0].part].product;
        let kitted = check_job(audit, roster, lots, release);
        let completed = Time(hours[product].finish(kitted.0.max(0), spec.products[product].assembly.0));
        outcomes.push(Outcome { kitted, completed });
    }
    let makespan = outcomes.iter().map(|outcome| outcome.completed).max().unwrap_or_default();
    check_figures(audit, roster, &outcomes, makespan);
    makespan
}

/// Returns when its kit is complete.
fn check_job(audit: &mut Audit<'_>, roster: &Roster<'_>, lots: &[Lot], job_release: Time) -> Time {
    let mut supplies = Vec::with_capacity(lots.len());
    for lot in lots {
        let spec = audit.parts[lot.part].spec;
        let entries = &roster.entries[lot.entries.clone()];
        let release = spec.release.map_or(job_release, |release| audit.spec.time(release).max(job_release));
        check_release(audit, entries, release);
        supplies.push(if entries.is_empty() {
            vec![(release, spec.quantity.into())]
        } else {
            check_routes(audit, entries)
        });
    }
    let supply_of = |part: usize| &supplies[part - lots[0].part];
    for lot in lots {
        check_kit(audit, lot.part, &roster.entries[lot.entries.clone()], &supply_of);
    }
    let into_the_product = lots.iter().filter(|lot| audit.parts[lot.part].is_top);
    into_the_product.flat_map(|lot| supply_of(lot.part)).map(|&(time, _)| time).fold(job_release, Time::max)
}

fn check_release(audit: &mut Audit<'_>, lot: &[Entry], release: Time) {
    for entry in lot.iter().filter(|entry| entry.id.step == 0) {
        let begins = audit.claim.operations[entry.listed].setup_start;
        if (Time::ZERO..release).contains(&begins) {
            audit.blame(
                entry.listed,
                Breach::Release,
                format_args!("begins at {begins}, before the release at {release}"),
            );
        }
    }
}

fn check_kit<'s>(audit: &mut Audit<'_>, part: usize, lot: &[Entry], supply_of: &impl Fn(usize) -> &'s Supply) {
    let spec = audit.parts[part].spec;
    let mut pieces = 0;
    for entry in lot.iter().filter(|entry| entry.id.step == 0) {
        let operation = &audit.claim.operations[entry.listed];
        let begins = operation.setup_start;
        pieces += u64::from(operation.quantity);
        let served = if spec.kitting == Kitting::PerSublot { pieces } else { u64::from(spec.quantity) };
        for (position, component) in spec.parts.iter().enumerate() {
            let needed = (served * u64::from(component.quantity)).div_ceil(spec.quantity.into());
            let supply = supply_of(audit.parts[part].components[position]);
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

fn check_routes(audit: &mut Audit<'_>, lot: &[Entry]) -> Supply {
    let operations = &audit.claim.operations;
    let route = &audit.parts[lot[0].id.part].spec.route;
    let moved_on = |entry: &Entry| operations[entry.listed].end + route[entry.id.step].transfer;
    let mut supply = Supply::new();
    for sublot in lot.chunks(route.len()) {
        for pair in sublot.windows(2) {
            let arrives = moved_on(&pair[0]);
            let begins = operations[pair[1].listed].setup_start;
            if begins < arrives {
                audit.blame(
                    pair[1].listed,
                    Breach::Route,
                    format_args!("begins at {begins}, but only arrives at {arrives}"),
                );
            }
        }
        supply.extend(sublot.last().map(|last| (moved_on(last), u64::from(operations[last.listed].quantity))));
    }
    supply.sort_unstable();
    for index in 1..supply.len() {
        supply[index].1 += supply[index - 1].1;
    }
    supply
}

fn check_figures(audit: &mut Audit<'_>, roster: &Roster<'_>, outcomes: &[Outcome], makespan: Time) {
    let claim = audit.claim;
    for product in &claim.products {
        let jobs = roster.products.get(&*product.name).map_or(0..0, |&index| audit.shop.products()[index].jobs());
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
