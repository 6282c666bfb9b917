//! The orders that came, went, or finish at another time.

use std::cmp::Reverse;

use lotstream_engine::internal::SavedProduct;
use lotstream_engine::{SavedPlan, Time};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Later,
    New,
    Earlier,
    /// It ends as before, but is due at another time.
    Redated,
    /// It was still to be made, and the new plan does not have it.
    Gone,
    /// It has been completed since the old plan began.
    Finished,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::Later => "later",
            Kind::New => "new",
            Kind::Earlier => "earlier",
            Kind::Redated => "redated",
            Kind::Gone => "gone",
            Kind::Finished => "finished",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct OrderChange {
    pub name: String,
    /// From 1, if its product repeats.
    pub arrival: Option<u32>,
    pub kind: Kind,
    /// When it is complete in the old plan, and in the new one.
    pub before: Option<Time>,
    pub after: Option<Time>,
    pub due: Option<Time>,
    pub became_late: bool,
    pub became_on_time: bool,
}

impl OrderChange {
    /// How much later it is complete.
    pub fn by(&self) -> Option<Time> {
        Some(self.after? - self.before?)
    }
}

fn is_late(product: &SavedProduct) -> bool {
    product.due.is_some_and(|due| product.completed > due)
}

fn key(product: &SavedProduct) -> (&str, u32) {
    (&product.name, product.arrival)
}

/// The orders that were complete when a plan was made. One that stock fills at that very moment is still to be shipped.
fn finished(plan: &SavedPlan) -> FxHashSet<(&str, u32)> {
    let reported: FxHashSet<&str> = plan.progress.iter().map(|row| row.product.as_str()).collect();
    let is_finished = |product: &&SavedProduct| {
        product.completed < plan.now || product.completed == plan.now && reported.contains(product.name.as_str())
    };
    plan.products.iter().filter(is_finished).map(key).collect()
}

/// Those that differ, and the number of the new plan's that do not.
pub(super) fn compare(old: &SavedPlan, new: &SavedPlan) -> (Vec<OrderChange>, usize) {
    let all = || old.products.iter().chain(&new.products);
    let repeating: FxHashSet<&str> =
        all().filter(|product| product.arrival > 1).map(|product| product.name.as_str()).collect();
    let change = |product: &SavedProduct, kind: Kind| OrderChange {
        name: product.name.clone(),
        arrival: repeating.contains(product.name.as_str()).then_some(product.arrival),
        kind,
        before: None,
        after: None,
        due: product.due,
        became_late: false,
        became_on_time: false,
    };

    let mut unmatched: FxHashMap<_, &SavedProduct> =
        old.products.iter().map(|product| (key(product), product)).collect();
    let finished_in_old = finished(old);
    let finished_in_new = finished(new);
    let mut changes = Vec::new();
    for product in &new.products {
        let before = unmatched.remove(&key(product));
        let kind = match before {
            None => Kind::New,
            Some(before) if finished_in_new.contains(&key(product)) && !finished_in_old.contains(&key(before)) => {
                Kind::Finished
            }
            Some(before) if product.completed > before.completed => Kind::Later,
            Some(before) if product.completed < before.completed => Kind::Earlier,
            Some(before) if is_late(product) != is_late(before) => Kind::Redated,
            Some(_) => continue,
        };
        changes.push(OrderChange {
            before: before.map(|before| before.completed),
            after: Some(product.completed),
            became_late: before.is_some_and(|before| is_late(product) && !is_late(before)),
            became_on_time: before.is_some_and(|before| is_late(before) && !is_late(product)),
            ..change(product, kind)
        });
    }
    let unchanged = new.products.len() - changes.len();
    let dropped = old.products.iter().filter(|product| unmatched.contains_key(&key(product)));
    for product in dropped.filter(|product| !finished_in_old.contains(&key(product))) {
        let kind = if product.completed <= new.now { Kind::Finished } else { Kind::Gone };
        changes.push(OrderChange { before: Some(product.completed), ..change(product, kind) });
    }
    changes.sort_by_key(|change| {
        let is_news = change.kind == Kind::New || change.became_on_time;
        (!change.became_late, !is_news, change.kind, Reverse(change.by().map(|by| by.ticks().abs())))
    });
    (changes, unchanged)
}
