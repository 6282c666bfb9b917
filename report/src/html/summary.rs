//! The top of the page: the few figures that a planner asks for first.

use lotstream_engine::{Metric, Objective, Schedule, Time};
use lotstream_scenarios::internal::printable;
use maud::{Markup, html};

use super::grid::fill;
use crate::analysis::{Bands, Lateness, scarcest_first};
use crate::schedule::{Account, due_dates, findings, floor};
use crate::words::{count, date, day, job_name, percent, rounded, span, unit, whole_percent};

fn figure(name: &str, value: &str) -> Markup {
    html! { div { dt { (name) } dd { (value) } } }
}

/// The resource that machines wait for longest, if they wait for any.
fn scarcest_resource(schedule: &Schedule) -> Markup {
    let uses = scarcest_first(schedule);
    html! { @if let Some(first) = uses.first().filter(|first| first.awaited > Time::ZERO) {
        @let what = format!("most awaited resource: {} busy", whole_percent(first.utilisation()));
        (figure(&what, &printable(schedule.shop().resources()[first.resource].name())))
    } }
}

fn due_date_figures(account: &Account, lateness: &Lateness) -> Markup {
    let schedule = &account.schedule;
    let shop = schedule.shop();
    let makespan = schedule.makespan();
    html! {
        (figure("orders on time", &format!("{} of {}", lateness.on_time(), lateness.due)))
        @if let Some(latest) = lateness.late.first() {
            (figure(&format!("late, by {} on average", span(shop, lateness.mean())), &lateness.late.len().to_string()))
            (figure(&format!("late at most: {}", job_name(shop, &schedule.jobs()[latest.job])), &span(shop, latest.by.as_f64())))
        } @else if let Some((job, spare)) = lateness.closest {
            (figure(&format!("to spare at least: {}", job_name(shop, &schedule.jobs()[job])), &span(shop, spare.as_f64())))
        }
        @if let Some(first) = lateness.bottlenecks.first().filter(|first| first.utilisation > 0.0) {
            @let what = if first.critical_share > 0.0 {
                format!("bottleneck: {} of the work that late orders depend on", whole_percent(first.critical_share))
            } else {
                format!("busiest machine: {} of its open time", whole_percent(first.utilisation))
            };
            (figure(&what, &printable(shop.machines()[first.machine].name())))
        }
        (scarcest_resource(schedule))
        @match date(shop, makespan) {
            Some(end) => (figure(&format!("plan ends, after {}", span(shop, (makespan - shop.now()).max(Time::ZERO).as_f64())), &day(shop, end))),
            None => (figure("makespan", &makespan.to_string())),
        }
    }
}

fn makespan_figures(account: &Account) -> Markup {
    let schedule = &account.schedule;
    let metric = |metric| rounded(schedule.metric(metric));
    html! {
        (figure(&format!("makespan{}", unit(schedule.shop()).replacen(' ', ", ", 1)), &schedule.makespan().to_string()))
        @if let Some(bound) = findings::telling_bound(account, Objective::Makespan) {
            @let gap = schedule.makespan().as_f64() / bound - 1.0;
            (figure(&format!("makespan above its bound{}", account.limits().phrase()), &percent(gap)))
        }
        (figure("mean flow time", &metric(Metric::MeanFlowTime)))
        (figure("setup time", &metric(Metric::SetupTime)))
        (scarcest_resource(schedule))
        (figure("operations", &schedule.operations().len().to_string()))
    }
}

/// All orders as one bar. Each band lists its orders on a click.
fn spread(bands: &Bands) -> Markup {
    html! {
        div.bands { @for (index, band) in bands.used() {
            button type="button" data-filter={ "band-" (index) } style={ "flex-grow:" (band.jobs) ";" (fill(band.colours)) }
                title={ "List " (count(band.jobs, "order")) } { (band.name) ": " b { (band.jobs) } }
        } }
    }
}

pub(super) fn summary(account: &Account, lateness: &Lateness, bands: &Bands) -> Markup {
    let schedule = &account.schedule;
    let findings = findings::sentences(account).join(" ");
    let floor = floor::sentences(schedule).join(" ");
    html! {
        @if let Some(warning) = floor::warning(schedule) { p.warning role="alert" { (warning) } }
        @if schedule.shop().has_due_dates() {
            @if let Some(warning) = due_dates::warning(account, lateness) { p.warning role="alert" { (with_code(&warning)) } }
            dl.figures { (due_date_figures(account, lateness)) }
            @if !lateness.late.is_empty() { (spread(bands)) }
            p { (due_dates::sentences(schedule, lateness).join(" ")) }
            @if !floor.is_empty() { p { (floor) } }
            p.note { (with_code(&findings)) }
        } @else {
            dl.figures { (makespan_figures(account)) }
            p { (with_code(&findings)) }
            @if !floor.is_empty() { p { (floor) } }
        }
        @if let Some(changes) = &account.changes { p #changes { (changes.sentences().join(" ")) } }
    }
}

/// What the terminal puts between backticks is code on a page.
fn with_code(text: &str) -> Markup {
    html! { @for (index, piece) in text.split('`').enumerate() { @if index % 2 == 1 { code { (piece) } } @else { (piece) } } }
}
