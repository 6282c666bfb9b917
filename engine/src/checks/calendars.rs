use rustc_hash::FxHashSet;

use super::{At, Checker};
use crate::problem::Place;

impl Checker<'_> {
    pub(super) fn calendars(&mut self) {
        let mut names = FxHashSet::default();
        for (index, calendar) in self.spec.calendars.iter().enumerate() {
            let at = || Place::default().item("calendars", index);
            let name = &calendar.name;
            self.name(at, "calendar", name, &mut names);
            if self.spec.start.is_none() {
                let remedy = "give the scenario a `start`, such as \"2027-01-04 06:00\", so that time 0 has a weekday";
                self.report(at(), format!("calendar `{name}` needs the scenario's `start`"), remedy);
            }
            if calendar.shifts.iter().all(|shift| shift.days.is_empty()) {
                self.report(at(), format!("calendar `{name}` never opens"), "give it a shift with at least one day");
            }
            for (index, shift) in calendar.shifts.iter().enumerate() {
                if shift.from.subsec_nanosecond() != 0 || shift.to.subsec_nanosecond() != 0 {
                    self.report(at().item("shifts", index), "a shift has fractions of a second", "use whole seconds");
                }
            }
        }
    }

    pub(super) fn calendar_name(&mut self, at: impl At, name: Option<&str>) {
        let known = self.spec.calendars.iter().map(|calendar| calendar.name.as_str());
        if let Some(name) = name.filter(|&name| known.clone().all(|known| known != name)) {
            self.unknown(at().field("calendar"), "calendar", name, known);
        }
    }
}
