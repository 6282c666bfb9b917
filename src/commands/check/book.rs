//! What an order book holds, and what it lacks.

use std::collections::{HashMap, HashSet};

use lotstream_report::internal::{Exact, Page, count};
use lotstream_scenarios::internal::{Expansion, Source};
use serde::Serialize;

use super::words::{SHOWN, first_rows, moment};
use crate::Shop;

#[derive(Serialize)]
pub(super) struct Book {
    orders: usize,
    lines: usize,
    pieces_ordered: u64,
    items: usize,
    made: usize,
    phantoms: usize,
    bought: usize,
    /// On hand or to come.
    pieces_from_stock: u64,
    shortages: Vec<Shortage>,
    at_hand: Vec<String>,
}

/// What has to be bought of one item.
#[derive(Serialize)]
struct Shortage {
    item: String,
    quantity: u64,
    /// If it is bought now.
    arrives: Exact,
    /// Those that wait for it, the most urgent first.
    orders: Vec<String>,
}

fn shortages(expansion: &Expansion) -> Vec<Shortage> {
    let mut shortages: Vec<Shortage> = Vec::new();
    let mut positions = HashMap::new();
    for lack in &expansion.shortages {
        let position = *positions.entry(&lack.item).or_insert(shortages.len());
        if position == shortages.len() {
            let item = lack.item.clone();
            shortages.push(Shortage { item, quantity: 0, arrives: Exact(lack.arrives), orders: Vec::new() });
        }
        let shortage = &mut shortages[position];
        shortage.quantity += u64::from(lack.quantity);
        if shortage.orders.last() != Some(&lack.order) {
            shortage.orders.push(lack.order.clone());
        }
    }
    shortages
}

fn listed(names: &[String], most: usize) -> String {
    match names.split_at_checked(most) {
        Some((shown, rest)) if !rest.is_empty() => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

impl Book {
    pub fn new(expansion: &Expansion) -> Book {
        let book = &expansion.book;
        let items_from = |source: Source| book.items.iter().filter(|item| item.source() == source).count();
        Book {
            orders: book.orders.iter().map(|line| &line.name).collect::<HashSet<_>>().len(),
            lines: book.orders.len(),
            pieces_ordered: book.orders.iter().map(|line| u64::from(line.quantity)).sum(),
            items: book.items.len(),
            made: items_from(Source::Made),
            phantoms: items_from(Source::Phantom),
            bought: items_from(Source::Bought),
            pieces_from_stock: expansion.allocations.iter().map(|given| u64::from(given.quantity)).sum(),
            shortages: shortages(expansion),
            at_hand: expansion.at_hand.clone(),
        }
    }

    pub fn counts(&self) -> [String; 2] {
        let orders = count(self.orders, "order");
        let pieces = count(self.pieces_ordered as usize, "piece");
        let phantoms = count(self.phantoms, "phantom");
        [
            format!("{orders} in {}, for {pieces}", count(self.lines, "line")),
            format!("{}: {} made, {} bought, {phantoms}", count(self.items, "item"), self.made, self.bought),
        ]
    }

    pub fn show(&self, shop: &Shop, page: &mut Page) {
        const ORDERS_SHOWN: usize = 3;
        page.heading("Material");
        let covered = format!("Stock gives the orders {}.", count(self.pieces_from_stock as usize, "piece"));
        if self.shortages.is_empty() {
            page.text(&format!("{covered} Nothing is short."));
        } else {
            page.text(&format!("{covered} These are short, and are taken to be bought now:"));
            let row = |shortage: &Shortage| {
                let arrives = moment(shop, shortage.arrives.0);
                vec![
                    shortage.item.clone(),
                    shortage.quantity.to_string(),
                    arrives,
                    listed(&shortage.orders, ORDERS_SHOWN),
                ]
            };
            first_rows(page, &["Item", ">Short", "Arrives", "For"], self.shortages.iter().map(row));
        }
        if !self.at_hand.is_empty() {
            page.text(&format!(
                "At hand, as they have no stock row and no lead time: {}.",
                listed(&self.at_hand, SHOWN)
            ));
        }
    }
}
