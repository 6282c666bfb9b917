//! The list of orders, the latest first, each with where its time went.

use std::cmp::Reverse;

use lotstream_engine::{Job, Schedule, Shop, Time};
use lotstream_scenarios::internal::printable;
use maud::{Markup, html};

use super::grid::{Cell, Column, MOST_ROWS, Row, fill, grid, width};
use crate::analysis::{Bands, Explanation, KINDS, Kind, Lateness, Reason, whole_parts};
use crate::words::{job_name, job_noun, signed_span, span, spoken_deadline, spoken_moment};

fn planned_kinds() -> impl Iterator<Item = &'static Kind> {
    KINDS.iter().filter(|&kind| kind != Reason::Past.kind())
}

struct Order<'a> {
    index: usize,
    job: &'a Job,
    why: &'a Explanation,
}

impl Order<'_> {
    /// Without the time before the plan begins, which would leave little of the bar for the rest.
    fn flow_time(&self) -> f64 {
        (self.job.completed - self.job.release - self.why.total_of(Reason::Past.kind())).as_f64()
    }

    fn row(&self, shop: &Shop, bands: &Bands) -> Row {
        let mut tags = format!("band-{}", bands.index_of(self.job));
        if bands.of(self.job).is_late {
            tags += " late";
            if let Some((Reason::Queue(machine), _)) = self.why.longest_wait() {
                tags += &format!(" queue-{machine}");
            }
            for kind in KINDS.iter().filter(|kind| kind.is_wait && self.why.total_of(kind) > Time::ZERO) {
                tags += &format!(" kind-{}", kind.name);
            }
        }
        let parts = shop.parts()[shop.products()[self.job.product].parts()].iter();
        let words = parts.map(|part| printable(part.name())).collect::<Vec<_>>().join(" ");
        Row { job: Some(self.index), tags: Some(tags), words: Some(words) }
    }

    fn lateness(&self, shop: &Shop, bands: &Bands) -> Option<Cell> {
        let by = self.job.lateness()?;
        let band = bands.of(self.job);
        let style = band.is_late.then(|| fill(band.colours));
        Some(Cell::from(html! { span.chip style=[style] { (signed_span(shop, by)) } }).sorted_by(by.as_f64()))
    }

    /// All bars have one scale, on which the longest flow time fills the track.
    fn bar(&self, shop: &Shop, longest: f64) -> Cell {
        let totals =
            planned_kinds().map(|kind| (kind, self.why.total_of(kind).as_f64())).filter(|&(_, time)| time > 0.0);
        let bar = html! { span.track { @for (kind, time) in totals {
            span style={ (width(time / longest)) ";background:" (kind.colour) } title={ (kind.noun) ": " (span(shop, time)) } {}
        } } };
        Cell::from(bar).sorted_by(self.flow_time())
    }

    fn longest_wait(&self, shop: &Shop) -> Option<Cell> {
        let (reason, time) = self.why.longest_wait()?;
        Some(Cell::text(&format!("{}: {}", reason.phrase(shop), span(shop, time.as_f64()))).sorted_by(time.as_f64()))
    }
}

