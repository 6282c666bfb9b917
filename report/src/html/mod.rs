//! The page of one schedule: what a planner asks first, and then lists and a Gantt chart to explore.

mod changes;
mod chart;
mod data;
mod floor;
mod grid;
mod machines;
mod orders;
mod summary;

use lotstream_engine::TimeUnit;
use lotstream_optimizers::Sample;
use lotstream_scenarios::internal::printable;
use maud::{Markup, PreEscaped, html};

use crate::analysis::{Bands, Explainer, Explanation, Lateness};
use crate::chart::{Content, Panel, panels};
use crate::page::Table;
use crate::page::html::{document, picture, table};
use crate::schedule::floor as listings;
use crate::schedule::measure::Measure;
use crate::schedule::{Account, findings, tables};

const STYLE: &str = include_str!("schedule.css");
/// In the order in which they build on each other.
const SCRIPTS: [&str; 13] = [
    include_str!("plan.js"),
    include_str!("closed.js"),
    include_str!("axis.js"),
    include_str!("floor.js"),
    include_str!("layers.js"),
    include_str!("floor_layers.js"),
    include_str!("changes.js"),
    include_str!("draw.js"),
    include_str!("panel.js"),
    include_str!("view.js"),
    include_str!("explore.js"),
    include_str!("lists.js"),
    include_str!("search.js"),
];

struct Section {
    id: String,
    /// In the bar at the top.
    link: &'static str,
    heading: String,
    body: Markup,
}

impl Section {
    fn new(link: &'static str, heading: &str, body: Markup) -> Section {
        Section { id: link.to_lowercase().replace(' ', "-") + "-section", link, heading: heading.to_owned(), body }
    }

    /// A heading such as `Stock: which order gets what` has its link before the colon.
    fn listing(heading: &'static str, rows: &Table) -> Section {
        let link = heading.split_once(':').map_or(heading, |(link, _)| link);
        Section::new(link, heading, html! { div.list { (table(rows)) } })
    }
}

fn convergence(account: &Account) -> Option<String> {
    let found = account.optimization.as_ref().filter(|found| !found.curve.is_empty())?;
    let shop = account.schedule.shop();
    let clock = shop.clock().filter(|_| Measure::of(shop, found.objective).is_in_days());
    let scale = clock.map_or(1.0, |clock| clock.unit().seconds() as f64 / TimeUnit::Days.seconds() as f64);
    let title = format!("{}{}", found.objective, if clock.is_some() { ", days" } else { "" });
    let curve = |value: fn(&Sample) -> f64| {
        found.curve.iter().map(|sample| (sample.evaluations as f64, scale * value(sample))).collect()
    };
    let panel = Panel {
        title: String::new(),
        y_title: title,
        content: Content::Curves(vec![curve(|sample| sample.best), curve(|sample| sample.mean)]),
    };
    Some(panels("Convergence", "evaluations", &["best".to_owned(), "mean of the population".to_owned()], &[panel]))
}

fn sections(account: &Account, lateness: &Lateness, bands: &Bands, explanations: &[Explanation]) -> Vec<Section> {
    let schedule = &account.schedule;
    let shop = schedule.shop();
    let plan = Section::new("Plan", "Plan", chart::frame(shop));
    let orders = orders::list(schedule, lateness, bands, explanations);
    let mut sections = if shop.has_due_dates() {
        vec![Section::new("Orders", "Orders", orders), plan]
    } else {
        vec![plan, Section::new("Products", "Products", orders)]
    };
    let listed = |listing: Option<listings::Listing>| listing.map(|(heading, rows)| Section::listing(heading, &rows));
    sections.splice(0..0, listed(listings::broken_limits(schedule, grid::MOST_ROWS)));
    let changes = account.changes.iter().flat_map(|changes| changes.tables(grid::MOST_ROWS));
    sections.extend(changes.map(|(heading, rows)| Section::listing(heading, &rows)));
    sections.push(Section::new("Machines", "Machines", machines::list(schedule, lateness)));
    sections.extend(machines::resources(schedule).map(|list| Section::new("Resources", "Resources", list)));
    sections.extend(listed(listings::batches(schedule, grid::MOST_ROWS)));
    sections.extend(listed(listings::waits(schedule, grid::MOST_ROWS)));
    sections.extend(listed(listings::work_done(shop, grid::MOST_ROWS)));
    sections.extend(listed(listings::fixed(schedule, grid::MOST_ROWS)));
    for (heading, rows) in account.supplies.tables(shop, grid::MOST_ROWS) {
        sections.push(Section::listing(heading, &rows));
    }
    sections.extend(tables::splits(schedule, grid::MOST_ROWS).map(|rows| Section::listing("Splits", &rows)));
    let path = tables::critical_path(schedule, grid::MOST_ROWS);
    sections.push(Section::listing("Critical path: what sets the makespan", &path));
    sections.extend(convergence(account).map(|svg| Section::new("Convergence", "Convergence", picture(&svg))));
    sections
}

pub(crate) fn schedule(account: &Account) -> String {
    let schedule = &account.schedule;
    let lateness = Lateness::new(schedule);
    let bands = Bands::new(schedule);
    let explainer = Explainer::new(schedule);
    let explanations: Vec<Explanation> = (0..schedule.jobs().len()).map(|job| explainer.explain(job)).collect();
    let sections = sections(account, &lateness, &bands, &explanations);
    let body = html! {
        p.note { (printable(&findings::how(account))) }
        (summary::summary(account, &lateness, &bands))
        nav {
            input #search type="search" placeholder="Search orders, parts, machines" aria-label="Search" autocomplete="off";
            span #found .note aria-live="polite" {}
            span.links { @for section in &sections { a href={ "#" (section.id) } { (section.link) } } }
        }
        noscript { p { "The chart, the search and lists of over 200 rows need JavaScript. An SVG result shows the chart without." } }
        @for section in &sections { section #(section.id) { h2 { (section.heading) } (section.body) } }
        script #data type="application/json" { (PreEscaped(data::embedded(account, &bands, &explanations))) }
        @for code in SCRIPTS { script { (PreEscaped(code)) } }
    };
    document(&printable(schedule.shop().name()), STYLE, body)
}
