//! The order book, as plain data with names for references.

use lotstream_engine::spec::{PartSpec, StepSpec};
use lotstream_engine::{Moment, Time};

/// What is ordered, how it is made, and what is there already.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OrderBook {
    /// Everything that is ordered, made or bought.
    pub items: Vec<Item>,
    /// What is on hand or on its way.
    pub stock: Vec<Stock>,
    /// Lines with the same name are one order.
    pub orders: Vec<OrderLine>,
}

/// Something that is made, bought, or only a name for a set of components.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// Its name, route, split, limits and kitting, which each part made of it copies.
    /// The quantity and the components come from the expansion.
    pub part: PartSpec,
    /// What goes into one piece.
    pub components: Vec<Component>,
    /// The share of the pieces started that is lost, from 0 to below 1.
    pub scrap: f64,
    /// How long it takes to buy.
    pub lead_time: Option<Time>,
}

/// How an item is come by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// It has a route.
    Made,
    /// It has components and no route, so they go straight to its parent.
    Phantom,
    /// It has neither.
    Bought,
}

impl Item {
    /// An item without components or scrap.
    pub fn new(name: impl Into<String>, route: Vec<StepSpec>) -> Item {
        Item { part: PartSpec::new(name, 0, route), components: Vec::new(), scrap: 0.0, lead_time: None }
    }

    /// Unique among the items.
    pub fn name(&self) -> &str {
        &self.part.name
    }

    /// How it is come by.
    pub fn source(&self) -> Source {
        if !self.part.route.is_empty() {
            Source::Made
        } else if !self.components.is_empty() {
            Source::Phantom
        } else {
            Source::Bought
        }
    }
}

/// A line of a bill of material.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Component {
    /// The item's name.
    pub item: String,
    /// How many go into one piece of the parent. It may be a fraction.
    pub per: f64,
}

impl Component {
    /// One for each piece of the parent.
    pub fn new(item: impl Into<String>) -> Component {
        Component { item: item.into(), per: 1.0 }
    }
}

/// Pieces that need not be made or bought.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stock {
    /// The item's name.
    pub item: String,
    /// The number of pieces.
    pub quantity: u32,
    /// When they are delivered, unless they are on hand.
    pub at: Option<Moment>,
}

impl Stock {
    /// On hand.
    pub fn new(item: impl Into<String>, quantity: u32) -> Stock {
        Stock { item: item.into(), quantity, at: None }
    }
}

/// So many pieces of an item, for an order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OrderLine {
    /// The order's name, and so its product's.
    pub name: String,
    /// The item's name.
    pub item: String,
    /// The number of good pieces.
    pub quantity: u32,
    /// Nothing for it starts before then. Without one, it has the earliest of its order's other lines.
    pub release: Option<Moment>,
    /// The order is due at the earliest of its lines.
    pub due: Option<Moment>,
    /// The order has the greatest of its lines, or else 1.
    pub weight: Option<f64>,
}

impl OrderLine {
    /// With no dates.
    pub fn new(name: impl Into<String>, item: impl Into<String>, quantity: u32) -> OrderLine {
        OrderLine { name: name.into(), item: item.into(), quantity, release: None, due: None, weight: None }
    }
}
