//! Writes a result. Released fields stay as they are, and new ones may be added.

use std::collections::BTreeMap;

use lotstream_engine::{Cause, Job, Link, Metric, Schedule, Shop};
use lotstream_optimizers::Sample;
use lotstream_scenarios::internal::show_date;
use serde::{Deserialize, Serialize};

use super::{floor, planner, state};
use crate::analysis::whole_parts;
use crate::changes::Changes;
use crate::json::{Exact, FORMAT, Lazy, Number, to_json};
use crate::schedule::Account;
use crate::schedule::gain::Gain;
use crate::schedule::limits::Limits;
use crate::words::awaited_resource;

#[derive(Serialize)]
struct Document<'a, Curve, Splits, Products, Machines, Path, Operations> {
    format: u32,
    scenario: &'a str,
    makespan: Exact,
    lower_bound: Exact,
    objective: &'static str,
    optimal: bool,
    limits: Limits,
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time_unit: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    chance: Option<Drawn>,
    #[serde(skip_serializing_if = "Option::is_none")]
    optimization: Option<Optimization<'a>>,
    metrics: BTreeMap<&'static str, Number>,
    #[serde(flatten)]
    planner: planner::Fields<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    changes: Option<&'a Changes>,
    #[serde(flatten)]
    state: state::Fields,
    splits: Splits,
    products: Products,
    machines: Machines,
    #[serde(flatten)]
    floor: floor::Fields<'a>,
    operations: Operations,
    critical_path: Path,
    #[serde(skip_serializing_if = "Option::is_none")]
    curve: Option<Curve>,
}

/// The replication that a result's times come from.
#[derive(Serialize, Deserialize)]
pub(super) struct Drawn {
    pub seed: u64,
    pub replication: u32,
}

#[derive(Serialize)]
struct Optimization<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    method: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lots: Option<&'static str>,
    objective: &'static str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    then: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    margin: Option<Exact>,
    value: Number,
    bound: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    unsplit: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unsplit_bound: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    splitting_gain: Option<GainRow>,
    evaluations: u64,
    seconds: Number,
    stop: &'static str,
}

#[derive(Serialize)]
struct GainRow {
    amount: Number,
    share: Number,
    basis: &'static str,
}

#[derive(Serialize)]
struct CurveRow {
    evaluations: u64,
    seconds: Number,
    best: Number,
    mean: Number,
}

#[derive(Serialize)]
struct SplitRow<'a> {
    product: &'a str,
    part: &'a str,
    sizes: Vec<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    finished: Option<u32>,
}

#[derive(Serialize)]
struct ProductRow<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    arrival: Option<usize>,
    release: Exact,
    kitted: Exact,
    completed: Exact,
    waited_for: &'a str,
    due: Option<Exact>,
    lateness: Option<Exact>,
}

#[derive(Serialize)]
struct MachineRow<'a> {
    name: &'a str,
    count: usize,
    open: Exact,
    run: Exact,
    setup: Exact,
    broken: Exact,
    idle: Exact,
    #[serde(flatten)]
    floor: floor::MachineFields,
    utilisation: Number,
}

#[derive(Serialize)]
struct OperationRow<'a> {
    product: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    arrival: Option<usize>,
    part: &'a str,
    sublot: usize,
    step: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    step_name: Option<&'a str>,
    quantity: u32,
    machine: &'a str,
    unit: usize,
    setup_start: Exact,
    start: Exact,
    end: Exact,
    setup_time: Exact,
    run_time: Exact,
    #[serde(flatten)]
    floor: floor::OperationFields<'a>,
}

#[derive(Serialize)]
struct LinkRow<'a> {
    cause: &'static str,
    from: Exact,
    to: Exact,
    #[serde(skip_serializing_if = "Option::is_none")]
    operation: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    product: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    resource: Option<&'a str>,
}

fn product<'a>(shop: &'a Shop, job: &Job) -> ProductRow<'a> {
    ProductRow {
        name: shop.products()[job.product].name(),
        arrival: job.arrival.map(|arrival| arrival + 1),
        release: Exact(job.release),
        kitted: Exact(job.kitted),
        completed: Exact(job.completed),
        waited_for: shop.parts()[job.waited_for].name(),
        due: job.due.map(Exact),
        lateness: job.lateness().map(Exact),
    }
}

fn operation<'a>(schedule: &'a Schedule, index: usize, floor: &floor::Operations<'a>) -> OperationRow<'a> {
    let shop = schedule.shop();
    let operation = &schedule.operations()[index];
    let id = operation.id();
    let job = &schedule.jobs()[id.job];
    OperationRow {
        product: shop.products()[job.product].name(),
        arrival: job.arrival.map(|arrival| arrival + 1),
        part: shop.parts()[id.part].name(),
        sublot: id.sublot + 1,
        step: id.step + 1,
        step_name: shop.parts()[id.part].step_name(id.step),
        quantity: operation.quantity(),
        machine: shop.machines()[operation.machine()].name(),
        unit: operation.unit() + 1,
        setup_start: Exact(operation.setup_start()),
        start: Exact(operation.start()),
        end: Exact(operation.end()),
        setup_time: Exact(operation.setup_time()),
        run_time: Exact(operation.run_time()),
        floor: floor.fields(index),
    }
}

