//! The names of an order's parts.
//!
//! Plans are matched by name from one day to the next. So a name depends only on the order's lines
//! and the bill of material, and never on stock, dates, quantities or other orders.

use rustc_hash::FxHashMap;

use super::bom::{Bom, ItemId};
use super::book::Source;

/// Names the parts of one order.
#[derive(Default)]
pub(super) struct Names {
    uses: FxHashMap<ItemId, Uses>,
    /// How many lines and made items have been gone through. Each has a kit.
    kits: usize,
    /// How often each name has been asked for.
    taken: FxHashMap<String, usize>,
}

/// In how many kits an item stands, counted up to two.
#[derive(Default)]
struct Uses {
    count: u8,
    last_kit: usize,
}

impl Names {
    pub fn new(bom: &Bom, ordered: impl Iterator<Item = ItemId>) -> Names {
        let mut names = Names::default();
        for item in ordered {
            names.kits += 1;
            names.count(bom, item, names.kits);
        }
        names
    }

    /// Each item is gone through at most twice, however many ways lead to it.
    fn count(&mut self, bom: &Bom, item: ItemId, kit: usize) {
        let uses = self.uses.entry(item).or_default();
        if uses.count == 2 || uses.last_kit == kit {
            return;
        }
        uses.count += 1;
        uses.last_kit = kit;
        self.kits += 1;
        let inner_kit = if bom.items[item].source() == Source::Phantom { kit } else { self.kits };
        for link in &bom.components[item] {
            self.count(bom, link.item, inner_kit);
        }
    }

    /// The item's name, or `parent/item` if the order has the item in several places.
    pub fn of(&self, bom: &Bom, item: ItemId, parent: Option<&str>) -> String {
        let name = bom.items[item].name();
        match parent {
            Some(parent) if self.uses[&item].count > 1 => format!("{parent}/{name}"),
            _ => name.to_owned(),
        }
    }

    /// Adds a number to a name that the order has already, as when two of its lines are of one item.
    pub fn unique(&mut self, name: String) -> String {
        let times = self.taken.entry(name.clone()).or_default();
        *times += 1;
        match *times {
            1 => name,
            number => self.unique(format!("{name} #{number}")),
        }
    }
}
