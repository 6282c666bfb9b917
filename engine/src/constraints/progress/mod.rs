//! Work under way: where each part's pieces stand when the plan begins.
//!
//! Pieces that stand together are a [`Portion`]. The shop gets one part for each portion, with the
//! rest of the route as its own, so that nothing after that needs to know about progress.

mod frozen;
mod portion;
mod reports;
mod units;

pub use portion::{Commitment, Portion, Standing};

use crate::model::outline::{Outline, StepRef};
use crate::model::review::Review;

/// Reads the reports and the frozen operations. `may_freeze` tells whether the pins allow a step on one of its choices.
pub fn standing(
    review: &mut Review<'_>,
    outline: &Outline<'_>,
    may_freeze: &dyn Fn(StepRef, usize) -> bool,
) -> Standing {
    let mut standing = Standing::default();
    let reports = reports::read(review, outline);
    let seats = units::assign(review, outline, &reports, &mut standing);
    reports::divide(review, outline, &reports, &seats, &mut standing);
    frozen::freeze(outline, may_freeze, &mut standing);
    standing
}
