//! The sentences at the top of a result.

use lotstream_engine::{Metric, Objective, Schedule, Shop};
use lotstream_optimizers::{Lots, Stop};

use super::account::{Account, Optimization};
use super::limits::Limits;
use super::measure::Measure;
use crate::words::{count, moment, number, percent, span, unit};

/// Where the schedule came from.
pub(crate) fn how(account: &Account) -> String {
    match (&account.origin.method, &account.origin.rule, &account.optimization) {
        (Some((method, lots)), _, Some(found)) => {
            let lots = if *lots == Lots::None { "whole" } else { lots.name() };
            format!("least {} by {method}, {lots} lots", found.objective)
        }
        (_, _, Some(found)) => format!("least {}", found.objective),
        (_, Some(rule), _) => format!("dispatched by {rule}"),
        _ => "schedule".to_owned(),
    }
}

/// The objective against its bound, the metrics, and the effort.
pub(crate) fn sentences(account: &Account) -> Vec<String> {
    let schedule = &account.schedule;
    let objective = account.objective();
    let limits = account.limits();

    let mut sentences = vec![standing(account, objective, &limits)];
    sentences.extend(account.origin.unsplit.map(|unsplit| unsplit.sentence(schedule, objective)));
    if objective != Objective::Makespan {
        sentences.push(standing(account, Objective::Makespan, &limits));
    }
    sentences.push(metrics(schedule, objective));
    sentences.extend(account.optimization.as_ref().map(effort));
    if telling_bound(account, objective).or(telling_bound(account, Objective::Makespan)).is_some() {
        sentences.extend(limits.remedy());
    }
    sentences.extend(chance(schedule));
    sentences
}

/// The bound on an objective, unless it says nothing.
///
/// A value of more than twice its bound shows only that the bound is weak. And whoever plans for due dates
/// has no use for the least makespan.
pub(crate) fn telling_bound(account: &Account, objective: Objective) -> Option<f64> {
    let bound = account.bound.value(objective);
    let is_near = account.schedule.score(objective).value() <= 2.0 * bound;
    let matters = objective == account.objective() || !account.schedule.shop().has_due_dates();
    // The bound is for plans that keep every limit.
    let applies = account.schedule.broken_limits().is_empty();
    (bound > 0.0 && is_near && matters && applies).then_some(bound)
}

/// The value of an objective, and how far that is from its bound.
fn standing(account: &Account, objective: Objective, limits: &Limits) -> String {
    let schedule = &account.schedule;
    let shop = schedule.shop();
    let score = schedule.score(objective);
    let measure = Measure::of(shop, objective);
    let value = if objective == Objective::Makespan {
        let makespan = schedule.makespan();
        let length =
            if measure.is_in_days() { span(shop, makespan.as_f64()) } else { format!("{makespan}{}", unit(shop)) };
        let ending = shop.clock().map(|_| format!(", ending {}", moment(shop, makespan)));
        format!("Makespan {length}{}.", ending.unwrap_or_default())
    } else {
        let name = if objective == Objective::Tardiness { tardiness(shop) } else { objective.name() };
        format!("The objective, {}, is {}.", name.replace('-', " "), measure.show(score.value(), 2))
    };

    let is_reached = account.bound.is_reached(objective, score);
    match telling_bound(account, objective) {
        Some(_) if is_reached => format!("{value} That is the lower bound, so it is optimal{}.", limits.phrase()),
        Some(bound) => {
            let gap = percent(score.value() / bound - 1.0);
            format!(
                "{value} That is {gap} above the lower bound, which is {}{}.",
                measure.show_least(bound, 6),
                limits.phrase()
            )
        }
        // No split can do better than 0.
        None if is_reached && score.value() == 0.0 && objective == account.objective() => {
            format!("{value} That is the lower bound, so it is optimal{}.", limits.on_times().phrase())
        }
        None => value,
    }
}

/// With weights it is not the sum of the days late, and the reader should know.
fn tardiness(shop: &Shop) -> &'static str {
    if shop.products().iter().all(|product| product.weight() == 1.0) { "tardiness" } else { "weighted tardiness" }
}

fn metrics(schedule: &Schedule, objective: Objective) -> String {
    let shop = schedule.shop();
    let metric = |metric| Measure::of_time(shop).show(schedule.metric(metric), 2);
    let mut text = format!("Mean flow time {}, setup time {}", metric(Metric::MeanFlowTime), metric(Metric::SetupTime));
    let warmup = shop.spec().warmup as usize;
    if shop.has_due_dates() && (objective != Objective::Tardiness || warmup > 0) {
        text += &format!(", {} {}", tardiness(shop), metric(Metric::Tardiness));
    }
    if warmup > 0 {
        text += &format!(", after a warm-up of {}", count(warmup, "product"));
    }
    text + "."
}

fn effort(found: &Optimization) -> String {
    let stop = if found.stop == Stop::Interrupted { "Interrupted after" } else { "Tried" };
    format!("{stop} {} in {} s.", count(found.evaluations as usize, "schedule"), number(found.seconds, 2))
}

fn chance(schedule: &Schedule) -> Option<String> {
    match schedule.chance() {
        Some(chance) => {
            Some(format!("This is one draw of chance, with seed {}; `lotstream compare` averages many.", chance.seed()))
        }
        None if schedule.shop().has_chance() => Some(
            "This plan uses the planned times and no breakdowns; `lotstream replay` tries it under chance.".to_owned(),
        ),
        None => None,
    }
}
