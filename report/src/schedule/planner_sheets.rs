//! The sheets of a workbook that follow the work lists: late orders, bottlenecks, load by day, and stock.

use lotstream_engine::{Schedule, Shop, Time};
use lotstream_scenarios::internal::{Entry, Export};

use super::account::Account;
use super::supplies::Supply;
use crate::analysis::{Bottleneck, KINDS, LateOrder, Lateness, Periods};
use crate::words::{date, job_name, span};

/// A real date where the shop has a clock.
pub(super) fn moment(shop: &Shop, time: Time) -> Entry {
    date(shop, time).map_or(Entry::Time(time), Entry::Date)
}

/// Only those that have any rows.
pub(super) fn sheets(account: &Account) -> Vec<Export> {
    let schedule = &account.schedule;
    let shop = schedule.shop();
    let mut sheets = Vec::new();
    if shop.has_due_dates() {
        let lateness = Lateness::new(schedule);
        sheets.push(late_orders(schedule, &lateness));
        sheets.push(bottlenecks(shop, &lateness));
    }
    if shop.clock().is_some() {
        sheets.push(load(schedule));
    }
    sheets.push(supplies("Stock", shop, &account.supplies.stock));
    sheets.push(supplies("Purchases", shop, &account.supplies.purchases));
    sheets.retain(|sheet| !sheet.rows.is_empty());
    sheets
}

fn late_orders(schedule: &Schedule, lateness: &Lateness) -> Export {
    const DAY: f64 = 86_400.0;
    let shop = schedule.shop();
    let days = |time: Time| shop.clock().map(|clock| time.as_f64() * clock.unit().seconds() as f64 / DAY);
    let occurs = |kind| lateness.late.iter().any(|order| order.why.total_of(kind) > Time::ZERO);
    let kinds: Vec<_> = KINDS.iter().filter(|kind| !kind.is_special || occurs(kind)).collect();
    let row = |order: &LateOrder| {
        let job = &schedule.jobs()[order.job];
        let mut cells: Vec<Entry> = vec![
            Entry::Text(job_name(shop, job)),
            moment(shop, job.completed - order.by),
            moment(shop, job.completed),
            order.by.into(),
            days(order.by).map(|days| (days * 100.0).round() / 100.0).into(),
        ];
        cells.extend(kinds.iter().map(|kind| Entry::Time(order.why.total_of(kind))));
        cells.push(waits(shop, order));
        cells
    };
    let mut columns = vec!["product", "due", "completed", "lateness", "days_late"];
    columns.extend(kinds.iter().map(|kind| kind.name));
    columns.push("longest_waits");
    Export { name: "Late orders".to_owned(), columns, rows: lateness.late.iter().map(row).collect() }
}

fn waits(shop: &Shop, order: &LateOrder) -> Entry {
    const LISTED: usize = 10;
    let waits = order.why.spent().into_iter().filter(|(reason, _)| reason.kind().is_wait).take(LISTED);
    let phrases: Vec<String> =
        waits.map(|(reason, time)| format!("{}: {}", reason.phrase(shop), span(shop, time.as_f64()))).collect();
    if phrases.is_empty() { Entry::Blank } else { Entry::Text(phrases.join("; ")) }
}

fn bottlenecks(shop: &Shop, lateness: &Lateness) -> Export {
    let row = |row: &Bottleneck| {
        let name = shop.machines()[row.machine].name();
        vec![
            name.into(),
            row.critical_share.into(),
            row.utilisation.into(),
            row.queueing.into(),
            row.queueing_share.into(),
            row.orders.into(),
        ]
    };
    Export {
        name: "Bottlenecks".to_owned(),
        columns: vec!["machine", "critical_share", "utilisation", "queueing", "queueing_share", "orders"],
        rows: lateness.bottlenecks.iter().map(row).collect(),
    }
}

/// A row for each machine and each day on which it is open, as a pivot table wants it.
fn load(schedule: &Schedule) -> Export {
    let shop = schedule.shop();
    let periods = Periods::new(schedule);
    let mut rows = Vec::new();
    for (machine, usage) in shop.machines().iter().zip(&periods.usage) {
        for (period, usage) in periods.all.iter().zip(usage) {
            let Some(share) = usage.share() else { continue };
            let from = moment(shop, period.from);
            rows.push(vec![machine.name().into(), from, usage.open.into(), usage.busy.into(), share.into()]);
        }
    }
    let columns = vec!["machine", "from", "open", "busy", "utilisation"];
    Export { name: format!("Load {}", periods.title()), columns, rows }
}

fn supplies(name: &str, shop: &Shop, supplies: &[Supply]) -> Export {
    let row = |supply: &Supply| {
        let at = supply.at.map(|at| moment(shop, at));
        vec![supply.order.as_str().into(), supply.item.as_str().into(), supply.quantity.into(), at.into()]
    };
    let columns = vec!["order", "item", "quantity", "at"];
    Export { name: name.to_owned(), columns, rows: supplies.iter().map(row).collect() }
}
