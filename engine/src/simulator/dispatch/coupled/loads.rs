//! Who shares a load with the first operation of a batch machine's task.

use super::gate::Verdict;
use super::runner::{Hindrance, Offer, Runner};
use crate::constraints::batches::Fill;
use crate::model::ids::{SublotId, UnitId};
use crate::model::operation::Joining;
use crate::schedule::extras::WaitReason;
use crate::shop::step::Binding;
use crate::simulator::dispatch::ranking::Ranker;

impl Runner<'_, '_, '_> {
    /// The load with only its first operation in it, if this is a batch machine.
    fn first_fill(&self, first: &Offer) -> Option<Fill> {
        let capacity = self.shop.machines[first.seat.choice.machine].capacity?;
        Some(Fill::new(capacity, self.flow.state.space_of(first.sublot)))
    }

    /// A load has one setup, one set of resources and one way of pausing, so its members must agree on them.
    fn go_together(&self, first: &Offer, other: &Offer) -> bool {
        let terms = |offer: &Offer| {
            (self.shop.steps[offer.step].class, offer.seat.choice.needs, self.shop.terms(offer.step).unbroken)
        };
        terms(first) == terms(other)
    }

    /// Adds a member, unless the longer run would no longer fit into the shift or before a pin.
    fn join(&mut self, unit: UnitId, member: Offer) -> Verdict {
        let run = self.planned_run(&member);
        if run > self.work.tasks[unit].run {
            self.check_span(unit, run)?;
            self.work.tasks[unit].run = run;
        }
        self.work.tasks[unit].members.push(member);
        Ok(())
    }

    /// Fills the load of a pinned or scripted operation. It fails if the load must wait for a member.
    pub fn gather_given_load(&mut self, unit: UnitId) -> Verdict {
        let first = self.work.tasks[unit].members[0];
        let Some(fill) = self.first_fill(&first) else { return Ok(()) };
        if let Binding::Pinned(pin) = self.binding(&first) {
            let others = self.work.at_pins[pin][1..].to_vec();
            self.gather_from(unit, fill, others);
            Ok(())
        } else {
            self.gather_from_script(unit, fill)
        }
    }

    /// Takes the lines that follow on the unit, up to the first that does not join.
    fn gather_from_script(&mut self, unit: UnitId, mut fill: Fill) -> Verdict {
        let first = self.work.tasks[unit].members[0];
        let is_running = self.binding(&first) == Binding::Running;
        let mut previous = first.line;
        while let Some(line) = previous.and_then(|previous| self.work.script.lines[previous].next_on_unit) {
            previous = Some(line);
            let member = self.scripted(line);
            // What is reported to be in the oven is in it, whether or not it fits, and nothing more goes in.
            if is_running != (self.binding(&member) == Binding::Running) {
                break;
            } else if !is_running {
                let is_in_it = self.work.tasks[unit].members.iter().any(|other| other.sublot == member.sublot);
                let may_join =
                    member.manner.joining != Joining::Never && self.go_together(&first, &member) && !is_in_it;
                let Some(fuller) = fill.with(self.flow.state.space_of(member.sublot)).filter(|_| may_join) else {
                    break;
                };
                fill = fuller;
            }
            let there = if self.is_there(&member) { Ok(()) } else { Err(Hindrance::of(WaitReason::Load)) };
            let verdict = there.and_then(|()| self.check_hold(&member)).and_then(|()| self.join(unit, member));
            if verdict.is_err() {
                return if member.manner.joining == Joining::Always { verdict } else { Ok(()) };
            }
        }
        Ok(())
    }

    /// Fills the load of an operation that has left its queue with others from there, in the rule's order.
    pub fn gather_queued_load(&mut self, unit: UnitId) {
        let first = self.work.tasks[unit].members[0];
        let Some(fill) = self.first_fill(&first) else { return };
        let machine = first.seat.choice.machine;
        let waiting = self.flow.work.queues.waiting(machine);
        let mut others: Vec<SublotId> =
            waiting.filter(|&other| self.go_together(&first, &self.offer_of(other, unit))).collect();
        Ranker { state: self.flow.state, rule: self.flow.rule }.sort(&mut others);
        self.gather_from(unit, fill, others);
        let mut joined: Vec<SublotId> = self.work.tasks[unit].members[1..].iter().map(|member| member.sublot).collect();
        joined.sort_unstable();
        self.flow.work.queues.remove(machine, &joined);
    }

    /// Takes each of these that still fits.
    fn gather_from(&mut self, unit: UnitId, mut fill: Fill, sublots: Vec<SublotId>) {
        for sublot in sublots {
            let mut member = self.offer_of(sublot, unit);
            if member.line.is_none() {
                member.manner.joining = Joining::Always;
            }
            if let Some(fuller) = fill.with(self.flow.state.space_of(sublot))
                && self.join(unit, member).is_ok()
            {
                fill = fuller;
            }
        }
    }
}
