//! A chaining setter for each field that a spec's `new` leaves at its default.

use jiff::civil::{Date, DateTime};

use super::{
    ArrivalSpec, BreakdownSpec, CalendarSpec, ChangeoverSpec, During, Kitting, MachineSpec, NeedSpec, PartSpec,
    PinSpec, ProductSpec, ProgressSpec, ResourceSpec, ShopSpec, StepSpec,
};
use crate::model::clock::{Moment, TimeUnit};
use crate::model::distribution::Distribution;
use crate::model::split::Split;
use crate::model::time::Time;

/// Each line has a field, the type that its setter takes, and what the field then holds.
macro_rules! setters {
    ($spec:ident { $($field:ident: $given:ty => $value:expr,)* }) => {
        impl $spec {
            $(
                #[doc = concat!("Sets [`", stringify!($field), "`](#structfield.", stringify!($field), ").")]
                #[must_use]
                pub fn $field(mut self, $field: $given) -> Self {
                    self.$field = $value;
                    self
                }
            )*
        }
    };
}

fn names(names: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    names.into_iter().map(Into::into).collect()
}

fn spans(spans: impl IntoIterator<Item = (impl Into<Moment>, impl Into<Moment>)>) -> Vec<(Moment, Moment)> {
    spans.into_iter().map(|(from, to)| (from.into(), to.into())).collect()
}

setters!(ShopSpec {
    start: DateTime => Some(start),
    time_unit: TimeUnit => time_unit,
    calendars: impl IntoIterator<Item = CalendarSpec> => Vec::from_iter(calendars),
    vary: Distribution => Some(vary),
    warmup: u32 => warmup,
    resources: impl IntoIterator<Item = ResourceSpec> => Vec::from_iter(resources),
    now: impl Into<Moment> => now.into(),
    progress: impl IntoIterator<Item = ProgressSpec> => Vec::from_iter(progress),
    pinned: impl IntoIterator<Item = PinSpec> => Vec::from_iter(pinned),
});

setters!(MachineSpec {
    count: u32 => count,
    calendar: impl Into<String> => Some(calendar.into()),
    down: impl IntoIterator<Item = (impl Into<Moment>, impl Into<Moment>)> => spans(down),
    changeovers: impl IntoIterator<Item = ChangeoverSpec> => Vec::from_iter(changeovers),
    breakdowns: BreakdownSpec => Some(breakdowns),
    set_up_for: impl IntoIterator<Item = impl Into<String>> => names(set_up_for),
    needs: impl IntoIterator<Item = NeedSpec> => Vec::from_iter(needs),
    capacity: f64 => Some(capacity),
    buffer: u32 => Some(buffer),
    setup_ahead: bool => setup_ahead,
});

setters!(CalendarSpec {
    holidays: impl IntoIterator<Item = Date> => Vec::from_iter(holidays),
});

setters!(ProductSpec {
    assembly: impl Into<Time> => assembly.into(),
    release: impl Into<Moment> => release.into(),
    due: impl Into<Moment> => Some(due.into()),
    weight: f64 => weight,
    calendar: impl Into<String> => Some(calendar.into()),
    arrivals: ArrivalSpec => Some(arrivals),
});

setters!(ArrivalSpec {
    steps: Distribution => Some(steps),
    per_unit: Distribution => Some(per_unit),
    due_factor: f64 => Some(due_factor),
    seed: u32 => seed,
});

setters!(PartSpec {
    split: Split => split,
    max_sublots: u32 => Some(max_sublots),
    min_sublot: u32 => min_sublot,
    parts: impl IntoIterator<Item = PartSpec> => Vec::from_iter(parts),
    kitting: Kitting => kitting,
    release: impl Into<Moment> => Some(release.into()),
    max_size: u32 => Some(max_size),
    item: impl Into<String> => Some(item.into()),
    space: f64 => space,
});

setters!(StepSpec {
    family: impl Into<String> => Some(family.into()),
    per_sublot: impl Into<Time> => per_sublot.into(),
    transfer: impl Into<Time> => transfer.into(),
    vary: Distribution => Some(Box::new(vary)),
    name: impl Into<String> => Some(name.into()),
    needs: impl IntoIterator<Item = NeedSpec> => Vec::from_iter(needs),
    max_wait: impl Into<Time> => Some(max_wait.into()),
    unbroken: bool => unbroken,
});

setters!(ResourceSpec {
    count: u32 => count,
    calendar: impl Into<String> => Some(calendar.into()),
    down: impl IntoIterator<Item = (impl Into<Moment>, impl Into<Moment>)> => spans(down),
});

setters!(NeedSpec {
    count: f64 => count,
    during: During => during,
    alternatives: impl IntoIterator<Item = impl Into<String>> => names(alternatives),
});

setters!(ProgressSpec {
    done: u32 => Some(done),
    at: impl Into<Moment> => Some(at.into()),
    running: u32 => running,
    machine: impl Into<String> => Some(machine.into()),
    unit: u32 => Some(unit),
    left: impl Into<Time> => Some(left.into()),
    set_up: bool => set_up,
});

setters!(PinSpec {
    at: impl Into<Moment> => Some(at.into()),
});
