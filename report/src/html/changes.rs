//! The changes since the previous plan as the page's script reads them. `changes.js` has the same shapes.

use lotstream_engine::Schedule;
use lotstream_scenarios::internal::printable;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::changes::Changes;
use crate::json::Exact;

#[derive(Default, Serialize)]
pub(super) struct ChangeData {
    frozen: Option<Exact>,
    /// Operations, each with what its tooltip says.
    moved: Vec<(usize, String)>,
    /// Jobs that are complete at another time, each with the old one.
    before: Vec<(usize, Exact)>,
}

impl ChangeData {
    pub fn of(schedule: &Schedule, changes: &Changes) -> ChangeData {
        let products = schedule.shop().products().iter();
        let first_jobs: FxHashMap<&str, usize> =
            products.map(|product| (product.name(), product.jobs().start)).collect();
        let shifted = changes.orders.iter().filter(|order| order.after.is_some() && order.before != order.after);
        let before = shifted.filter_map(|order| {
            let job = first_jobs.get(order.name.as_str())? + order.arrival.map_or(0, |arrival| arrival as usize - 1);
            Some((job, Exact(order.before?)))
        });
        ChangeData {
            frozen: changes.frozen_until.map(Exact),
            moved: changes.moved.iter().map(|moved| (moved.index, printable(&changes.describe(moved)))).collect(),
            before: before.collect(),
        }
    }
}
