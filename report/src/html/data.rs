//! The schedule as the page's script reads it. `plan.js` describes the same shapes.

use std::collections::BTreeMap;

use lotstream_engine::{Cause, Job, Operation, Schedule, Time};
use lotstream_scenarios::internal::printable;
use serde::Serialize;

use super::changes::ChangeData;
use super::floor::Floor;
use crate::analysis::{Bands, Explanation, Reason, WholePart};
use crate::gantt::{Layout, PALETTE};
use crate::json::{Exact, Lazy};
use crate::schedule::Account;
use crate::words::{job_name, spoken_deadline};

#[derive(Serialize)]
struct Lane {
    name: String,
    /// Whether it closes every week, and not only for maintenance.
    shifts: bool,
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
    /// Empty unless some have a name.
    steps: Vec<Option<String>>,
    /// When its pieces are there, if it is not made.
    arrives: Option<Exact>,
    /// Where its pieces stand when the plan begins, if any has begun.
    progress: Option<String>,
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
    deadline: Option<String>,
    band: usize,
    /// Reasons and their times.
    spent: Vec<(usize, Exact)>,
    /// Each stage's reason, start, end and operation, and whether that runs.
    chain: Vec<(usize, Exact, Exact, Option<usize>, bool)>,
}

#[derive(Serialize)]
struct Band<'a> {
    name: &'a str,
    colours: (&'static str, &'static str),
    jobs: usize,
}

#[derive(Serialize)]
struct ReasonRow {
    phrase: String,
    colour: &'static str,
}

#[derive(Serialize)]
struct Data<'a, Operations> {
    origin: Exact,
    horizon: Exact,
    /// The start in milliseconds as if it were UTC, and the milliseconds in a unit.
    clock: Option<[i64; 2]>,
    palette: [(&'static str, &'static str); PALETTE.len()],
    series: Vec<String>,
    bands: Vec<Band<'a>>,
    reasons: Vec<ReasonRow>,
    lanes: Vec<Lane>,
    parts: Vec<Part>,
    jobs: Vec<JobRow>,
    operations: Operations,
    critical: Vec<usize>,
    floor: Floor,
    changes: ChangeData,
}

/// Numbers the reasons that occur, so that the script needs to know none of them.
#[derive(Default)]
struct Reasons {
    indices: BTreeMap<Reason, usize>,
    rows: Vec<ReasonRow>,
}

impl Reasons {
    fn index(&mut self, schedule: &Schedule, reason: Reason) -> usize {
        *self.indices.entry(reason).or_insert_with(|| {
            self.rows.push(ReasonRow { phrase: reason.phrase(schedule.shop()), colour: reason.kind().colour });
            self.rows.len() - 1
        })
    }
}

fn job(schedule: &Schedule, bands: &Bands, reasons: &mut Reasons, job: &Job, why: &Explanation) -> JobRow {
    let shop = schedule.shop();
    let mut index = |reason| reasons.index(schedule, reason);
    JobRow {
        name: job_name(shop, job),
        product: job.product,
        release: Exact(job.release),
        kitted: Exact(job.kitted),
        assembly: Exact(job.assembly_start),
        completed: Exact(job.completed),
        due: job.due.map(Exact),
        deadline: job.due.map(|due| spoken_deadline(shop, due)),
        band: bands.index_of(job),
        spent: why.spent().into_iter().map(|(reason, time)| (index(reason), Exact(time))).collect(),
        chain: (why.chain.iter())
            .map(|stage| (index(stage.reason), Exact(stage.from), Exact(stage.to), stage.operation, stage.is_running))
            .collect(),
    }
}

fn parts(schedule: &Schedule, layout: &Layout<'_>) -> Vec<Part> {
    let all = schedule.shop().parts();
    let part = |whole: &WholePart<'_>| {
        let part = whole.part();
        let mut steps: Vec<_> = (0..part.step_count()).map(|step| part.step_name(step).map(printable)).collect();
        if steps.iter().all(Option::is_none) {
            steps.clear();
        }
        Part {
            name: printable(part.name()),
            product: part.product(),
            quantity: whole.quantity(),
            series: layout.series(whole.first),
            depth: std::iter::successors(part.parent(), |&parent| all[parent].parent()).count(),
            steps,
            arrives: (part.step_count() == 0).then_some(Exact(part.release())),
            progress: whole.progress(),
        }
    };
    layout.parts.iter().map(part).collect()
}

fn lanes(schedule: &Schedule, layout: &Layout<'_>, horizon: Time) -> Vec<Lane> {
    let spans = |spans: Vec<(Time, Time)>| spans.into_iter().map(|(from, to)| [Exact(from), Exact(to)]).collect();
    let lanes = layout.lanes.iter().map(|lane| Lane {
        name: lane.name.clone(),
        shifts: schedule.shop().machines()[lane.machine].slowdown() > 1.0,
        closed: spans(layout.closed(lane, horizon)),
        broken: spans(layout.broken(lane, horizon)),
    });
    lanes.collect()
}

/// JSON that is safe inside a script element: with no `<`, nothing in it can end the element.
pub(super) fn embedded(account: &Account, bands: &Bands, explanations: &[Explanation]) -> String {
    let schedule = &account.schedule;
    let layout = Layout::new(schedule);
    let horizon = layout.horizon();
    let operation = |operation: &Operation| {
        let id = operation.id();
        let times =
            [operation.setup_start(), operation.start(), operation.end(), operation.setup_time(), operation.run_time()];
        (
            [
                layout.lane(operation),
                id.job,
                layout.whole_part(id.part),
                id.sublot + 1,
                id.step + 1,
                operation.quantity() as usize,
            ],
            times.map(Exact),
        )
    };
    let mut reasons = Reasons::default();
    let jobs = schedule.jobs().iter().zip(explanations);
    let jobs = jobs.map(|(row, why)| job(schedule, bands, &mut reasons, row, why)).collect();
    let epoch = jiff::civil::date(1970, 1, 1).at(0, 0, 0, 0);
    let clock = schedule.shop().clock().filter(|clock| clock.date(horizon).is_some());
    let data = Data {
        origin: Exact(layout.origin),
        horizon: Exact(horizon),
        clock: clock.map(|clock| [clock.start().duration_since(epoch).as_secs() * 1000, clock.unit().seconds() * 1000]),
        palette: PALETTE,
        series: layout.series_names(),
        bands: bands.all.iter().map(|band| Band { name: &band.name, colours: band.colours, jobs: band.jobs }).collect(),
        reasons: reasons.rows,
        lanes: lanes(schedule, &layout, horizon),
        parts: parts(schedule, &layout),
        jobs,
        operations: Lazy(|| schedule.operations().iter().map(operation)),
        critical: schedule
            .critical_path()
            .iter()
            .filter_map(|link| if let Cause::Operation(index) = link.cause { Some(index) } else { None })
            .collect(),
        changes: account.changes.as_ref().map(|changes| ChangeData::of(schedule, changes)).unwrap_or_default(),
        floor: Floor::of(schedule, &layout, horizon),
    };
    serde_json::to_string(&data).expect("keys are texts").replace('<', "\\u003c")
}
