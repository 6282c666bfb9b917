//! Replay: times for a given order of operations.

use super::state::{NONE, State};
use crate::shop::Step;
use crate::spec::Kitting;

/// One entry of an order: a sublot's next step.
///
/// Sublots are numbered from 0 in file order: by product, arrival, part and sublot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Turn {
    sublot: u32,
    choice: u16,
    unit: u16,
}

const OPEN: u16 = u16::MAX;

impl Turn {
    /// On whichever of the step's machines and units would finish it first.
    #[inline]
    pub fn new(sublot: usize) -> Turn {
        Turn { sublot: sublot as u32, choice: OPEN, unit: OPEN }
    }

    /// On one unit, from 0, of one of the step's machines: 0 for its own, then its alternatives.
    #[inline]
    pub fn on(sublot: usize, choice: usize, unit: usize) -> Turn {
        let narrow = |index: usize| index.min(usize::from(OPEN) - 1) as u16;
        Turn { sublot: sublot as u32, choice: narrow(choice), unit: narrow(unit) }
    }

    /// The sublot.
    #[inline]
    pub fn sublot(&self) -> usize {
        self.sublot as usize
    }

    /// The choice of machine and the unit, unless they are left open.
    #[inline]
    pub fn place(&self) -> Option<(usize, usize)> {
        (self.choice != OPEN).then_some((self.choice.into(), self.unit.into()))
    }
}

/// An order that does not fit the shop and its splits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReplayError {
    /// It is too long or too short.
    #[error("the order has {turns} turns, but the splits make {operations} operations")]
    #[non_exhaustive]
    Length {
        /// The length of the order.
        turns: usize,
        /// The length that it needs.
        operations: usize,
    },
    /// A sublot does not exist, or has more turns than steps.
    #[error("sublot {0} has more turns than steps")]
    ExtraTurn(usize),
    /// A turn of this sublot names a choice or a unit that its step does not have.
    #[error("a turn of sublot {0} names a machine that cannot do its step")]
    NoSuchMachine(usize),
}

impl State {
    pub(super) fn replay<const RECORD: bool>(&mut self, order: &[Turn]) -> Result<(), ReplayError> {
        if order.len() != self.operations {
            return Err(ReplayError::Length { turns: order.len(), operations: self.operations });
        }
        self.reset();
        let shop = self.shop.clone();
        if self.is_plain() {
            order.iter().try_for_each(|&turn| self.take_plain_turn::<RECORD>(turn, shop.steps()))?;
        } else {
            if shop.features().subassemblies {
                self.reset_kits();
                self.held.iter_mut().for_each(Vec::clear);
            }
            order.iter().try_for_each(|&turn| self.take_turn::<RECORD>(turn, shop.steps()))?;
            // The length is right, so a turn still held means that another sublot is short of one.
            if let Some(turn) = self.held.iter().find_map(|held| held.first()) {
                return Err(ReplayError::ExtraTurn(turn.sublot()));
            }
        }
        self.assemble();
        Ok(())
    }

    #[inline(always)]
    fn next_step<'a>(&self, turn: Turn, steps: &'a [Step]) -> Result<&'a Step, ReplayError> {
        match self.sublots.get(turn.sublot()) {
            Some(sublot) if sublot.step < sublot.end_step => Ok(&steps[sublot.step as usize]),
            _ => Err(ReplayError::ExtraTurn(turn.sublot())),
        }
    }

    #[inline(always)]
    fn take_plain_turn<const RECORD: bool>(&mut self, turn: Turn, steps: &[Step]) -> Result<(), ReplayError> {
        let step = self.next_step(turn, steps)?;
        if (turn.choice | turn.unit).wrapping_add(1) > 1 {
            return Err(ReplayError::NoSuchMachine(turn.sublot()));
        }
        let placement = self.occupy::<true>(turn.sublot, step, (0, &step.own_choice()), step.machine as usize);
        let sublot = &mut self.sublots[turn.sublot()];
        (sublot.step, sublot.ready) = (placement.step + 1, placement.end);
        if RECORD {
            self.placements.push(placement);
        }
        Ok(())
    }

    #[inline(always)]
    fn take_turn<const RECORD: bool>(&mut self, turn: Turn, steps: &[Step]) -> Result<(), ReplayError> {
        let step = self.next_step(turn, steps)?;
        let nested = self.shop.features().subassemblies;
        let sublot = &self.sublots[turn.sublot()];
        if nested && sublot.step == sublot.first_step {
            let Some(kitted) = self.kit_time(turn.sublot) else {
                self.held[sublot.lot as usize].push(turn);
                return Ok(());
            };
            self.sublots[turn.sublot()].ready = sublot.ready.max(kitted);
        }

        let (choice_index, unit) = turn.place().unwrap_or_else(|| self.earliest_finish(turn.sublot, step));
        let no_such_machine = ReplayError::NoSuchMachine(turn.sublot());
        let choice = if choice_index == 0 {
            step.own_choice()
        } else {
            *self.shop.choices(step).get(choice_index).ok_or(no_such_machine)?
        };
        let unit = self.shop.machines()[choice.machine as usize].units().nth(unit).ok_or(no_such_machine)?;
        let placement = self.occupy::<false>(turn.sublot, step, (choice_index as u16, &choice), unit);
        let sublot = &mut self.sublots[turn.sublot()];
        (sublot.step, sublot.ready) = (placement.step + 1, placement.end + step.transfer);
        if RECORD {
            self.placements.push(placement);
        }
        if nested && sublot.step == sublot.end_step {
            self.finish_route::<RECORD>(turn.sublot, steps)?;
        }
        Ok(())
    }

    /// Delivers a sublot, and retries the turns that waited for its kit.
    #[inline(never)]
    fn finish_route<const RECORD: bool>(&mut self, sublot: u32, steps: &[Step]) -> Result<(), ReplayError> {
        let parent = self.lots[self.sublots[sublot as usize].lot as usize].parent;
        if parent == NONE {
            return Ok(());
        }
        let per_sublot = self.kitting(parent) == Kitting::PerSublot;
        if per_sublot {
            self.log_delivery(sublot);
        }
        if self.deliver(sublot) || per_sublot {
            let waiting = self.held[parent as usize].len();
            for index in 0..waiting {
                self.take_turn::<RECORD>(self.held[parent as usize][index], steps)?;
            }
            self.held[parent as usize].drain(..waiting);
        }
        Ok(())
    }

    /// The choice and unit that would finish a sublot's step first, by planned times.
    fn earliest_finish(&self, sublot: u32, step: &Step) -> (usize, usize) {
        let (sublot, choices) = (&self.sublots[sublot as usize], self.shop.choices(step));
        if choices.len() == 1 && !self.shop.features().groups {
            return (0, 0);
        }
        let mut best = ((i64::MAX, 0), (0, 0));
        for (choice_index, choice) in choices.iter().enumerate() {
            let machine = &self.shop.machines()[choice.machine as usize];
            for (number, unit) in self.units[machine.units()].iter().enumerate() {
                let setup = machine.setup(unit.class, step.class, choice.setup);
                let end =
                    machine.calendar.finish(sublot.ready.max(unit.free), setup + step.run(choice, sublot.quantity));
                best = best.min(((end, setup), (choice_index, number)));
            }
        }
        best.1
    }
}
