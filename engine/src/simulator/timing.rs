//! When an operation can start, when it ends, when it frees its unit, and what held it up.
//!
//! This is the only place that says so. Simulate and replay differ in how they pick the next
//! operation, and both then come here. Where it cannot be placed in one go, the gate of the coupled
//! event loop says when each of its stages starts, and [`State::work_until`] when that stage ends.

use super::state::State;
use crate::model::ids::{Id, MachineId, PlacementId, ResourceId, StepId, SublotId, UnitId};
use crate::model::operation::Manner;
use crate::model::time::Time;
use crate::schedule::placement::{Holdup, Placement};
use crate::shop::step::{Choice, Step};

/// Where an operation runs.
#[derive(Clone, Copy)]
pub(crate) struct Seat {
    pub choice: Choice,
    /// The position of `choice` among the step's.
    pub position: u16,
    pub unit: UnitId,
}

impl Seat {
    /// The only one, in a shop with no alternatives and no groups.
    #[inline(always)]
    pub fn plain(step: &Step) -> Seat {
        Seat { choice: step.first_choice(), position: 0, unit: UnitId::new(step.machine.index()) }
    }
}

impl State {
    /// Puts a sublot's next step on a unit, as early as both allow and not before `earliest`.
    #[inline(always)]
    pub fn place<const PLAIN: bool, const RECORD: bool>(
        &mut self,
        id: SublotId,
        step: &Step,
        seat: Seat,
        earliest: Time,
    ) -> Placement {
        let placement = self.place_as::<PLAIN>(RECORD.then(|| self.placements.next_id()), id, step, seat, earliest);
        if RECORD {
            self.placements.push(placement);
        }
        placement
    }

    /// The same, for a caller that stores the record itself, under this id, if it has one.
    #[inline(always)]
    pub fn place_as<const PLAIN: bool>(
        &mut self,
        record: Option<PlacementId>,
        id: SublotId,
        step: &Step,
        seat: Seat,
        earliest: Time,
    ) -> Placement {
        let sublot = &mut self.layout.sublots[id];
        let unit = &mut self.units[seat.unit];
        let setup = if PLAIN {
            step.class.setup_after(unit.class, seat.choice.setup)
        } else {
            self.shop.tables().machines[seat.choice.machine].setup(unit.class, step.class, seat.choice.setup)
        };
        let run = step.run(&seat.choice, sublot.quantity);
        let waits_for_unit = unit.free > sublot.ready;
        let setup_start = if PLAIN { sublot.ready.max(unit.free) } else { sublot.ready.max(unit.free).max(earliest) };
        let end = setup_start + setup + run;
        let mut placement = Placement {
            sublot: id,
            step: sublot.step,
            unit: seat.unit,
            choice: seat.position,
            manner: Manner::default(),
            joined: false,
            holdup: if waits_for_unit { Holdup::Unit } else { Holdup::Sublot },
            unit_before: unit.last,
            route_before: sublot.last,
            arrived: sublot.ready,
            setup_start,
            start: setup_start + setup,
            end,
            freed: end,
            setup,
            run,
        };
        unit.class = step.class;
        unit.free = end;
        self.setup_time += setup;
        if record.is_some() {
            unit.last = record;
            sublot.last = record;
        }
        if !PLAIN {
            unit.expected_free = end;
            if end >= unit.open_until {
                self.lengthen(&mut placement);
            }
        }
        placement
    }

    /// Sends a sublot whose step ended at `end` on its way. Returns when it arrives.
    #[inline(always)]
    pub fn move_on<const PLAIN: bool>(&mut self, id: SublotId, step: &Step, end: Time) -> Time {
        self.reach_next_step(id, if PLAIN { end } else { step.transfer.arrival(end) })
    }

    /// Returns `arrival`.
    #[inline(always)]
    pub fn reach_next_step(&mut self, id: SublotId, arrival: Time) -> Time {
        let sublot = &mut self.layout.sublots[id];
        sublot.step = sublot.step.plus(1);
        sublot.ready = arrival;
        arrival
    }

