//! Pins: a step of a whole lot runs on a given machine, and perhaps from a given time.
//!
//! A pin without a time only narrows the step's choices. One with a time takes a unit from then until
//! its last sublot has begun, and other work may start there only if it is planned to end before.

use rustc_hash::FxHashMap;

use crate::model::ids::{PartId, PinId, StepId, Table, UnitId};
use crate::model::outline::{Outline, StepRef};
use crate::model::problem::Place;
use crate::model::review::Review;
use crate::model::time::Time;

/// A row of `pinned` that names a step of the shop.
#[derive(Clone, Copy, Debug)]
pub struct PinRow {
    pub row: usize,
    /// The position of its machine among the step's choices.
    pub choice: usize,
    pub at: Option<Time>,
}

pub fn read(review: &mut Review<'_>, outline: &Outline<'_>) -> FxHashMap<StepRef, PinRow> {
    let mut pins = FxHashMap::default();
    for (row, spec) in outline.spec.pinned.iter().enumerate() {
        let place = Place::default().item("pinned", row);
        let Some(step) = outline.locate(review, &place, &spec.product, &spec.part, spec.step) else { continue };
        let Some(choice) = outline.choice(review, &place, step, &spec.machine) else { continue };
        if let Some(at) = spec.at {
            review.moment(|| place.clone(), "at", at);
        }
        let pin = PinRow { row, choice, at: spec.at.map(|at| outline.spec.time(at)) };
        if let Some(earlier) =
            pins.insert(step, pin).filter(|earlier| (earlier.choice, earlier.at) != (pin.choice, pin.at))
        {
            let cause = format!("step {} of {} is pinned twice, in different ways", spec.step, outline.name(step.part));
            review.report(Place::default().item("pinned", earlier.row), &cause, "remove the pin that no longer holds");
            review.report(place, cause, "remove the pin that no longer holds");
        }
    }
    pins
}

/// A pin with a time.
#[derive(Clone, Debug)]
pub struct Pin {
    /// Its position in `pinned`.
    pub row: usize,
    pub at: Time,
    pub unit: UnitId,
    /// The step in the first of `parts`.
    pub step: StepId,
    /// The portions of its part.
    pub parts: Vec<PartId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// Its time has not passed.
    Ahead,
    /// Its time has passed and nothing of it has begun. Its unit does other work meanwhile.
    Missed,
    /// Its unit waits for its further sublots.
    UnderWay,
    /// It holds its unit no longer.
    Over,
}

/// How the pins stand in one run.
#[derive(Default)]
pub struct Pinboard {
    stages: Table<PinId, Stage>,
    sublots_left: Table<PinId, usize>,
    /// The pins that are not over or still have sublots, by time.
    open: Vec<PinId>,
}

impl Pinboard {
    /// The pins must be sorted by time.
    pub fn reset(&mut self, sublots: impl Iterator<Item = usize>) {
        self.sublots_left.clear();
        self.sublots_left.extend(sublots);
        self.stages.refill(self.sublots_left.len(), Stage::Ahead);
        self.open.clear();
        self.open.extend(self.stages.ids());
    }

    /// The pins that still have sublots to begin, by time.
    pub fn open(&self) -> &[PinId] {
        &self.open
    }

    /// The pins whose time has not passed, by time.
    pub fn ahead(&self) -> impl Iterator<Item = PinId> + '_ {
        self.open.iter().copied().filter(|&pin| self.stages[pin] == Stage::Ahead)
    }

    /// The pin that a unit is in the middle of.
    pub fn under_way(&self, pins: &Table<PinId, Pin>, unit: UnitId) -> Option<PinId> {
        self.open.iter().copied().find(|&pin| self.stages[pin] == Stage::UnderWay && pins[pin].unit == unit)
    }

    /// The time by which other work on a unit must end.
    pub fn clear_from(&self, pins: &Table<PinId, Pin>, unit: UnitId) -> Time {
        self.ahead().find(|&pin| pins[pin].unit == unit).map_or(Time::NEVER, |pin| pins[pin].at)
    }

    /// Counts a sublot that begins. Returns whether it is the pin's first.
    pub fn begin(&mut self, pin: PinId) -> bool {
        let is_first = matches!(self.stages[pin], Stage::Ahead | Stage::Missed);
        if is_first {
            self.stages[pin] = Stage::UnderWay;
        }
        self.sublots_left[pin] -= 1;
        if self.sublots_left[pin] == 0 {
            self.stages[pin] = Stage::Over;
            self.open.retain(|&other| other != pin);
        }
        is_first
    }

    /// Gives up on the pins that should have begun by now. Returns whether there were any.
    pub fn miss(&mut self, pins: &Table<PinId, Pin>, now: Time) -> bool {
        let mut missed = false;
        for &pin in self.open.iter().take_while(|&&pin| pins[pin].at <= now) {
            if self.stages[pin] == Stage::Ahead {
                self.stages[pin] = Stage::Missed;
                missed = true;
            }
        }
        missed
    }

    /// Frees a unit that waits for a sublot which cannot come while it waits.
    pub fn give_way(&mut self) -> Option<PinId> {
        let pin = self.open.iter().copied().find(|&pin| self.stages[pin] == Stage::UnderWay)?;
        self.stages[pin] = Stage::Over;
        Some(pin)
    }
}
