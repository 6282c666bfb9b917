//! What is said about one schedule.

use lotstream_engine::{Cause, Job, Link, Metric, Objective, Schedule, Time};
use lotstream_optimizers::{Lots, Stop};

use crate::page::{Page, Table, Terminal};
use crate::words::{self, count, job_name, moment, number, percent, unit};
use crate::{Report, gantt};

/// More would push the figures off the screen.
const TERMINAL_ROWS: usize = 40;
const TERMINAL_LINKS: usize = 16;

pub(crate) fn text(report: &Report, terminal: Terminal) -> String {
    let schedule = &report.schedule;
    let mut page = Page::new(&format!("{}: {}", schedule.shop().name(), how(report)));
    for finding in findings(report) {
        page.text(&finding);
    }
    if let Some(splits) = splits(schedule, TERMINAL_ROWS) {
        page.heading("Splits").table(splits);
    }
    page.heading("Products").table(products(schedule, TERMINAL_ROWS));
    page.heading("Machines, as shares of their open time").table(machines(schedule, TERMINAL_ROWS));
    if report.optimization.is_none() {
        page.heading("Critical path: what sets the makespan").table(critical_path(schedule, TERMINAL_LINKS));
    }
    page.heading("Gantt chart");
    page.for_terminal(terminal) + &gantt::text(schedule, terminal, TERMINAL_ROWS)
}

/// Where the schedule came from.
pub(crate) fn how(report: &Report) -> String {
    match (&report.origin.method, &report.origin.rule, &report.optimization) {
        (Some((method, lots)), _, Some(found)) => {
            let lots = if *lots == Lots::None { "whole" } else { lots.name() };
            format!("least {} by {method}, {lots} lots", found.objective)
        }
        (_, _, Some(found)) => format!("least {}", found.objective),
        (_, Some(rule), _) => format!("dispatched by {rule}"),
        _ => "schedule".to_owned(),
    }
}

fn distance(report: &Report, objective: Objective) -> String {
    let (score, bound) = (report.schedule.score(objective), report.bound.value(objective));
    let scope = match report.origin.method {
        Some((_, Lots::None)) => " without splitting",
        Some((_, Lots::Given)) => " for these splits",
        None if report.optimization.is_none()
            && report.schedule.shop().parts().iter().any(|part| part.quantity() > 1) =>
        {
            " for these splits"
        }
        _ => "",
    };
    if report.bound.is_reached(objective, score) {
        format!("That is the lower bound, so it is optimal{scope}.")
    } else if bound > 0.0 {
        format!("That is {} above the lower bound{scope}, {}.", percent(score.value() / bound - 1.0), number(bound, 6))
    } else {
        format!("The lower bound{scope} is 0.")
    }
}

/// The sentences at the top.
pub(crate) fn findings(report: &Report) -> Vec<String> {
    let (schedule, shop) = (&report.schedule, report.schedule.shop());
    let (makespan, unit, metric) = (schedule.makespan(), unit(shop), |metric| number(schedule.metric(metric), 2));
    let ends = shop.clock().map_or(String::new(), |_| format!(", ending {}", moment(shop, makespan)));
    let mut findings = vec![format!("Makespan {makespan}{unit}{ends}. {}", distance(report, Objective::Makespan))];
    if let Some(found) = &report.optimization {
        let (value, name) = (found.score.value(), found.objective.name().replace('-', " "));
        if found.objective != Objective::Makespan {
            findings.insert(
                0,
                format!("The objective, {name}, is {}. {}", number(value, 2), distance(report, found.objective)),
            );
        }
        // It follows the sentence about the objective.
        findings.splice(
            1..1,
            report.origin.unsplit.map(|unsplit| match unsplit.value() {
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
    if let Some(found) = &report.optimization {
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

/// `None` where every part is a single piece.
pub(crate) fn splits(schedule: &Schedule, most: usize) -> Option<Table> {
    let shop = schedule.shop();
    let rows = shop.parts().iter().zip(schedule.splits().iter()).map(|(part, sizes)| {
        vec![
            shop.products()[part.product()].name().to_owned(),
            part.name().to_owned(),
            part.quantity().to_string(),
            sizes.len().to_string(),
            words::sizes(sizes),
        ]
    });
    shop.parts()
        .iter()
        .any(|part| part.quantity() > 1)
        .then(|| Table::at_most(most, &["product", "part", ">quantity", ">sublots", "sizes"], rows))
}

pub(crate) fn products(schedule: &Schedule, most: usize) -> Table {
    let shop = schedule.shop();
    let has_releases = schedule.jobs().iter().any(|job| job.release > Time::ZERO);
    let row = |job: &Job| {
        vec![
            job_name(shop, job),
            if has_releases && shop.clock().is_none() { moment(shop, job.release) } else { String::new() },
            moment(shop, job.kitted),
            shop.parts()[job.waited_for].name().to_owned(),
            moment(shop, job.completed),
            job.due.map_or(String::new(), |due| moment(shop, due)),
            job.lateness().map_or(String::new(), |late| format!("{}{late}", if late > Time::ZERO { "+" } else { "" })),
        ]
    };
    Table::at_most(
        most,
        &["product", ">released", ">kitted", "waited for", ">completed", ">due", ">lateness"],
        schedule.jobs().iter().map(row),
    )
    .pruned()
}

pub(crate) fn machines(schedule: &Schedule, most: usize) -> Table {
    let (machines, loads) = (schedule.shop().machines(), schedule.loads());
    let any_broken = loads.iter().any(|load| load.broken > Time::ZERO);
    let any_closed = loads.iter().any(|load| load.open < schedule.makespan());
    let rows = machines.iter().zip(&loads).map(|(machine, load)| {
        let (share, only_if) =
            (|time| percent(load.share(time)), |shown: bool, text: String| if shown { text } else { String::new() });
        vec![
            machine.name().to_owned(),
            only_if(machine.count() > 1, machine.count().to_string()),
            only_if(any_closed, load.open.to_string()),
            share(load.run),
            share(load.setup),
            only_if(any_broken, share(load.broken)),
            share(load.idle),
        ]
    });
    Table::at_most(most, &["machine", ">units", ">open", ">run", ">setup", ">broken", ">idle"], rows).pruned()
}

/// With the sublots of a lot that follow each other on a machine in one row.
pub(crate) fn critical_path(schedule: &Schedule, most: usize) -> Table {
    let run = |link: &Link| match link.cause {
        Cause::Operation(index) => Some(&schedule.operations()[index])
            .map(|operation| (operation.id().job, operation.id().part, operation.id().step)),
        _ => None,
    };
    let (shop, path) = (schedule.shop(), schedule.critical_path());
    let runs: Vec<&[Link]> = path.chunk_by(|a, b| run(a).is_some() && run(a) == run(b)).collect();
    let row = |links: &&[Link]| {
        vec![moment(shop, links[0].from), moment(shop, links[links.len() - 1].to), words::links(schedule, links)]
    };
    Table::at_most(most, &[">from", ">to", "what"], runs.iter().map(row))
}
