//! The checks of an order book's own values.

use lotstream_engine::internal::Place;
use lotstream_engine::spec::ShopSpec;
use lotstream_engine::{Moment, Time};
use rustc_hash::FxHashSet;

use super::book::OrderBook;
use super::problem::{Problems, entry};

pub(super) fn values(shop: &ShopSpec, book: &OrderBook, problems: &mut Problems) {
    items(book, problems);
    orders(shop, book, problems);
    for (index, stock) in book.stock.iter().enumerate() {
        moment(shop, || entry("stock", index), "at", stock.at, problems);
    }
}

fn items(book: &OrderBook, problems: &mut Problems) {
    for (index, item) in book.items.iter().enumerate() {
        let at = || entry("items", index);
        if !(0.0..1.0).contains(&item.scrap) {
            let remedy = "give the share that is lost, from 0 to below 1: 0.05 for 5%";
            problems.report(at().field("scrap"), format!("`scrap` is {}", item.scrap), remedy);
        }
        if let Some(time) = item.lead_time.filter(|&time| time < Time::ZERO) {
            problems.report(
                at().field("lead_time"),
                format!("`lead_time` is {time}, a negative time"),
                "use 0 or more",
            );
        }
        for (index, component) in item.components.iter().enumerate() {
            if !(component.per > 0.0 && component.per.is_finite()) {
                let remedy = format!("give the number of `{}` in one `{}`, above 0", component.item, item.name());
                problems.report(
                    at().item("components", index).field("per"),
                    format!("`per` is {}", component.per),
                    remedy,
                );
            }
        }
    }
}

fn orders(shop: &ShopSpec, book: &OrderBook, problems: &mut Problems) {
    if book.orders.is_empty() && shop.products.is_empty() {
        problems.report(Place::default().field("orders"), "the shop has no orders", "list at least one");
    }
    let products: FxHashSet<&str> = shop.products.iter().map(|product| product.name.as_str()).collect();
    for (index, line) in book.orders.iter().enumerate() {
        let at = || entry("orders", index);
        if line.name.trim().is_empty() {
            problems.report(at().field("name"), "an order has an empty name", "give it a name");
        } else if products.contains(line.name.as_str()) {
            let cause = format!("an order and a product are both named `{}`", line.name);
            problems.report(at().field("name"), cause, "give each a name of its own");
        }
        if line.quantity == 0 {
            problems.report(at().field("quantity"), "`quantity` is 0", "use a whole number from 1");
        }
        if let Some(weight) = line.weight.filter(|&weight| weight < 0.0) {
            problems.report(at().field("weight"), format!("`weight` is {weight}"), "use 0 or more");
        }
        moment(shop, at, "release", line.release, problems);
        moment(shop, at, "due", line.due, problems);
    }
}

fn moment(
    shop: &ShopSpec,
    at: impl Fn() -> Place,
    field: &'static str,
    moment: Option<Moment>,
    problems: &mut Problems,
) {
    match moment {
        Some(Moment::At(time)) if time < Time::ZERO => {
            problems.report(at().field(field), format!("`{field}` is {time}, a negative time"), "use 0 or more");
        }
        Some(Moment::Date(_)) if shop.start.is_none() => problems.report(
            at().field(field),
            format!("`{field}` is a date, but the scenario has no `start`"),
            "give the scenario a `start`, such as \"2027-01-04 06:00\", or use a number here",
        ),
        _ => {}
    }
}
