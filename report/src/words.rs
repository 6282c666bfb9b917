//! How numbers, times and names are worded, in one place for all outputs.

use lotstream_engine::{Cause, Job, Link, Metric, OperationId, Schedule, Shop, Time};
use lotstream_scenarios::internal::{printable, show_date};

/// A statistic, with at most so many decimals and no trailing zeros.
pub fn number(value: f64, decimals: usize) -> String {
    let text = format!("{:.decimals$}", value + 0.0);
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

/// With about four digits that matter.
pub(crate) fn rounded(value: f64) -> String {
    number(value, (3.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize)
}

pub(crate) fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share + 0.0)
}

/// `1 part` or `3 parts`.
pub fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A date if the shop has a clock, and else a number.
pub(crate) fn moment(shop: &Shop, time: Time) -> String {
    shop.clock().and_then(|clock| clock.date(time)).map_or_else(|| time.to_string(), show_date)
}

/// The unit after a duration, if the shop has one.
pub(crate) fn unit(shop: &Shop) -> String {
    shop.clock().map_or(String::new(), |clock| format!(" {}", clock.unit().name().to_lowercase()))
}

pub(crate) fn metric_title(metric: Metric) -> String {
    metric.name().trim_start_matches("mean_").replace('_', " ")
}

/// `pump`, or `pump#3` for the third arrival.
pub(crate) fn job_label(shop: &Shop, product: usize, arrival: Option<usize>) -> String {
    let name = printable(shop.products()[product].name());
    arrival.map_or_else(|| name.clone(), |arrival| format!("{name}#{}", arrival + 1))
}

pub(crate) fn job_name(shop: &Shop, job: &Job) -> String {
    job_label(shop, job.product, job.arrival)
}

/// Which arrival of its product a job is, if the product repeats.
pub(crate) fn arrival_of(shop: &Shop, product: usize, job: usize) -> Option<usize> {
    let product = &shop.products()[product];
    product.repeats().then(|| job - product.jobs().start)
}

pub(crate) fn operation_name(shop: &Shop, id: OperationId) -> String {
    let part = &shop.parts()[id.part];
    let job = job_label(shop, part.product(), arrival_of(shop, part.product(), id.job));
    format!("{job}/{} sublot {} step {}", printable(part.name()), id.sublot + 1, id.step + 1)
}

/// `lathe`, or `lathe 2` in a group.
pub(crate) fn unit_name(shop: &Shop, machine: usize, unit: usize) -> String {
    let machine = &shop.machines()[machine];
    if machine.count() > 1 { format!("{} #{}", printable(machine.name()), unit + 1) } else { printable(machine.name()) }
}

/// `5 + 5 + 6`, or `12 × 5 + 6` where that is shorter.
pub(crate) fn sizes(sizes: &[u32]) -> String {
    let run = |run: &[u32]| {
        if run.len() > 3 {
            format!("{} × {}", run.len(), run[0])
        } else {
            vec![run[0].to_string(); run.len()].join(" + ")
        }
    };
    sizes.chunk_by(|a, b| a == b).map(run).collect::<Vec<_>>().join(" + ")
}

/// What some links of the critical path are, of which all but the first continue its run.
pub(crate) fn links(schedule: &Schedule, links: &[Link]) -> String {
    let (shop, operation) = (schedule.shop(), |index: usize| &schedule.operations()[index]);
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
        _ => "wait".to_owned(),
    }
}
