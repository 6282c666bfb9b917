//! The stock and the purchases of an earlier plan that still hold.

use lotstream_engine::internal::SavedSupply;
use lotstream_engine::{SavedPlan, Time};
use rustc_hash::FxHashSet;

use super::rows::Rows;
use super::words::count;
use crate::orders::{Allocation, Expansion, Kept, Shortage};

/// An order that has begun may have used its stock, so it keeps it. And what had to be bought is on order:
/// with a lead time that counted anew each morning it would never come.
pub(super) fn going_on_from(plan: &SavedPlan, now: Time, reported: &Rows) -> Kept {
    let planned = plan.operations.iter().filter(|operation| operation.setup_start < now);
    let rows = reported.specs().chain(&plan.progress);
    let mut begun: FxHashSet<&str> = planned.map(|operation| operation.product.as_str()).collect();
    begun.extend(rows.map(|row| row.product.as_str()));
    let mut kept = all_of(plan, now);
    kept.stock.retain(|row| begun.contains(row.order.as_str()) || kept.completed.contains_key(&row.order));
    kept
}

/// Everything as the plan had it.
pub(super) fn all_of(plan: &SavedPlan, now: Time) -> Kept {
    let allocation = |row: &SavedSupply| Allocation {
        order: row.order.clone(),
        item: row.item.clone(),
        quantity: row.quantity,
        at: row.at.map(Into::into),
    };
    let purchase = |row: &SavedSupply| {
        Some(Shortage { order: row.order.clone(), item: row.item.clone(), quantity: row.quantity, arrives: row.at? })
    };
    let complete = plan.products.iter().filter(|product| product.completed < now);
    Kept {
        stock: plan.stock.iter().map(allocation).collect(),
        purchases: plan.purchases.iter().filter_map(purchase).collect(),
        completed: complete.map(|product| (product.name.clone(), product.completed.max(Time::ZERO))).collect(),
    }
}

/// Says so if any purchase comes sooner than it could from now on.
pub(super) fn note(orders: &Expansion) -> Option<String> {
    let is_on_order = |shortage: &&Shortage| {
        let item = orders.book.items.iter().find(|item| item.name() == shortage.item);
        item.and_then(|item| item.lead_time).is_some_and(|time| shortage.arrives < orders.shop.now() + time)
    };
    let on_order = orders.shortages.iter().filter(is_on_order).count();
    (on_order > 0).then(|| {
        format!(
            "what an earlier plan had to buy is taken to have been ordered then, which keeps the date of {}; \
             for another date, add the delivery to the stock with its `at`",
            count(on_order, "purchase")
        )
    })
}
