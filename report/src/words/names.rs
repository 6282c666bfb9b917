//! The names of jobs, operations, units and metrics.

use lotstream_engine::{Job, Metric, OperationId, Resource, Shop};
use lotstream_scenarios::internal::printable;

pub(crate) fn metric_title(metric: Metric) -> String {
    metric.name().trim_start_matches("mean_").replace('_', " ")
}

/// What is due is an order to a planner.
pub(crate) fn job_noun(shop: &Shop) -> &'static str {
    if shop.has_due_dates() { "order" } else { "product" }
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
    let step_name = part.step_name(id.step).map_or(String::new(), |name| format!(" ({})", printable(name)));
    format!("{job}/{} sublot {} step {}{step_name}", printable(part.name()), id.sublot + 1, id.step + 1)
}

/// `setter`, or `setter ×2`.
pub(crate) fn pool_name(resource: &Resource) -> String {
    let name = printable(resource.name());
    if resource.count() > 1 { format!("{name} ×{}", resource.count()) } else { name }
}

/// `lathe`, or `lathe 2` in a group.
pub(crate) fn unit_name(shop: &Shop, machine: usize, unit: usize) -> String {
    let machine = &shop.machines()[machine];
    if machine.count() > 1 { format!("{} #{}", printable(machine.name()), unit + 1) } else { printable(machine.name()) }
}
