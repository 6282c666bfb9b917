//! What is said of work under way, resources, buffers, loads and broken limits. Each only where it applies.

use lotstream_engine::internal::Feature;
use lotstream_engine::{Batch, BrokenLimit, Schedule, Shop, Time};
use lotstream_scenarios::internal::printable;

use super::measure::Measure;
use crate::analysis::{
    Batches, Fixed, ResourceUse, Standstill, WholePart, fixed_operations, scarcest_first, standstills, whole_parts,
};
use crate::page::Table;
use crate::words::{
    count, idle_phrase, job_noun, limit_phrase, list, load_members, moment, operation_name, percent, unit_name,
    whole_percent,
};

const NAMED_MACHINES: usize = 3;

/// A table under its heading.
pub(crate) type Listing = (&'static str, Table);

pub(crate) fn warning(schedule: &Schedule) -> Option<String> {
    let broken = schedule.broken_limits().len();
    (broken > 0).then(|| format!("This schedule breaks {} of the shop, listed below.", count(broken, "limit")))
}

pub(crate) fn sentences(schedule: &Schedule) -> Vec<String> {
    [beginning(schedule), resource_waits(schedule), blocking(schedule), loads(schedule)].into_iter().flatten().collect()
}

fn beginning(schedule: &Schedule) -> Option<String> {
    let shop = schedule.shop();
    let fixed = fixed_operations(schedule);
    let counts = Fixed::ALL.into_iter().filter_map(|kind| {
        let found = fixed.values().filter(|&&other| other == kind).count();
        (found > 0).then(|| format!("{found} {} {}", if found == 1 { "is" } else { "are" }, kind.name()))
    });
    let now = (shop.now() > Time::ZERO).then(|| format!("The plan begins at {}.", moment(shop, shop.now())));
    let operations = match schedule.operations().len() {
        0 if !shop.spec().progress.is_empty() => Some("All work on machines is done.".to_owned()),
        all => list(counts).map(|counts| format!("Of its {}, {counts}.", count(all, "operation"))),
    };
    now.into_iter().chain(operations).reduce(|first, second| format!("{first} {second}"))
}

fn resource_waits(schedule: &Schedule) -> Option<String> {
    let shop = schedule.shop();
    let uses = scarcest_first(schedule);
    let first = uses.first().filter(|first| first.awaited.max(first.busy) > Time::ZERO)?;
    let name = printable(shop.resources()[first.resource].name());
    let busy = whole_percent(first.utilisation());
    if first.awaited == Time::ZERO {
        return Some(format!("No machine waits for a resource. The busiest, {name}, is {busy} busy."));
    }
    let length = |time: Time| Measure::of_time(shop).show(time.as_f64(), 2);
    let all: Time = uses.iter().map(|used| used.awaited).sum();
    Some(if all == first.awaited {
        format!("Machines wait {} in all for {name}, which is {busy} busy.", length(all))
    } else {
        let most = length(first.awaited);
        format!("Machines wait {} in all for resources, {most} of it for {name}, which is {busy} busy.", length(all))
    })
}

fn blocking(schedule: &Schedule) -> Option<String> {
    let shop = Some(schedule.shop()).filter(|shop| shop.uses(Feature::Buffers))?;
    let shares = schedule.loads().into_iter().map(|load| load.share(load.blocked));
    let mut blocked: Vec<_> = shop.machines().iter().zip(shares).filter(|&(_, share)| share > 0.0).collect();
    blocked.sort_by(|a, b| b.1.total_cmp(&a.1));
    let named = blocked.iter().take(NAMED_MACHINES);
    Some(
        match list(named.map(|(machine, share)| format!("{} ({})", printable(machine.name()), whole_percent(*share)))) {
            Some(named) => format!("Most blocked by a full buffer, as a share of open time: {named}."),
            None => "No machine is blocked by a full buffer.".to_owned(),
        },
    )
}

fn loads(schedule: &Schedule) -> Option<String> {
    let tallies = schedule.shop().machines().iter().zip(Batches::new(schedule).tallies());
    let phrases = tallies.filter_map(|(machine, tally)| {
        let fill = whole_percent(tally.mean_fill()?);
        Some(format!("{} runs {}, {fill} full", printable(machine.name()), count(tally.loads, "load")))
    });
    let phrases: Vec<String> = phrases.take(NAMED_MACHINES).collect();
    (!phrases.is_empty()).then(|| format!("Batch machine {} on average.", phrases.join("; ")))
}

fn listing<T>(
    heading: &'static str,
    headers: &[&str],
    items: &[T],
    most: usize,
    row: impl Fn(&T) -> Vec<String>,
) -> Option<Listing> {
    (!items.is_empty()).then(|| (heading, Table::at_most(most, headers, items.iter().map(row)).pruned()))
}

fn place(schedule: &Schedule, operation: usize) -> String {
    let operation = &schedule.operations()[operation];
    unit_name(schedule.shop(), operation.machine(), operation.unit())
}

fn name(schedule: &Schedule, operation: usize) -> String {
    operation_name(schedule.shop(), schedule.operations()[operation].id())
}

pub(crate) fn broken_limits(schedule: &Schedule, most: usize) -> Option<Listing> {
    let row = |limit: &BrokenLimit| {
        vec![name(schedule, limit.operation()), place(schedule, limit.operation()), limit_phrase(schedule, limit)]
    };
    listing("Broken limits", &["operation", "on", "what it does"], schedule.broken_limits(), most, row)
}

pub(crate) fn work_done(shop: &Shop, most: usize) -> Option<Listing> {
    let begun: Vec<WholePart<'_>> = whole_parts(shop).into_iter().filter(WholePart::has_begun).collect();
    let row = |whole: &WholePart<'_>| {
        vec![
            shop.products()[whole.part().product()].name().to_owned(),
            whole.part().name().to_owned(),
            whole.quantity().to_string(),
            whole.part().step_count().to_string(),
            whole.progress().unwrap_or_default(),
        ]
    };
    let headers = [job_noun(shop), "part", ">quantity", ">steps", "its pieces"];
    listing("Work done: where the pieces stand when the plan begins", &headers, &begun, most, row)
}

