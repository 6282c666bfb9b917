//! What is wrong with an order book, and where.

use lotstream_engine::internal::Place;
use lotstream_engine::{Problem, ShopError};

use crate::error::MOST_FLAWS;

/// One thing wrong with an order book or its shop.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OrderProblem {
    /// In the book, or in the shop as it was given. Never in what the book expands to.
    pub place: Place,
    /// What is wrong.
    pub cause: String,
    /// How to mend it.
    pub remedy: String,
    /// Further places that have a share in it, such as the other links of a cycle.
    pub involved: Vec<Place>,
}

impl OrderProblem {
    pub(crate) fn all_of(error: &ShopError) -> Vec<OrderProblem> {
        error.problems().iter().map(OrderProblem::from).collect()
    }
}

impl From<&Problem> for OrderProblem {
    fn from(problem: &Problem) -> OrderProblem {
        OrderProblem {
            place: problem.place().clone(),
            cause: problem.cause().into(),
            remedy: problem.remedy().into(),
            involved: Vec::new(),
        }
    }
}

/// The first problems found.
#[derive(Default)]
pub(super) struct Problems(Vec<OrderProblem>);

impl Problems {
    pub fn is_full(&self) -> bool {
        self.0.len() >= MOST_FLAWS
    }

    pub fn report(&mut self, place: Place, cause: impl Into<String>, remedy: impl Into<String>) {
        self.report_involving(place, Vec::new(), cause, remedy);
    }

    pub fn report_involving(
        &mut self,
        place: Place,
        involved: Vec<Place>,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) {
        if !self.is_full() {
            self.0.push(OrderProblem { place, cause: cause.into(), remedy: remedy.into(), involved });
        }
    }

    /// Fails if there are any so far.
    pub fn stop_if_any(&mut self) -> Result<(), Vec<OrderProblem>> {
        if self.0.is_empty() { Ok(()) } else { Err(std::mem::take(&mut self.0)) }
    }
}

/// An entry of one of a scenario's lists.
pub(super) fn entry(list: &'static str, index: usize) -> Place {
    Place::default().item(list, index)
}
