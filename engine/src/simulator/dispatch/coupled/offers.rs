//! Who is offered to an idle unit: a pinned step that is due, the next in its script, or the rule's choice.

use super::gate::{Turns, Verdict};
use super::runner::{Offer, Runner};
use super::script::Stage;
use crate::model::ids::{Id, MachineId, PinId, PlacementId, SublotId, UnitId};
use crate::model::operation::{Joining, Manner};
use crate::model::time::Time;
use crate::schedule::extras::{BrokenLimit, WaitReason};
use crate::shop::features::Feature;
use crate::shop::step::Binding;
use crate::simulator::dispatch::ranking::Ranker;
use crate::simulator::timing::Seat;
use crate::simulator::views::observer::Event;

/// That of an operation which a rule begins.
const BY_RULE: Manner = Manner { reactive: true, joining: Joining::Never };

impl Runner<'_, '_, '_> {
    pub fn scripted(&self, id: PlacementId) -> Offer {
        let line = &self.work.script.lines[id];
        let choice = self.shop.choices_of(&self.shop.steps[line.step])[usize::from(line.choice)];
        let seat = Seat { choice, position: line.choice, unit: line.unit };
        Offer { sublot: line.sublot, step: line.step, seat, manner: line.manner, line: Some(id) }
    }

    /// The next step of a sublot that waits for this unit's machine.
    pub fn offer_of(&self, id: SublotId, unit: UnitId) -> Offer {
        let sublot = &self.flow.state.layout.sublots[id];
        if let Some(line) = self.work.script.line_of(self.flow.state, id, sublot.step) {
            return self.scripted(line);
        }
        let choice = self.shop.choices_of(&self.shop.steps[sublot.step])[usize::from(sublot.choice)];
        Offer {
            sublot: id,
            step: sublot.step,
            seat: Seat { choice, position: sublot.choice, unit },
            manner: BY_RULE,
            line: None,
        }
    }

    /// Takes in the sublots that have reached a step for which they join no queue.
    pub fn receive_bypassers(&mut self) {
        for index in 0..self.flow.work.bypassers.len() {
            let id = self.flow.work.bypassers[index];
            let state = &mut *self.flow.state;
            let step = state.layout.sublots[id].step;
            let line = self.work.script.line_of(state, id, step).map(|line| self.work.script.lines[line]);
            state.layout.sublots[id].choice = line.map_or(0, |line| line.choice);
            state.layout.sublots[id].may_start = true;
            state.may_start += 1;
            let machine = line.map_or(self.shop.steps[step].machine, |line| self.shop.units[line.unit].machine);
            self.flow.tell(|state| Event::Queued { operation: state.operation_id(id, step), machine: machine.index() });
            if let Binding::Pinned(pin) = self.shop.terms(step).binding {
                self.work.at_pins[pin].push(id);
            } else if line.is_some_and(|line| line.stage == Stage::Begun) {
                self.pick_up(id);
            } else {
                self.flow.work.to_serve.push(machine);
            }
        }
        self.flow.work.bypassers.clear();
    }

    /// The first of the sublots that have reached a pin, if its time has come and no other pin holds its unit.
    pub fn due_at(&mut self, id: PinId) -> Option<Offer> {
        let pin = &self.shop.pins[id];
        if pin.at > self.now()
            || self.work.pinboard.under_way(&self.shop.pins, pin.unit).is_some_and(|other| other != id)
        {
            return None;
        }
        let state = &*self.flow.state;
        let script = &self.work.script;
        self.work.at_pins[id]
            .sort_unstable_by_key(|&sublot| (script.line_of(state, sublot, state.layout.sublots[sublot].step), sublot));
        self.work.at_pins[id].first().map(|&sublot| self.offer_of(sublot, pin.unit))
    }

    pub fn serve_pins(&mut self) {
        let mut position = 0;
        while let Some(&id) = self.work.pinboard.open().get(position) {
            let pin = &self.shop.pins[id];
            if pin.at > self.now() {
                self.wake = self.wake.min(pin.at);
                return;
            }
            let is_idle = self.flow.state.units[pin.unit].in_hand.is_none() && !self.is_blocked(pin.unit);
            if is_idle && let Some(offer) = self.due_at(id) {
                // The pin stays open, and is looked at again.
                let _ = self.try_to_begin(offer);
            }
            // A pin leaves the list with its last sublot.
            position += usize::from(self.work.pinboard.open().get(position) == Some(&id));
        }
    }

    /// When nothing else can go on: frees a unit that waits for a pinned sublot which needs that very unit first.
    pub fn give_way(&mut self) -> bool {
        let Some(pin) = self.work.pinboard.give_way().map(|pin| &self.shop.pins[pin]) else { return false };
        let state = &mut *self.flow.state;
        state
            .extras
            .broken
            .extend(state.units[pin.unit].last.map(|last| BrokenLimit::Pin { operation: last.index(), at: pin.at }));
        true
    }

    fn try_to_begin(&mut self, offer: Offer) -> Verdict {
        let unit = offer.seat.unit;
        let verdict = self.check_open(unit).and_then(|()| self.prepare(offer, Turns::Kept));
        match verdict {
            Ok(()) => self.begin(unit, &[]),
            Err(hindrance) => self.hinder(unit, hindrance),
        }
        verdict
    }

    /// Serves the machines at which something has happened. One that is hindered stays on the list, or is parked.
    pub fn serve_machines(&mut self) {
        let mut machines = std::mem::take(&mut self.work.machines);
        std::mem::swap(&mut machines, &mut self.flow.work.to_serve);
        self.unpark(&mut machines);
        machines.sort_unstable();
        machines.dedup();
        if self.work.script.commitments_left > 0 {
            for binding in [Binding::Running, Binding::Frozen] {
                machines.iter().for_each(|&machine| self.serve_script(machine, binding));
            }
        }
        if machines.len() > 1 && self.flow.rule.ranks_machines() && self.uses(Feature::Resources) {
            self.sort_by_priority(&mut machines);
        }
        for &machine in &machines {
            if self.work.script.is_replay {
                self.serve_script(machine, Binding::Free);
            } else if !self.stays_parked(machine) {
                self.serve_queue(machine);
            }
        }
        machines.clear();
        self.work.machines = machines;
    }

    /// By the first in each machine's queue.
    fn sort_by_priority(&mut self, machines: &mut [MachineId]) {
        let ranker = Ranker { state: self.flow.state, rule: self.flow.rule };
        let queues = &mut self.flow.work.queues;
        machines.sort_by_cached_key(|&machine| {
            let has_work = ranker.state.backlogs[machine].operations > 0;
            has_work.then(|| ranker.entry(queues.first(ranker, machine)).0)
        });
    }

    /// Whether a unit could take work that is not pinned, once it is open.
    fn is_free(&mut self, unit: UnitId) -> bool {
        if self.flow.state.units[unit].in_hand.is_some() || self.is_blocked(unit) {
            return false;
        }
        let is_pinned = self.work.pinboard.under_way(&self.shop.pins, unit).is_some();
        if is_pinned {
            self.note_stall(unit, Some(WaitReason::Pin));
            self.flow.work.to_serve.push(self.shop.units[unit].machine);
        }
        !is_pinned
    }

    fn serve_script(&mut self, machine: MachineId, binding: Binding) {
        for unit in self.shop.machines[machine].units.iter() {
            let Some(line) = self.work.script.next_on(unit).filter(|_| self.is_free(unit)) else { continue };
            let offer = self.scripted(line);
            if self.binding(&offer) != binding {
                continue;
            }
            let from = if self.is_there(&offer) { self.now() } else { self.may_set_up_from(&offer) };
            if from > self.now() {
                self.wake = self.wake.min(from);
            }
            // The arrival of its sublot will bring the machine back.
            let waits_for_sublot = from == Time::NEVER && !self.shop.machines[machine].setup_ahead;
            if waits_for_sublot {
                continue;
            }
            if from > self.now()
                || self.try_to_begin(offer).is_err_and(|hindrance| !self.park_for_turn(line, hindrance))
            {
                self.flow.work.to_serve.push(machine);
            }
        }
    }

    /// From when an operation may be set up without its sublot, if at all.
    fn may_set_up_from(&self, offer: &Offer) -> Time {
        let state = &*self.flow.state;
        if !self.shop.machines[offer.seat.choice.machine].setup_ahead || offer.manner.reactive {
            return Time::NEVER;
        }
        // These two need to know when it will end.
        let must_fit = self.shop.terms(offer.step).unbroken
            || self.work.pinboard.clear_from(&self.shop.pins, offer.seat.unit) != Time::NEVER;
        if must_fit || state.setup_on(&self.shop.steps[offer.step], offer.seat) == Time::ZERO {
            return Time::NEVER;
        }
        let lot = &state.layout.lots[state.layout.sublots[offer.sublot].lot];
        state.layout.jobs[lot.job].release.max(self.shop.parts[lot.part].release)
    }

    fn serve_queue(&mut self, machine: MachineId) {
        let units = self.shop.machines[machine].units;
        let mut available = 0;
        let mut is_hindered = false;
        for unit in units.iter() {
            let was_available = std::mem::take(&mut self.flow.state.units[unit].available);
            if self.work.script.next_on(unit).is_some() || !self.is_free(unit) {
                continue;
            } else if self.flow.state.backlogs[machine].operations == 0 {
                self.note_stall(unit, None);
            } else if let Err(closed) = self.check_open(unit) {
                self.hinder(unit, closed);
                is_hindered = true;
            } else {
                self.flow.state.units[unit].available = true;
                available += 1;
                self.work.shortages[machine].take_if(|_| !was_available);
            }
        }
        let mut verdict = Ok(());
        while available > 0 && verdict.is_ok() && self.flow.state.backlogs[machine].operations > 0 {
            verdict = self.begin_first_ranked(machine);
            available -= 1;
        }
        for unit in units.iter() {
            if self.flow.state.units[unit].available {
                self.note_stall(unit, verdict.err().and_then(|hindrance| hindrance.reason));
            }
        }
        if is_hindered || verdict.is_err() && !self.park_for_pool(machine) {
            self.flow.work.to_serve.push(machine);
        }
    }

    fn begin_first_ranked(&mut self, machine: MachineId) -> Verdict {
        let ranker = Ranker { state: self.flow.state, rule: self.flow.rule };
        let candidates =
            if self.flow.observer.is_some() { ranker.all(self.flow.work.queues.waiting(machine)) } else { Vec::new() };
        let unit = if self.shop.is_coupled() {
            let unit = self.choose(machine)?;
            self.flow.work.queues.remove(machine, &[self.work.tasks[unit].members[0].sublot]);
            self.gather_queued_load(unit);
            unit
        } else {
            // Only running and frozen work have brought this shop here, so nothing can refuse.
            let sublot = self.flow.work.queues.pop(ranker, machine);
            self.seat(sublot)?
        };
        self.begin(unit, &candidates);
        Ok(())
    }
}
