//! When an operation sets up, starts and ends.
//!
//! The engine knows every gap in advance, breakdowns included, though rules do not. So an end is
//! final when the operation starts, and no event is ever moved or cancelled.

use super::state::{Placement, State};
use crate::chance::Outages;
use crate::shop::{Choice, Step};

/// Walks forward through one unit's breakdowns, in the machine's open time.
#[derive(Clone, Debug)]
pub(super) struct Failures {
    outages: Outages,
    next: (i64, i64),
}

impl Failures {
    pub fn new(mut outages: Outages) -> Failures {
        Failures { next: outages.draw(), outages }
    }

    /// The first instant from `open` on at which the unit works.
    pub fn repaired(&mut self, open: i64) -> i64 {
        while self.next.1 <= open {
            self.next = self.outages.draw();
        }
        if self.next.0 <= open { self.next.1 } else { open }
    }

    /// When `work` ends that starts at `open`, an instant at which the unit works.
    fn worked(&mut self, mut open: i64, mut work: i64) -> i64 {
        self.repaired(open);
        while open + work > self.next.0 {
            work -= self.next.0 - open;
            open = self.next.1;
            self.next = self.outages.draw();
        }
        open + work
    }
}

impl State {
    /// Puts a sublot's current step on a unit, as early as both allow.
    #[inline(always)]
    pub(super) fn occupy<const PLAIN: bool>(
        &mut self,
        index: u32,
        step: &Step,
        choice: (u16, &Choice),
        unit_index: usize,
    ) -> Placement {
        let (sublot, unit) = (&self.sublots[index as usize], &mut self.units[unit_index]);
        let setup = if PLAIN {
            std::hint::select_unpredictable(unit.class == step.class, 0, choice.1.setup)
        } else {
            self.shop.machines()[choice.1.machine as usize].setup(unit.class, step.class, choice.1.setup)
        };
        let (setup_start, run) = (sublot.ready.max(unit.free), step.run(choice.1, sublot.quantity));
        let mut placement = Placement {
            sublot: index,
            step: sublot.step,
            unit: unit_index as u32,
            choice: choice.0,
            arrived: sublot.ready,
            setup_start,
            start: setup_start + setup,
            end: setup_start + setup + run,
            setup,
            run,
        };
        unit.class = step.class;
        if !PLAIN {
            unit.expected_free = placement.end;
        }
        if !PLAIN && placement.end >= unit.open_until {
            self.stretch(&mut placement, step, choice.1.machine as usize);
        }
        self.units[unit_index].free = placement.end;
        self.setup_time += setup;
        placement
    }

    /// Lets chance and closed time lengthen a placement.
    #[inline(never)]
    fn stretch(&mut self, placement: &mut Placement, step: &Step, machine: usize) {
        let calendar = &self.shop.machines()[machine].calendar;
        let unit = &mut self.units[placement.unit as usize];
        let (setup, planned) = (placement.setup, placement.run);
        if let Some(vary) = self.shop.variation(step).filter(|_| self.drawing) {
            let sublot = &self.sublots[placement.sublot as usize];
            let number = placement.sublot - self.lots[sublot.lot as usize].sublots.start;
            placement.run =
                self.chance.run_time(vary, planned, sublot.job as usize, placement.step as usize, number as usize);
        }
        let earliest = calendar.open_before(placement.setup_start);
        let (setup_start, start, end) = match self.failures.get_mut(placement.unit as usize) {
            Some(Some(failures)) => {
                let setup_start = failures.repaired(earliest);
                let set_up = failures.worked(setup_start, setup);
                let start = failures.repaired(set_up);
                (setup_start, start, failures.worked(start, placement.run))
            }
            _ => (earliest, earliest + setup, earliest + setup + placement.run),
        };
        placement.setup_start = calendar.start_at(setup_start);
        placement.start = if setup == 0 { placement.setup_start } else { calendar.start_at(start) };
        placement.end = calendar.end_at(start, end);
        if !self.drawing {
            unit.open_until = calendar.open_until(placement.end);
        }
        unit.expected_free =
            if self.drawing { calendar.end_at(setup_start, setup_start + setup + planned) } else { placement.end };
    }
}
