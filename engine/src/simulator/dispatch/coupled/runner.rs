//! What one run of a coupled shop works with.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::script::Script;
use crate::constraints::pins::Pinboard;
use crate::constraints::resources::Grant;
use crate::model::amount::Amount;
use crate::model::ids::{Id, MachineId, PinId, PlacementId, ResourceId, StepId, SublotId, Table, UnitId};
use crate::model::operation::Manner;
use crate::model::time::Time;
use crate::schedule::extras::{Wait, WaitReason};
use crate::shop::features::Feature;
use crate::shop::step::Binding;
use crate::shop::tables::Tables;
use crate::simulator::dispatch::dispatcher::Dispatcher;
use crate::simulator::timing::Seat;
use crate::simulator::views::observer::Event;

/// An operation that might begin on a unit.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub sublot: SublotId,
    pub step: StepId,
    pub seat: Seat,
    pub manner: Manner,
    /// Its line in the script, if it has one.
    pub line: Option<PlacementId>,
}

/// Why an offer cannot begin or run now.
#[derive(Clone, Copy)]
pub(super) struct Hindrance {
    /// `None` if its machine is closed, or it is not yet released.
    pub reason: Option<WaitReason>,
    /// When to look again, or [`Time::NEVER`] if only an event can end it.
    pub until: Time,
}

impl Hindrance {
    pub fn of(reason: WaitReason) -> Hindrance {
        Hindrance { reason: Some(reason), until: Time::NEVER }
    }
}

/// All in a machine's queue lacked one pool. That holds until the pool has more, the queue grows, or a unit changes.
#[derive(Clone, Copy)]
pub(super) struct Shortage {
    pub pool: ResourceId,
    pub free: Amount,
    pub queued: u32,
}

/// What a unit has in hand, or is about to take.
#[derive(Default)]
pub(super) struct Task {
    /// One operation, or those of a load.
    pub members: Vec<Offer>,
    /// Theirs, once they have begun.
    pub placements: Vec<PlacementId>,
    pub grants: Vec<Grant>,
    pub setup: Time,
    /// The longest of its members' planned run times.
    pub run: Time,
    pub is_running: bool,
    /// When the unit came free for it.
    pub unit_free: Time,
    /// When its setup ends.
    pub set_up: Time,
}

/// Buffers that are kept from run to run.
#[derive(Default)]
pub(in crate::simulator) struct CoupledWorkspace {
    pub(super) script: Script,
    pub(super) tasks: Table<UnitId, Task>,
    /// For each unit: since when it has stood idle for which reasons.
    pub(super) stalls: Table<UnitId, Vec<(Time, Option<WaitReason>)>>,
    /// The units that are set up and have yet to run, in the order in which they became so.
    pub(super) set_up: Vec<UnitId>,
    pub(super) shortages: Table<MachineId, Option<Shortage>>,
    /// The machines that wait for the end of their shortage, and for each machine whether it is among them.
    pub(super) parked: Vec<MachineId>,
    pub(super) is_parked: Table<MachineId, bool>,
    /// For each pool, the lines that wait for their turn at it.
    pub(super) turn_queues: Table<ResourceId, BinaryHeap<Reverse<PlacementId>>>,
    pub(super) pinboard: Pinboard,
    /// The sublots that have reached each pin's step.
    pub(super) at_pins: Table<PinId, Vec<SublotId>>,
    pub(super) machines: Vec<MachineId>,
    pub(super) sublots: Vec<SublotId>,
}

pub(super) struct Runner<'a, 'o, 'w> {
    pub flow: Dispatcher<'a, 'o, false>,
    pub work: &'w mut CoupledWorkspace,
    pub shop: &'w Tables,
    /// The first time at which a hindrance ends by itself.
    pub wake: Time,
    /// Whether something that began has freed a unit or let others have their turn at a pool.
    pub has_made_room: bool,
}

impl<'a, 'o, 'w> Runner<'a, 'o, 'w> {
    pub fn new(flow: Dispatcher<'a, 'o, false>, work: &'w mut CoupledWorkspace, shop: &'w Tables) -> Self {
        work.script.rewind(flow.state);
        work.tasks.resize_with(shop.units.len(), Task::default);
        work.stalls.resize_with(shop.units.len(), Vec::new);
        work.stalls.iter_mut().for_each(Vec::clear);
        work.at_pins.resize_with(shop.pins.len(), Vec::new);
        work.at_pins.iter_mut().for_each(Vec::clear);
        work.set_up.clear();
        work.shortages.refill(shop.machines.len(), None);
        work.parked.clear();
        work.is_parked.refill(shop.machines.len(), false);
        work.turn_queues.resize_with(shop.resources.len(), BinaryHeap::new);
        work.turn_queues.iter_mut().for_each(BinaryHeap::clear);
        // A machine that sets up ahead may begin before anything arrives.
        flow.work.to_serve.extend(shop.machines.ids());
        let mut runner = Runner { flow, work, shop, wake: Time::ZERO, has_made_room: false };
        runner.flow.state.pools.reset(&shop.resources);
        runner.reset_pins();
        runner.reset_buffers();
        runner
    }

