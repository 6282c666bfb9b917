//! Which names in an order book's sheets are items, and which are slips.
//!
//! No sheet has to declare an item, so a misspelt component would pass for a bought one that is at
//! hand, and never be made. Whatever is named in one sheet alone is therefore looked at here.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Rows;
use super::groups::{Groups, letters};
use crate::orders::Component;
use crate::sheet::findings::{Findings, quoted, some_of};
use crate::sheet::table::Spot;

/// The rows that name an item.
#[derive(Default)]
pub(super) struct Mentions<'a> {
    /// In the sheet of items.
    pub listed: Rows<'a>,
    pub steps: Rows<'a>,
    /// Its own bill of material.
    pub components: Vec<(Component, Spot<'a>)>,
    /// The first row that has it as a component.
    pub used: Option<Spot<'a>>,
    pub ordered: Option<Spot<'a>>,
    pub stocked: Option<Spot<'a>>,
}

impl<'a> Mentions<'a> {
    /// A row for each way in which it is named, and the column with the name.
    fn all(&self) -> impl Iterator<Item = (Spot<'a>, &'static str)> {
        let rows = [
            (self.listed.first().copied(), "item"),
            (self.steps.first().copied(), "item"),
            (self.components.first().map(|&(_, spot)| spot), "parent"),
            (self.used, "component"),
            (self.stocked, "item"),
            (self.ordered, "item"),
        ];
        rows.into_iter().filter_map(|(spot, column)| Some((spot?, column)))
    }

    pub fn first(&self) -> Option<(Spot<'a>, &'static str)> {
        self.all().next()
    }

    fn address(&self) -> String {
        self.first().map_or(String::new(), |(spot, column)| spot.address(column))
    }

    /// Whether a row says what it is, and does not only ask for it or count it.
    fn is_described(&self) -> bool {
        !self.listed.is_empty() || !self.steps.is_empty() || !self.components.is_empty()
    }

    fn is_needed(&self) -> bool {
        self.used.or(self.ordered).is_some()
    }

    /// Whether nothing but the spelling of the name ties it to the rest of the book.
    fn is_loose(&self) -> bool {
        self.listed.is_empty() && self.steps.is_empty() && (self.components.is_empty() || !self.is_needed())
    }

    /// Which of its sheets and columns, so that two names from one list are not taken for a slip.
    fn places(&self) -> [bool; 5] {
        let has_rows = |rows: &Rows<'a>| !rows.is_empty();
        [
            has_rows(&self.listed),
            has_rows(&self.steps),
            !self.components.is_empty(),
            self.is_needed(),
            self.stocked.is_some(),
        ]
    }
}

pub(super) type Catalogue<'a> = Groups<Mentions<'a>>;

pub(super) struct Verdict<'a> {
    /// A name that is left out is refused as unknown, at each row that has it.
    pub items: Vec<(String, Mentions<'a>)>,
    /// What is in stock, and of no concern to the plan.
    pub idle_stock: FxHashSet<String>,
}

/// One sheet often has `000123` where the next has `123`.
fn spelling(name: &str) -> String {
    letters(name).trim_start_matches('0').to_owned()
}

impl<'a> Catalogue<'a> {
    pub fn judge(self, findings: &mut Findings) -> Verdict<'a> {
        self.report_lookalikes(findings);
        let mut made = self.groups.iter().filter(|(_, mentions)| !mentions.steps.is_empty()).peekable();
        let lists_all = made.peek().is_some() && made.all(|(_, mentions)| !mentions.listed.is_empty());

        let mut items = Vec::new();
        let (mut bought, mut idle_stock, mut idle_parents) = (Vec::new(), Vec::new(), Vec::new());
        for (name, mentions) in self.groups {
            if mentions.is_described() {
                idle_parents.extend(mentions.is_loose().then(|| name.clone()));
            } else if !mentions.is_needed() && !lists_all {
                idle_stock.push(name);
                continue;
            } else if !mentions.is_needed() || mentions.stocked.is_none() && (lists_all || mentions.used.is_none()) {
                continue;
            } else if mentions.stocked.is_none() {
                bought.push(name.clone());
            }
            items.push((name, mentions));
        }
        let notes = [
            ("took components with no routing, stock or row of Items for bought and at hand", &bought),
            ("passed over the stock of items that no other sheet names", &idle_stock),
            ("nothing uses the components of parents that have no routing and are not needed", &idle_parents),
        ];
        for (text, names) in notes.into_iter().filter(|(_, names)| !names.is_empty()) {
            findings.note(format!("{text}: {}", some_of(names)));
        }
        Verdict { items, idle_stock: idle_stock.into_iter().collect() }
    }

    /// Two spellings are two items if both are described, or if they come from one list, as two sizes of a screw may.
    fn report_lookalikes(&self, findings: &mut Findings) {
        let mut spellings = FxHashMap::default();
        for this in &self.groups {
            let other = *spellings.entry(spelling(&this.0)).or_insert(this);
            if other.0 == this.0 {
                continue;
            }
            let share_a_place = this.1.places().into_iter().zip(other.1.places()).any(|(a, b)| a && b);
            let (slip, meant) = if this.1.is_loose() { (this, other) } else { (other, this) };
            if slip.1.is_loose() && !(meant.1.is_loose() && share_a_place) {
                findings.flag(
                    slip.1.address(),
                    format!("{} is spelt {} in {}", quoted([&slip.0]), quoted([&meant.0]), meant.1.address()),
                    "spell them alike; if they are two items, give each a row in the Items sheet",
                );
            } else {
                findings.note_first("lookalike items", || {
                    format!("took {} and {} for two items", quoted([&other.0]), quoted([&this.0]))
                });
            }
        }
    }
}