fn columns(shop: &Shop, bands: &Bands, orders: &[Order<'_>]) -> Vec<Column> {
    let each = || orders.iter();
    let moment = |time: Time| Cell::text(&spoken_moment(shop, time)).sorted_by(time.as_f64());
    let name = |order: &Order<'_>| html! { button.link type="button" { (job_name(shop, order.job)) } };
    let weight = |order: &Order<'_>| shop.products()[order.job.product].weight();
    let due = |due: Time| Cell::text(&spoken_deadline(shop, due)).sorted_by(due.as_f64());
    let last_part = |order: &Order<'_>| &shop.parts()[order.job.waited_for];
    let longest = each().map(Order::flow_time).fold(0.0, f64::max);

    let mut columns = vec![Column::new(job_noun(shop), "", each().map(name))];
    columns.push(Column::new("lateness", "number", each().map(|order| order.lateness(shop, bands))));
    if each().any(|order| weight(order) != 1.0) {
        columns.push(Column::new("weight", "number", each().map(|order| Cell::text(&weight(order).to_string()))));
    }
    if each().any(|order| order.job.release > Time::ZERO) {
        columns.push(Column::new("released", "number", each().map(|order| moment(order.job.release))));
    }
    columns.push(Column::new("due", "number", each().map(|order| order.job.due.map(due))));
    if each().any(|order| order.job.kitted < order.job.completed) {
        columns.push(Column::new("kitted", "number", each().map(|order| moment(order.job.kitted))));
    }
    columns.extend([
        Column::new("completed", "number", each().map(|order| moment(order.job.completed))),
        Column::new("where its time goes", "wide", each().map(|order| order.bar(shop, longest))),
        Column::new("longest wait", "", each().map(|order| order.longest_wait(shop))),
    ]);
    // A kit of one part can wait for nothing else, and that part is what the order is for.
    let kits: Vec<_> = whole_parts(shop).into_iter().filter(|whole| whole.part().parent().is_none()).collect();
    if kits.len() > shop.products().len() {
        columns.push(Column::new("waited for", "", each().map(|order| Cell::text(last_part(order).name()))));
    } else {
        let lot = |order: &Order<'_>| {
            let whole = kits[order.job.product];
            Cell::text(&format!("{} × {}", whole.quantity(), whole.part().name()))
        };
        columns.insert(2, Column::new("for", "", each().map(lot)));
    }
    columns
}

/// Each choice is one of the tags of [`Order::row`].
fn filter(shop: &Shop, lateness: &Lateness, bands: &Bands) -> Markup {
    let option = |tag: String, name: &str, count: usize| html! { option value=(tag) { (name) " (" (count) ")" } };
    let having = |kind| lateness.late.iter().filter(|order| order.why.total_of(kind) > Time::ZERO).count();
    html! {
        select #order-filter aria-label="Which orders" {
            option value="" { "all orders" }
            (option("late".to_owned(), "late", lateness.late.len()))
            @for (index, band) in bands.used().filter(|(_, band)| band.name != "late") { (option(format!("band-{index}"), &band.name, band.jobs)) }
            optgroup label="late, with any time lost to" {
                @for kind in KINDS.iter().filter(|kind| kind.is_wait && having(kind) > 0) {
                    (option(format!("kind-{}", kind.name), kind.noun, having(kind)))
                }
            }
            optgroup label="late, and its longest wait is" {
                @for (row, _) in lateness.ranked_by(|row| row.orders as f64) {
                    (option(format!("queue-{}", row.machine), &Reason::Queue(row.machine).phrase(shop), row.orders))
                }
            }
        }
    }
}

pub(super) fn list(schedule: &Schedule, lateness: &Lateness, bands: &Bands, explanations: &[Explanation]) -> Markup {
    let shop = schedule.shop();
    let jobs = schedule.jobs().iter().zip(explanations).enumerate();
    let mut orders: Vec<Order<'_>> = jobs.map(|(index, (job, why))| Order { index, job, why }).collect();
    orders.sort_by_key(|order| (order.job.warmup, Reverse(order.job.lateness())));
    orders.truncate(MOST_ROWS);
    let rows: Vec<Row> = orders.iter().map(|order| order.row(shop, bands)).collect();
    let kinds = planned_kinds().filter(|kind| orders.iter().any(|order| order.why.total_of(kind) > Time::ZERO));
    html! {
        div.controls {
            @if !lateness.late.is_empty() { (filter(shop, lateness, bands)) }
            span.note { "Click a row for its chain in the chart, and a heading to sort." }
            ul.legend { @for kind in kinds { li { i style={ "background:" (kind.colour) } {} (kind.noun) } } }
        }
        (grid("orders", &rows, columns(shop, bands, &orders), explanations.len() - orders.len()))
    }
}
