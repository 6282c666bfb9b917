//! Whether an operation can begin, or run after its setup. Each constraint has its say here.

use super::runner::{Hindrance, Offer, Runner};
use crate::constraints::calendar::Calendar;
use crate::constraints::resources::{Grant, Phase, Refusal};
use crate::constraints::unbroken;
use crate::model::amount::Amount;
use crate::model::ids::{Id, ResourceId, StepId, UnitId};
use crate::model::spec::During;
use crate::model::time::Time;
use crate::schedule::extras::WaitReason;
use crate::shop::features::Feature;
use crate::shop::step::Binding;

pub(super) type Verdict = Result<(), Hindrance>;

/// Whether an operation keeps to the script's order at the pools.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Turns {
    Kept,
    /// The members of a ring all begin at once, so none of them can wait for another.
    Waived,
}

impl From<Refusal> for Hindrance {
    fn from(Refusal { resource, until }: Refusal) -> Hindrance {
        Hindrance { reason: Some(WaitReason::Resource(resource.index())), until }
    }
}

impl Runner<'_, '_, '_> {
    /// Whether a unit is open and in working order.
    pub fn check_open(&mut self, unit: UnitId) -> Verdict {
        let until = self.flow.state.works_from(self.shop.units[unit].machine, unit, self.flow.state.now);
        if until == self.now() { Ok(()) } else { Err(Hindrance { reason: None, until }) }
    }

    /// Makes an offer the task of its unit, which must be idle and open, if it could begin now.
    /// Nothing is taken yet.
    pub fn prepare(&mut self, offer: Offer, turns: Turns) -> Verdict {
        self.check_hold(&offer)?;
        let unit = offer.seat.unit;
        let run = self.planned_run(&offer);
        let task = &mut self.work.tasks[unit];
        task.members.clear();
        task.members.push(offer);
        task.grants.clear();
        task.setup = self.flow.state.setup_on(&self.shop.steps[offer.step], offer.seat);
        task.run = run;
        let phase = match task.setup {
            Time::ZERO => Phase::RunAtOnce,
            _ if self.shop.terms(offer.step).unbroken => Phase::Both,
            _ => Phase::Setup,
        };
        self.find_resources(&offer, phase, turns)?;
        self.check_span(unit, run)?;
        self.gather_given_load(unit)
    }

    /// Whether a unit that is set up can run now. It adds what the run needs to the task's grants.
    pub fn prepare_run(&mut self, unit: UnitId) -> Verdict {
        let offer = self.work.tasks[unit].members[0];
        if !self.is_there(&offer) {
            return Err(Hindrance::of(WaitReason::Sublot));
        }
        self.check_open(unit)?;
        let held = self.work.tasks[unit].grants.len();
        for grant in &self.work.tasks[unit].grants {
            let until = self.shop.resources[grant.resource].calendar.next_open(self.now());
            if until > self.now() {
                return Err(Refusal { resource: grant.resource, until }.into());
            }
        }
        if self.shop.terms(offer.step).unbroken {
            return Ok(());
        }
        let turns = if offer.manner.reactive { Turns::Waived } else { Turns::Kept };
        let verdict = self.find_resources(&offer, Phase::RunAfterSetup, turns).and_then(|()| {
            let end = self.planned_end(unit, self.work.tasks[unit].run);
            self.work.tasks[unit].grants[held..].iter().try_for_each(|grant| self.check_reserve(&offer, grant, end))
        });
        verdict.inspect_err(|_| self.work.tasks[unit].grants.truncate(held))
    }

    pub fn check_hold(&self, offer: &Offer) -> Verdict {
        let until = offer.line.map_or(Time::ZERO, |line| self.work.script.lines[line].hold);
        let reason = if self.flow.state.late_begins.is_empty() { WaitReason::MaxWait } else { WaitReason::LateStart };
        if until > self.now() { Err(Hindrance { reason: Some(reason), until }) } else { Ok(()) }
    }

    fn find_resources(&mut self, offer: &Offer, phase: Phase, turns: Turns) -> Verdict {
        let needs = self.shop.needs_of(&offer.seat.choice);
        if needs.is_empty() {
            return Ok(());
        }
        let script = &mut self.work.script;
        if let Some(line) = offer.line.filter(|&line| turns == Turns::Kept && script.lines[line].takes_turns) {
            let mut pools = needs.iter().filter(|need| phase.takes(need)).flat_map(|need| &need.options);
            if let Some(pool) = pools.find(|&&pool| !script.is_turn_of(line, pool)) {
                return Err(Hindrance::of(WaitReason::Resource(pool.index())));
            }
        }
        let state = &*self.flow.state;
        let grants = &mut self.work.tasks[offer.seat.unit].grants;
        Ok(state.pools.find(&self.shop.resources, needs, phase, state.now, grants)?)
    }

    /// Whether a unit's task, with this run time, fits into the shift if it must, and keeps clear of the pins.
    pub fn check_span(&mut self, unit: UnitId, run: Time) -> Verdict {
        let now = self.now();
        let offer = self.work.tasks[unit].members[0];
        let setup = self.work.tasks[unit].setup;
        if self.shop.terms(offer.step).unbroken {
            let until = unbroken::next_fit(self.calendar_of(unit), now, setup + run);
            if until > now {
                return Err(Hindrance { reason: Some(WaitReason::Unbroken), until });
            }
        }
        if !self.uses(Feature::TimedPins) || matches!(self.binding(&offer), Binding::Running | Binding::Pinned(_)) {
            return Ok(());
        }
        let set_up = self.planned_end(unit, setup);
        let end = self.planned_end(unit, setup + run);
        if end > self.work.pinboard.clear_from(&self.shop.pins, unit) {
            return Err(Hindrance::of(WaitReason::Pin));
        }
        let held_until = |grant: &Grant| if grant.during == During::Setup { set_up } else { end };
        self.work.tasks[unit].grants.iter().try_for_each(|grant| self.check_reserve(&offer, grant, held_until(grant)))
    }

    /// When a unit and all that its task is granted are open.
    fn calendar_of(&mut self, unit: UnitId) -> &Calendar {
        let machine = self.shop.units[unit].machine;
        let own = &self.shop.machines[machine].calendar;
        let pools = self.work.tasks[unit].grants.iter().map(|grant| grant.resource);
        self.flow.state.pools.joint_calendar(&self.shop.resources, (machine, own), pools).unwrap_or(own)
    }

    pub fn planned_end(&mut self, unit: UnitId, work: Time) -> Time {
        let now = self.now();
        self.calendar_of(unit).finish(now, work)
    }

    /// Whether a grant that is held until `end` leaves enough for the pins that begin before then.
    fn check_reserve(&self, offer: &Offer, grant: &Grant, end: Time) -> Verdict {
        let reserved = self.reserved(grant.resource, offer.seat.unit, end);
        let is_short = reserved > Amount::ZERO && grant.amount + reserved > self.flow.state.pools.free(grant.resource);
        if is_short && self.binding(offer) != Binding::Running { Err(Hindrance::of(WaitReason::Pin)) } else { Ok(()) }
    }

    /// What the pins on other units that begin before `end` need of a pool.
    fn reserved(&self, pool: ResourceId, unit: UnitId, end: Time) -> Amount {
        let pins = self.work.pinboard.ahead().map(|pin| &self.shop.pins[pin]).take_while(|pin| pin.at < end);
        let need_of = |step: StepId| {
            let row = &self.shop.steps[step];
            // Only its beginning is pinned, so after a setup its run may wait like any other.
            let may_wait = row.setup > Time::ZERO
                && !self.shop.classes.may_be_shared(row.class)
                && !self.shop.terms(step).unbroken;
            let phase = if may_wait { Phase::Setup } else { Phase::Both };
            let needs = self.shop.needs_of(&self.shop.choices_of(row)[0]).iter().filter(|need| phase.takes(need));
            needs.filter(|need| need.options[0] == pool).map(|need| need.amount).max().unwrap_or_default()
        };
        pins.filter(|pin| pin.unit != unit).fold(Amount::ZERO, |sum, pin| sum + need_of(pin.step))
    }
}
