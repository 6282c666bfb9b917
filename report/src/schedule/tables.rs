//! The tables of a schedule, each with at most so many rows.

use lotstream_engine::{Cause, Job, Link, Schedule, Time};

use super::measure::Measure;
use crate::page::Table;
use crate::words::{
    self, count, deadline, job_name, job_noun, moment, operation_name, percent, signed_span, unit_name,
};

/// Of the parts that are made. `None` where each of those is a single piece.
pub(crate) fn splits(schedule: &Schedule, most: usize) -> Option<Table> {
    let shop = schedule.shop();
    let made: Vec<_> =
        shop.parts().iter().zip(schedule.splits().iter()).filter(|(part, _)| part.step_count() > 0).collect();
    let rows = made.iter().map(|(part, sizes)| {
        vec![
            shop.products()[part.product()].name().to_owned(),
            part.name().to_owned(),
            part.quantity().to_string(),
            sizes.len().to_string(),
            words::sizes(sizes),
        ]
    });
    let headers = [job_noun(shop), "part", ">quantity", ">sublots", "sizes"];
    made.iter().any(|(part, _)| part.quantity() > 1).then(|| Table::at_most(most, &headers, rows))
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
    let any_closed = loads.iter().any(|load| load.open < schedule.makespan());
    let rows = machines.iter().zip(&loads).map(|(machine, load)| {
        let share = |time| percent(load.share(time));
        let only_if = |shown: bool, text: String| if shown { text } else { String::new() };
        vec![
            machine.name().to_owned(),
            only_if(machine.count() > 1, machine.count().to_string()),
            only_if(any_closed, Measure::of_time(schedule.shop()).show(load.open.as_f64(), 6)),
            share(load.run),
            share(load.setup),
            only_if(any_broken, share(load.broken)),
            share(load.idle),
        ]
    });
    Table::at_most(most, &["machine", ">units", ">open", ">run", ">setup", ">broken", ">idle"], rows).pruned()
}

/// With the sublots of a lot that follow each other on a machine in one row.
pub(crate) fn critical_path(schedule: &Schedule, most: usize) -> Table {
    let lot_step = |link: &Link| {
        let Cause::Operation(index) = link.cause else { return None };
        let id = schedule.operations()[index].id();
        Some((id.job, id.part, id.step))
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
            let more = if links.len() > 1 {
                format!(", and {}", count(links.len() - 1, "more sublot"))
            } else {
                String::new()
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
        _ => "wait".to_owned(),
    }
}
