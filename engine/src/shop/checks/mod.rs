//! Input validation: small named checks, each of which gives a place, a cause and a remedy. Those
//! of a constraint stand in its own file, and are called from here.

mod horizon;
mod limits;
mod machines;
mod products;

pub use horizon::horizon;
pub use limits::{MAX_DEPTH, MAX_OPERATIONS};

use crate::constraints::calendar::check_calendars;
use crate::constraints::resources::check_resources;
use crate::model::clock::Moment;
use crate::model::problem::{Place, ShopError};
use crate::model::review::Review;
use crate::model::time::Time;

pub fn description(review: &mut Review<'_>) -> Result<(), ShopError> {
    // The other checks recurse, so they wait until the depth is known to be safe.
    review.depth();
    review.verdict()?;
    check_now(review);
    check_calendars(review);
    check_resources(review);
    review.machines();
    review.products();
    review.size();
    review.verdict()
}

fn check_now(review: &mut Review<'_>) {
    review.moment(Place::default, "now", review.spec.now);
    if matches!(review.spec.now, Moment::Date(_)) && review.spec.now_time() < Time::ZERO {
        let (now, start) = (review.spec.show(review.spec.now_time()), review.spec.show(Time::ZERO));
        let cause = format!("`now` is {now}, before the scenario's `start`, {start}");
        review.report(Place::default().field("now"), cause, "use a later `now`, or an earlier `start`");
    }
}
