//! How sublots move: from their release to a queue, from step to step, and into their kit.

use super::agenda::Appointment;
use super::dispatcher::{Bypass, Dispatcher, Steps};
use super::ranking::Ranker;
use crate::model::ids::{Id, JobId, KitId, MachineId, SublotId, UnitId};
use crate::model::time::Time;
use crate::shop::features::Feature;
use crate::shop::step::{Binding, Choice, Step};
use crate::simulator::views::alternative::Alternative;
use crate::simulator::views::candidate::Candidate;
use crate::simulator::views::observer::Event;

impl<const PLAIN: bool> Dispatcher<'_, '_, PLAIN> {
    pub(super) fn release(&mut self, job: JobId, steps: &Steps) {
        self.tell(|_| Event::Released { job: job.index() });
        for sublot in self.state.layout.jobs[job].sublots.iter() {
            let layout = &self.state.layout;
            if PLAIN || layout.lots[layout.sublots[sublot].lot].kit.is_none() {
                self.arrive_at(layout.sublots[sublot].ready, sublot, steps);
            }
        }
    }

    #[inline(always)]
    pub(super) fn finish(&mut self, unit: UnitId, steps: &Steps) {
        let state = &mut *self.state;
        let Some(sublot) = state.units[unit].in_hand.take() else { return };
        let machine = if PLAIN { MachineId::new(unit.index()) } else { state.shop.tables().units[unit].machine };
        if state.backlogs[machine].operations > 0 {
            self.work.to_serve.push(machine);
        }
        self.end_step(sublot, machine, steps);
    }

    #[inline(always)]
    pub(super) fn end_step(&mut self, sublot: SublotId, machine: MachineId, steps: &Steps) {
        let state = &mut *self.state;
        let step = state.layout.sublots[sublot].step;
        let arrival = if PLAIN {
            state.reach_next_step(sublot, state.now)
        } else {
            state.move_on::<PLAIN>(sublot, &steps[step], state.now)
        };
        if !PLAIN {
            state.layout.sublots[sublot].may_start = false;
            state.may_start -= 1;
            state.done += 1;
            self.tell(|state| Event::Finished {
                operation: state.operation_id(sublot, step),
                machine: machine.index(),
            });
        }
        self.arrive_at(arrival, sublot, steps);
    }

    #[inline(always)]
    fn arrive_at(&mut self, time: Time, sublot: SublotId, steps: &Steps) {
        if !PLAIN && time > self.state.now {
            self.work.agenda.push(time, Appointment::Arrive(self.state.ticket(sublot)));
        } else {
            self.arrive(sublot, steps);
        }
    }

    /// A sublot reaches its next step, or its kit.
    #[inline(always)]
    pub(super) fn arrive(&mut self, id: SublotId, steps: &Steps) {
        let sublot = &self.state.layout.sublots[id];
        if sublot.is_finished() {
            return self.reach_kit(id, steps);
        }
        let step = &steps[sublot.step];
        let joins_no_queue = || match self.work.bypass {
            Bypass::None => false,
            Bypass::Bound => self.state.shop.tables().terms(sublot.step).binding != Binding::Free,
            Bypass::All => true,
        };
        if !PLAIN && joins_no_queue() {
            self.work.bypassers.push(id);
        } else if PLAIN || step.choices.len() == 1 {
            self.enqueue(id, step, 0, &step.first_choice());
        } else {
            self.work.unrouted.push(id);
        }
    }

    fn reach_kit(&mut self, sublot: SublotId, steps: &Steps) {
        let is_complete = self.state.deliver(sublot);
        if PLAIN {
            return;
        }
        let kit = self.state.destination(sublot);
        if is_complete && self.observer.is_some() {
            self.announce_kit(kit, self.state.layout.sublots[sublot].job);
        }
        if self.state.layout.kits[kit].lots.is_empty() {
            return;
        }
        self.state.note_delivery(kit, sublot);
        while let Some(released) = self.state.release_next(kit) {
            self.arrive_at(self.state.layout.sublots[released].ready, released, steps);
        }
    }

    fn announce_kit(&mut self, kit: KitId, job: JobId) {
        let layout = &self.state.layout;
        let subassembly = layout.lots[layout.kits[kit].lots].last().map(|lot| lot.part.index());
        if subassembly.is_none() {
            let product = &self.state.shop.tables().products[layout.jobs[job].product];
            self.work.agenda.push(product.completed(self.state.now), Appointment::Complete(job));
        }
        self.tell(|_| Event::Kitted { job: job.index(), part: subassembly });
    }

    /// Sends each sublot that has alternatives to the one that the routing rule ranks first.
    pub(super) fn route(&mut self, steps: &Steps) {
        self.work.unrouted.sort_unstable_by_key(|&sublot| self.state.ticket(sublot));
        for index in 0..self.work.unrouted.len() {
            let sublot = self.work.unrouted[index];
            let operation = Candidate { state: self.state, sublot };
            let step = &steps[self.state.layout.sublots[sublot].step];
            let choices = self.state.shop.tables().choices_of(step);
            let priority =
                |position: usize| self.routing.priority(&Alternative { operation, choice: choices[position] });
            let mut best = 0;
            let mut least = priority(0);
            for position in 1..choices.len() {
                let other = priority(position);
                if other.compare(&least).is_lt() {
                    best = position;
                    least = other;
                }
            }
            let choice = choices[best];
            self.enqueue(sublot, step, best as u16, &choice);
        }
        self.work.unrouted.clear();
    }

    #[inline(never)]
    fn join_class(&mut self, id: SublotId, step: &Step, choice: Choice) {
        if self.state.shop.uses(Feature::Batches) {
            let space = self.state.space_of(id);
            *self.state.queued_space.entry((choice.machine, step.class)).or_default() += space;
        }
        if self.work.alike.is_kept {
            self.work.alike.add(id, step, &choice);
        }
    }

    #[inline(always)]
    fn enqueue(&mut self, id: SublotId, step: &Step, position: u16, choice: &Choice) {
        let state = &mut *self.state;
        let machine = choice.machine;
        if !PLAIN && state.shop.uses(Feature::Alternatives) {
            let setup = Alternative { operation: Candidate { state, sublot: id }, choice: *choice }.setup();
            state.backlogs[machine].setup += setup;
            state.backlogs[machine].last_class = step.class;
        }
        if !PLAIN && self.work.follows_classes {
            self.join_class(id, step, *choice);
        }
        let state = &mut *self.state;
        let sublot = &mut state.layout.sublots[id];
        let backlog = &mut state.backlogs[machine];
        backlog.operations += 1;
        backlog.run += step.run(choice, sublot.quantity);
        if !PLAIN {
            sublot.choice = position;
            sublot.may_start = true;
            state.may_start += 1;
        }
        self.work.queues.push(Ranker { state, rule: self.rule }, machine, id);
        // A unit that is busy will look at the queue when it finishes.
        let has_idle_unit = if PLAIN || !state.shop.uses(Feature::Groups) {
            state.units[UnitId::new(machine.index())].in_hand.is_none()
        } else {
            state.units[state.shop.tables().machines[machine].units].iter().any(|unit| unit.in_hand.is_none())
        };
        if has_idle_unit {
            self.work.to_serve.push(machine);
        }
        self.tell(|state| Event::Queued { operation: Candidate { state, sublot: id }.id(), machine: machine.index() });
    }
}
