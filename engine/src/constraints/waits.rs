//! Limits on waiting: the run of a sublot's next step starts within `max_wait` of the end of this one.
//!
//! A rule cannot look ahead, so a simulation only notes where it broke one. A replay keeps them by
//! holding the earlier step back.

use crate::constraints::calendar::Calendar;
use crate::model::review::{At, Review};
use crate::model::spec::StepSpec;
use crate::model::time::Time;

pub fn check(review: &mut Review<'_>, at: impl At, step: &StepSpec, is_last: bool) {
    let Some(max_wait) = step.max_wait else { return };
    review.duration(&at, "max_wait", max_wait);
    if is_last {
        let cause = "`max_wait` is on the last step of a route, which has no next step";
        review.report(at().field("max_wait"), cause, "put it on the step before the wait, or leave it out");
    } else if (Time::ZERO..step.transfer).contains(&max_wait) {
        let cause = format!("`max_wait` is {max_wait}, but the `transfer` alone takes {}", step.transfer);
        review.report(at().field("max_wait"), cause, "allow at least the transfer");
    }
}

/// The earliest that `work` may begin if it is not to end before `end`.
pub fn hold_until(calendar: &Calendar, work: Time, end: Time) -> Time {
    let open_before_end = calendar.open_before(end);
    if calendar.end_at(Time::ZERO, open_before_end) < end {
        // Nothing can end while the machine is closed. Rather than leave a last instant of the work
        // until it opens again, all of it waits.
        return calendar.next_open(end);
    }
    calendar.start_at((open_before_end - work).max(Time::ZERO))
}
