//! Orders, items and stock as an ERP keeps them, and their expansion into products and parts.
//!
//! Nothing here knows a file format. A problem has a [`Place`](lotstream_engine::internal::Place)
//! in the terms of a scenario file, such as `items[2].components[0].item`, `stock[1].at` or
//! `orders[4].due`, which each reader turns into a line or a cell.

mod bom;
mod book;
mod checks;
mod expansion;
mod explode;
mod kept;
mod names;
mod problem;
mod routes;
mod stock;

pub use book::{Component, Item, OrderBook, OrderLine, Source, Stock};
pub use expansion::Expansion;
pub(crate) use kept::Kept;
pub use problem::OrderProblem;
pub use stock::{Allocation, Shortage};
