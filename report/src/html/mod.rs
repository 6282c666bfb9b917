//! The page of one schedule, with a Gantt chart to explore.

mod data;

use lotstream_engine::{Metric, Schedule};
use lotstream_optimizers::Sample;
use lotstream_scenarios::internal::printable;
use maud::{Markup, PreEscaped, html};

use crate::chart::{Content, Panel, panels};
use crate::page::html::{document, picture, table};
use crate::schedule::{Account, findings, tables};
use crate::words::{number, percent, rounded, unit};

/// In the order in which they build on each other.
const SCRIPTS: [&str; 4] =
    [include_str!("plan.js"), include_str!("axis.js"), include_str!("draw.js"), include_str!("explore.js")];
/// Longer tables would make the page slow to open, and the chart has every entry.
const MOST_ROWS: usize = 1000;

fn figures(account: &Account) -> Markup {
    let schedule = &account.schedule;
    let shop = schedule.shop();
    let metric = |metric| rounded(schedule.metric(metric));
    let bound = account.bound.makespan().as_f64();
    let gap = if bound > 0.0 { schedule.makespan().as_f64() / bound - 1.0 } else { 0.0 };
    let counted_jobs = schedule.jobs().iter().filter(|job| !job.warmup).count();
    let figure = |name: &str, value: &str| html! { div { dt { (name) } dd { (value) } } };
    html! {
        dl.figures {
            (figure(&format!("makespan{}", unit(shop).replacen(' ', ", ", 1)), &schedule.makespan().to_string()))
            (figure(&format!("makespan above its bound{}", account.limits().phrase()), &percent(gap)))
            @if shop.has_due_dates() {
                (figure("products late", &format!("{} of {counted_jobs}", metric(Metric::Late))))
                (figure("weighted tardiness", &metric(Metric::Tardiness)))
            }
            (figure("mean flow time", &metric(Metric::MeanFlowTime)))
            (figure("setup time", &metric(Metric::SetupTime)))
            (figure("operations", &schedule.operations().len().to_string()))
        }
    }
}

fn gantt() -> Markup {
    html! {
        div.controls {
            span role="group" aria-label="Rows" {
                button #by-machine type="button" aria-pressed="true" { "By machine" }
                button #by-product type="button" aria-pressed="false" { "By product" }
            }
            span role="group" aria-label="Zoom" {
                button #zoom-in type="button" aria-label="Zoom in" { "+" }
                button #zoom-out type="button" aria-label="Zoom out" { "−" }
                button #zoom-all type="button" { "Fit" }
            }
            button #critical type="button" aria-pressed="false" { "Critical path" }
        }
        p #status .note aria-live="polite" {}
        div #viewport { div #extent { canvas #gantt tabindex="0" role="img" aria-label="Gantt chart. The tables below give its figures." {} } }
        noscript { p { "The chart needs JavaScript. An SVG result shows it without." } }
        div #tip role="tooltip" hidden {}
        ul #legend {}
    }
}

fn load(schedule: &Schedule) -> Markup {
    let width = |share: f64| format!("width:{}%", number(100.0 * share, 2));
    html! {
        div.load {
            @for (machine, load) in schedule.shop().machines().iter().zip(schedule.loads()).take(MOST_ROWS) {
                span { (printable(machine.name())) @if machine.count() > 1 { " ×" (machine.count()) } }
                span.track {
                    span.run style=(width(load.share(load.run))) {}
                    span.setup style=(width(load.share(load.setup))) {}
                    span.broken style=(width(load.share(load.broken))) {}
                }
                span.note {
                    (percent(load.share(load.run))) " run, " (percent(load.share(load.setup))) " setup"
                    @if load.broken.ticks() > 0 { ", " (percent(load.share(load.broken))) " broken" }
                }
            }
        }
    }
}

fn convergence(account: &Account) -> Option<String> {
    let found = account.optimization.as_ref().filter(|found| !found.curve.is_empty())?;
    let curve = |value: fn(&Sample) -> f64| {
        found.curve.iter().map(|sample| (sample.evaluations as f64, value(sample))).collect()
    };
    let panel = Panel {
        title: String::new(),
        content: Content::Curves(vec![curve(|sample| sample.best), curve(|sample| sample.mean)]),
    };
    Some(panels(
        "Convergence",
        ["evaluations", found.objective.name()],
        &["best".to_owned(), "mean of the population".to_owned()],
        &[panel],
    ))
}

pub(crate) fn schedule(account: &Account) -> String {
    let schedule = &account.schedule;
    let body = html! {
        p.note { (printable(&findings::how(account))) }
        (figures(account))
        p { (findings::sentences(account).join(" ")) }
        section #plan { h2 { "Plan" } (gantt()) }
        h2 { "Products" }
        (table(&tables::products(schedule, MOST_ROWS)))
        h2 { "Machine load, as shares of open time" }
        (load(schedule))
        @if let Some(splits) = tables::splits(schedule, MOST_ROWS) { h2 { "Splits" } (table(&splits)) }
        h2 { "Critical path: what sets the makespan" }
        (table(&tables::critical_path(schedule, MOST_ROWS)))
        @if let Some(svg) = convergence(account) { h2 { "Convergence" } (picture(&svg)) }
        script #data type="application/json" { (PreEscaped(data::embedded(schedule))) }
        @for code in SCRIPTS { script { (PreEscaped(code)) } }
    };
    document(&printable(schedule.shop().name()), body)
}
