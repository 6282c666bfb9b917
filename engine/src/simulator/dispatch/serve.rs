//! How idle machines take work from their queues.

use super::agenda::Appointment;
use super::dispatcher::{Dispatcher, Steps};
use super::ranking::Ranker;
use crate::model::ids::{Id, MachineId, SublotId, UnitId};
use crate::model::time::Time;
use crate::schedule::placement::Placement;
use crate::shop::features::Feature;
use crate::shop::step::{Choice, Step};
use crate::simulator::timing::Seat;
use crate::simulator::views::candidate::Candidate;
use crate::simulator::views::observer::{Decision, Event};

impl<const PLAIN: bool> Dispatcher<'_, '_, PLAIN> {
    #[inline(always)]
    pub(super) fn serve_machines(&mut self, steps: &Steps) {
        if self.work.to_serve.len() > 1 {
            self.work.to_serve.sort_unstable();
        }
        for index in 0..self.work.to_serve.len() {
            self.serve(self.work.to_serve[index], steps);
        }
        self.work.to_serve.clear();
    }

    /// Lets each idle unit of a machine start something.
    #[inline(always)]
    fn serve(&mut self, machine: MachineId, steps: &Steps) {
        let waiting = self.state.backlogs[machine].operations;
        if waiting == 0 {
            return;
        }
        if !PLAIN {
            for _ in 0..self.mark_available(machine).min(waiting) {
                self.start_first_ranked(machine, steps);
            }
        } else if self.state.units[UnitId::new(machine.index())].in_hand.is_none() {
            self.start_first_ranked(machine, steps);
        }
    }

    /// Marks and counts the units that can start now, and wakes the machine when another idle one can.
    #[inline(always)]
    fn mark_available(&mut self, machine: MachineId) -> u32 {
        let state = &mut *self.state;
        let mut available = 0;
        let mut wake = Time::NEVER;
        for unit in state.shop.tables().machines[machine].units.iter() {
            let from = if state.units[unit].in_hand.is_some() {
                Time::NEVER
            } else if state.now < state.units[unit].open_until {
                state.now
            } else {
                state.works_from(machine, unit, state.now)
            };
            state.units[unit].available = from == state.now;
            if from == state.now {
                available += 1;
            } else {
                wake = wake.min(from);
            }
        }
        self.wake_at(wake, machine);
        available
    }

    #[inline(always)]
    fn wake_at(&mut self, time: Time, machine: MachineId) {
        if time != Time::NEVER && self.work.wakes[machine] != time {
            self.work.wakes[machine] = time;
            self.work.agenda.push(time, Appointment::Wake(machine));
        }
    }

    #[inline(always)]
    fn start_first_ranked(&mut self, machine: MachineId, steps: &Steps) {
        if !PLAIN && self.observer.is_some() {
            self.start_and_tell(machine, steps);
        } else {
            self.start_next(machine, steps);
        }
    }

    #[inline(never)]
    fn start_and_tell(&mut self, machine: MachineId, steps: &Steps) {
        let candidates = Ranker { state: self.state, rule: self.rule }.all(self.work.queues.waiting(machine));
        let (placement, setup_shared) = self.start_next(machine, steps);
        self.tell(|state| {
            Event::Started(Decision {
                machine: machine.index(),
                unit: state.shop.tables().units[placement.unit].number.into(),
                chosen: state.operation_id(placement.sublot, placement.step),
                candidates: &candidates,
                setup: placement.setup,
                setup_shared,
            })
        });
    }

    /// Also returns whether the unit was set up for it.
    #[inline(always)]
    fn start_next(&mut self, machine: MachineId, steps: &Steps) -> (Placement, bool) {
        let sublot = self.work.queues.pop(Ranker { state: self.state, rule: self.rule }, machine);
        let state = &mut *self.state;
        let step = &steps[state.layout.sublots[sublot].step];
        let seat = if PLAIN { Seat::plain(step) } else { Candidate { state, sublot }.best_seat() };
        let setup_shared = state.units[seat.unit].class == step.class;
        let record = (PLAIN || state.records).then(|| state.placements.next_id());
        let placement = state.place_as::<PLAIN>(record, sublot, step, seat, state.now);
        match record {
            Some(_) => state.placements.push(placement),
            None => state.layout.jobs[state.layout.sublots[sublot].job].setup_time += placement.setup,
        }
        state.units[seat.unit].in_hand = Some(sublot);
        self.work.agenda.push(placement.end, Appointment::Finish(seat.unit));
        self.leave_queue(sublot, step, seat, placement.setup);
        (placement, setup_shared)
    }

    /// Takes an operation that has started out of the work that is left. Returns its pieces.
    #[inline(always)]
    pub(super) fn count_as_started(&mut self, id: SublotId, step: &Step) -> u32 {
        let layout = &mut self.state.layout;
        let sublot = &mut layout.sublots[id];
        let quantity = sublot.quantity;
        let work = step.least_run(quantity);
        sublot.work_left -= work;
        layout.jobs[sublot.job].work_left -= work;
        quantity
    }

    #[inline(never)]
    fn leave_class(&mut self, id: SublotId, step: &Step, choice: Choice) {
        if self.state.shop.uses(Feature::Batches) {
            let space = self.state.space_of(id);
            *self.state.queued_space.entry((choice.machine, step.class)).or_default() -= space;
        }
        if self.work.alike.is_kept {
            self.work.alike.remove(id, step, &choice);
        }
    }

    /// Takes an operation that has started out of the figures that rules see.
    #[inline(always)]
    pub(super) fn leave_queue(&mut self, id: SublotId, step: &Step, seat: Seat, setup: Time) {
        let quantity = self.count_as_started(id, step);
        if !PLAIN && self.work.follows_classes {
            self.leave_class(id, step, seat.choice);
        }
        let state = &mut *self.state;
        let backlog = &mut state.backlogs[seat.choice.machine];
        backlog.operations -= 1;
        backlog.run -= step.run(&seat.choice, quantity);
        if !PLAIN {
            backlog.setup = if backlog.operations == 0 { Time::ZERO } else { (backlog.setup - setup).max(Time::ZERO) };
            state.units[seat.unit].available = false;
        }
    }
}
