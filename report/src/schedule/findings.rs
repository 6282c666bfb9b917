//! The sentences at the top of a result.

use lotstream_engine::{Metric, Objective, Schedule};
use lotstream_optimizers::{Lots, Stop};

use super::account::{Account, Optimization};
use super::limits::Limits;
use crate::words::{count, moment, number, percent, unit};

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

/// The sentences at the top.
pub(crate) fn sentences(account: &Account) -> Vec<String> {
    let schedule = &account.schedule;
    let objective = account.objective();
    let limits = account.limits();

    let mut sentences = vec![standing(account, objective, &limits)];
    sentences.extend(account.origin.unsplit.map(|unsplit| unsplit.sentence(schedule, objective)));
    if objective != Objective::Makespan {
        sentences.push(standing(account, Objective::Makespan, &limits));
    }
    sentences.push(metrics(schedule));
    sentences.extend(account.optimization.as_ref().map(effort));
    sentences.extend(limits.remedy());
    sentences.extend(chance(schedule));
    sentences
}

/// The value of an objective, and how far that is from its bound.
fn standing(account: &Account, objective: Objective, limits: &Limits) -> String {
    let schedule = &account.schedule;
    let shop = schedule.shop();
    let score = schedule.score(objective);
    let value = if objective == Objective::Makespan {
        let ending = shop.clock().map(|_| format!(", ending {}", moment(shop, schedule.makespan())));
        format!("Makespan {}{}{}.", schedule.makespan(), unit(shop), ending.unwrap_or_default())
    } else {
        format!("The objective, {}, is {}.", objective.name().replace('-', " "), number(score.value(), 2))
    };

    let bound = account.bound.value(objective);
    // No split can do better than 0.
    let scope = if bound > 0.0 { limits.phrase() } else { limits.on_times().phrase() };
    if account.bound.is_reached(objective, score) {
        format!("{value} That is the lower bound, so it is optimal{scope}.")
    } else if bound > 0.0 {
        let gap = percent(score.value() / bound - 1.0);
        format!("{value} That is {gap} above the lower bound, which is {}{scope}.", number(bound, 6))
    } else {
        format!("{value} The lower bound is 0.")
    }
}

fn metrics(schedule: &Schedule) -> String {
    let shop = schedule.shop();
    let metric = |metric| number(schedule.metric(metric), 2);
    let mut text = format!("Mean flow time {}, setup time {}", metric(Metric::MeanFlowTime), metric(Metric::SetupTime));
    if shop.has_due_dates() {
        let late = count(schedule.metric(Metric::Late) as usize, "product");
        text += &format!(", {late} late, tardiness {}", metric(Metric::Tardiness));
    }
    if shop.spec().warmup > 0 {
        text += &format!(", after a warm-up of {}", count(shop.spec().warmup as usize, "product"));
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