pub(crate) fn fixed(schedule: &Schedule, most: usize) -> Option<Listing> {
    let shop = schedule.shop();
    let mut fixed: Vec<(usize, Fixed)> = fixed_operations(schedule).into_iter().collect();
    // Frozen ones are many, and must not push the others off the list.
    fixed.sort_by_key(|&(_, kind)| kind == Fixed::Frozen);
    let row = |&(index, kind): &(usize, Fixed)| {
        let operation = &schedule.operations()[index];
        vec![
            kind.name().to_owned(),
            name(schedule, index),
            operation.quantity().to_string(),
            place(schedule, index),
            moment(shop, operation.setup_start()),
            moment(shop, operation.end()),
        ]
    };
    listing("Fixed operations", &["why", "operation", ">quantity", "on", ">from", ">to"], &fixed, most, row)
}

pub(crate) fn resources(schedule: &Schedule, most: usize) -> Option<Listing> {
    let shop = schedule.shop();
    let length = |time: Time| Measure::of_time(shop).show(time.as_f64(), 2);
    let row = |used: &ResourceUse| {
        let resource = &shop.resources()[used.resource];
        vec![
            resource.name().to_owned(),
            resource.count().to_string(),
            length(used.open),
            percent(used.utilisation()),
            length(used.awaited),
        ]
    };
    let headers = ["resource", ">count", ">open", ">busy", ">machines wait for it"];
    listing("Resources", &headers, &scarcest_first(schedule), most, row)
}

pub(crate) fn batches(schedule: &Schedule, most: usize) -> Option<Listing> {
    let shop = schedule.shop();
    let batches = Batches::new(schedule);
    let row = |batch: &Batch| {
        vec![
            place(schedule, batch.operations[0]),
            moment(shop, batches.first(batch).start()),
            moment(shop, batches.first(batch).end()),
            whole_percent(batch.fill),
            load_members(schedule, batch),
        ]
    };
    listing("Loads", &["on", ">from", ">to", ">fill", "holds"], &batches.all, most, row)
}

pub(crate) fn waits(schedule: &Schedule, most: usize) -> Option<Listing> {
    let shop = schedule.shop();
    let mut all = standstills(schedule).concat();
    all.sort_by_key(|standstill| standstill.from);
    let row = |standstill: &Standstill| {
        vec![
            moment(shop, standstill.from),
            moment(shop, standstill.to),
            place(schedule, standstill.operation),
            idle_phrase(shop, standstill.reason),
            name(schedule, standstill.operation),
        ]
    };
    listing(
        "Waits: when a machine has work and stands still",
        &[">from", ">to", "machine", "why", "operation"],
        &all,
        most,
        row,
    )
}
