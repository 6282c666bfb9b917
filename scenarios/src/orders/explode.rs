//! Turns orders into products, from the top down: what stock covers is not made, and needs no components.

use lotstream_engine::spec::{PartSpec, ProductSpec, ShopSpec};
use lotstream_engine::{Moment, Time};
use rustc_hash::FxHashMap;

use super::bom::{Bom, ItemId};
use super::book::{OrderBook, Source};
use super::kept::{Kept, Purchases};
use super::names::Names;
use super::problem::{Problems, entry};
use super::stock::{Allocation, Receipt, Shelves, Shortage, ticks};

/// The lines of one order, and what they say together.
pub(super) struct Order {
    /// Indices into the book's lines.
    pub lines: Vec<usize>,
    pub release: Option<Moment>,
    pub due: Option<Moment>,
    pub weight: Option<f64>,
}

/// The orders, each where its first line is.
pub(super) fn orders(shop: &ShopSpec, book: &OrderBook) -> Vec<Order> {
    let earliest = |a: Option<Moment>, b| a.into_iter().chain(b).min_by_key(|&moment| ticks(shop, moment));
    let mut orders: Vec<Order> = Vec::new();
    let mut positions = FxHashMap::default();
    for (index, line) in book.orders.iter().enumerate() {
        let position = *positions.entry(line.name.as_str()).or_insert(orders.len());
        if position == orders.len() {
            orders.push(Order { lines: Vec::new(), release: None, due: None, weight: None });
        }
        let order = &mut orders[position];
        order.lines.push(index);
        order.release = earliest(order.release, line.release);
        order.due = earliest(order.due, line.due);
        order.weight = order.weight.into_iter().chain(line.weight).reduce(f64::max);
    }
    orders
}

/// What the orders come to.
#[derive(Default)]
pub(super) struct Exploded {
    /// One for each order.
    pub products: Vec<ProductSpec>,
    pub allocations: Vec<Allocation>,
    pub shortages: Vec<Shortage>,
    /// For each item, whether it was needed and taken to be at hand.
    pub at_hand: Vec<bool>,
}

pub(super) fn explode(
    shop: &ShopSpec,
    book: &OrderBook,
    bom: &Bom,
    orders: &[Order],
    kept: &Kept,
    problems: &mut Problems,
) -> Exploded {
    /// Stock that comes free may cover a subassembly, and so free that of its components in turn.
    const MOST_PASSES: usize = 8;
    let mut kept = kept.clone();
    for _ in 0..MOST_PASSES {
        if kept.stock.is_empty() {
            break;
        }
        let trial = explode_once(shop, book, bom, orders, &kept, &mut Problems::default());
        if !kept.give_back_all_but(&trial.allocations) {
            break;
        }
    }
    explode_once(shop, book, bom, orders, &kept, problems)
}

fn explode_once(
    shop: &ShopSpec,
    book: &OrderBook,
    bom: &Bom,
    orders: &[Order],
    kept: &Kept,
    problems: &mut Problems,
) -> Exploded {
    let mut shelves = Shelves::new(shop, bom, &book.stock);
    shelves.reserve(shop, book, &kept.stock);
    let mut explosion = Explosion {
        shop,
        book,
        bom,
        now: shop.now_time(),
        kept,
        purchases: Purchases::new(&kept.purchases),
        shelves,
        names: Names::default(),
        line: 0,
        line_release: None,
        result: Exploded { at_hand: vec![false; book.items.len()], ..Exploded::default() },
        problems,
    };
    // Stock goes by due date. The sort is stable, so ties go by file order.
    let mut by_due: Vec<usize> = (0..orders.len()).collect();
    by_due.sort_by_key(|&order| orders[order].due.map_or(i128::MAX, |due| ticks(shop, due)));
    let mut products: Vec<_> = by_due.into_iter().map(|order| (order, explosion.product(&orders[order]))).collect();
    products.sort_by_key(|&(order, _)| order);
    Exploded { products: products.into_iter().map(|(_, product)| product).collect(), ..explosion.result }
}

struct Explosion<'a> {
    shop: &'a ShopSpec,
    book: &'a OrderBook,
    bom: &'a Bom<'a>,
    now: Time,
    kept: &'a Kept,
    purchases: Purchases<'a>,
    shelves: Shelves<'a>,
    /// Of the order at hand.
    names: Names,
    /// The order line at hand.
    line: usize,
    /// Its release, if that is later than its order's.
    line_release: Option<Moment>,
    result: Exploded,
    problems: &'a mut Problems,
}

