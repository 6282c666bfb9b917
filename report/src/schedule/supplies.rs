//! Which order got what stock, and what has to be bought.

use lotstream_engine::{Moment, Shop, Time};
use lotstream_scenarios::Scenario;

use crate::page::Table;
use crate::words::{count, moment};

#[derive(Clone, Debug)]
pub(crate) struct Supply {
    pub order: String,
    pub item: String,
    pub quantity: u32,
    /// When the pieces arrive, unless they are on hand.
    pub at: Option<Time>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Supplies {
    /// In the order in which it was given out.
    pub stock: Vec<Supply>,
    /// What stock does not cover.
    pub purchases: Vec<Supply>,
}

impl Supplies {
    pub fn of(scenario: &Scenario) -> Supplies {
        let Some(orders) = scenario.orders() else { return Supplies::default() };
        let time = |moment: Moment| match moment {
            Moment::At(time) => Some(time),
            Moment::Date(date) => scenario.shop.clock().map(|clock| clock.time(date)),
        };
        let supply = |order: &str, item: &str, quantity, at| Supply {
            order: order.to_owned(),
            item: item.to_owned(),
            quantity,
            at,
        };
        let stock =
            orders.allocations.iter().map(|row| supply(&row.order, &row.item, row.quantity, row.at.and_then(time)));
        let purchases =
            orders.shortages.iter().map(|row| supply(&row.order, &row.item, row.quantity, Some(row.arrives)));
        Supplies { stock: stock.collect(), purchases: purchases.collect() }
    }

    /// Those that have any rows, each with its heading.
    pub fn tables(&self, shop: &Shop, most: usize) -> Vec<(&'static str, Table)> {
        let row = |supply: &Supply| {
            let arrives = supply.at.map_or("on hand".to_owned(), |at| moment(shop, at));
            vec![supply.order.clone(), supply.item.clone(), supply.quantity.to_string(), arrives]
        };
        let table =
            |rows: &[Supply]| Table::at_most(most, &["order", "item", ">quantity", ">arrives"], rows.iter().map(row));
        let lists =
            [("Stock: which order gets what", &self.stock), ("To buy: what stock does not cover", &self.purchases)];
        lists.into_iter().filter(|(_, rows)| !rows.is_empty()).map(|(heading, rows)| (heading, table(rows))).collect()
    }

    /// In place of the tables.
    pub fn sentence(&self) -> Option<String> {
        let orders = |rows: &[Supply]| count(rows.chunk_by(|a, b| a.order == b.order).count(), "order");
        let stock = (!self.stock.is_empty()).then(|| format!("Stock goes to {}.", orders(&self.stock)));
        let purchases =
            (!self.purchases.is_empty()).then(|| format!("Parts have to be bought for {}.", orders(&self.purchases)));
        stock.into_iter().chain(purchases).reduce(|first, second| format!("{first} {second}"))
    }
}
