//! The tables of a schedule, each with at most so many rows.

use lotstream_engine::internal::Feature;
use lotstream_engine::{Cause, Job, Link, Schedule, Time};

use super::measure::Measure;
use crate::analysis::{Batches, whole_parts};
use crate::page::Table;
use crate::words::{
    self, count, deadline, idle_phrase, job_name, job_noun, moment, operation_name, percent, signed_span, unit_name,
    whole_percent,
};

/// Of the parts that are still to be made. `None` where each of those is a single piece.
pub(crate) fn splits(schedule: &Schedule, most: usize) -> Option<Table> {
    let shop = schedule.shop();
    let made: Vec<_> =
        whole_parts(shop).into_iter().filter(|whole| whole.pieces(|one| !one.steps().is_empty()) > 0).collect();
    let rows = made.iter().map(|whole| {
        let sizes = whole.sizes(schedule.splits());
        vec![
            shop.products()[whole.part().product()].name().to_owned(),
            whole.part().name().to_owned(),
            whole.quantity().to_string(),
            whole.finished().map(|pieces| pieces.to_string()).unwrap_or_default(),
            sizes.len().to_string(),
            words::sizes(&sizes),
        ]
    });
    let headers = [job_noun(shop), "part", ">quantity", ">finished", ">sublots", "sizes"];
    made.iter().any(|whole| whole.quantity() > 1).then(|| Table::at_most(most, &headers, rows).pruned())
}

pub(crate) fn products(schedule: &Schedule, most: usize) -> Table {
    let shop = schedule.shop();
    let has_releases = schedule.jobs().iter().any(|job| job.release > Time::ZERO);
    let row = |job: &Job| {
        vec![
            job_name(shop, job),
            if has_releases && shop.clock().is_none() { moment(shop, job.release) } else { String::new() },
            moment(shop, job.kitted),
            shop.parts()[job.waited_for].name().to_owned(),
            moment(shop, job.completed),
            job.due.map_or(String::new(), |due| deadline(shop, due)),
            job.lateness().map_or(String::new(), |late| signed_span(shop, late)),
        ]
    };
    Table::at_most(
        most,
        &[job_noun(shop), ">released", ">kitted", "waited for", ">completed", ">due", ">lateness"],
        schedule.jobs().iter().map(row),
    )
    .pruned()
}

pub(crate) fn machines(schedule: &Schedule, most: usize) -> Table {
    let machines = schedule.shop().machines();
    let loads = schedule.loads();
    let any_broken = loads.iter().any(|load| load.broken > Time::ZERO);
    let any_closed = loads.iter().any(|load| load.open < schedule.makespan() - schedule.shop().now());
    let uses = |feature| schedule.shop().uses(feature);
    let rows = machines.iter().zip(&loads).zip(Batches::new(schedule).tallies()).map(|((machine, load), tally)| {
        let share = |time| percent(load.share(time));
        let only_if = |shown: bool, text: String| if shown { text } else { String::new() };
        vec![
            machine.name().to_owned(),
            only_if(machine.count() > 1, machine.count().to_string()),
            only_if(any_closed, Measure::of_time(schedule.shop()).show(load.open.as_f64(), 6)),
            share(load.run),
            share(load.setup),
            only_if(any_broken, share(load.broken)),
            only_if(uses(Feature::Buffers), share(load.blocked)),
            only_if(uses(Feature::Resources), share(load.waiting)),
            share(load.idle - load.blocked - load.waiting),
            only_if(tally.loads > 0, tally.loads.to_string()),
            tally.mean_fill().map(whole_percent).unwrap_or_default(),
        ]
    });
    let headers = [
        "machine",
        ">units",
        ">open",
        ">run",
        ">setup",
        ">broken",
        ">blocked",
        ">no resource",
        ">idle",
        ">loads",
        ">fill",
    ];
    Table::at_most(most, &headers, rows).pruned()
}

/// With the sublots of a lot that follow each other on a machine in one row.
pub(crate) fn critical_path(schedule: &Schedule, most: usize) -> Table {
    let lot_step = |link: &Link| {
        let Cause::Operation(index) = link.cause else { return None };
        let id = schedule.operations()[index].id();
        Some((id.job, schedule.shop().parts()[id.part].name(), id.step))
    };
    let shop = schedule.shop();
    let path = schedule.critical_path();
    let runs: Vec<&[Link]> = path.chunk_by(|a, b| lot_step(a).is_some() && lot_step(a) == lot_step(b)).collect();
    let row = |links: &&[Link]| {
        vec![moment(shop, links[0].from), moment(shop, links[links.len() - 1].to), describe(schedule, links)]
    };
    Table::at_most(most, &[">from", ">to", "what"], runs.iter().map(row))
}

/// What some links of the critical path are, of which all but the first continue its run.
fn describe(schedule: &Schedule, links: &[Link]) -> String {
    let shop = schedule.shop();
    let operation = |index: usize| &schedule.operations()[index];
    let place = |index: usize| unit_name(shop, operation(index).machine(), operation(index).unit());
    match links[0].cause {
        Cause::Operation(index) => {
            let name = operation_name(shop, operation(index).id());
            let more = match links.len() {
                1 => String::new(),
                all => format!(", and {}", count(all - 1, "more sublot")),
            };
            format!("{}: {name}{more}", place(index))
        }
        Cause::Transfer(index) => format!("transfer from {}", place(index)),
        Cause::Closed(index) => format!("wait until {} is open and working", place(index)),
        Cause::Release(job) => format!("wait for the release of {}", job_name(shop, &schedule.jobs()[job])),
        Cause::Assembly(job) => format!("assembly of {}", job_name(shop, &schedule.jobs()[job])),
        Cause::Material(part) => {
            let part = &shop.parts()[part];
            let what = if part.step_count() == 0 { "the arrival" } else { "the material" };
            format!("wait for {what} of {}/{}", shop.products()[part.product()].name(), part.name())
        }
        Cause::Waiting(index, reason) => format!("{} {}", place(index), idle_phrase(shop, reason)),
        Cause::Past => "before the plan begins".to_owned(),
        _ => "wait".to_owned(),
    }
}
