//! What an earlier plan has settled, and a new expansion leaves as it is.

use std::collections::VecDeque;

use lotstream_engine::Time;
use rustc_hash::FxHashMap;

use super::stock::{Allocation, Shortage};

#[derive(Clone, Debug, Default)]
pub(crate) struct Kept {
    /// Stock that stays with its order, whatever is due before it.
    pub stock: Vec<Allocation>,
    /// What is on order, and so comes no later for being planned again.
    pub purchases: Vec<Shortage>,
    /// When the orders were complete that are so by now. One that stock fills has nothing else to tell its date.
    pub completed: FxHashMap<String, Time>,
}

impl Kept {
    /// Keeps no more stock for an order than it has taken. Returns whether that frees any.
    pub(super) fn give_back_all_but(&mut self, taken: &[Allocation]) -> bool {
        let mut pieces: FxHashMap<(String, String), u32> = FxHashMap::default();
        for row in taken {
            let sum = pieces.entry((row.order.clone(), row.item.clone())).or_default();
            *sum = sum.saturating_add(row.quantity);
        }
        let mut frees_any = false;
        for row in &mut self.stock {
            let left = pieces.entry((row.order.clone(), row.item.clone())).or_default();
            frees_any |= *left < row.quantity;
            row.quantity = row.quantity.min(*left);
            *left -= row.quantity;
        }
        frees_any
    }
}

/// What is on order and has not been claimed yet, by order and item.
pub(super) struct Purchases<'a>(FxHashMap<(&'a str, &'a str), VecDeque<&'a Shortage>>);

impl<'a> Purchases<'a> {
    pub fn new(rows: &'a [Shortage]) -> Purchases<'a> {
        let mut open: FxHashMap<_, VecDeque<_>> = FxHashMap::default();
        for row in rows {
            open.entry((row.order.as_str(), row.item.as_str())).or_default().push_back(row);
        }
        Purchases(open)
    }

    /// When so many pieces arrive, if that many are on order.
    pub fn take(&mut self, order: &'a str, item: &'a str, quantity: u32) -> Option<Time> {
        let rows = self.0.get_mut(&(order, item))?;
        let position = rows.iter().position(|row| row.quantity >= quantity)?;
        rows.remove(position).map(|row| row.arrives)
    }
}