/// The job with which a path begins. Only that one can wait for material on it.
fn first_job(schedule: &Schedule, path: &[Link]) -> Option<usize> {
    let job_of = |link: &Link| match link.cause {
        Cause::Operation(index) => Some(schedule.operations()[index].id().job),
        _ => None,
    };
    let last_to_end = || schedule.jobs().iter().position(|job| job.completed == schedule.makespan());
    path.iter().find_map(job_of).or_else(last_to_end)
}

fn link<'a>(shop: &'a Shop, waiting_job: Option<usize>, link: &Link) -> LinkRow<'a> {
    let plain = |cause| LinkRow {
        cause,
        from: Exact(link.from),
        to: Exact(link.to),
        operation: None,
        product: None,
        part: None,
        resource: None,
    };
    let of_operation = |cause, index| LinkRow { operation: Some(index), ..plain(cause) };
    let of_job = |cause, job| LinkRow { product: Some(job), ..plain(cause) };
    match link.cause {
        Cause::Operation(index) => of_operation("operation", index),
        Cause::Transfer(index) => of_operation("transfer", index),
        Cause::Closed(index) => of_operation("closed", index),
        Cause::Release(job) => of_job("release", job),
        Cause::Assembly(job) => of_job("assembly", job),
        Cause::Material(part) => {
            LinkRow { product: waiting_job, part: Some(shop.parts()[part].name()), ..plain("material") }
        }
        Cause::Waiting(index, reason) => {
            LinkRow { resource: awaited_resource(shop, reason), ..of_operation(reason.name(), index) }
        }
        Cause::Past => plain("past"),
        _ => plain("wait"),
    }
}

fn gain(gain: Gain) -> GainRow {
    GainRow { amount: Number(gain.amount), share: Number(gain.share()), basis: gain.basis.name() }
}

fn sample(sample: &Sample) -> CurveRow {
    CurveRow {
        evaluations: sample.evaluations,
        seconds: Number(sample.elapsed.as_secs_f64()),
        best: Number(sample.best),
        mean: Number(sample.mean),
    }
}

pub(crate) fn write(account: &Account) -> String {
    let Account { schedule, bound, optimization, origin, .. } = account;
    let shop = schedule.shop();
    let loads = schedule.loads();
    let floor = floor::Operations::of(schedule);
    let path = schedule.critical_path();
    let waiting_job = first_job(schedule, &path);
    let objective = account.objective();
    to_json(&Document {
        format: FORMAT,
        scenario: shop.name(),
        makespan: Exact(schedule.makespan()),
        lower_bound: Exact(bound.makespan()),
        objective: objective.name(),
        optimal: bound.is_reached(objective, schedule.score(objective)),
        limits: account.limits(),
        start: shop.clock().map(|clock| show_date(clock.start())),
        time_unit: shop.clock().map(|clock| clock.unit().name()),
        rule: origin.rule.as_deref(),
        seed: origin.seed,
        chance: schedule.chance().map(|chance| Drawn { seed: chance.seed(), replication: chance.replication() }),
        optimization: optimization.as_ref().map(|found| Optimization {
            method: origin.method.as_ref().map(|(method, _)| method.as_str()),
            lots: origin.method.as_ref().map(|(_, lots)| lots.name()),
            objective: objective.name(),
            then: origin.then.iter().map(|objective| objective.name()).collect(),
            margin: (origin.margin.ticks() > 0).then_some(Exact(origin.margin)),
            value: Number(found.score.value()),
            bound: Number(bound.value(objective)),
            unsplit: origin.unsplit.map(|unsplit| Number(unsplit.found)),
            unsplit_bound: origin.unsplit.map(|unsplit| Number(unsplit.bound)),
            splitting_gain: origin.unsplit.and_then(|unsplit| unsplit.gain(schedule, objective)).map(gain),
            evaluations: found.evaluations,
            seconds: Number(found.seconds),
            stop: found.stop.name(),
        }),
        metrics: Metric::ALL.iter().map(|&metric| (metric.name(), Number(schedule.metric(metric)))).collect(),
        planner: planner::Fields::of(account),
        changes: account.changes.as_ref(),
        state: state::Fields::of(shop),
        splits: Lazy(|| {
            whole_parts(shop).into_iter().map(|whole| SplitRow {
                product: shop.products()[whole.part().product()].name(),
                part: whole.part().name(),
                sizes: whole.sizes(schedule.splits()),
                finished: whole.finished(),
            })
        }),
        products: Lazy(|| schedule.jobs().iter().map(|job| product(shop, job))),
        machines: Lazy(|| {
            shop.machines().iter().zip(&loads).map(|(machine, load)| MachineRow {
                name: machine.name(),
                count: machine.count(),
                open: Exact(load.open),
                run: Exact(load.run),
                setup: Exact(load.setup),
                broken: Exact(load.broken),
                idle: Exact(load.idle),
                floor: floor::MachineFields::of(shop, load),
                utilisation: Number(load.share(load.run + load.setup)),
            })
        }),
        floor: floor::Fields::of(schedule),
        operations: Lazy(|| (0..schedule.operations().len()).map(|index| operation(schedule, index, &floor))),
        critical_path: Lazy(|| path.iter().map(|row| link(shop, waiting_job, row))),
        curve: optimization.as_ref().map(|found| Lazy(|| found.curve.iter().map(sample))),
    })
}
