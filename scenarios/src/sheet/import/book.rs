//! Orders, routings, bills of material, items and stock, joined by the names of their items.

use lotstream_engine::internal::Place;
use rustc_hash::FxHashSet;

use super::catalogue::{Catalogue, Mentions};
use super::{Import, Rows};
use crate::orders::{Component, Item, OrderBook, OrderLine, Stock};
use crate::sheet::findings::quoted;
use crate::sheet::schema::Role;
use crate::sheet::table::{Spot, Table};
use crate::sheet::values::Habits;

impl<'a> Import<'a, '_> {
    pub(super) fn book(&mut self, tables: &'a [Table<'a>]) -> OrderBook {
        let rows = |role: Role| tables.iter().filter(move |table| table.role == role).flat_map(Table::rows);
        let mut catalogue = Catalogue::default();
        for spot in rows(Role::Items) {
            if let Some(name) = self.require(spot, "item", Habits::name) {
                catalogue.entry(&name).listed.push(spot);
            }
        }
        for (name, spot) in self.under_names(rows(Role::Routing), "item") {
            catalogue.entry(&name).steps.push(spot);
        }
        let links = match tables.iter().find(|table| table.role == Role::Bom && table.source("level").is_some()) {
            Some(indented) => self.under_levels(indented),
            None => self.under_names(rows(Role::Bom), "parent"),
        };
        for (parent, spot) in links {
            if let Some(component) = self.component(spot) {
                catalogue.entry(&component.item).used.get_or_insert(spot);
                catalogue.entry(&parent).components.push((component, spot));
            }
        }
        let mut book = OrderBook::default();
        for (name, spot) in self.under_names(rows(Role::Orders), "order") {
            let place = Place::default().item("orders", book.orders.len());
            if let Some(line) = self.order_line(name, spot, place) {
                catalogue.entry(&line.item).ordered.get_or_insert(spot);
                book.orders.push(line);
            }
        }
        let mut stock_rows = Vec::new();
        for spot in rows(Role::Stock) {
            if let Some(name) = self.require(spot, "item", Habits::name) {
                catalogue.entry(&name).stocked.get_or_insert(spot);
                stock_rows.push((name, spot));
            }
        }

        let verdict = catalogue.judge(self.findings);
        for (name, mentions) in verdict.items {
            let place = Place::default().item("items", book.items.len());
            book.items.push(self.item(name, mentions, &place));
        }
        for (name, spot) in stock_rows.into_iter().filter(|(name, _)| !verdict.idle_stock.contains(name)) {
            for stock in self.stock(name, spot) {
                self.origins.insert(Place::default().item("stock", book.stock.len()), spot);
                book.stock.push(stock);
            }
        }
        self.report_empty(tables, &book);
        book
    }

    /// An export that went wrong may still have its header.
    fn report_empty(&mut self, tables: &'a [Table<'a>], book: &OrderBook) {
        let has_products = !self.spec.products.is_empty();
        for table in tables {
            let (place, is_empty) = (table.header_address(None), table.row_count() == 0);
            match table.role {
                Role::Orders if book.orders.is_empty() && !has_products && self.findings.flaws.is_empty() => {
                    let remedy = "add a row with an order, its item and its quantity";
                    self.findings.flag(place, "there are no open orders below this header", remedy);
                }
                Role::Routing if is_empty && !has_products && self.spec.machines.is_empty() => {
                    self.findings.flag(place, "the routing has no rows below its header", "add one row for each step");
                }
                Role::Routing | Role::Bom | Role::Stock if is_empty => {
                    self.findings.note(format!("{} has no rows below its header", quoted([&table.sheet.name])));
                }
                _ => {}
            }
        }
    }

    /// Each row with its name in this column, which repeats the one above where it is blank.
    pub(super) fn under_names(
        &mut self,
        rows: impl Iterator<Item = Spot<'a>>,
        column: &str,
    ) -> Vec<(String, Spot<'a>)> {
        let mut named = Vec::new();
        let mut current = None;
        for spot in rows {
            if spot.written(column).is_some() || current.is_none() {
                current = self.require(spot, column, Habits::name);
            }
            named.extend(current.clone().map(|name| (name, spot)));
        }
        named
    }

    /// `None` for a row that is at fault, only heads a parent's rows, or needs nothing.
    fn component(&mut self, spot: Spot<'a>) -> Option<Component> {
        if spot.written("component").is_none() && spot.cell("per").is_none() {
            return None;
        }
        let mut component = Component::new(self.require(spot, "component", Habits::name)?);
        if spot.written("per").is_some() {
            component.per = self.require(spot, "per", Habits::number)?;
        } else if spot.table().source("per").is_some() {
            self.findings.note_first("blank per", || format!("took the blank {} for 1", spot.address("per")));
        }
        if component.per == 0.0 {
            self.findings.note_first("no need", || {
                format!("passed over {}, of which {} needs none", quoted([&component.item]), spot.address("per"))
            });
            return None;
        }
        component.per /= self.read(spot, "base_quantity", Habits::above_zero).unwrap_or(1.0);
        Some(component)
    }

    fn order_line(&mut self, name: String, spot: Spot<'a>, place: Place) -> Option<OrderLine> {
        let item = self.require(spot, "item", Habits::name);
        let quantity = self.require(spot, "quantity", Habits::whole)?;
        if quantity == 0 {
            self.findings.note_first("nothing open", || {
                format!("passed over a line of order {}, as {} is 0", quoted([&name]), spot.address("quantity"))
            });
            return None;
        }
        let mut line = OrderLine::new(name, item?, quantity);
        let delivery = self.delivery(&[spot], &place);
        line.release = delivery.release;
        line.due = delivery.due;
        line.weight = delivery.weight;
        self.origins.insert(place, spot);
        Some(line)
    }

    fn item(&mut self, name: String, mentions: Mentions<'a>, place: &Place) -> Item {
        if let Some((spot, _)) = mentions.first() {
            self.origins.insert(place.clone(), spot);
        }
        let (route, numbers) = self.route(&mentions.steps, place, None);
        self.numbers.of_items.insert(name.clone(), numbers);
        let mut item = Item::new(name, route);
        let rows: Rows<'a> = [mentions.listed, mentions.steps].concat();
        self.lot_limits(&mut item.part, &rows, place);
        item.scrap = self.agreed(&rows, "scrap", place, Habits::share).unwrap_or(0.0);
        item.lead_time = self.agreed(&rows, "lead_time", place, Habits::lead_time);
        let mut seen = FxHashSet::default();
        for (component, spot) in mentions.components {
            if !seen.insert(component.item.clone()) {
                self.findings.note_first("component twice", || {
                    format!(
                        "added up the rows of {} in {}, which {} repeats",
                        quoted([&component.item]),
                        quoted([item.name()]),
                        spot.address("component")
                    )
                });
            }
            self.origins.insert(place.item("components", item.components.len()), spot);
            item.components.push(component);
        }
        item
    }

    /// A row's date is that of its pieces on order if the table has those, and else that of its quantity.
    fn stock(&mut self, item: String, spot: Spot<'a>) -> Vec<Stock> {
        let at = self.read(spot, "at", Habits::moment);
        let mut first = Stock::new(&item, self.balance(spot, "quantity"));
        if spot.table().source("on_order").is_none() {
            first.at = at;
            return vec![first];
        }
        let mut delivery = Stock::new(item, spot.cell("on_order").map_or(0, |_| self.balance(spot, "on_order")));
        delivery.at = at;
        if delivery.quantity > 0 && at.is_none() {
            self.findings.note_first("undated delivery", || {
                format!("passed over the pieces on order in {}, as they have no date", spot.address("on_order"))
            });
        }
        if delivery.quantity > 0 && at.is_some() { vec![first, delivery] } else { vec![first] }
    }

    /// An ERP's balance may be a fraction, or below zero while a receipt waits to be booked.
    fn balance(&mut self, spot: Spot<'a>, column: &str) -> u32 {
        let is_dash = spot.written(column).is_some_and(|cell| cell.is_dash());
        let balance = if is_dash { 0.0 } else { self.require(spot, column, Habits::number).unwrap_or(0.0) };
        let pieces = (balance + 1e-9).floor().clamp(0.0, u32::MAX.into());
        if (pieces - balance).abs() > 1e-9 {
            self.findings.note_first("whole stock", || {
                format!("took the stock of {balance} in {} for {pieces} whole pieces", spot.address(column))
            });
        }
        pieces as u32
    }
}
