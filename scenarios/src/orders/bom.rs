//! The bill of material as a graph: its names resolved, its cycles found, and the size to which each item explodes.

use lotstream_engine::internal::{MAX_DEPTH, MAX_OPERATIONS, Place, suggest};
use rustc_hash::FxHashMap;

use super::book::{Item, OrderBook};
use super::problem::{Problems, entry};
use crate::error::brief;

/// Items and machine choices cost memory even where they are no operations.
const MAX_ENTRIES: u64 = 4 * MAX_OPERATIONS;

/// How much of a cycle is spelt out.
const SHOWN: usize = 20;

/// An index into the book's items.
pub(super) type ItemId = usize;

/// The book's references by index. Where a name is unknown, a problem was reported and the link is left out.
pub(super) struct Bom<'a> {
    pub items: &'a [Item],
    /// Of each item.
    pub components: Vec<Vec<Link>>,
    /// The item of each order line.
    pub ordered: Vec<ItemId>,
    /// The item of each stock row.
    pub stocked: Vec<ItemId>,
    sizes: Vec<Size>,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub item: ItemId,
    pub per: f64,
    /// Which of the parent's components it is.
    position: usize,
}

/// What an item explodes to if nothing is in stock.
#[derive(Clone, Copy, Default)]
struct Size {
    operations: u64,
    /// Items and machine choices.
    entries: u64,
    levels: usize,
}

impl Size {
    fn add(&mut self, other: Size) {
        self.operations = self.operations.saturating_add(other.operations);
        self.entries = self.entries.saturating_add(other.entries);
        self.levels = self.levels.max(other.levels);
    }
}

#[derive(Clone, Copy)]
enum Visit {
    NotYet,
    /// At this depth of the path being walked.
    OnPath(usize),
    Done,
}

