//! The life of a task on its unit: it begins, is set up, runs, ends, and at last leaves the unit.

use super::runner::{Offer, Runner};
use super::script::Stage;
use crate::constraints::resources::Grant;
use crate::model::ids::{Id, PlacementId, SublotId, UnitId};
use crate::model::operation::{Manner, OperationId};
use crate::model::spec::During;
use crate::model::time::Time;
use crate::schedule::extras::{Booking, BrokenLimit, Wait, WaitReason};
use crate::schedule::placement::{Holdup, Placement};
use crate::shop::features::Feature;
use crate::shop::step::Binding;
use crate::simulator::dispatch::agenda::Appointment;
use crate::simulator::views::observer::{Decision, Event};
use crate::simulator::views::priority::Priority;

impl Runner<'_, '_, '_> {
    /// Begins the task that is prepared on a unit. `candidates` are what a rule chose it from.
    pub fn begin(&mut self, unit: UnitId, candidates: &[(OperationId, Priority)]) {
        let before = self.flow.state.units[unit];
        let task = &mut self.work.tasks[unit];
        task.placements.clear();
        task.is_running = false;
        task.unit_free = before.free;
        let first = task.members[0];
        let setup = task.setup;
        let planned_work = setup + task.run;
        self.take_grants(unit, 0);
        self.work.shortages[first.seat.choice.machine] = None;

        let class = self.shop.steps[first.step].class;
        let expected_free = self.planned_end(unit, planned_work);
        let state = &mut *self.flow.state;
        state.setup_time += setup;
        state.units[unit].class = class;
        state.units[unit].in_hand = Some(first.sublot);
        state.units[unit].available = false;
        state.units[unit].expected_free = expected_free;
        for position in 0..self.work.tasks[unit].members.len() {
            let member = self.work.tasks[unit].members[position];
            let is_first = position == 0;
            let setup = if is_first { setup } else { Time::ZERO };
            self.enter(member, setup, !is_first);
            self.flow.tell(|state| {
                Event::Started(Decision {
                    machine: member.seat.choice.machine.index(),
                    unit: state.shop.tables().units[unit].number.into(),
                    chosen: state.operation_id(member.sublot, member.step),
                    candidates: if is_first { candidates } else { &[] },
                    setup,
                    setup_shared: !is_first || before.class == class,
                })
            });
        }
        self.record_stalls(unit, self.work.tasks[unit].placements[0]);

        if setup == Time::ZERO {
            self.work.tasks[unit].set_up = self.now();
            self.start_run(unit);
        } else {
            self.work.tasks[unit].set_up = self.work_until(unit, During::Run, setup);
            self.flow.work.agenda.push(self.work.tasks[unit].set_up, Appointment::Finish(unit));
        }
    }

    /// Takes a task's grants from this position on.
    fn take_grants(&mut self, unit: UnitId, first: usize) {
        let task = &self.work.tasks[unit];
        task.grants[first..].iter().for_each(|grant| self.flow.state.pools.take(grant));
        // Even a need that takes nothing, as for a shared setup, may have kept later lines from their turn.
        // And work that did not fit the hours or the pins of its preferred pool now gets to try the next.
        let may_help = self.work.script.is_replay || self.uses(Feature::Unbroken) || self.uses(Feature::TimedPins);
        self.has_made_room |= may_help && task.members[0].seat.choice.needs.is_some();
    }

    /// When work ends that starts now, and that holds all of the task's grants except those `unused`.
    fn work_until(&mut self, unit: UnitId, unused: During, work: Time) -> Time {
        let held = self.work.tasks[unit].grants.iter().filter(|grant| grant.during != unused);
        self.flow.state.work_until(unit, held.map(|grant| grant.resource), work)
    }

    /// Records one member of a task that begins, and takes it from wherever it waited.
    fn enter(&mut self, member: Offer, setup: Time, joined: bool) {
        let Offer { sublot, step, seat, .. } = member;
        let state = &mut *self.flow.state;
        let now = state.now;
        let placement = Placement {
            manner: if self.shop.is_coupled() { member.manner } else { Manner::default() },
            joined,
            unit_before: state.units[seat.unit].last,
            setup,
            ..Placement::begun(sublot, step, seat.unit, seat.position, now)
        };
        let id = member.line.filter(|_| self.work.script.is_replay).unwrap_or(state.placements.next_id());
        if id >= state.placements.next_id() {
            state.placements.resize(id.index() + 1, placement);
        }
        state.placements[id] = placement;
        state.units[seat.unit].last = Some(id);
        self.work.tasks[seat.unit].placements.push(id);

        if let Some(line) = member.line {
            self.work.script.begin(line);
        }
        match self.binding(&member) {
            Binding::Free => {}
            Binding::Running | Binding::Frozen => self.work.script.commitments_left -= 1,
            Binding::Pinned(pin) => {
                self.work.at_pins[pin].retain(|&other| other != sublot);
                let at = self.shop.pins[pin].at;
                if self.work.pinboard.begin(pin) && now != at {
                    self.flow.state.extras.broken.push(BrokenLimit::Pin { operation: id.index(), at });
                }
            }
        }
        self.flow.work.queues.note_start(self.flow.state.layout.sublots[sublot].job);
        if self.is_queued(&member) {
            self.flow.leave_queue(sublot, &self.shop.steps[step], seat, setup);
        } else {
            self.flow.count_as_started(sublot, &self.shop.steps[step]);
        }
        if self.is_there(&member) {
            self.pick_up(sublot);
        }
    }

    /// Takes a sublot from its buffer place, or from the unit that it blocks.
    pub fn pick_up(&mut self, sublot: SublotId) {
        let freed = if self.uses(Feature::Buffers) { self.flow.state.buffers.pick_up(sublot) } else { None };
        let Some(unit) = freed else { return };
        let state = &mut *self.flow.state;
        let ended = std::mem::replace(&mut state.units[unit].free, state.now);
        let placements = &self.work.tasks[unit].placements;
        placements.iter().for_each(|&id| state.placements[id].freed = state.now);
        if ended < state.now {
            state.extras.waits.push(Wait {
                operation: placements[0].index(),
                from: ended,
                to: state.now,
                reason: WaitReason::Blocked,
            });
        }
        self.flow.work.to_serve.push(self.shop.units[unit].machine);
        self.has_made_room = true;
    }

    /// A unit's setup or run ends.
    pub fn end_stage(&mut self, unit: UnitId) {
        if self.work.tasks[unit].is_running {
            return self.finish(unit);
        }
        self.give_back(unit, |grant| grant.during == During::Setup);
        self.work.set_up.push(unit);
    }

    fn give_back(&mut self, unit: UnitId, is_done: impl Fn(&Grant) -> bool) {
        let state = &mut *self.flow.state;
        let task = &mut self.work.tasks[unit];
        let id = task.placements[0];
        for grant in task.grants.extract_if(.., |grant| is_done(grant)) {
            state.pools.give_back(&grant);
            let placement = &state.placements[id];
            state.extras.bookings.push(Booking {
                operation: id.index(),
                resource: grant.resource.index(),
                count: grant.amount.as_f64(),
                from: if grant.during == During::Run { placement.start } else { placement.setup_start },
                to: state.now,
                need: grant.need,
            });
        }
    }

    pub fn start_waiting_runs(&mut self) {
        let mut units = std::mem::take(&mut self.work.set_up);
        units.retain(|&unit| {
            let held = self.work.tasks[unit].grants.len();
            let verdict = self.prepare_run(unit);
            match verdict {
                Ok(()) => {
                    self.take_grants(unit, held);
                    self.record_stalls(unit, self.work.tasks[unit].placements[0]);
                    self.start_run(unit);
                }
                Err(hindrance) => self.hinder(unit, hindrance),
            }
            verdict.is_err()
        });
        self.work.set_up = units;
    }

    fn start_run(&mut self, unit: UnitId) {
        let actual_run =
            |member: &Offer| self.flow.state.actual_run(member.sublot, member.step, self.planned_run(member));
        let run = self.work.tasks[unit].members.iter().map(actual_run).max().unwrap_or_default();
        let end = self.work_until(unit, During::Setup, run);
        self.work.tasks[unit].is_running = true;
        self.flow.work.agenda.push(end, Appointment::Finish(unit));
        for position in 0..self.work.tasks[unit].members.len() {
            let task = &self.work.tasks[unit];
            let id = task.placements[position];
            if let Some(line) = task.members[position].line {
                self.work.script.lines[line].stage = Stage::Running;
            }
            self.record_run(unit, id, run, end);
        }
    }

    /// Completes a placement. Only now is its sublot sure to be there.
    fn record_run(&mut self, unit: UnitId, id: PlacementId, run: Time, end: Time) {
        let state = &mut *self.flow.state;
        let task = &self.work.tasks[unit];
        let placement = &mut state.placements[id];
        let sublot = &state.layout.sublots[placement.sublot];
        let came_during_setup = placement.setup_start < sublot.ready && sublot.ready <= task.set_up;
        let waited_for_unit = task.unit_free > sublot.ready || came_during_setup;
        placement.holdup = if waited_for_unit { Holdup::Unit } else { Holdup::Sublot };
        placement.route_before = sublot.last;
        placement.arrived = sublot.ready;
        placement.start = state.now;
        placement.end = end;
        placement.freed = end;
        placement.run = run;

        let Placement { sublot, joined, setup_start, arrived, .. } = *placement;
        let ready = arrived.max(task.unit_free);
        if joined && ready < setup_start {
            state.extras.waits.push(Wait {
                operation: id.index(),
                from: ready,
                to: setup_start,
                reason: WaitReason::Load,
            });
        }
        if let Some((since, allowed)) = state.wait_limit(sublot).filter(|&(since, allowed)| state.now > since + allowed)
        {
            state.extras.broken.push(BrokenLimit::MaxWait {
                operation: id.index(),
                allowed,
                waited: state.now - since,
            });
        }
        state.layout.sublots[sublot].last = Some(id);
    }

    fn finish(&mut self, unit: UnitId) {
        self.give_back(unit, |_| true);
        let machine = self.shop.units[unit].machine;
        self.flow.state.units[unit].in_hand = None;
        self.flow.state.units[unit].free = self.now();
        self.flow.work.to_serve.push(machine);
        for position in 0..self.work.tasks[unit].members.len() {
            let Offer { sublot, step, .. } = self.work.tasks[unit].members[position];
            let is_last_step = step.plus(1) == self.flow.state.layout.sublots[sublot].steps.end;
            if self.uses(Feature::Buffers) && !is_last_step {
                self.flow.state.buffers.put_down(sublot, machine, unit);
            }
            self.flow.end_step(sublot, machine, &self.shop.steps);
        }
    }
}
