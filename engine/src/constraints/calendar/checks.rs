//! What can be wrong with calendars and maintenance.

use rustc_hash::FxHashSet;

use crate::model::clock::Moment;
use crate::model::problem::Place;
use crate::model::review::{At, Review};

pub fn check_calendars(review: &mut Review<'_>) {
    let mut names = FxHashSet::default();
    for (index, calendar) in review.spec.calendars.iter().enumerate() {
        let at = || Place::default().item("calendars", index);
        let name = &calendar.name;
        review.name(at, "calendar", name, &mut names);
        if review.spec.start.is_none() {
            let remedy = "give the scenario a `start`, such as \"2027-01-04 06:00\", so that time 0 has a weekday";
            review.report(at(), format!("calendar `{name}` needs the scenario's `start`"), remedy);
        }
        if calendar.shifts.iter().all(|shift| shift.days.is_empty()) {
            review.report(at(), format!("calendar `{name}` never opens"), "give it a shift with at least one day");
        }
        for (index, shift) in calendar.shifts.iter().enumerate() {
            if shift.from.subsec_nanosecond() != 0 || shift.to.subsec_nanosecond() != 0 {
                review.report(at().item("shifts", index), "a shift has fractions of a second", "use whole seconds");
            }
        }
    }
}

pub fn check_calendar_name(review: &mut Review<'_>, at: impl At, name: Option<&str>) {
    let known = review.spec.calendars.iter().map(|calendar| calendar.name.as_str());
    if let Some(name) = name.filter(|&name| known.clone().all(|known| known != name)) {
        review.unknown(at().field("calendar"), "calendar", name, known);
    }
}

pub fn check_down(review: &mut Review<'_>, at: impl At, owner: &str, down: &[(Moment, Moment)]) {
    for (index, &(from, to)) in down.iter().enumerate() {
        let at = || at().item("down", index);
        review.moment(at, "from", from);
        review.moment(at, "to", to);
        let clock = review.spec.clock();
        if from.resolve(clock).zip(to.resolve(clock)).is_some_and(|(from, to)| to < from) {
            let cause = format!("a window in which `{owner}` is down ends before it begins");
            review.report(at().field("to"), cause, "put `to` after `from`");
        }
    }
}
