//! The lists of machines and of resources, the bottlenecks first, each with its load day by day.

use lotstream_engine::{Load, Schedule, Shop, Time};
use lotstream_scenarios::internal::printable;
use maud::{Markup, html};

use super::grid::{Cell, Column, MOST_ROWS, Row, grid, width};
use crate::analysis::{Batches, Bottleneck, Lateness, Periods, ResourceUse, Usage, scarcest_first};
use crate::words::{count, day, percent, span, whole_percent};

/// Each shade is for the shares up to its limit. Most of the contrast lies near full, where it matters.
const SHADES: [(f64, &str); 5] =
    [(0.25, "up to 25% busy"), (0.5, "50%"), (0.75, "75%"), (0.95, "95%"), (f64::INFINITY, "full")];
const MOST_LABELS: usize = 7;

fn shade(usage: Usage) -> String {
    let of_share = |share| format!("shade-{}", SHADES.partition_point(|&(limit, _)| limit < share));
    usage.share().map_or("shut".to_owned(), of_share)
}

/// The strips of all machines, and the labels above them.
struct Strips {
    periods: Periods,
    labels: Vec<String>,
    /// The class of the periods in which every machine is closed, which the page can hide.
    classes: Vec<Option<&'static str>>,
}

impl Strips {
    fn new(schedule: &Schedule) -> Strips {
        let periods = Periods::new(schedule);
        let labels = periods.all.iter().map(|period| match period.date {
            Some(date) => day(schedule.shop(), date),
            None => period.from.to_string(),
        });
        let class = |index: usize| periods.usage.iter().all(|usage| usage[index].open == 0.0).then_some("all-shut");
        Strips { labels: labels.collect(), classes: (0..periods.all.len()).map(class).collect(), periods }
    }

    fn header(&self) -> Markup {
        let least_step = self.labels.len().div_ceil(MOST_LABELS);
        // Days are labelled whole weeks apart, so that no label falls on a weekend unless the first does.
        let step =
            if least_step > 2 && self.periods.name == "day" { least_step.next_multiple_of(7) } else { least_step };
        let has_room = |index: usize| index + least_step <= self.labels.len();
        html! {
            "load " (self.periods.title())
            span.strip.labels { @for (index, (label, class)) in self.labels.iter().zip(&self.classes).enumerate() {
                i class=[class] { @if index % step == 0 && has_room(index) { span { (label) } } }
            } }
        }
    }

    fn of(&self, usage: &[Usage]) -> Markup {
        let cells = self.periods.all.iter().zip(usage).zip(self.labels.iter().zip(&self.classes));
        html! { span.strip { @for ((period, &usage), (label, class)) in cells {
            i class={ (shade(usage)) @if let Some(class) = class { " " (class) } } data-span={ (period.from) " " (period.to) }
                title={ (label) ": " (usage.share().map_or("closed".to_owned(), whole_percent)) } {}
        } } }
    }
}

fn busy(load: &Load) -> Cell {
    let part = |class: &str, time: Time| {
        html! { span class=(class) style=(width(load.share(time))) title={ (class) ": " (percent(load.share(time))) } {} }
    };
    let share = load.share(load.run + load.setup);
    let bar = html! {
        span.track.short { (part("run", load.run)) (part("setup", load.setup)) (part("broken", load.broken)) }
        span.figure { (whole_percent(share)) }
    };
    Cell::from(bar).sorted_by(share)
}

/// One of the machines' shares as bars, on which the greatest fills the track.
fn shares(header: &str, class: &str, rows: &[Bottleneck], share: fn(&Bottleneck) -> f64) -> Column {
    let greatest = rows.iter().map(share).fold(0.0, f64::max);
    let cell = |share: f64| {
        let bar = html! {
            span.track.short { span class=(class) style=(width(share / greatest)) {} }
            span.figure { (whole_percent(share)) }
        };
        (share > 0.0).then(|| Cell::from(bar).sorted_by(share))
    };
    Column::new(header, "number", rows.iter().map(share).map(cell))
}

fn held_up(row: &Bottleneck) -> Option<Cell> {
    let link = html! { button.link type="button" data-filter={ "queue-" (row.machine) } { (count(row.orders, "late order")) } };
    (row.orders > 0).then(|| Cell::from(link).sorted_by(row.orders as f64))
}

