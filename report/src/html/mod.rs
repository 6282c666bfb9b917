//! Pages that stand alone: no request leaves them, and a policy in each makes sure of it.

mod data;

use lotstream_engine::{Metric, Schedule};
use lotstream_scenarios::internal::printable;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::chart::{Content, Panel, panels};
use crate::page::{Block, Page, Table};
use crate::words::{number, percent, rounded, unit};
use crate::{Report, summary};

const STYLE: &str = include_str!("page.css");
/// In the order in which they build on each other.
const SCRIPTS: [&str; 4] =
    [include_str!("plan.js"), include_str!("axis.js"), include_str!("draw.js"), include_str!("explore.js")];
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";
/// Longer tables would make the page slow to open, and the chart has every entry.
const MOST_ROWS: usize = 1000;

fn document(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                link rel="icon" href="data:,";
                title { (title) }
                style { (PreEscaped(STYLE)) }
            }
            body { main { h1 { (title) } (body) } }
        }
    };
    page.into_string() + "\n"
}

fn table(table: &Table) -> Markup {
    let class = |column: usize| table.columns[column].1.then_some("number");
    html! {
        div.scroll {
            table {
                thead { tr { @for (column, (header, _)) in table.columns.iter().enumerate() { th scope="col" class=[class(column)] { (header) } } } }
                tbody { @for row in &table.rows { tr { @for (column, cell) in row.iter().enumerate() { td class=[class(column)] { (cell) } } } } }
            }
        }
        @if table.more > 0 { p.note { "… and " (table.more) " more, which a JSON or CSV result lists." } }
    }
}

fn picture(svg: &str) -> Markup {
    html! { div.scroll.picture { (PreEscaped(svg)) } }
}

pub(crate) fn page(page: &Page) -> String {
    let body = html! {
        @for block in &page.blocks {
            @match block {
                Block::Heading(text) => h2 { (text) },
                Block::Text(text) => p { (text) },
                Block::Table(rows) => (table(rows)),
                Block::Picture(svg) => (picture(svg)),
            }
        }
    };
    document(&page.title, body)
}

fn figures(report: &Report) -> Markup {
    let (schedule, bound) = (&report.schedule, report.bound.makespan());
    let (shop, metric) = (schedule.shop(), |metric| rounded(schedule.metric(metric)));
    let mut figures = vec![
        (format!("makespan{}", unit(shop).replacen(' ', ", ", 1)), schedule.makespan().to_string()),
        (
            "makespan above its bound".to_owned(),
            percent(if bound.ticks() > 0 { schedule.makespan().as_f64() / bound.as_f64() - 1.0 } else { 0.0 }),
        ),
        ("mean flow time".to_owned(), metric(Metric::MeanFlowTime)),
        ("setup time".to_owned(), metric(Metric::SetupTime)),
        ("operations".to_owned(), schedule.operations().len().to_string()),
    ];
    if shop.has_due_dates() {
        figures.insert(2, ("weighted tardiness".to_owned(), metric(Metric::Tardiness)));
        figures.insert(
            2,
            (
                "products late".to_owned(),
                format!("{} of {}", metric(Metric::Late), schedule.jobs().iter().filter(|job| !job.warmup).count()),
            ),
        );
    }
    html! { dl.figures { @for (name, value) in figures { div { dt { (name) } dd { (value) } } } } }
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

fn convergence(report: &Report) -> Option<String> {
    let found = report.optimization.as_ref().filter(|found| !found.curve.is_empty())?;
    let curve = |value: fn(&lotstream_optimizers::Sample) -> f64| {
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

pub(crate) fn schedule(report: &Report) -> String {
    let schedule = &report.schedule;
    let body = html! {
        p.note { (printable(&summary::how(report))) }
        (figures(report))
        p { (summary::findings(report).join(" ")) }
        section #plan { h2 { "Plan" } (gantt()) }
        h2 { "Products" }
        (table(&summary::products(schedule, MOST_ROWS)))
        h2 { "Machine load, as shares of open time" }
        (load(schedule))
        @if let Some(splits) = summary::splits(schedule, MOST_ROWS) { h2 { "Splits" } (table(&splits)) }
        h2 { "Critical path: what sets the makespan" }
        (table(&summary::critical_path(schedule, MOST_ROWS)))
        @if let Some(svg) = convergence(report) { h2 { "Convergence" } (picture(&svg)) }
        script #data type="application/json" { (PreEscaped(data::embedded(schedule))) }
        @for code in SCRIPTS { script { (PreEscaped(code)) } }
    };
    document(&printable(schedule.shop().name()), body)
}
