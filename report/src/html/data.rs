//! The schedule as the page's script reads it. `plan.js` describes the same shapes.

use lotstream_engine::{Cause, Job, Operation, Schedule, Time};
use lotstream_scenarios::internal::printable;
use serde::Serialize;

use crate::gantt::{Layout, PALETTE};
use crate::json::{Exact, Lazy};
use crate::words::job_name;

#[derive(Serialize)]
struct Lane {
    name: String,
    closed: Vec<[Exact; 2]>,
    broken: Vec<[Exact; 2]>,
}

#[derive(Serialize)]
struct Part {
    name: String,
    product: usize,
    quantity: u32,
    series: usize,
    depth: usize,
}

#[derive(Serialize)]
struct JobRow {
    name: String,
    product: usize,
    release: Exact,
    kitted: Exact,
    assembly: Exact,
    completed: Exact,
    due: Option<Exact>,
}

#[derive(Serialize)]
struct Data<Operations> {
    horizon: Exact,
    /// The start in milliseconds as if it were UTC, and the milliseconds in a unit.
    clock: Option<[i64; 2]>,
    palette: [(&'static str, &'static str); PALETTE.len()],
    series: Vec<String>,
    lanes: Vec<Lane>,
    parts: Vec<Part>,
    jobs: Vec<JobRow>,
    operations: Operations,
    critical: Vec<usize>,
}

/// JSON that is safe inside a script element: with no `<`, nothing in it can end the element.
pub(super) fn embedded(schedule: &Schedule) -> String {
    let shop = schedule.shop();
    let layout = Layout::new(schedule);
    let horizon = layout.horizon();
    let spans = |spans: Vec<(Time, Time)>| spans.into_iter().map(|(from, to)| [Exact(from), Exact(to)]).collect();
    let part = |(index, part): (usize, &lotstream_engine::Part)| Part {
        name: printable(part.name()),
        product: part.product(),
        quantity: part.quantity(),
        series: layout.series(index),
        depth: std::iter::successors(part.parent(), |&parent| shop.parts()[parent].parent()).count(),
    };
    let job = |job: &Job| JobRow {
        name: job_name(shop, job),
        product: job.product,
        release: Exact(job.release),
        kitted: Exact(job.kitted),
        assembly: Exact(job.assembly_start),
        completed: Exact(job.completed),
        due: job.due.map(Exact),
    };
    let operation = |operation: &Operation| {
        let id = operation.id();
        let times =
            [operation.setup_start(), operation.start(), operation.end(), operation.setup_time(), operation.run_time()];
        (
            [layout.lane(operation), id.job, id.part, id.sublot + 1, id.step + 1, operation.quantity() as usize],
            times.map(Exact),
        )
    };
    let epoch = jiff::civil::date(1970, 1, 1).at(0, 0, 0, 0);
    let data = Data {
        horizon: Exact(horizon),
        clock: shop
            .clock()
            .filter(|clock| clock.date(horizon).is_some())
            .map(|clock| [clock.start().duration_since(epoch).as_secs() * 1000, clock.unit().seconds() * 1000]),
        palette: PALETTE,
        series: layout.series_names(),
        lanes: layout
            .lanes
            .iter()
            .map(|lane| Lane {
                name: lane.name.clone(),
                closed: spans(layout.closed(lane, horizon)),
                broken: spans(layout.broken(lane, horizon)),
            })
            .collect(),
        parts: shop.parts().iter().enumerate().map(part).collect(),
        jobs: schedule.jobs().iter().map(job).collect(),
        operations: Lazy(|| schedule.operations().iter().map(operation)),
        critical: schedule
            .critical_path()
            .iter()
            .filter_map(|link| if let Cause::Operation(index) = link.cause { Some(index) } else { None })
            .collect(),
    };
    serde_json::to_string(&data).expect("keys are texts").replace('<', "\\u003c")
}
