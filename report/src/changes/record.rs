//! Two plans, compared.

use lotstream_engine::{SavedPlan, Schedule, Shop, Time};
use lotstream_scenarios::internal::Sequel;

use super::operations::{self, Moved};
use super::orders::{self, OrderChange};

/// The differences between an old plan and a new one.
#[derive(Clone, Debug)]
pub struct Changes {
    /// For its clock and its machines.
    pub(super) shop: Shop,
    /// The old plan's `now`.
    pub(super) since: Time,
    /// Only those that differ: first what has become late, and then by the size of the change.
    pub(crate) orders: Vec<OrderChange>,
    /// The number of the others.
    pub(super) unchanged_orders: usize,
    /// In the order of the new plan.
    pub(crate) moved: Vec<Moved>,
    /// The number of the new plan's operations that the old one had too.
    pub(super) compared: usize,
    pub(crate) frozen_until: Option<Time>,
    pub(super) frozen: usize,
    pub(super) released: Vec<String>,
}

impl Changes {
    /// In the times of this shop.
    pub fn between(shop: &Shop, old: &SavedPlan, new: &SavedPlan) -> Changes {
        let old = old.on_clock_of(shop);
        let new = new.on_clock_of(shop);
        let (orders, unchanged_orders) = orders::compare(&old, &new);
        let (moved, compared) = operations::compare(&old, &new);
        Changes {
            shop: shop.clone(),
            since: old.now,
            orders,
            unchanged_orders,
            moved,
            compared,
            frozen_until: None,
            frozen: 0,
            released: Vec::new(),
        }
    }

    pub(crate) fn of(schedule: &Schedule, sequel: &Sequel) -> Changes {
        let is_frozen = |operation: &&_| schedule.binding(operation) == lotstream_engine::internal::Binding::Frozen;
        Changes {
            frozen_until: sequel.frozen_until,
            frozen: schedule.operations().iter().filter(is_frozen).count(),
            released: sequel.released.clone(),
            ..Changes::between(schedule.shop(), &sequel.previous, &schedule.into())
        }
    }
}