fn name(shop: &Shop, machine: usize) -> Markup {
    let machine = &shop.machines()[machine];
    html! { (printable(machine.name())) @if machine.count() > 1 { span.note { " ×" (machine.count()) } } }
}

pub(super) fn list(schedule: &Schedule, lateness: &Lateness) -> Markup {
    let shop = schedule.shop();
    let loads = schedule.loads();
    let strips = Strips::new(schedule);
    let machines = &lateness.bottlenecks[..loads.len().min(MOST_ROWS)];
    let each = || machines.iter();
    let share = |row: &Bottleneck, time: fn(&Load) -> Time| {
        let load = &loads[row.machine];
        (time(load) > Time::ZERO).then(|| Cell::text(&percent(load.share(time(load)))))
    };
    let tallies = Batches::new(schedule).tallies();
    let fill = |row: &Bottleneck| {
        let tally = tallies[row.machine];
        let text = |fill| format!("{}, {} full", tally.loads, whole_percent(fill));
        tally.mean_fill().map(|fill| Cell::text(&text(fill)).sorted_by(fill))
    };
    let by_period = Column::new("", "wide fixed", each().map(|row| strips.of(&strips.periods.usage[row.machine])));
    let columns = vec![
        Column::new("machine", "", each().map(|row| name(shop, row.machine))),
        shares("work that late orders depend on", "critical", machines, |row| row.critical_share),
        shares("their queueing", "queue", machines, |row| row.queueing_share),
        Column::new("longest wait of", "number", each().map(held_up)),
        Column::new("busy", "number", each().map(|row| busy(&loads[row.machine]))),
        Column::new("setup", "number", each().map(|row| share(row, |load| load.setup))),
        Column::new("broken", "number", each().map(|row| share(row, |load| load.broken))),
        Column::new("blocked", "number", each().map(|row| share(row, |load| load.blocked))),
        Column::new("no resource", "number", each().map(|row| share(row, |load| load.waiting))),
        Column::new("loads", "number", each().map(fill)),
        Column { header: strips.header(), ..by_period },
    ];
    let rows: Vec<Row> = each().map(|_| Row::default()).collect();
    html! {
        div.controls {
            span.note { "Loads are shares of open time. Click in a strip to see that time in the chart." }
            ul.legend {
                @for (index, (_, meaning)) in SHADES.iter().enumerate() { li { i class={ "shade-" (index) } {} (meaning) } }
                li { i.shut {} "closed" }
            }
        }
        (grid("machines", &rows, columns, loads.len() - rows.len()))
    }
}

/// `None` if the shop has none.
pub(super) fn resources(schedule: &Schedule) -> Option<Markup> {
    let shop = Some(schedule.shop()).filter(|shop| !shop.resources().is_empty())?;
    let strips = Strips::new(schedule);
    let uses = scarcest_first(schedule);
    let each = || uses.iter().take(MOST_ROWS);
    let resource = |used: &ResourceUse| &shop.resources()[used.resource];
    let busy = |used: &ResourceUse| {
        let share = used.utilisation();
        let bar =
            html! { span.track.short { span.run style=(width(share)) {} } span.figure { (whole_percent(share)) } };
        Cell::from(bar).sorted_by(share)
    };
    let awaited = |used: &ResourceUse| Cell::text(&span(shop, used.awaited.as_f64())).sorted_by(used.awaited.as_f64());
    let by_period =
        Column::new("", "wide fixed", each().map(|used| strips.of(&strips.periods.resource_usage[used.resource])));
    let columns = vec![
        Column::new("resource", "", each().map(|used| Cell::text(resource(used).name()))),
        Column::new("count", "number", each().map(|used| Cell::text(&resource(used).count().to_string()))),
        Column::new("machines wait for it", "number", each().map(awaited)),
        Column::new("busy", "number", each().map(busy)),
        Column { header: strips.header(), ..by_period },
    ];
    let rows: Vec<Row> = each().map(|_| Row::default()).collect();
    Some(grid("resources", &rows, columns, uses.len() - rows.len()))
}
