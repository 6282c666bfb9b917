//! A scenario, whatever file it came from.

use std::ops::Range;
use std::sync::Arc;

use lotstream_engine::spec::ShopSpec;
use lotstream_engine::{Objective, Shop, Time};

use crate::orders::{Expansion, OrderBook, OrderProblem};
use crate::reading::{SheetReading, StepNumbers};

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
        }
    }
}

impl Scenario {
    /// What to minimize unless the user says otherwise: the file's own `objective`, or else tardiness
    /// for a file in format 2 in which anything is due, or else the makespan.
    pub fn objective(&self) -> Objective {
        let has_due_dates = || self.shop.spec().products.iter().any(|product| product.due.is_some());
        let default = if self.format >= 2 && has_due_dates() { Objective::Tardiness } else { Objective::Makespan };
        self.objective.unwrap_or(default)
    }

    /// The objective, if the file itself names one.
    #[doc(hidden)]
    pub fn stated_objective(&self) -> Option<Objective> {
        self.objective
    }

    /// A scenario in format 2 from a shop and an order book. Lead times count from `now`.
    ///
    /// # Errors
    /// With the problems of the book and of the shop.
    #[doc(hidden)]
    pub fn from_orders(shop: ShopSpec, book: OrderBook, now: Time) -> Result<Scenario, Vec<OrderProblem>> {
        let expansion = Expansion::new(shop, book, now)?;
        Ok(Scenario {
            shop: expansion.shop.clone(),
            formulas: Vec::new(),
            notes: expansion.notes.clone(),
            format: NEWEST_FORMAT,
            objective: None,
            orders: Some(Arc::new(expansion)),
            sheets: Vec::new(),
            step_numbers: Arc::default(),
        })
    }

    /// Checks what a file says, and expands its order book if it has one.
    pub(crate) fn checked(shop: ShopSpec, book: Option<OrderBook>) -> Result<Scenario, Vec<OrderProblem>> {
        match book {
            Some(book) => Scenario::from_orders(shop, book, Time::ZERO),
            None => Shop::new(shop)
                .map(Scenario::from)
                .map_err(|error| error.problems().iter().map(OrderProblem::from).collect()),
        }
    }

    /// The same scenario with another order book, or at another moment, expanded anew.
    ///
    /// # Errors
    /// With the problems of the book.
    #[doc(hidden)]
    pub fn with_orders(&self, book: OrderBook, now: Time) -> Result<Scenario, Vec<OrderProblem>> {
        let given = self.orders().map_or(self.shop.spec(), |orders| &orders.given);
        // Orders make it format 2, which must not change what it minimizes.
        let objective = if self.format < 2 { Some(self.objective()) } else { self.objective };
        Ok(Scenario {
            formulas: self.formulas.clone(),
            objective,
            step_numbers: self.step_numbers.clone(),
            ..Scenario::from_orders(given.clone(), book, now)?
        })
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
