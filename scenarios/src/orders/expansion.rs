//! An order book, the shop that it expands to, and what was decided on the way.

use lotstream_engine::internal::{Hop, Place, note_on};
use lotstream_engine::spec::{PartSpec, ShopSpec};
use lotstream_engine::{Problem, Shop, Time};

use super::bom::Bom;
use super::book::{Item, OrderBook, OrderLine, Source};
use super::explode::{Order, explode, orders};
use super::kept::Kept;
use super::problem::{OrderProblem, Problems, entry};
use super::stock::{Allocation, Shortage};
use super::{checks, routes};
use crate::error::brief;

/// An order book that has been expanded.
#[derive(Debug)]
#[non_exhaustive]
pub struct Expansion {
    /// The book as it was given.
    pub book: OrderBook,
    /// The shop as it was given, without the orders.
    pub given: ShopSpec,
    /// The shop with its own products, and then one for each order.
    pub shop: Shop,
    /// Which order got what stock, in the order in which it was given out.
    pub allocations: Vec<Allocation>,
    /// What has to be bought, in the same order.
    pub shortages: Vec<Shortage>,
    /// The bought items that are needed and count as at hand, as they have neither stock rows nor a lead time.
    pub at_hand: Vec<String>,
    /// What was assumed or passed over.
    pub notes: Vec<String>,
}

impl Expansion {
    /// Checks and expands a book. Lead times count from the shop's `now`.
    pub(crate) fn new(given: ShopSpec, book: OrderBook, kept: &Kept) -> Result<Expansion, Vec<OrderProblem>> {
        let mut problems = Problems::default();
        let bom = Bom::new(&book, &mut problems);
        checks::values(&given, &book, &mut problems);
        routes::check(&given, &book.items, &mut problems);
        problems.stop_if_any()?;
        bom.check_limits(&book, &mut problems);
        problems.stop_if_any()?;

        let orders = orders(&given, &book);
        let mut exploded = explode(&given, &book, &bom, &orders, kept, &mut problems);
        problems.stop_if_any()?;
        let mut spec = given.clone();
        spec.products.append(&mut exploded.products);
        routes::drop_idle_changeovers(&mut spec, &book.items);
        let shop = Shop::new(spec).map_err(|error| {
            // The shop took the products with it. Making them again is cheaper than keeping a copy for every sound book.
            let products = explode(&given, &book, &bom, &orders, kept, &mut problems).products;
            let in_book = |problem: &Problem| match problem.place().0[..] {
                [Hop::Field("products"), Hop::Item(index), ref within @ ..] if index >= given.products.len() => {
                    let order = index - given.products.len();
                    in_book(problem, within, &book, &orders[order], &products[order].parts)
                }
                _ => problem.into(),
            };
            error.problems().iter().map(in_book).collect::<Vec<_>>()
        })?;

        let at_hand = book.items.iter().zip(&exploded.at_hand).filter(|&(_, &is_at_hand)| is_at_hand);
        Ok(Expansion {
            at_hand: at_hand.map(|(item, _)| item.name().to_owned()).collect(),
            notes: notes(&book, &bom, &orders, &exploded.at_hand),
            allocations: exploded.allocations,
            shortages: exploded.shortages,
            book,
            given,
            shop,
        })
    }
}

/// Traces a problem in an order's product, at the place `within` it, back to the item or to the order.
fn in_book(
    problem: &Problem,
    mut within: &[Hop],
    book: &OrderBook,
    order: &Order,
    mut parts: &[PartSpec],
) -> OrderProblem {
    let mut item = None;
    while let [Hop::Field("parts"), Hop::Item(index), rest @ ..] = within {
        item = book.items.iter().position(|item| Some(item.name()) == parts[*index].item.as_deref());
        parts = &parts[*index].parts;
        within = rest;
    }
    // Of an order's own values, only its weight can still be at fault.
    let heaviest = order.lines.iter().copied().find(|&line| book.orders[line].weight == order.weight);
    let line = heaviest.unwrap_or(order.lines[0]);
    let mut traced = OrderProblem::from(problem);
    let owner = item.map_or_else(|| entry("orders", line), |item| entry("items", item));
    traced.place = Place([&owner.0, within].concat());
    if item.is_some() {
        traced.cause = format!("for order `{}`, {}", book.orders[line].name, traced.cause);
    }
    traced
}

fn notes(book: &OrderBook, bom: &Bom, orders: &[Order], at_hand: &[bool]) -> Vec<String> {
    let differing = |differ: fn(&OrderLine, &Order) -> bool| {
        let mixed =
            orders.iter().filter(move |order| order.lines.iter().any(|&line| differ(&book.orders[line], order)));
        mixed.map(|order| book.orders[order.lines[0]].name.as_str())
    };
    let not_bought =
        |item: &&Item| item.source() != Source::Bought && item.lead_time.is_some_and(|time| time > Time::ZERO);
    let mut sold_as_at_hand: Vec<usize> = bom.ordered.iter().copied().filter(|&item| at_hand[item]).collect();
    sold_as_at_hand.sort_unstable();
    sold_as_at_hand.dedup();
    [
        note(
            "an order whose lines have different due dates is due at the earliest; \
             name the lines apart to give each its own",
            differing(|line, order| line.due.is_some() && line.due != order.due),
        ),
        note(
            "an order whose lines have different weights has the greatest",
            differing(|line, order| line.weight.is_some() && line.weight != order.weight),
        ),
        note(
            "`lead_time` is not used for an item with a route or components",
            book.items.iter().filter(not_bought).map(Item::name),
        ),
        note(
            "an ordered item with no route, components, stock or lead time counts as at hand, so nothing is made for it",
            sold_as_at_hand.iter().map(|&item| book.items[item].name()),
        ),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// A rule and the first names to which it applied, if there are any.
fn note<'a>(rule: &str, names: impl Iterator<Item = &'a str>) -> Option<String> {
    note_on(rule, names.map(|name| format!("`{}`", brief(name))))
}
