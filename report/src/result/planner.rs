//! The fields of a result that say which orders are late and why, how full each day is, and who got the stock.

use lotstream_engine::{Schedule, Shop, Time};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::analysis::{Bottleneck, LateOrder, Lateness, Periods, Reason, Usage};
use crate::json::{Exact, Number};
use crate::schedule::Account;
use crate::schedule::supplies::Supply;

/// Each field is there only where it applies.
#[derive(Serialize)]
pub(super) struct Fields<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    due_dates: Option<DueDates>,
    #[serde(skip_serializing_if = "Option::is_none")]
    late_orders: Option<Vec<LateRow<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bottlenecks: Option<Vec<BottleneckRow<'a>>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    periods: Vec<PeriodRow>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    stock: Vec<SupplyRow<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    purchases: Vec<SupplyRow<'a>>,
}

#[derive(Serialize)]
struct DueDates {
    orders: usize,
    on_time: usize,
    late: usize,
    mean_late_by: Number,
    most_late_by: Exact,
}

#[derive(Serialize)]
struct LateRow<'a> {
    name: &'a str,
    product: usize,
    lateness: Exact,
    time: Vec<Spent<'a>>,
}

struct Spent<'a> {
    shop: &'a Shop,
    reason: Reason,
    time: Time,
}

impl Serialize for Spent<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        fields.serialize_entry("cause", self.reason.kind().name)?;
        if let Some((field, name)) = self.reason.subject(self.shop) {
            fields.serialize_entry(field, name)?;
        }
        fields.serialize_entry("time", &Exact(self.time))?;
        fields.end()
    }
}

#[derive(Serialize)]
struct BottleneckRow<'a> {
    machine: &'a str,
    critical_share: Number,
    utilisation: Number,
    queueing: Number,
    queueing_share: Number,
    orders: usize,
}

#[derive(Serialize)]
struct PeriodRow {
    from: Exact,
    to: Exact,
    utilisation: Vec<Option<Number>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    resource_utilisation: Vec<Option<Number>>,
}

#[derive(Serialize)]
struct SupplyRow<'a> {
    order: &'a str,
    item: &'a str,
    quantity: u32,
    at: Option<Exact>,
}

impl<'a> Fields<'a> {
    pub fn of(account: &'a Account) -> Fields<'a> {
        let schedule = &account.schedule;
        let shop = schedule.shop();
        let lateness = shop.has_due_dates().then(|| Lateness::new(schedule));
        let lateness = lateness.as_ref();
        Fields {
            due_dates: lateness.map(due_dates),
            late_orders: lateness.map(|all| all.late.iter().map(|order| late_order(schedule, order)).collect()),
            bottlenecks: lateness.map(|all| all.bottlenecks.iter().map(|row| bottleneck(shop, row)).collect()),
            periods: if shop.clock().is_some() { periods(&Periods::new(schedule)) } else { Vec::new() },
            stock: account.supplies.stock.iter().map(supply).collect(),
            purchases: account.supplies.purchases.iter().map(supply).collect(),
        }
    }
}

fn due_dates(lateness: &Lateness) -> DueDates {
    DueDates {
        orders: lateness.due,
        on_time: lateness.on_time(),
        late: lateness.late.len(),
        mean_late_by: Number(lateness.mean()),
        most_late_by: Exact(lateness.late.first().map_or(Time::ZERO, |order| order.by)),
    }
}

fn late_order<'a>(schedule: &'a Schedule, order: &LateOrder) -> LateRow<'a> {
    let shop = schedule.shop();
    LateRow {
        name: shop.products()[schedule.jobs()[order.job].product].name(),
        product: order.job,
        lateness: Exact(order.by),
        time: order.why.spent().into_iter().map(|(reason, time)| Spent { shop, reason, time }).collect(),
    }
}

fn bottleneck<'a>(shop: &'a Shop, row: &Bottleneck) -> BottleneckRow<'a> {
    BottleneckRow {
        machine: shop.machines()[row.machine].name(),
        critical_share: Number(row.critical_share),
        utilisation: Number(row.utilisation),
        queueing: Number(row.queueing),
        queueing_share: Number(row.queueing_share),
        orders: row.orders,
    }
}

fn periods(periods: &Periods) -> Vec<PeriodRow> {
    let shares =
        |rows: &[Vec<Usage>], index: usize| rows.iter().map(|usage| usage[index].share().map(Number)).collect();
    let rows = periods.all.iter().enumerate();
    rows.map(|(index, period)| PeriodRow {
        from: Exact(period.from),
        to: Exact(period.to),
        utilisation: shares(&periods.usage, index),
        resource_utilisation: shares(&periods.resource_usage, index),
    })
    .collect()
}

fn supply(supply: &Supply) -> SupplyRow<'_> {
    SupplyRow { order: &supply.order, item: &supply.item, quantity: supply.quantity, at: supply.at.map(Exact) }
}
