//! Machines that wait for a pool are set aside until that pool can serve them.
//!
//! A hindered machine is otherwise asked again at every instant. In a large plant that is short of
//! people, that is most machines, most of the time. Whatever else happens at a parked machine puts it
//! on the list to be served, as it does any other.

use std::cmp::Reverse;

use super::runner::{Hindrance, Runner};
use crate::model::ids::{Id, MachineId, PlacementId, ResourceId};
use crate::model::time::Time;
use crate::schedule::extras::WaitReason;
use crate::shop::features::Feature;

impl Runner<'_, '_, '_> {
    /// A pin changes why a unit waits by the clock alone.
    fn may_park(&self) -> bool {
        !self.uses(Feature::TimedPins)
    }

    /// Under a rule: parks a machine whose whole queue lacks one pool. Returns whether it did.
    pub fn park_for_pool(&mut self, machine: MachineId) -> bool {
        let is_short = self.may_park() && self.check_known_shortage(machine).is_err();
        self.work.is_parked[machine] = is_short;
        if is_short {
            self.work.parked.push(machine);
        }
        is_short
    }

    /// Whether a machine was called back for a pool that others have emptied again since.
    pub fn stays_parked(&mut self, machine: MachineId) -> bool {
        self.work.is_parked[machine] && self.park_for_pool(machine)
    }

    /// Along a script: parks a line that was refused because it is not yet its turn. Returns whether it did.
    pub fn park_for_turn(&mut self, line: PlacementId, hindrance: Hindrance) -> bool {
        let Hindrance { reason: Some(WaitReason::Resource(pool)), until: Time::NEVER } = hindrance else {
            return false;
        };
        let pool = ResourceId::new(pool);
        let takes_turns = self.work.script.is_replay && self.work.script.lines[line].takes_turns;
        let waits = takes_turns && self.may_park() && !self.work.script.is_turn_of(line, pool);
        if waits {
            self.work.turn_queues[pool].push(Reverse(line));
        }
        waits
    }

    /// Adds to the machines that are to be served those that their pool may now serve.
    pub fn unpark(&mut self, machines: &mut Vec<MachineId>) {
        let work = &mut *self.work;
        for (pool, waiting) in work.turn_queues.ids().zip(work.turn_queues.iter_mut()) {
            while let Some(&Reverse(line)) = waiting.peek().filter(|first| work.script.is_turn_of(first.0, pool)) {
                waiting.pop();
                machines.push(self.shop.units[work.script.lines[line].unit].machine);
            }
        }
        if work.parked.is_empty() {
            return;
        }
        machines.iter().for_each(|&machine| work.is_parked[machine] = false);
        let pools = &self.flow.state.pools;
        work.parked.retain(|&machine| {
            let is_short = work.shortages[machine].is_some_and(|known| pools.free(known.pool) <= known.free);
            if !is_short {
                machines.push(machine);
            }
            is_short && work.is_parked[machine]
        });
    }
}
