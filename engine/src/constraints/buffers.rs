//! Finite buffers: a sublot that has finished a step takes a place behind that machine until its next
//! operation begins. With no place free it stays on its unit, and blocks it.
//!
//! A place that comes free goes to the sublot that has been blocked longest.

use std::collections::VecDeque;

use crate::model::ids::{MachineId, SublotId, Table, UnitId};

/// Where a sublot waits between two steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Spot {
    /// Nowhere that is limited.
    Free,
    Place(MachineId),
    Unit(MachineId, UnitId),
}

#[derive(Clone, Default)]
struct Buffer {
    /// Below 0 only while more work under way stands there than it has places.
    room: i64,
    blocked: VecDeque<(SublotId, UnitId)>,
}

/// How the buffers stand in one run.
#[derive(Default)]
pub struct Buffers {
    buffers: Table<MachineId, Option<Buffer>>,
    spots: Table<SublotId, Spot>,
    /// The finished sublots on each unit.
    blockers: Table<UnitId, u32>,
    blocked_units: usize,
}

impl Buffers {
    pub fn reset(&mut self, places: impl Iterator<Item = Option<u32>>, units: usize, sublots: usize) {
        self.buffers.clear();
        self.buffers
            .extend(places.map(|places| places.map(|places| Buffer { room: places.into(), ..Buffer::default() })));
        self.spots.refill(sublots, Spot::Free);
        self.blockers.refill(units, 0);
        self.blocked_units = 0;
    }

    /// The free places behind a machine, if they are limited.
    pub fn room(&self, machine: MachineId) -> Option<u32> {
        self.buffers[machine].as_ref().map(|buffer| buffer.room.max(0) as u32)
    }

    pub fn is_blocked(&self, unit: UnitId) -> bool {
        self.blockers[unit] > 0
    }

    pub fn any_blocked(&self) -> bool {
        self.blocked_units > 0
    }

    /// The sublots that block a unit of this machine.
    pub fn blockers_of(&self, machine: MachineId, unit: UnitId) -> impl Iterator<Item = SublotId> + '_ {
        let blocked = self.buffers[machine].iter().flat_map(|buffer| &buffer.blocked);
        blocked.filter(move |&&(_, on)| on == unit).map(|&(sublot, _)| sublot)
    }

    /// Puts work under way into a buffer, whether or not there is room.
    pub fn find_in(&mut self, machine: MachineId, sublot: SublotId) {
        if let Some(buffer) = &mut self.buffers[machine] {
            buffer.room -= 1;
            self.spots[sublot] = Spot::Place(machine);
        }
    }

    /// A sublot has finished a step that is not its last.
    pub fn put_down(&mut self, sublot: SublotId, machine: MachineId, unit: UnitId) {
        let Some(buffer) = &mut self.buffers[machine] else { return };
        if buffer.room > 0 {
            return self.find_in(machine, sublot);
        }
        buffer.blocked.push_back((sublot, unit));
        self.spots[sublot] = Spot::Unit(machine, unit);
        self.blocked_units += usize::from(self.blockers[unit] == 0);
        self.blockers[unit] += 1;
    }

    /// The unit that would come free if this sublot moved on.
    pub fn unit_freed_by(&self, sublot: SublotId) -> Option<UnitId> {
        let unit = match self.spots[sublot] {
            Spot::Free => return None,
            Spot::Unit(_, unit) => unit,
            Spot::Place(machine) => {
                self.buffers[machine].as_ref().filter(|buffer| buffer.room == 0)?.blocked.front()?.1
            }
        };
        (self.blockers[unit] == 1).then_some(unit)
    }

    /// A sublot moves on to its next operation. Returns the unit that this frees.
    pub fn pick_up(&mut self, sublot: SublotId) -> Option<UnitId> {
        let unit = match std::mem::replace(&mut self.spots[sublot], Spot::Free) {
            Spot::Free => return None,
            Spot::Unit(machine, unit) => {
                self.buffers[machine].as_mut()?.blocked.retain(|&(other, _)| other != sublot);
                unit
            }
            Spot::Place(machine) => {
                let buffer = self.buffers[machine].as_mut()?;
                buffer.room += 1;
                let (next, unit) = if buffer.room > 0 { buffer.blocked.pop_front()? } else { return None };
                self.find_in(machine, next);
                unit
            }
        };
        self.blockers[unit] -= 1;
        self.blocked_units -= usize::from(self.blockers[unit] == 0);
        (self.blockers[unit] == 0).then_some(unit)
    }
}
