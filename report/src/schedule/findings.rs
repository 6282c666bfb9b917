//! The sentences at the top of a result.

use lotstream_engine::{Metric, Objective};
use lotstream_optimizers::{Lots, Stop};

use super::account::Account;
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

fn distance(account: &Account, objective: Objective) -> String {
    let score = account.schedule.score(objective);
    let bound = account.bound.value(objective);
    let scope = match account.origin.method {
        Some((_, Lots::None)) => " without splitting",
        Some((_, Lots::Given)) => " for these splits",
        None if account.optimization.is_none()
            && account.schedule.shop().parts().iter().any(|part| part.quantity() > 1) =>
        {
            " for these splits"
        }
        _ => "",
    };
    if account.bound.is_reached(objective, score) {
        format!("That is the lower bound, so it is optimal{scope}.")
    } else if bound > 0.0 {
        format!("That is {} above the lower bound{scope}, {}.", percent(score.value() / bound - 1.0), number(bound, 6))
    } else {
        format!("The lower bound{scope} is 0.")
    }
}

/// The sentences at the top.
pub(crate) fn sentences(account: &Account) -> Vec<String> {
    let schedule = &account.schedule;
    let shop = account.schedule.shop();
    let makespan = schedule.makespan();
    let unit = unit(shop);
    let metric = |metric| number(schedule.metric(metric), 2);
    let ends = shop.clock().map_or(String::new(), |_| format!(", ending {}", moment(shop, makespan)));
    let mut findings = vec![format!("Makespan {makespan}{unit}{ends}. {}", distance(account, Objective::Makespan))];
    if let Some(found) = &account.optimization {
        let value = found.score.value();
        let name = found.objective.name().replace('-', " ");
        if found.objective != Objective::Makespan {
            findings.insert(
                0,
                format!("The objective, {name}, is {}. {}", number(value, 2), distance(account, found.objective)),
            );
        }
        // It follows the sentence about the objective.
        findings.splice(
            1..1,
            account.origin.unsplit.map(|unsplit| match unsplit.value() {
                unsplit if unsplit > value => {
                    format!(
                        "Splitting gains {} ({}) over the best found with no splitting, {}.",
                        number(unsplit - value, 2),
                        percent(1.0 - value / unsplit),
                        number(unsplit, 2)
                    )
                }
                unsplit => {
                    format!("Splitting gains nothing: the best found with no splitting is {}.", number(unsplit, 2))
                }
            }),
        );
    }
    let lateness = shop.has_due_dates().then(|| {
        format!(
            ", {} late, tardiness {}",
            count(schedule.metric(Metric::Late) as usize, "product"),
            metric(Metric::Tardiness)
        )
    });
    let warmup = Some(shop.spec().warmup)
        .filter(|&jobs| jobs > 0)
        .map(|jobs| format!(", after a warm-up of {}", count(jobs as usize, "product")));
    findings.push(format!(
        "Mean flow time {}, setup time {}{}{}.",
        metric(Metric::MeanFlowTime),
        metric(Metric::SetupTime),
        lateness.unwrap_or_default(),
        warmup.unwrap_or_default()
    ));
    if let Some(found) = &account.optimization {
        let stop = if found.stop == Stop::Interrupted { "Interrupted after" } else { "Tried" };
        findings.push(format!(
            "{stop} {} in {} s.",
            count(found.evaluations as usize, "schedule"),
            number(found.seconds, 2)
        ));
    }
    match schedule.chance() {
        Some(chance) => findings.push(format!(
            "This is one draw of chance, with seed {}; `lotstream compare` averages many.",
            chance.seed()
        )),
        None if shop.has_chance() => findings.push(
            "This plan uses the planned times and no breakdowns; `lotstream replay` tries it under chance.".to_owned(),
        ),
        None => {}
    }
    findings
}
