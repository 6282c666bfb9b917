//! The operations that the plan was not free to place.

use std::collections::{BTreeMap, HashSet};

use lotstream_engine::Schedule;
use lotstream_engine::internal::Binding;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixed {
    Running,
    Frozen,
    /// To a machine, and perhaps to a time.
    Pinned,
}

impl Fixed {
    pub const ALL: [Fixed; 3] = [Fixed::Running, Fixed::Frozen, Fixed::Pinned];

    pub fn name(self) -> &'static str {
        match self {
            Fixed::Running => "running",
            Fixed::Frozen => "frozen",
            Fixed::Pinned => "pinned",
        }
    }
}

/// By their indices among the schedule's operations.
pub(crate) fn fixed_operations(schedule: &Schedule) -> BTreeMap<usize, Fixed> {
    let shop = schedule.shop();
    let pins = shop.spec().pinned.iter();
    let pins: HashSet<(&str, &str, usize)> = pins.map(|pin| (&*pin.product, &*pin.part, pin.step as usize)).collect();
    let mut found = BTreeMap::new();
    for (index, operation) in schedule.operations().iter().enumerate() {
        let id = operation.id();
        let part = &shop.parts()[id.part];
        let fixed = match schedule.binding(operation) {
            Binding::Running => Fixed::Running,
            Binding::Frozen => Fixed::Frozen,
            _ if pins.contains(&(shop.products()[part.product()].name(), part.name(), id.step + 1)) => Fixed::Pinned,
            _ => continue,
        };
        found.insert(index, fixed);
    }
    found
}
