//! Who gets the stock, and what has to be bought.

use std::collections::VecDeque;

use lotstream_engine::spec::ShopSpec;
use lotstream_engine::{Moment, Time};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bom::{Bom, ItemId};
use super::book::{OrderBook, Stock};

/// Pieces of stock that went to an order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Allocation {
    /// The order's name.
    pub order: String,
    /// The item's name.
    pub item: String,
    /// The number of pieces.
    pub quantity: u32,
    /// When they are delivered, unless they are on hand.
    pub at: Option<Moment>,
}

/// Pieces of a bought item that stock does not cover.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shortage {
    /// The order's name.
    pub order: String,
    /// The item's name.
    pub item: String,
    /// The number of pieces.
    pub quantity: u32,
    /// When they arrive if they are bought now, or as an earlier plan had them bought.
    pub arrives: Time,
}

/// A moment in ticks from the shop's start, for putting numbers and dates in one order.
pub(super) fn ticks(shop: &ShopSpec, moment: Moment) -> i128 {
    match moment {
        Moment::At(time) => time.ticks().into(),
        Moment::Date(date) => {
            let seconds = date.duration_since(shop.start.unwrap_or(date)).as_secs();
            i128::from(seconds) * i128::from(Time::from(1).ticks()) / i128::from(shop.time_unit.seconds())
        }
    }
}

/// Pieces that are there from one moment on.
#[derive(Clone, Copy)]
pub(super) struct Receipt {
    pub quantity: u32,
    pub at: Option<Moment>,
}

/// The stock that no order has taken yet.
pub(super) struct Shelves<'a> {
    /// For each item, the earliest first. `None` if it has no stock rows at all.
    left: Vec<Option<VecDeque<Receipt>>>,
    /// What is set aside, by order and item.
    reserved: FxHashMap<(&'a str, ItemId), VecDeque<Receipt>>,
}

impl<'a> Shelves<'a> {
    pub fn new(shop: &ShopSpec, bom: &Bom, stock: &[Stock]) -> Shelves<'a> {
        let mut rows: Vec<(&Stock, &ItemId)> = stock.iter().zip(&bom.stocked).collect();
        rows.sort_by_key(|(row, _)| row.at.map(|at| ticks(shop, at)));
        let mut left: Vec<Option<VecDeque<Receipt>>> = vec![None; bom.items.len()];
        for (row, &item) in rows {
            let shelf = left[item].get_or_insert_default();
            if row.quantity > 0 {
                shelf.push_back(Receipt { quantity: row.quantity, at: row.at });
            }
        }
        Shelves { left, reserved: FxHashMap::default() }
    }

    /// Sets aside what orders had before, as far as it is still there. Where a delivery has another date by
    /// now, the earliest of the pieces that nobody else had stand in for it.
    pub fn reserve(&mut self, shop: &ShopSpec, book: &OrderBook, allocations: &'a [Allocation]) {
        if allocations.is_empty() {
            return;
        }
        let items: FxHashMap<&str, ItemId> = book.items.iter().map(|item| item.name()).zip(0..).collect();
        let open: FxHashSet<&str> = book.orders.iter().map(|line| line.name.as_str()).collect();
        let in_ticks = |at: Option<Moment>| at.map(|at| ticks(shop, at));
        let mut lacking: Vec<u32> = allocations.iter().map(|allocation| allocation.quantity).collect();
        for takes_any in [false, true] {
            for (allocation, lacking) in allocations.iter().zip(&mut lacking) {
                let order = allocation.order.as_str();
                let Some(&item) = items.get(allocation.item.as_str()).filter(|_| open.contains(order)) else {
                    continue;
                };
                let Some(shelf) = &mut self.left[item] else { continue };
                for receipt in
                    shelf.iter_mut().filter(|receipt| takes_any || in_ticks(receipt.at) == in_ticks(allocation.at))
                {
                    let quantity = receipt.quantity.min(*lacking);
                    if quantity > 0 {
                        receipt.quantity -= quantity;
                        *lacking -= quantity;
                        self.reserved.entry((order, item)).or_default().push_back(Receipt { quantity, ..*receipt });
                    }
                }
                shelf.retain(|receipt| receipt.quantity > 0);
            }
        }
    }

    /// Whether the book has any stock row for an item, even one of 0 pieces.
    pub fn is_counted(&self, item: ItemId) -> bool {
        self.left[item].is_some()
    }

    /// Up to so many pieces of what is set aside for an order, or else of the earliest receipt that has any left.
    pub fn take(&mut self, order: &'a str, item: ItemId, wanted: u32) -> Option<Receipt> {
        let own = self.reserved.get_mut(&(order, item)).filter(|own| !own.is_empty());
        let shelf = own.or(self.left[item].as_mut()).filter(|_| wanted > 0)?;
        let first = shelf.front_mut()?;
        let taken = Receipt { quantity: first.quantity.min(wanted), at: first.at };
        first.quantity -= taken.quantity;
        if first.quantity == 0 {
            shelf.pop_front();
        }
        Some(taken)
    }
}
