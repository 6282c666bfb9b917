//! How the pieces move: releases, routes, kits and assembly.

use super::hours::Hours;
use super::roster::{Entry, Roster};
use super::{Audit, Breach};
use crate::Time;
use crate::chance::releases;
use crate::spec::Kitting;

/// When each sublot of one lot reached its kit, in time order, with the pieces there by then.
type Supply = Vec<(Time, u64)>;

/// Returns the makespan.
pub(super) fn check(audit: &mut Audit<'_>, roster: &Roster<'_>) -> Time {
    let shop = audit.shop;
    let hours: Vec<Hours<'_>> =
        shop.spec().products.iter().map(|product| Hours::new(shop.spec(), product.calendar.as_deref(), &[])).collect();
    let mut outcomes = Vec::new();
    for (job, release) in roster.entries.chunk_by(|a, b| a.id.job == b.id.job).zip(releases(shop, audit.claim.chance)) {
        let product = shop.parts()[job[0].id.part].product;
        let kitted = check_job(audit, job, Time(release));
        outcomes.push((kitted, Time(hours[product].finish(kitted.0.max(0), shop.spec().products[product].assembly.0))));
    }
    let makespan = outcomes.iter().map(|&(_, completed)| completed).max().unwrap_or_default();
    check_figures(audit, roster, &outcomes, makespan);
    makespan
}

/// Returns when its kit is complete.
fn check_job(audit: &mut Audit<'_>, job: &[Entry], release: Time) -> Time {
    let (shop, operations, first_part) = (audit.shop, &audit.claim.operations, job[0].id.part);
    let lots: Vec<&[Entry]> = job.chunk_by(|a, b| a.id.part == b.id.part).collect();
    let supplies: Vec<Supply> = lots.iter().map(|lot| check_routes(audit, lot)).collect();
    let mut kitted = release;
    for (part, lot) in (first_part..).zip(lots) {
        let (spec, mut pieces) = (audit.parts[part], 0);
        for entry in lot.iter().filter(|entry| entry.id.step == 0) {
            let begins = operations[entry.listed].setup_start;
            if (Time::ZERO..release).contains(&begins) {
                audit.blame(
                    entry.listed,
                    Breach::Release,
                    format_args!("begins at {begins}, before the release at {release}"),
                );
            }
            pieces += u64::from(operations[entry.listed].quantity);
            let served = if spec.kitting == Kitting::PerSublot { pieces } else { u64::from(spec.quantity) };
            for (component, index) in spec.parts.iter().zip(shop.parts()[part].components()) {
                let (needed, supply) = (
                    (served * u64::from(component.quantity)).div_ceil(spec.quantity.into()),
                    &supplies[index - first_part],
                );
                let there = supply[..supply.partition_point(|&(time, _)| time <= begins)]
                    .last()
                    .map_or(0, |&(_, pieces)| pieces);
                if there < needed {
                    let message = format_args!(
                        "begins at {begins} with {there} of the {needed} pieces of `{}` that it needs",
                        component.name
                    );
                    audit.blame(entry.listed, Breach::Kitting, message);
                }
            }
        }
        if shop.parts()[part].parent.is_none() {
            kitted = supplies[part - first_part].iter().map(|&(time, _)| time).fold(kitted, Time::max);
        }
    }
    kitted
}

fn check_routes(audit: &mut Audit<'_>, lot: &[Entry]) -> Supply {
    let (operations, route) = (&audit.claim.operations, &audit.parts[lot[0].id.part].route);
    let moved_on = |entry: &Entry| operations[entry.listed].end + route[entry.id.step].transfer;
    let mut supply = Supply::new();
    for sublot in lot.chunks(route.len()) {
        for pair in sublot.windows(2) {
            let (arrives, begins) = (moved_on(&pair[0]), operations[pair[1].listed].setup_start);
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

fn check_figures(audit: &mut Audit<'_>, roster: &Roster<'_>, outcomes: &[(Time, Time)], makespan: Time) {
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
        for (word, stated, actual) in
            [("kitted", product.kitted, outcomes[job].0), ("completed", product.completed, outcomes[job].1)]
        {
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
