//! Unbroken work: its setup and run must fit into one stretch of open time.

use crate::constraints::calendar::Calendar;
use crate::model::time::Time;

/// The most pieces that fit into a stretch, after the time that does not depend on their number.
pub fn pieces_in(stretch: Time, fixed: Time, per_unit: Time) -> u32 {
    match (stretch - fixed).ticks() {
        ..0 => 0,
        rest => rest.checked_div(per_unit.ticks()).map_or(u32::MAX, |pieces| u32::try_from(pieces).unwrap_or(u32::MAX)),
    }
}

/// The first instant from `time` on at which `work` fits, or [`Time::NEVER`].
pub fn next_fit(calendar: &Calendar, mut time: Time, work: Time) -> Time {
    if work > calendar.longest_stretch() {
        return Time::NEVER;
    }
    loop {
        time = calendar.next_open(time);
        let closes = calendar.open_until(time);
        if time + work <= closes {
            return time;
        }
        time = closes;
    }
}