    /// The first instant from `time` on at which a unit is open and not broken down.
    #[inline]
    pub fn works_from(&mut self, machine: MachineId, unit: UnitId, time: Time) -> Time {
        let calendar = &self.shop.tables().machines[machine].calendar;
        match self.failures.get_mut(unit.index()) {
            Some(Some(failures)) => calendar.start_at(failures.repaired(calendar.open_before(time))),
            _ => calendar.next_open(time),
        }
    }

    /// The setup that a step would need on a unit now.
    #[inline]
    pub fn setup_on(&self, step: &Step, seat: Seat) -> Time {
        self.shop.tables().machines[seat.choice.machine].setup(
            self.units[seat.unit].class,
            step.class,
            seat.choice.setup,
        )
    }

    /// The run time of an operation in this replication.
    #[inline]
    pub fn actual_run(&self, sublot: SublotId, step: StepId, planned: Time) -> Time {
        let shop = self.shop.tables();
        let Some(vary) = shop.variation(&shop.steps[step]).filter(|_| self.drawing) else { return planned };
        let id = self.operation_id(sublot, step);
        self.chance.run_time(vary, planned, id.job, self.shop.parts()[id.part].origin.steps_before + id.step, id.sublot)
    }

    /// When work ends that starts now, and advances only while its unit works and these pools are open.
    pub fn work_until(&mut self, unit: UnitId, pools: impl Iterator<Item = ResourceId>, mut work: Time) -> Time {
        let shop = self.shop.tables();
        let machine = shop.units[unit].machine;
        let own = &shop.machines[machine].calendar;
        let joint = self.pools.joint_calendar(&shop.resources, (machine, own), pools).unwrap_or(own);
        let Some(Some(failures)) = self.failures.get_mut(unit.index()) else { return joint.finish(self.now, work) };
        // Breakdowns go by the machine's open time and the work by the joint one, so it goes from one failure to the next.
        let mut time = self.now;
        loop {
            time = own.start_at(failures.repaired(own.open_before(time)));
            failures.repaired(own.open_before(time));
            let fails = own.start_at(failures.next().from);
            let end = joint.finish(time, work);
            if end <= fails {
                return end;
            }
            work -= joint.open_before(fails) - joint.open_before(time);
            time = fails;
        }
    }

    /// Lets chance, closed time and breakdowns lengthen a placement. It works in the machine's open
    /// time, where only breakdowns interrupt, and converts back at the end.
    #[inline(never)]
    fn lengthen(&mut self, placement: &mut Placement) {
        let planned_work = placement.setup + placement.run;
        placement.run = self.actual_run(placement.sublot, placement.step, placement.run);

        let shop = self.shop.tables();
        let calendar = &shop.machines[shop.units[placement.unit].machine].calendar;
        let mut setup_start = calendar.open_before(placement.setup_start);
        let mut start = setup_start + placement.setup;
        let mut end = start + placement.run;
        if let Some(Some(failures)) = self.failures.get_mut(placement.unit.index()) {
            setup_start = failures.repaired(setup_start);
            let set_up = failures.finish(setup_start, placement.setup);
            start = failures.repaired(set_up);
            end = failures.finish(start, placement.run);
        }
        placement.setup_start = calendar.start_at(setup_start);
        placement.start = if placement.setup == Time::ZERO { placement.setup_start } else { calendar.start_at(start) };
        placement.end = calendar.end_at(start, end);
        placement.freed = placement.end;

        let unit = &mut self.units[placement.unit];
        unit.free = placement.freed;
        if self.drawing {
            unit.expected_free = calendar.end_at(setup_start, setup_start + planned_work);
        } else {
            unit.expected_free = placement.end;
            unit.open_until = calendar.open_until(placement.end);
        }
    }
}
