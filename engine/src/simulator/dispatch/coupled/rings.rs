//! Sublots that block each other in a ring all move at the same instant.
//!
//! Each blocked unit has an arc for each operation that it could begin, to the unit that this would
//! free. A cycle of such arcs is a ring, and a depth-first search finds them.

use super::gate::Turns;
use super::runner::{Offer, Runner};
use crate::model::ids::{Table, UnitId};
use crate::shop::features::Feature;
use crate::simulator::dispatch::ranking::Ranker;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    OnPath,
    Done,
}

/// A unit on the search's path, with its arcs that are left. The last is the one being followed.
struct Visit {
    unit: UnitId,
    arcs: Vec<(Offer, UnitId)>,
}

impl Runner<'_, '_, '_> {
    /// Returns whether there was one.
    pub fn swap_a_ring(&mut self) -> bool {
        if !self.uses(Feature::Buffers) || !self.flow.state.buffers.any_blocked() {
            return false;
        }
        let mut rings = self.rings();
        // Rings may want the same resource, and in a replay the order says which has it.
        if self.work.script.is_replay {
            rings.sort_by_key(|ring| ring.iter().map(|offer| offer.line).min());
        }
        rings.iter().any(|ring| self.swap(ring))
    }

    fn rings(&mut self) -> Vec<Vec<Offer>> {
        let mut rings = Vec::new();
        let mut marks = Table::filled(Mark::Unseen, self.shop.units.len());
        let mut path: Vec<Visit> = Vec::new();
        for root in self.shop.units.ids() {
            if marks[root] == Mark::Unseen && self.is_blocked(root) {
                marks[root] = Mark::OnPath;
                path.push(Visit { unit: root, arcs: self.arcs_from(root) });
            }
            while let Some(visit) = path.last_mut() {
                match visit.arcs.last().map(|&(_, unit)| (unit, marks[unit])) {
                    None => {
                        marks[visit.unit] = Mark::Done;
                        path.pop();
                    }
                    Some((unit, Mark::Unseen)) => {
                        marks[unit] = Mark::OnPath;
                        path.push(Visit { unit, arcs: self.arcs_from(unit) });
                    }
                    Some((unit, mark)) => {
                        if mark == Mark::OnPath {
                            let cycle = path.iter().skip_while(|visit| visit.unit != unit);
                            rings.push(cycle.filter_map(|visit| Some(visit.arcs.last()?.0)).collect());
                        }
                        path.last_mut().and_then(|visit| visit.arcs.pop());
                    }
                }
            }
        }
        rings
    }

    /// What a blocked unit could begin that would free a unit, the most wanted last.
    fn arcs_from(&mut self, unit: UnitId) -> Vec<(Offer, UnitId)> {
        let mut arcs = Vec::new();
        for offer in self.offers_to(unit).into_iter().rev() {
            let Some(freed) = self.flow.state.buffers.unit_freed_by(offer.sublot) else { continue };
            match self.check_open(unit).and_then(|()| self.prepare(offer, Turns::Waived)) {
                Ok(()) => arcs.push((offer, freed)),
                Err(hindrance) => self.wake = self.wake.min(hindrance.until),
            }
        }
        arcs
    }

    /// What a unit would be offered if it were free, in that order.
    fn offers_to(&mut self, unit: UnitId) -> Vec<Offer> {
        let pins: Vec<_> =
            self.work.pinboard.open().iter().copied().filter(|&pin| self.shop.pins[pin].unit == unit).collect();
        let mut offers: Vec<Offer> = pins.into_iter().filter_map(|pin| self.due_at(pin)).collect();
        if self.work.pinboard.under_way(&self.shop.pins, unit).is_some() {
            return offers;
        } else if let Some(line) = self.work.script.next_on(unit) {
            offers.extend(Some(self.scripted(line)).filter(|offer| self.is_there(offer)));
            return offers;
        }
        let state = &*self.flow.state;
        let waiting = self.flow.work.queues.waiting(self.shop.units[unit].machine);
        let mut waiting: Vec<_> = waiting.filter(|&sublot| state.buffers.unit_freed_by(sublot).is_some()).collect();
        Ranker { state, rule: self.flow.rule }.sort(&mut waiting);
        offers.extend(waiting.into_iter().map(|sublot| self.offer_of(sublot, unit)));
        offers
    }

    /// Begins all of a ring, unless its members cannot have their resources at once.
    fn swap(&mut self, ring: &[Offer]) -> bool {
        let mut granted = Vec::new();
        let can_all_begin = ring.iter().all(|&offer| {
            let can_begin = self.prepare(offer, Turns::Waived).is_ok();
            for &grant in self.work.tasks[offer.seat.unit].grants.iter().filter(|_| can_begin) {
                self.flow.state.pools.take(&grant);
                granted.push(grant);
            }
            can_begin
        });
        granted.iter().for_each(|grant| self.flow.state.pools.give_back(grant));
        if !can_all_begin {
            return false;
        }
        for offer in ring {
            self.flow.work.queues.remove(offer.seat.choice.machine, &[offer.sublot]);
            self.pick_up(offer.sublot);
        }
        for offer in ring {
            if self.is_queued(offer) {
                self.gather_queued_load(offer.seat.unit);
            }
            self.begin(offer.seat.unit, &[]);
        }
        true
    }
}
