//! Replay: times for a given order of operations, in one pass along it.
//!
//! Each operation depends only on those before it in the order, so it is placed once and for good.

use super::state::State;
use super::timing::Seat;
use crate::model::ids::{Id, Ids, PlacementId, StepId, SublotId, Table, UnitId};
use crate::model::operation::Turn;
use crate::model::spec::Kitting;
use crate::model::time::Time;
use crate::schedule::placement::Placement;
use crate::shop::features::Feature;
use crate::shop::step::Step;
use crate::shop::tables::Tables;

/// An order that does not fit the shop and its splits, or cannot be carried out.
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
    /// Operations wait for each other for ever, through full buffers, loads or resources.
    #[error("the order ends in a deadlock, with {undone} operations undone")]
    #[non_exhaustive]
    Deadlock {
        /// The number of operations that are never done.
        undone: usize,
    },
}

type Steps = Table<StepId, Step>;

impl State {
    pub fn replay<const RECORD: bool>(&mut self, order: &[Turn]) -> Result<(), ReplayError> {
        if order.len() != self.layout.operations {
            return Err(ReplayError::Length { turns: order.len(), operations: self.layout.operations });
        }
        let shop = self.shop.clone();
        let steps = &shop.tables().steps;
        if self.is_plain() && RECORD {
            self.record_plain_turns(order, steps)?;
        } else if self.is_plain() {
            self.reset();
            order.iter().try_for_each(|&turn| self.take_plain_turn(turn, steps, None).map(drop))?;
        } else {
            self.reset();
            if shop.uses(Feature::Subassemblies) {
                self.open_kits::<RECORD>(steps)?;
            }
            if shop.uses(Feature::Commitments) {
                self.take_commitments_first::<RECORD>(order, shop.tables())?;
            } else {
                order.iter().try_for_each(|&turn| self.take_turn::<RECORD>(turn, steps))?;
            }
            // The length is right, so a turn still held means that another sublot is short of one.
            if let Some(turn) = self.held.iter().find_map(|held| held.first()) {
                return Err(ReplayError::ExtraTurn(turn.sublot()));
            }
        }
        self.assemble();
        Ok(())
    }

    /// Places what is running or frozen, and then passes over its turns in the order.
    #[inline(never)]
    fn take_commitments_first<const RECORD: bool>(&mut self, order: &[Turn], shop: &Tables) -> Result<(), ReplayError> {
        self.turns_taken.refill(self.layout.sublots.len(), 0);
        for commitment in &shop.commitments {
            let sublot = self.sublot_of(commitment);
            self.turns_taken[sublot] += 1;
            self.take_turn::<RECORD>(
                Turn::on(sublot.index(), 0, shop.units[commitment.unit].number.into()),
                &shop.steps,
            )?;
        }
        for &turn in order {
            match self.turns_taken.get_mut(turn.sublot()) {
                Some(taken) if *taken > 0 => *taken -= 1,
                _ => self.take_turn::<RECORD>(turn, &shop.steps)?,
            }
        }
        Ok(())
    }

