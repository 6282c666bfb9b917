//! What is said of due dates: the sentences that lead a result, and their tables.

use lotstream_engine::{Objective, Schedule, Time};
use lotstream_scenarios::internal::printable;

use super::account::Account;
use crate::analysis::{Bottleneck, LateOrder, Lateness, Reason};
use crate::page::Table;
use crate::words::{count, deadline, job_name, list, span, whole_percent};

const NAMED_MACHINES: usize = 3;

/// For a plan that was optimized without a look at its due dates, and misses some.
pub(crate) fn warning(account: &Account, lateness: &Lateness) -> Option<String> {
    let objective = account.optimization.as_ref()?.objective;
    let ignores_due_dates =
        matches!(objective, Objective::Makespan | Objective::FlowTime | Objective::WeightedFlowTime);
    (ignores_due_dates && !lateness.late.is_empty()).then(|| {
        format!(
            "This plan leaves {} of {} late: it minimizes the {}, and ignores due dates. \
             To plan for them, use `--objective tardiness`.",
            lateness.late.len(),
            count(lateness.due, "order"),
            objective.name().replace('-', " ")
        )
    })
}

/// How many orders are on time, where the time of the others went, and the bottlenecks.
pub(crate) fn sentences(schedule: &Schedule, lateness: &Lateness) -> Vec<String> {
    punctuality(schedule, lateness).into_iter().chain(causes(lateness)).chain(machines(schedule, lateness)).collect()
}

fn punctuality(schedule: &Schedule, lateness: &Lateness) -> Option<String> {
    let shop = schedule.shop();
    let name = |job: usize| job_name(shop, &schedule.jobs()[job]);
    let length = |time: Time| span(shop, time.as_f64());
    let has_undated = schedule.jobs().iter().any(|job| job.due.is_none() && !job.warmup);
    let orders = count(lateness.due, "order") + if has_undated { " with a due date" } else { "" };

    let Some(latest) = lateness.late.first() else {
        let (job, spare) = lateness.closest?;
        let spare = if spare > Time::ZERO { length(spare) } else { "nothing".to_owned() };
        return Some(match lateness.due {
            1 => format!("{} is on time, with {spare} to spare.", name(job)),
            2 if !has_undated => format!("Both orders are on time. The closer, {}, has {spare} to spare.", name(job)),
            _ => format!("All {orders} are on time. The closest, {}, has {spare} to spare.", name(job)),
        });
    };
    let late = match lateness.late.len() {
        1 => format!("{} is late by {}.", name(latest.job), length(latest.by)),
        many => format!(
            "{many} are late, by {} on average and {} at most ({}).",
            span(shop, lateness.mean()),
            length(latest.by),
            name(latest.job)
        ),
    };
    let verb = if lateness.on_time() == 1 { "is" } else { "are" };
    Some(if lateness.due == 1 { late } else { format!("{} of {orders} {verb} on time. {late}", lateness.on_time()) })
}

fn causes(lateness: &Lateness) -> Option<String> {
    // What lies before the plan begins may be most of it, and nothing can be done about that.
    let (past, mut shares): (Vec<_>, Vec<_>) =
        lateness.shares().into_iter().partition(|&(kind, _)| kind == Reason::Past.kind());
    let planned: f64 = if past.is_empty() { 1.0 } else { shares.iter().map(|&(_, share)| share).sum() };
    let since = if past.is_empty() { "release" } else { "now" };
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    let shares =
        list(shares.iter().map(|&(kind, share)| format!("{} ({})", kind.noun, whole_percent(share / planned))))?;
    let whose = if lateness.late.len() == 1 { "its" } else { "their" };
    Some(format!("From {since} to completion, {whose} time goes to {shares}."))
}

fn machines(schedule: &Schedule, lateness: &Lateness) -> Vec<String> {
    let sentence = |lead: &str, share: fn(&Bottleneck) -> f64| {
        let name = |row: &Bottleneck| printable(schedule.shop().machines()[row.machine].name());
        let first = lateness.ranked_by(share).into_iter().take(NAMED_MACHINES);
        Some(format!(
            "{lead} {}.",
            list(first.map(|(row, share)| format!("{} ({})", name(row), whole_percent(share))))?
        ))
    };
    let queues = sentence("That queueing is longest at", |row| row.queueing_share);
    let bottlenecks =
        sentence("Bottlenecks, by their share of the work that late orders depend on:", |row| row.critical_share)
            .or_else(|| sentence("Busiest, as a share of open time:", |row| row.utilisation));
    queues.into_iter().chain(bottlenecks).collect()
}

/// With a column for each kind of time that any late order has.
pub(super) fn late_orders(schedule: &Schedule, lateness: &Lateness, most: usize) -> Table {
    let shop = schedule.shop();
    let kinds: Vec<_> = lateness.shares().into_iter().map(|(kind, _)| kind).collect();
    let length = |time: Time| span(shop, time.as_f64());
    let row = |order: &LateOrder| {
        let job = &schedule.jobs()[order.job];
        let mut cells = vec![job_name(shop, job), deadline(shop, job.completed - order.by), length(order.by)];
        cells.extend(kinds.iter().map(|kind| length(order.why.total_of(kind))));
        let longest = order.why.longest_wait().map(|(reason, time)| {
            // A machine's bare name stands for its queue.
            let name = match reason.subject(shop) {
                Some(("machine", _)) if reason.kind().is_special => reason.phrase(shop),
                subject => subject.map_or(reason.kind().noun, |(_, name)| name).to_owned(),
            };
            format!("{name}: {}", length(time))
        });
        cells.push(longest.unwrap_or_default());
        cells
    };
    let mut headers = ["order", ">due", ">late by"].map(str::to_owned).to_vec();
    headers.extend(kinds.iter().map(|kind| format!(">{}", kind.name)));
    headers.push("longest wait".to_owned());
    Table::at_most(most, &headers, lateness.late.iter().map(row)).pruned()
}

pub(super) fn bottlenecks(schedule: &Schedule, lateness: &Lateness, most: usize) -> Table {
    let row = |row: &Bottleneck| {
        let machine = &schedule.shop().machines()[row.machine];
        let if_any = |share: f64| if share > 0.0 { whole_percent(share) } else { String::new() };
        vec![
            machine.name().to_owned(),
            machine.count().to_string(),
            whole_percent(row.utilisation),
            if_any(row.critical_share),
            if_any(row.queueing_share),
            if row.orders > 0 { count(row.orders, "order") } else { String::new() },
        ]
    };
    let headers =
        ["machine", ">units", ">busy", ">work that late orders depend on", ">their queueing", ">longest wait of"];
    Table::at_most(most, &headers, lateness.bottlenecks.iter().map(row)).pruned()
}
