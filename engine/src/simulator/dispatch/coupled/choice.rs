//! Which operation of a queue begins: the first by the rule among those that can.

use super::gate::{Turns, Verdict};
use super::runner::{Hindrance, Runner, Shortage};
use crate::constraints::resources::Need;
use crate::model::ids::{Id, MachineId, ResourceId, SublotId, UnitId};
use crate::model::spec::During;
use crate::model::time::Time;
use crate::schedule::extras::WaitReason;
use crate::shop::features::Feature;
use crate::simulator::dispatch::ranking::Ranker;
use crate::simulator::views::candidate::Candidate;

impl Runner<'_, '_, '_> {
    /// Prepares the first-ranked operation that can begin, and returns its unit. Those that a pin waits
    /// for come before all others. If none can begin, the hindrance is that of the first-ranked.
    pub fn choose(&mut self, machine: MachineId) -> Result<UnitId, Hindrance> {
        self.check_shared_needs(machine)?;
        self.check_known_shortage(machine)?;
        let ranker = Ranker { state: self.flow.state, rule: self.flow.rule };
        let first = self.flow.work.queues.first(ranker, machine);
        let verdict = self.seat(first);
        if verdict.is_ok() && !self.uses(Feature::TimedPins) {
            return verdict;
        }
        let mut able = std::mem::take(&mut self.work.sublots);
        able.clear();
        let mut lacked = self.only_lack(first, verdict);
        self.list_hopefuls(machine, lacked.map(|_| first), &mut able);
        able.retain(|&sublot| {
            let verdict = self.seat(sublot);
            lacked = lacked.filter(|&pool| self.only_lack(sublot, verdict) == Some(pool));
            verdict.is_ok()
        });
        self.note_shortage(machine, lacked);
        let urgency = |&sublot: &SublotId| {
            let feeds_pin_at = self.shop.terms(self.flow.state.layout.sublots[sublot].step).feeds_pin_at;
            feeds_pin_at.unwrap_or(Time::NEVER)
        };
        let chosen = able.iter().map(urgency).min().map(|most_urgent| {
            able.retain(|sublot| urgency(sublot) == most_urgent);
            able[Ranker { state: self.flow.state, rule: self.flow.rule }.first(&able)]
        });
        self.work.sublots = able;
        chosen.map_or(verdict, |sublot| self.seat(sublot))
    }

    /// Lists a machine's queue, without those that are sure to fare as one that is `refused` for lack of a pool.
    /// If that one needs a setup, they are all with the same needs and a setup.
    fn list_hopefuls(&self, machine: MachineId, refused: Option<SublotId>, hopefuls: &mut Vec<SublotId>) {
        let state = &*self.flow.state;
        let needs_for_setup = |sublot: SublotId| {
            let candidate = Candidate { state, sublot };
            candidate.choice().needs.filter(|_| candidate.setup() > Time::ZERO)
        };
        let is_usual = |&sublot: &SublotId| !self.shop.terms(state.layout.sublots[sublot].step).unbroken;
        let lacking = refused.filter(is_usual).and_then(needs_for_setup);
        let is_hopeful = |&sublot: &SublotId| lacking.is_none() || needs_for_setup(sublot) != lacking;
        let by_looking = self.flow.work.queues.waiting(machine).filter(is_hopeful);
        let all_need_it = lacking.is_some() && self.shop.machines[machine].shared_needs == lacking;
        if all_need_it && self.flow.work.alike.without_setup(state, machine, hopefuls) {
            debug_assert!(hopefuls.iter().all(is_hopeful) && hopefuls.len() == by_looking.count());
        } else {
            hopefuls.extend(by_looking);
        }
    }

    fn note_shortage(&mut self, machine: MachineId, lacked: Option<ResourceId>) {
        let state = &*self.flow.state;
        let queued = state.backlogs[machine].operations;
        self.work.shortages[machine] = lacked.map(|pool| Shortage { pool, free: state.pools.free(pool), queued });
    }

    /// The pool for lack of which a sublot was refused, if only more of that pool can change that.
    fn only_lack(&self, sublot: SublotId, verdict: Result<UnitId, Hindrance>) -> Option<ResourceId> {
        let Err(Hindrance { reason: Some(WaitReason::Resource(pool)), until: Time::NEVER }) = verdict else {
            return None;
        };
        let row = &self.flow.state.layout.sublots[sublot];
        let step = &self.shop.steps[row.step];
        let needs = self.shop.needs_of(&self.shop.choices_of(step)[usize::from(row.choice)]);
        // Where a run needs what a setup does not, a unit that must set up first may lack something else.
        let is_simple = |need: &Need| need.options.len() == 1 && need.during != During::Run;
        needs.iter().all(is_simple).then(|| ResourceId::new(pool))
    }

    /// Spares a look at each waiting operation while nothing has changed since they were all refused.
    pub fn check_known_shortage(&self, machine: MachineId) -> Verdict {
        let state = &*self.flow.state;
        let holds = |known: &Shortage| {
            state.pools.free(known.pool) <= known.free && state.backlogs[machine].operations == known.queued
        };
        self.work.shortages[machine]
            .filter(holds)
            .map_or(Ok(()), |known| Err(Hindrance::of(WaitReason::Resource(known.pool.index()))))
    }

    /// Spares a look at each waiting operation when all of them need a pool that is exhausted.
    fn check_shared_needs(&mut self, machine: MachineId) -> Verdict {
        let needs = self.shop.machines[machine].shared_needs.map_or(&[][..], |needs| &self.shop.needs[needs].list);
        let pools = &self.flow.state.pools;
        let short = needs
            .iter()
            .find(|need| need.during == During::All && need.options.iter().all(|&pool| pools.free(pool) < need.amount));
        let Some(need) = short else { return Ok(()) };
        self.note_shortage(machine, (need.options.len() == 1).then(|| need.options[0]));
        Err(Hindrance::of(WaitReason::Resource(need.options[0].index())))
    }

    /// Prepares a queued sublot on the available unit with the least setup, or else on any that can take it.
    pub fn seat(&mut self, sublot: SublotId) -> Result<UnitId, Hindrance> {
        let best = Candidate { state: self.flow.state, sublot }.best_seat();
        let Err(first_hindrance) = self.prepare(self.offer_of(sublot, best.unit), Turns::Kept) else {
            return Ok(best.unit);
        };
        self.wake = self.wake.min(first_hindrance.until);
        for unit in self.shop.machines[best.choice.machine].units.iter().filter(|&unit| unit != best.unit) {
            if self.flow.state.units[unit].available {
                match self.prepare(self.offer_of(sublot, unit), Turns::Kept) {
                    Ok(()) => return Ok(unit),
                    Err(hindrance) => self.wake = self.wake.min(hindrance.until),
                }
            }
        }
        Err(first_hindrance)
    }
}