    /// Empties the kits, and then puts in what has no steps to do.
    fn open_kits<const RECORD: bool>(&mut self, steps: &Steps) -> Result<(), ReplayError> {
        self.reset_kits();
        self.held.iter_mut().for_each(Vec::clear);
        if self.layout.working_sublots < self.layout.sublots.len() {
            for sublot in self.layout.sublots.ids() {
                if self.layout.sublots[sublot].is_finished() {
                    self.finish_route::<RECORD>(sublot, steps)?;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn next_step<'a>(&self, turn: Turn, steps: &'a Steps) -> Result<&'a Step, ReplayError> {
        match self.layout.sublots.get(turn.sublot()) {
            Some(sublot) if !sublot.is_finished() => Ok(&steps[sublot.step]),
            _ => Err(ReplayError::ExtraTurn(turn.sublot())),
        }
    }

    /// Overwrites the last run's record row by row, which spares the loop all care for the table's size.
    fn record_plain_turns(&mut self, order: &[Turn], steps: &Steps) -> Result<(), ReplayError> {
        let mut placements = std::mem::take(&mut self.placements);
        self.reset();
        placements.resize(
            order.len(),
            Placement::begun(SublotId::default(), StepId::default(), UnitId::default(), 0, Time::ZERO),
        );
        for (position, (&turn, placement)) in order.iter().zip(placements.iter_mut()).enumerate() {
            *placement = self.take_plain_turn(turn, steps, Some(PlacementId::new(position)))?;
        }
        self.placements = placements;
        Ok(())
    }

    #[inline(always)]
    fn take_plain_turn(
        &mut self,
        turn: Turn,
        steps: &Steps,
        record: Option<PlacementId>,
    ) -> Result<Placement, ReplayError> {
        let step = self.next_step(turn, steps)?;
        if !turn.allows_first_place() {
            return Err(ReplayError::NoSuchMachine(turn.sublot()));
        }
        let sublot = SublotId::new(turn.sublot());
        let placement = self.place_as::<true>(record, sublot, step, Seat::plain(step), Time::ZERO);
        self.move_on::<true>(sublot, step, placement.end);
        Ok(placement)
    }

    #[inline(always)]
    fn take_turn<const RECORD: bool>(&mut self, turn: Turn, steps: &Steps) -> Result<(), ReplayError> {
        let step = self.next_step(turn, steps)?;
        let id = SublotId::new(turn.sublot());
        let sublot = &self.layout.sublots[id];
        let Ids { start: first_step, end: end_of_route } = sublot.steps;
        let is_last_step = sublot.step.plus(1) == end_of_route;
        if sublot.step == first_step
            && let Some(kit) = self.layout.lots[sublot.lot].kit
        {
            let Some(delivery) = self.releasing_delivery(kit, id) else {
                self.held[kit].push(turn);
                return Ok(());
            };
            self.hand_over(delivery, id);
        }
        let seat = self.seat(turn, step).ok_or(ReplayError::NoSuchMachine(turn.sublot()))?;
        let placement = self.place::<false, RECORD>(id, step, seat, Time::ZERO);
        self.move_on::<false>(id, step, placement.end);
        if is_last_step && !self.held.is_empty() {
            self.finish_route::<RECORD>(id, steps)?;
        }
        Ok(())
    }

    /// Delivers a sublot, and retries the turns that waited for its kit.
    #[inline(never)]
    fn finish_route<const RECORD: bool>(&mut self, sublot: SublotId, steps: &Steps) -> Result<(), ReplayError> {
        let kit = self.destination(sublot);
        if self.layout.kits[kit].lots.is_empty() {
            return Ok(());
        }
        let per_sublot = self.layout.kits[kit].kitting == Kitting::PerSublot;
        if per_sublot {
            self.log_delivery(sublot);
        }
        self.note_delivery(kit, sublot);
        if self.deliver(sublot) || per_sublot {
            // Turns that must wait on are held again, behind these.
            let waiting = self.held[kit].len();
            for index in 0..waiting {
                self.take_turn::<RECORD>(self.held[kit][index], steps)?;
            }
            self.held[kit].drain(..waiting);
        }
        Ok(())
    }

    /// The seat that a turn names, or else the one that would finish it first.
    #[inline(always)]
    fn seat(&self, turn: Turn, step: &Step) -> Option<Seat> {
        let shop = self.shop.tables();
        let (position, unit) = turn.place().unwrap_or_else(|| self.earliest_finish(SublotId::new(turn.sublot()), step));
        let choice = if position == 0 { step.first_choice() } else { *shop.choices_of(step).get(position)? };
        Some(Seat { choice, position: position as u16, unit: shop.machines[choice.machine].units.get(unit)? })
    }

    /// The choice and unit that would finish a sublot's step first by planned times, then with the least setup.
    fn earliest_finish(&self, sublot: SublotId, step: &Step) -> (usize, usize) {
        if step.choices.len() == 1 && !self.shop.uses(Feature::Groups) {
            return (0, 0);
        }
        let shop = self.shop.tables();
        let sublot = &self.layout.sublots[sublot];
        let mut least = (Time::NEVER, Time::ZERO);
        let mut best = (0, 0);
        for (position, choice) in shop.choices_of(step).iter().enumerate() {
            let machine = &shop.machines[choice.machine];
            for (number, unit) in self.units[machine.units].iter().enumerate() {
                let setup = machine.setup(unit.class, step.class, choice.setup);
                let end =
                    machine.calendar.finish(sublot.ready.max(unit.free), setup + step.run(choice, sublot.quantity));
                if (end, setup) < least {
                    least = (end, setup);
                    best = (position, number);
                }
            }
        }
        best
    }
}
