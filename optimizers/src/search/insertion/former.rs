//! What it costs to leave a previous plan: for each operation that moves, and for each job that slips.

use super::ids::{BundleId, Id, NodeId, Table, UnitId};
use super::model::{Entry, Former, Model};
use super::timing::Forward;

/// Each operation's place in a list of the whole shop. A job that was promised nothing is new, and has none.
pub(super) fn places(model: &Model, list: &[Entry]) -> Table<NodeId, Option<Former>> {
    let mut places = Table::filled(None, model.operations.len());
    for (entry, rank) in list.iter().zip(0..) {
        let seat = &model.seats[entry.seat];
        let is_old = model.exit(model.bundles[seat.bundle].exit).cost.slip > 0.0;
        places[seat.operation] = is_old.then_some(Former { unit: entry.unit, rank });
    }
    places
}

/// The energy of a list whose pass `forward` holds, with its disturbance if there is a previous plan.
#[inline]
pub(super) fn energy(model: &Model, list: &[Entry], forward: &Forward) -> f64 {
    forward.energy(model) + disturbance(model, list, forward)
}

#[inline]
pub(super) fn disturbance(model: &Model, list: &[Entry], forward: &Forward) -> f64 {
    if model.former.is_empty() { 0.0 } else { moves(model, list) + slips(model, forward) }
}

/// An operation has moved if it is on another unit, or follows one that it used to precede.
fn moves(model: &Model, list: &[Entry]) -> f64 {
    let mut last_rank: Table<UnitId, u32> = Table::filled(0, model.units.len());
    let mut total = 0.0;
    for entry in list {
        if let Some(Former { unit, rank }) = model.former[model.seats[entry.seat].operation]
            && (entry.unit != unit || std::mem::replace(&mut last_rank[unit], rank) > rank)
        {
            total += model.move_price;
        }
    }
    total
}

fn slips(model: &Model, forward: &Forward) -> f64 {
    let exits = model.exits.iter().zip(forward.exit_times(model));
    exits.map(|(exit, time)| exit.cost.slip_at(model.completion(exit, time))).sum()
}

/// The bundles that the previous plan did not have.
pub(super) fn new_work(model: &Model) -> Vec<BundleId> {
    let is_new = |bundle: &BundleId| {
        model.former.get(model.bundles[*bundle].operations.start.index()).is_some_and(Option::is_none)
    };
    model.bundles.ids().filter(is_new).collect()
}
