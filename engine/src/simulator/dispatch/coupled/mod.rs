//! The event loop for shops in which operations hinder each other by more than their units and routes:
//! through resources, buffers, loads, pins or limits on waiting.
//!
//! There an operation's times can depend on work that begins after it, so it cannot be placed once and
//! for good. Simulate and replay both come here, and differ only in who is offered to an idle unit: the
//! rule's choice from the queue, or the next in the unit's [`script`]. Whoever it is must pass the
//! [`gate`], where each constraint has its say, and then goes through the [`stages`] of setup and run.
//!
//! At each instant, once its events are applied, work begins in this order: pinned steps, runs that wait
//! after their setup, running and frozen work, and then the machines in file order. Last come the
//! [`rings`] of sublots that block each other.

mod choice;
mod deadlock;
mod gate;
mod holds;
mod loads;
mod offers;
mod parking;
mod rings;
mod runner;
mod script;
mod stages;

pub(in crate::simulator) use runner::CoupledWorkspace;

use super::agenda::Appointment;
use super::dispatcher::{Bypass, Dispatcher, Workspace};
use crate::model::ids::Id;
use crate::model::operation::Turn;
use crate::model::time::Time;
use crate::shop::features::Feature;
use crate::simulator::state::State;
use crate::simulator::views::alternative::Alternative;
use crate::simulator::views::candidate::Candidate;
use crate::simulator::views::observer::Event;
use crate::simulator::views::priority::Priority;
use runner::Runner;

/// Calendars that never fit together would wake the loop for ever, so it gives up after so many
/// instants in a row at which nothing happened.
const MOST_IDLE_WAKES: u32 = 20_000;

pub(in crate::simulator) fn simulate(flow: Dispatcher<'_, '_, false>, work: &mut CoupledWorkspace) {
    work.script.of_commitments(flow.state);
    run(flow, work, Bypass::Bound);
}

/// The state must hold the record of a pass along `order`, which gives each unit its sequence.
pub(in crate::simulator) fn replay(
    state: &mut State,
    flow: &mut Workspace,
    work: &mut CoupledWorkspace,
    order: &[Turn],
) {
    work.script.of_record(state, order);
    let mut pass = |state: &mut State, work: &mut CoupledWorkspace| {
        // Nothing is queued or routed, so neither rule is ever asked.
        let rule = |_: &Candidate<'_>| Priority::least(0.0);
        let routing = |_: &Alternative<'_>| Priority::least(0.0);
        run(Dispatcher::new(state, flow, &rule, &routing, None), work, Bypass::All);
    };
    if !state.shop.uses(Feature::MaxWaits) {
        return pass(state, work);
    }
    // A plan cannot know what chance will bring, so it holds work back by planned times.
    let is_drawing = state.drawing;
    if is_drawing {
        state.set_chance(state.chance, false);
    }
    holds::keep_waits(state, work, &mut pass);
    if is_drawing {
        state.set_chance(state.chance, true);
        pass(state, work);
    }
}

fn run(flow: Dispatcher<'_, '_, false>, work: &mut CoupledWorkspace, bypass: Bypass) {
    let shop = flow.state.shop.clone();
    flow.work.bypass = bypass;
    Runner::new(flow, work, shop.tables()).run();
}

impl Runner<'_, '_, '_> {
    fn run(mut self) {
        let mut released = 0;
        let mut idle_wakes = 0;
        let mut last_event = Time::ZERO;
        loop {
            let next_event = self.flow.work.agenda.next_time().min(self.flow.release_time(released));
            idle_wakes = if next_event == Time::NEVER { idle_wakes + 1 } else { 0 };
            let is_hopeless = self.wake > Time::MAX || idle_wakes > MOST_IDLE_WAKES;
            if next_event != Time::NEVER || !is_hopeless {
                self.flow.state.now = next_event.min(self.wake);
            } else if !self.give_way() {
                break;
            }
            if self.now() == next_event {
                last_event = next_event;
            }
            self.apply_events(&mut released);
            self.begin_work();
            if self.flow.work.agenda.next_time() > self.now() {
                self.end_instant();
            }
        }
        if self.flow.state.done < self.flow.state.layout.operations {
            self.record_deadlock(last_event);
        } else {
            self.flow.work.queues_are_empty = true;
        }
        self.flow.state.assemble();
    }

    fn apply_events(&mut self, released: &mut usize) {
        let steps = &self.shop.steps;
        while let Some(appointment) = self.flow.work.agenda.pop_at(self.flow.state.now) {
            match appointment {
                Appointment::Finish(unit) => self.end_stage(unit),
                Appointment::Arrive(ticket) => self.flow.arrive(ticket.sublot(), steps),
                Appointment::Wake(machine) => self.flow.work.to_serve.push(machine),
                Appointment::Complete(job) => self.flow.tell(|_| Event::Completed { job: job.index() }),
            }
        }
        while self.flow.release_time(*released) == self.now() {
            self.flow.release(self.flow.state.jobs_by_release[*released], steps);
            *released += 1;
        }
        self.flow.route(steps);
        self.receive_bypassers();
    }

    /// Begins all that can begin at this instant.
    fn begin_work(&mut self) {
        loop {
            self.wake = Time::NEVER;
            self.has_made_room = false;
            self.serve_pins();
            self.start_waiting_runs();
            self.serve_machines();
            if !self.has_made_room && !self.swap_a_ring() {
                return;
            }
        }
    }

    fn end_instant(&mut self) {
        if self.work.pinboard.miss(&self.shop.pins, self.flow.state.now) {
            self.begin_work();
        }
        self.tell_of_idle_units();
    }
}
