//! Explains a standstill: follows who waits for whom until the chain closes.

use super::runner::Runner;
use crate::model::ids::{Id, MachineId, ResourceId, SublotId, UnitId};
use crate::model::time::Time;
use crate::schedule::extras::{Deadlock, WaitReason};

/// The most links that a message spells out.
const MOST_SHOWN: usize = 8;

/// A sublot that cannot go on.
#[derive(Clone, Copy)]
struct Stuck {
    sublot: SublotId,
    /// The unit that it blocks, or on which it is set up.
    on: Option<UnitId>,
    awaits: Awaited,
}

#[derive(Clone, Copy)]
enum Awaited {
    Machine(MachineId),
    Resource(ResourceId),
}

impl Runner<'_, '_, '_> {
    pub fn record_deadlock(&mut self, time: Time) {
        // Only a rule's deadlock is shown, and a search meets many of the other kind.
        let chain = if self.work.script.is_replay { Vec::new() } else { self.chain() };
        let links: Vec<String> = chain.iter().take(MOST_SHOWN).map(|stuck| self.describe(stuck)).collect();
        let more =
            if chain.len() > MOST_SHOWN { format!("; and {} more", chain.len() - MOST_SHOWN) } else { String::new() };
        let state = &mut *self.flow.state;
        let undone = state.layout.operations - state.done;
        let message = format!(
            "deadlock at {}, with {undone} operations undone: {}{more}",
            self.shop.spec.show(time),
            links.join("; ")
        );
        let ring = chain
            .iter()
            .map(|stuck| state.operation_id(stuck.sublot, state.layout.sublots[stuck.sublot].step))
            .collect();
        state.extras.deadlock = Some(Deadlock { time, undone, ring, message });
        for sublot in state.layout.sublots.iter_mut().filter(|sublot| !sublot.is_finished()) {
            sublot.ready = sublot.ready.max(time);
        }
    }

    /// The ring, or if there is none, the chain up to an operation that can never begin.
    fn chain(&self) -> Vec<Stuck> {
        let on_a_unit = self.shop.units.ids().find_map(|unit| self.stuck_on(unit));
        let waiting = || {
            self.flow
                .state
                .layout
                .sublots
                .entries()
                .find(|(_, sublot)| sublot.may_start)
                .map(|(id, _)| self.stuck(id, None))
        };
        let mut next = on_a_unit.or_else(waiting);
        let mut chain: Vec<Stuck> = Vec::new();
        while let Some(stuck) = next {
            if let Some(first) = chain.iter().position(|earlier| earlier.sublot == stuck.sublot) {
                return chain.split_off(first);
            }
            chain.push(stuck);
            next = match stuck.awaits {
                Awaited::Machine(machine) => {
                    self.shop.machines[machine].units.iter().find_map(|unit| self.stuck_on(unit))
                }
                Awaited::Resource(pool) => self.holder_of(pool).and_then(|unit| self.stuck_on(unit)),
            };
        }
        chain
    }

    fn stuck_on(&self, unit: UnitId) -> Option<Stuck> {
        let state = &*self.flow.state;
        let blocker = || {
            self.is_blocked(unit)
                .then(|| state.buffers.blockers_of(self.shop.units[unit].machine, unit).next())
                .flatten()
        };
        state.units[unit].in_hand.or_else(blocker).map(|sublot| self.stuck(sublot, Some(unit)))
    }

    fn stuck(&self, id: SublotId, on: Option<UnitId>) -> Stuck {
        let sublot = &self.flow.state.layout.sublots[id];
        let machine = self.shop.choices_of(&self.shop.steps[sublot.step])[usize::from(sublot.choice)].machine;
        let could_have = |&unit: &UnitId| self.flow.state.units[unit].in_hand.is_none_or(|other| other == id);
        let lacks = |unit: UnitId| match self.work.stalls[unit].last() {
            Some(&(_, Some(WaitReason::Resource(pool)))) => Some(Awaited::Resource(ResourceId::new(pool))),
            _ => None,
        };
        let awaits = self.shop.machines[machine].units.iter().filter(could_have).find_map(lacks);
        Stuck { sublot: id, on, awaits: awaits.unwrap_or(Awaited::Machine(machine)) }
    }

    fn holder_of(&self, pool: ResourceId) -> Option<UnitId> {
        self.work
            .set_up
            .iter()
            .copied()
            .find(|&unit| self.work.tasks[unit].grants.iter().any(|grant| grant.resource == pool))
    }

    fn describe(&self, stuck: &Stuck) -> String {
        let state = &*self.flow.state;
        let id = state.operation_id(stuck.sublot, state.layout.sublots[stuck.sublot].step);
        let part = &state.shop.parts()[id.part];
        let holds =
            stuck.on.map(|unit| format!(" holds `{}` and", self.shop.machines[self.shop.units[unit].machine].name));
        let awaited = match stuck.awaits {
            Awaited::Machine(machine) => self.shop.machines[machine].name(),
            Awaited::Resource(pool) => self.shop.resources[pool].name(),
        };
        let product = &self.shop.products[part.product].name;
        format!("{product}/{} sublot {}{} waits for `{awaited}`", part.name, id.sublot + 1, holds.unwrap_or_default())
    }
}