/// What one parent needs. An item that comes to it in several ways is one need, and so one lot.
#[derive(Default)]
struct Kit {
    needs: Vec<(ItemId, f64)>,
    positions: FxHashMap<ItemId, usize>,
    /// Deliveries of phantoms.
    deliveries: Vec<(ItemId, Receipt)>,
}

impl<'a> Explosion<'a> {
    fn product(&mut self, order: &Order) -> ProductSpec {
        let lines = &self.book.orders;
        self.names = Names::new(self.bom, order.lines.iter().map(|&line| self.bom.ordered[line]));
        let mut product = ProductSpec::new(&lines[order.lines[0]].name, Vec::new());
        product.release = order.release.unwrap_or(product.release);
        product.due = order.due;
        product.weight = order.weight.unwrap_or(product.weight);
        for &line in &order.lines {
            self.line = line;
            self.line_release = lines[line].release.filter(|&release| Some(release) != order.release);
            product.parts.extend(self.parts_of_line());
        }
        product
    }

    fn parts_of_line(&mut self) -> Vec<PartSpec> {
        let item = self.bom.ordered[self.line];
        let line = &self.book.orders[self.line];
        let mut kit = Kit::default();
        self.add(&mut kit, item, line.quantity.into());
        let is_phantom = self.bom.items[item].source() == Source::Phantom;
        let mut parts = self.supply(kit, is_phantom.then_some(line.item.as_str()));
        if parts.is_empty() {
            // All of it is there, but a product needs a part.
            let name = self.names.unique(format!("{} (stock)", line.item));
            parts.push(self.arriving(item, name, Receipt { quantity: line.quantity, at: None }));
        }
        parts
    }

    /// Adds a need to a kit. A phantom is replaced by its components, for what stock does not cover.
    fn add(&mut self, kit: &mut Kit, item: ItemId, pieces: f64) {
        if self.bom.items[item].source() != Source::Phantom {
            let position = *kit.positions.entry(item).or_insert(kit.needs.len());
            if position == kit.needs.len() {
                kit.needs.push((item, 0.0));
            }
            kit.needs[position].1 += pieces;
            return;
        }
        let need = self.whole(item, pieces);
        let stock = self.take_stock(item, need);
        kit.deliveries.extend(stock.at.map(|_| (item, stock)));
        let started = self.with_scrap(item, need - stock.quantity);
        self.add_components(kit, item, started);
    }

    fn add_components(&mut self, kit: &mut Kit, parent: ItemId, started: u32) {
        for link in self.bom.components[parent].iter().filter(|_| started > 0) {
            self.add(kit, link.item, f64::from(started) * link.per);
        }
    }

    /// The parts that a kit has to wait for. Pieces that are there by now need none.
    fn supply(&mut self, kit: Kit, parent: Option<&str>) -> Vec<PartSpec> {
        let mut parts = Vec::new();
        for (item, pieces) in kit.needs {
            let need = self.whole(item, pieces);
            let name = self.names.of(self.bom, item, parent);
            let name = self.names.unique(name);
            if self.bom.items[item].source() == Source::Bought {
                let bought = self.buy(item, need);
                parts.extend(bought.at.map(|_| self.arriving(item, name, bought)));
                continue;
            }
            let stock = self.take_stock(item, need);
            let delivery = self.delivery(item, &name, stock);
            let started = self.with_scrap(item, need - stock.quantity);
            parts.extend((started > 0).then(|| self.make(item, name, started)));
            parts.extend(delivery);
        }
        for (item, stock) in kit.deliveries {
            let name = self.names.of(self.bom, item, parent);
            parts.extend(self.delivery(item, &name, stock));
        }
        parts
    }

    fn make(&mut self, item: ItemId, name: String, started: u32) -> PartSpec {
        let mut kit = Kit::default();
        self.add_components(&mut kit, item, started);
        let mut part = self.bom.items[item].part.clone();
        part.parts = self.supply(kit, Some(&name));
        part.item = Some(std::mem::replace(&mut part.name, name));
        part.quantity = started;
        // A small order is made as one sublot, rather than refused.
        part.min_sublot = part.min_sublot.min(started);
        part.release = self.line_release;
        part
    }

