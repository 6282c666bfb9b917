//! A scenario, whatever file it came from.

use std::mem::take;
use std::ops::Range;
use std::sync::Arc;

use lotstream_engine::internal::{Hop, Place};
use lotstream_engine::spec::{PinSpec, ProgressSpec, ShopSpec};
use lotstream_engine::{Objective, SavedPlan, Shop, Time};

use crate::orders::{Expansion, Kept, OrderBook, OrderProblem};
use crate::reading::{SheetReading, StepNumbers};
use crate::source::{Source, places_of_rows};

/// The newest version of the scenario format.
pub(crate) const NEWEST_FORMAT: u32 = 2;

/// The most bytes in a file, and in what a workbook unpacks to.
pub(crate) const MAX_BYTES: u64 = 256 * 1024 * 1024;

/// A shop, and the formula rules that its file names.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scenario {
    /// The checked shop.
    pub shop: Shop,
    /// Its own rules.
    pub formulas: Vec<NamedFormula>,
    /// What the reader had to work out or left aside, such as the encoding or ignored columns.
    pub notes: Vec<String>,
    /// The version of the format, which decides two defaults.
    pub(crate) format: u32,
    /// The objective, if the file names one.
    pub(crate) objective: Option<Objective>,
    /// What `shop` was expanded from, if the file has an order book.
    pub(crate) orders: Option<Arc<Expansion>>,
    /// How its sheets were understood, if it came from a spreadsheet.
    pub(crate) sheets: Vec<SheetReading>,
    /// The numbers that those sheets have for the steps.
    pub(crate) step_numbers: Arc<StepNumbers>,
    /// Its file, for messages about its rows.
    pub(crate) source: Source,
    /// The file's rows that are not in `shop` yet.
    pub(crate) pending: Pending,
    /// The plan that it goes on from.
    pub(crate) sequel: Option<Arc<Sequel>>,
}

/// Rows that can only be judged once `now` and the previous plan are known.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pending {
    pub progress: Vec<ProgressSpec>,
    pub pinned: Vec<PinSpec>,
}

/// How a scenario goes on from a previous plan.
#[derive(Debug)]
#[non_exhaustive]
pub struct Sequel {
    /// On the scenario's clock.
    pub previous: Arc<SavedPlan>,
    /// The end of the frozen span, if there is one.
    pub frozen_until: Option<Time>,
    /// The operations of that span that could not be kept, each named with the reason.
    pub released: Vec<String>,
}

/// A formula rule with a name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedFormula {
    /// What `--rule` calls it.
    pub name: String,
    /// The formula.
    pub formula: String,
    /// Further formulas that decide its ties in turn.
    pub tie_breaks: Vec<String>,
}

impl From<Shop> for Scenario {
    fn from(shop: Shop) -> Scenario {
        Scenario {
            shop,
            formulas: Vec::new(),
            notes: Vec::new(),
            format: 1,
            objective: None,
            orders: None,
            sheets: Vec::new(),
            step_numbers: Arc::default(),
            source: Source::default(),
            pending: Pending::default(),
            sequel: None,
        }
    }
}

impl Scenario {
    /// What to minimize unless the user says otherwise. That is the file's own `objective`, or else that of the
    /// plan that it goes on from. With neither, it is tardiness for a file in format 2 in which anything is
    /// due, and otherwise the makespan.
    pub fn objective(&self) -> Objective {
        let carried = || self.sequel.as_ref()?.previous.objective;
        self.objective.or_else(carried).unwrap_or_else(|| self.default_objective())
    }

    #[doc(hidden)]
    pub fn default_objective(&self) -> Objective {
        let has_due_dates = || self.shop.spec().products.iter().any(|product| product.due.is_some());
        if self.format >= 2 && has_due_dates() { Objective::Tardiness } else { Objective::Makespan }
    }

    /// The objective, if the file itself names one.
    #[doc(hidden)]
    pub fn stated_objective(&self) -> Option<Objective> {
        self.objective
    }

    /// Checks what a file says, and expands its order book if it has one. Its progress and its pins stay
    /// pending until the scenario is carried on.
    pub(crate) fn checked(mut shop: ShopSpec, book: Option<OrderBook>) -> Result<Scenario, Vec<OrderProblem>> {
        let pending = Pending { progress: take(&mut shop.progress), pinned: take(&mut shop.pinned) };
        let Some(book) = book else {
            let shop = Shop::new(shop).map_err(|error| OrderProblem::all_of(&error))?;
            return Ok(Scenario { pending, ..Scenario::from(shop) });
        };
        let expansion = Expansion::new(shop, book, &Kept::default())?;
        let plain = Scenario::from(expansion.shop.clone());
        let notes = expansion.notes.clone();
        Ok(Scenario { notes, format: NEWEST_FORMAT, orders: Some(Arc::new(expansion)), pending, ..plain })
    }

