//! Writes a result. Released fields stay as they are, and new ones may be added.

use std::collections::BTreeMap;

use lotstream_engine::{Cause, Job, Link, Metric, Operation, Schedule, Shop};
use lotstream_optimizers::Sample;
use lotstream_scenarios::internal::show_date;
use serde::{Deserialize, Serialize};

use crate::json::{Exact, FORMAT, Lazy, Number, to_json};
use crate::schedule::Account;
use crate::schedule::gain::Gain;
use crate::schedule::limits::Limits;

#[derive(Serialize)]
struct Document<'a, Curve, Splits, Products, Machines, Path, Operations> {
    format: u32,
    scenario: &'a str,
    makespan: Exact,
    lower_bound: Exact,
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
    splits: Splits,
    products: Products,
    machines: Machines,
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
    sizes: &'a [u32],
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
    quantity: u32,
    machine: &'a str,
    unit: usize,
    setup_start: Exact,
    start: Exact,
    end: Exact,
    setup_time: Exact,
    run_time: Exact,
}

#[derive(Serialize)]
struct LinkRow {
    cause: &'static str,
    from: Exact,
    to: Exact,
    #[serde(skip_serializing_if = "Option::is_none")]
    operation: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    product: Option<usize>,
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

fn operation<'a>(schedule: &'a Schedule, operation: &Operation) -> OperationRow<'a> {
    let shop = schedule.shop();
    let id = operation.id();
    let job = &schedule.jobs()[id.job];
    OperationRow {
        product: shop.products()[job.product].name(),
        arrival: job.arrival.map(|arrival| arrival + 1),
        part: shop.parts()[id.part].name(),
        sublot: id.sublot + 1,
        step: id.step + 1,
        quantity: operation.quantity(),
        machine: shop.machines()[operation.machine()].name(),
        unit: operation.unit() + 1,
        setup_start: Exact(operation.setup_start()),
        start: Exact(operation.start()),
        end: Exact(operation.end()),
        setup_time: Exact(operation.setup_time()),
        run_time: Exact(operation.run_time()),
    }
}

fn link(link: &Link) -> LinkRow {
    let (cause, operation, product) = match link.cause {
        Cause::Operation(index) => ("operation", Some(index), None),
        Cause::Transfer(index) => ("transfer", Some(index), None),
        Cause::Closed(index) => ("closed", Some(index), None),
        Cause::Release(job) => ("release", None, Some(job)),
        Cause::Assembly(job) => ("assembly", None, Some(job)),
        _ => ("wait", None, None),
    };
    LinkRow { cause, from: Exact(link.from), to: Exact(link.to), operation, product }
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
    let Account { schedule, bound, optimization, origin } = account;
    let shop = schedule.shop();
    let loads = schedule.loads();
    let path = schedule.critical_path();
    let objective = account.objective();
    to_json(&Document {
        format: FORMAT,
        scenario: shop.name(),
        makespan: Exact(schedule.makespan()),
        lower_bound: Exact(bound.makespan()),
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
        splits: Lazy(|| {
            shop.parts().iter().zip(schedule.splits().iter()).map(|(part, sizes)| SplitRow {
                product: shop.products()[part.product()].name(),
                part: part.name(),
                sizes,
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
                utilisation: Number(load.share(load.run + load.setup)),
            })
        }),
        operations: Lazy(|| schedule.operations().iter().map(|row| operation(schedule, row))),
        critical_path: Lazy(|| path.iter().map(link)),
        curve: optimization.as_ref().map(|found| Lazy(|| found.curve.iter().map(sample))),
    })
}