    fn reset_pins(&mut self) {
        let state = &*self.flow.state;
        let sublots_of = |&part| state.layout.lots[state.lot_of(part)].sublots.len();
        self.work.pinboard.reset(self.shop.pins.iter().map(|pin| pin.parts.iter().map(sublots_of).sum()));
    }

    fn reset_buffers(&mut self) {
        if !self.uses(Feature::Buffers) {
            return;
        }
        let state = &mut *self.flow.state;
        let places = self.shop.machines.iter().map(|machine| machine.buffer);
        state.buffers.reset(places, self.shop.units.len(), state.layout.sublots.len());
        for lot in state.layout.lots.iter() {
            if let Some(machine) = self.shop.parts[lot.part].stands_behind {
                lot.sublots.iter().for_each(|sublot| state.buffers.find_in(machine, sublot));
            }
        }
    }

    #[inline]
    pub fn now(&self) -> Time {
        self.flow.state.now
    }

    #[inline]
    pub fn uses(&self, feature: Feature) -> bool {
        self.shop.features.has(feature)
    }

    #[inline]
    pub fn binding(&self, offer: &Offer) -> Binding {
        self.shop.terms(offer.step).binding
    }

    /// Whether it waits in its machine's queue, rather than for a pin or a script.
    #[inline]
    pub fn is_queued(&self, offer: &Offer) -> bool {
        offer.line.is_none() && self.binding(offer) == Binding::Free
    }

    /// Whether its sublot has reached its step.
    #[inline]
    pub fn is_there(&self, offer: &Offer) -> bool {
        let sublot = &self.flow.state.layout.sublots[offer.sublot];
        sublot.step == offer.step && sublot.may_start
    }

    #[inline]
    pub fn is_blocked(&self, unit: UnitId) -> bool {
        self.uses(Feature::Buffers) && self.flow.state.buffers.is_blocked(unit)
    }

    #[inline]
    pub fn planned_run(&self, offer: &Offer) -> Time {
        self.shop.steps[offer.step].run(&offer.seat.choice, self.flow.state.layout.sublots[offer.sublot].quantity)
    }

    /// Notes why a unit cannot go on, and when to look again.
    pub fn hinder(&mut self, unit: UnitId, hindrance: Hindrance) {
        self.wake = self.wake.min(hindrance.until);
        if hindrance.reason.is_some() {
            self.note_stall(unit, hindrance.reason);
        }
    }

    /// With `None`, the unit has simply nothing to do.
    pub fn note_stall(&mut self, unit: UnitId, reason: Option<WaitReason>) {
        let now = self.now();
        let stalls = &mut self.work.stalls[unit];
        stalls.pop_if(|&mut (since, _)| since == now);
        if stalls.last().and_then(|&(_, reason)| reason) != reason {
            stalls.push((now, reason));
        }
    }

    /// Puts a unit's idle time down to the operation that ends it.
    pub fn record_stalls(&mut self, unit: UnitId, operation: PlacementId) {
        let mut to = self.now();
        for (from, reason) in self.work.stalls[unit].drain(..).rev() {
            let wait =
                reason.filter(|_| from < to).map(|reason| Wait { operation: operation.index(), from, to, reason });
            self.flow.state.extras.waits.extend(wait);
            to = from;
        }
    }

    /// Tells the observer of each unit that has come to stand idle at this instant, and why.
    pub fn tell_of_idle_units(&mut self) {
        if self.flow.observer.is_none() {
            return;
        }
        for (id, unit) in self.shop.units.entries() {
            let stall = match self.is_blocked(id) {
                true => Some((self.flow.state.units[id].free, Some(WaitReason::Blocked))),
                false => self.work.stalls[id].last().copied(),
            };
            if let Some((_, Some(reason))) = stall.filter(|&(since, _)| since == self.now()) {
                self.flow.tell(|_| Event::Idle { machine: unit.machine.index(), unit: unit.number.into(), reason });
            }
        }
    }
}