    /// The same scenario with another order book, expanded anew.
    ///
    /// # Errors
    /// With the problems of the book.
    #[doc(hidden)]
    pub fn with_orders(&self, book: OrderBook) -> Result<Scenario, Vec<OrderProblem>> {
        // Orders make it format 2, which must not change what it minimizes.
        let objective = if self.format < 2 { Some(self.objective()) } else { self.objective };
        let expansion = Expansion::new(self.given().clone(), book, &Kept::default())?;
        let shop = expansion.shop.clone();
        Ok(Scenario { shop, objective, format: NEWEST_FORMAT, orders: Some(Arc::new(expansion)), ..self.clone() })
    }

    /// The places that later messages may name, so that a reader need not keep any others.
    pub(crate) fn places_of_interest(&self) -> Vec<Place> {
        let mut places: Vec<Place> = self.remarks(&self.shop).into_iter().map(|note| note.place).collect();
        places.extend((self.shop.now() > Time::ZERO).then(|| Place::default().field("now")));
        places.extend(places_of_rows("progress", self.pending.progress.len()));
        places.extend(places_of_rows("pinned", self.pending.pinned.len()));
        places
    }

    /// What a shop that is made from it has assumed, each with its place in the file.
    pub(crate) fn remarks(&self, shop: &Shop) -> Vec<OrderProblem> {
        let mut notes: Vec<OrderProblem> = shop.notes().iter().map(OrderProblem::from).collect();
        for note in &mut notes {
            // The expansion of orders leaves out the changeovers of families that are not ordered, so the others move up.
            if let [Hop::Field("machines"), Hop::Item(machine), Hop::Field("changeovers"), Hop::Item(index), ..] =
                &mut note.place.0[..]
            {
                let kept = &shop.spec().machines[*machine].changeovers[*index];
                *index =
                    self.given().machines[*machine].changeovers.iter().position(|own| own == kept).unwrap_or(*index);
            }
        }
        notes
    }

    /// The shop without what its orders expand to.
    pub(crate) fn given(&self) -> &ShopSpec {
        self.orders_to_write().map_or(self.shop.spec(), |orders| &orders.given)
    }

    /// The plan that it was [carried on](Self::carry_on) from, for a task's `previous`.
    pub fn previous(&self) -> Option<Arc<SavedPlan>> {
        self.sequel().map(|sequel| Arc::clone(&sequel.previous))
    }

    /// How it goes on from that plan.
    #[doc(hidden)]
    pub fn sequel(&self) -> Option<&Sequel> {
        self.sequel.as_deref()
    }

    /// The order book, who got its stock, and what is short.
    #[doc(hidden)]
    pub fn orders(&self) -> Option<&Expansion> {
        self.orders.as_deref()
    }

    /// How its sheets were understood, if it came from a spreadsheet.
    #[doc(hidden)]
    pub fn sheets(&self) -> &[SheetReading] {
        &self.sheets
    }

    /// The routing's own numbers for the steps of a part, if it came from a spreadsheet.
    #[doc(hidden)]
    pub fn numbers_of_steps(&self, product: &str, part: &lotstream_engine::spec::PartSpec) -> Option<&[Time]> {
        self.step_numbers.of(product, part)
    }

    /// With products and parts in place of the orders, which changes no schedule.
    #[must_use]
    pub fn expanded(self) -> Scenario {
        Scenario { orders: None, ..self }
    }

    /// The order book, if a file that holds it would mean this scenario. It would not once `shop`
    /// has been replaced, as by one with a plan's splits.
    pub(crate) fn orders_to_write(&self) -> Option<&Expansion> {
        self.orders().filter(|orders| orders.shop.spec() == self.shop.spec())
    }
}

/// The note for a file in format 1 with so many due dates that have no time of day.
pub(crate) fn due_at_start_of_day(count: usize) -> String {
    let dates = if count == 1 { "1 due date has".to_owned() } else { format!("{count} due dates have") };
    format!(
        "{dates} no time of day, which in format 1 means 00:00, the start of that day; \
         add a time, or write `format: 2` for the end of the day"
    )
}

/// The bytes at fault in a formula, the cause and the remedy, if it has a mistake.
pub type FormulaCheck = fn(&str) -> Option<(Range<usize>, String, String)>;