    /// Takes a bought item from stock, and buys the rest.
    fn buy(&mut self, item: ItemId, need: u32) -> Receipt {
        let quantity = self.with_scrap(item, need);
        let stock = self.take_stock(item, quantity);
        let lacking = quantity - stock.quantity;
        let order: &'a str = &self.book.orders[self.line].name;
        let name: &'a str = self.bom.items[item].name();
        let mut at = stock.at;
        match self.bom.items[item].lead_time {
            _ if lacking == 0 => {}
            Some(lead_time) => {
                let if_bought_now = self.now + lead_time;
                let arrives =
                    self.purchases.take(order, name, lacking).map_or(if_bought_now, |at| at.min(if_bought_now));
                self.result.shortages.push(Shortage {
                    order: order.to_owned(),
                    item: name.to_owned(),
                    quantity: lacking,
                    arrives,
                });
                at = self.later(at, arrives.into());
            }
            None if self.shelves.is_counted(item) => self.problems.report(
                entry("orders", self.line).field("quantity"),
                format!(
                    "order `{order}` is short of {lacking} `{name}`: it needs {quantity}, and stock has {} left",
                    stock.quantity
                ),
                format!("give `{name}` a `lead_time`, or add the delivery to come to the stock, with its `at`"),
            ),
            None => self.result.at_hand[item] = true,
        }
        Receipt { quantity, at }
    }

    /// Takes what there is of a need. It has a moment only if some of it is still to come.
    fn take_stock(&mut self, item: ItemId, need: u32) -> Receipt {
        let mut all = Receipt { quantity: 0, at: None };
        let order = &self.book.orders[self.line].name;
        while let Some(Receipt { quantity, at }) = self.shelves.take(order, item, need - all.quantity) {
            all.quantity += quantity;
            all.at = at.and_then(|at| self.later(all.at, at));
            self.result.allocations.push(Allocation {
                order: order.clone(),
                item: self.bom.items[item].name().to_owned(),
                quantity,
                at,
            });
        }
        all
    }

    /// The later of two moments, where `None` stands for now and all before it.
    fn later(&self, known: Option<Moment>, other: Moment) -> Option<Moment> {
        let is_later = ticks(self.shop, other) > ticks(self.shop, known.unwrap_or(self.now.into()));
        if is_later { Some(other) } else { known }
    }

    /// The part for stock still to come of an item that is not bought. It stands beside the part that is made.
    fn delivery(&mut self, item: ItemId, name: &str, stock: Receipt) -> Option<PartSpec> {
        stock.at?;
        let name = self.names.unique(format!("{name} (delivery)"));
        Some(self.arriving(item, name, stock))
    }

    /// A part without a route, whose pieces are there at its release.
    fn arriving(&self, item: ItemId, name: String, receipt: Receipt) -> PartSpec {
        let mut part = PartSpec::new(name, receipt.quantity, Vec::new());
        part.item = Some(self.bom.items[item].name().to_owned());
        let at = self.line_release.map_or(receipt.at, |release| self.later(receipt.at, release));
        let completed = self.kept.completed.get(&self.book.orders[self.line].name).copied();
        part.release = Some(at.unwrap_or(completed.unwrap_or(self.now).into()));
        part
    }

    /// How many to start for so many good pieces.
    fn with_scrap(&mut self, item: ItemId, good: u32) -> u32 {
        self.whole(item, f64::from(good) / (1.0 - self.bom.items[item].scrap))
    }

    /// Rounds a need up. In floats 100 × 0.07 is a hair above 7, and a hair is no piece.
    fn whole(&mut self, item: ItemId, pieces: f64) -> u32 {
        const HAIR: f64 = 1e-12;
        let whole = (pieces * (1.0 - HAIR)).ceil();
        if whole <= f64::from(u32::MAX) {
            return whole as u32;
        }
        let order = &self.book.orders[self.line].name;
        self.problems.report(
            entry("orders", self.line).field("quantity"),
            format!(
                "order `{order}` needs more `{}` than the limit of {} pieces",
                self.bom.items[item].name(),
                u32::MAX
            ),
            "check the quantity and each `per` on the way, or count this item in a larger unit",
        );
        // Nothing below it is looked at, as it would only repeat the problem.
        0
    }
}