impl<'a> Bom<'a> {
    pub fn new(book: &'a OrderBook, problems: &mut Problems) -> Bom<'a> {
        let ids = ids(&book.items, problems);
        let mut find = |name: &str, at: &dyn Fn() -> Place| {
            let id = ids.get(name).copied();
            if id.is_none() && !problems.is_full() {
                let cause = format!("there is no item named `{}`", brief(name));
                problems.report(at().field("item"), cause, remedy_for_unknown(name, &book.items));
            }
            id
        };
        let mut components = Vec::with_capacity(book.items.len());
        for (index, parent) in book.items.iter().enumerate() {
            let links = parent.components.iter().enumerate().filter_map(|(position, component)| {
                let item = find(&component.item, &|| entry("items", index).item("components", position))?;
                Some(Link { item, per: component.per, position })
            });
            components.push(links.collect());
        }
        let lines = book.orders.iter().enumerate();
        let ordered = lines.filter_map(|(index, line)| find(&line.item, &|| entry("orders", index))).collect();
        let rows = book.stock.iter().enumerate();
        let stocked = rows.filter_map(|(index, row)| find(&row.item, &|| entry("stock", index))).collect();

        let sizes = vec![Size::default(); book.items.len()];
        let mut bom = Bom { items: &book.items, components, ordered, stocked, sizes };
        bom.measure(problems);
        bom
    }

    /// Walks the graph depth first. A link back into the path is a cycle, and an item is measured
    /// once all its components are. The path is a list, as a chain may be longer than the stack.
    fn measure(&mut self, problems: &mut Problems) {
        let mut visits = vec![Visit::NotYet; self.items.len()];
        // Each item, and how many of its links have been followed.
        let mut path: Vec<(ItemId, usize)> = Vec::new();
        for top in 0..self.items.len() {
            if let Visit::NotYet = visits[top] {
                visits[top] = Visit::OnPath(0);
                path.push((top, 0));
            }
            while let Some((item, followed)) = path.last_mut() {
                let item = *item;
                let Some(&link) = self.components[item].get(*followed) else {
                    self.sizes[item] = self.size_of(item);
                    visits[item] = Visit::Done;
                    path.pop();
                    continue;
                };
                *followed += 1;
                match visits[link.item] {
                    Visit::NotYet => {
                        visits[link.item] = Visit::OnPath(path.len());
                        path.push((link.item, 0));
                    }
                    Visit::OnPath(depth) if !problems.is_full() => problems.report_involving(
                        self.last_followed(path[path.len() - 1]),
                        path[depth..path.len() - 1].iter().take(SHOWN).map(|&step| self.last_followed(step)).collect(),
                        format!("the bill of material has a cycle: {}", self.show_cycle(&path[depth..])),
                        "an item cannot go into itself: correct the component that is wrong, \
                         or give reworked pieces an item of their own",
                    ),
                    Visit::OnPath(_) | Visit::Done => {}
                }
            }
        }
    }

    fn size_of(&self, item: ItemId) -> Size {
        let route = &self.items[item].part.route;
        let choices: usize = route.iter().map(|step| step.choices.len()).sum();
        let mut size = Size { operations: route.len() as u64, entries: 1 + choices as u64, levels: 0 };
        self.components[item].iter().for_each(|link| size.add(self.sizes[link.item]));
        size.levels += 1;
        size
    }

    /// The place of the link by which the path leaves an item.
    fn last_followed(&self, (item, followed): (ItemId, usize)) -> Place {
        entry("items", item).item("components", self.components[item][followed - 1].position).field("item")
    }

    fn show_cycle(&self, cycle: &[(ItemId, usize)]) -> String {
        let name = |&(item, _): &(ItemId, usize)| brief(self.items[item].name());
        let mut names: Vec<String> = cycle.iter().take(SHOWN).map(name).collect();
        if cycle.len() > SHOWN {
            names.push(format!("{} more", cycle.len() - SHOWN));
        }
        names.push(name(&cycle[0]));
        names.join(" → ")
    }

    /// Refuses orders that would pass a limit, before any is exploded. Stock is not counted, so that
    /// a book that is accepted today is not refused tomorrow for a shelf that has emptied.
    pub fn check_limits(&self, book: &OrderBook, problems: &mut Problems) {
        let mut total = Size::default();
        for (index, (line, &item)) in book.orders.iter().zip(&self.ordered).enumerate() {
            let size = self.sizes[item];
            total.add(size);
            let at = || entry("orders", index).field("item");
            if size.levels > MAX_DEPTH {
                let cause =
                    format!("`{}` has {} levels of components, over the limit of {MAX_DEPTH}", line.item, size.levels);
                return problems.report(at(), cause, "join an item that has one component with it into one route");
            }
            let excess = if total.operations > MAX_OPERATIONS {
                "operations than the limit of 5 million"
            } else if total.entries > MAX_ENTRIES {
                "components and machine choices than the limit of 20 million"
            } else {
                continue;
            };
            let cause = format!("with order `{}` the orders explode to more {excess}", line.name);
            return problems.report(at(), cause, "check this item's bill of material, or plan a shorter period");
        }
    }
}

fn ids<'a>(items: &'a [Item], problems: &mut Problems) -> FxHashMap<&'a str, ItemId> {
    let mut ids = FxHashMap::default();
    for (id, item) in items.iter().enumerate() {
        let at = || entry("items", id).field("name");
        if item.name().trim().is_empty() {
            problems.report(at(), "an item has an empty name", "give it a name");
        } else if *ids.entry(item.name()).or_insert(id) != id {
            let cause = format!("a second item is named `{}`", item.name());
            problems.report(at(), cause, "give each a name of its own, or join the two if they are one item");
        }
    }
    ids
}

fn remedy_for_unknown(name: &str, items: &[Item]) -> String {
    // `suggest` compares only so many names. A typo leaves a name's two ends as they were, so those come first.
    const COMPARED: usize = 200;
    let shared_ends = |known: &str| {
        let same = |(a, b): &(u8, u8)| a.eq_ignore_ascii_case(b);
        known.bytes().zip(name.bytes()).take_while(same).count()
            + known.bytes().rev().zip(name.bytes().rev()).take_while(same).count()
    };
    let mut known: Vec<&str> = items.iter().map(Item::name).collect();
    known.sort_by_cached_key(|known| std::cmp::Reverse(shared_ends(known)));
    let suggestion = suggest(name, known.into_iter().take(COMPARED));
    if suggestion.ends_with('?') {
        format!("{suggestion} If not, add it to the items")
    } else {
        "add it to the items; one that is bought needs only its name".to_owned()
    }
}
