//! Input validation: small named checks, each of which gives a place, a cause and a remedy. Those
//! of a constraint stand in its own file, and are called from here.

mod horizon;
mod limits;
mod machines;
mod products;

pub(super) use horizon::horizon;
pub use limits::{MAX_DEPTH, MAX_OPERATIONS};

use crate::constraints::calendar::check_calendars;
use crate::model::problem::ShopError;
use crate::model::review::Review;
use crate::model::spec::ShopSpec;

pub(super) fn description(spec: &ShopSpec) -> Result<(), ShopError> {
    let mut review = Review::new(spec);
    // The other checks recurse, so they wait until the depth is known to be safe.
    review.depth();
    review.verdict()?;
    check_calendars(&mut review);
    review.machines();
    review.products();
    review.size();
    review.verdict()
}
