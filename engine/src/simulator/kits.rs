//! When a subassembly or a product has what it needs.

use super::rows::{Delivery, Need};
use super::state::{State, Stock};
use crate::model::ids::{Id, Ids, KitId, NeedId, SublotId};
use crate::model::spec::Kitting;

impl State {
    pub fn reset_kits(&mut self) {
        self.empty_kits(self.layout.kits.ids_from(KitId::default()), self.layout.needs.ids_from(NeedId::default()));
    }

    #[inline]
    pub fn empty_kits(&mut self, kits: Ids<KitId>, needs: Ids<NeedId>) {
        for need in &mut self.layout.needs[needs] {
            need.pieces_there = 0;
            need.deliveries = 0;
        }
        for kit in &mut self.layout.kits[kits] {
            kit.missing = kit.needs.len() as u32;
            kit.latest = Delivery::default();
            kit.released = 0;
            kit.known_met = 0;
        }
    }

    /// The kit that a sublot goes into.
    #[inline]
    pub fn destination(&self, sublot: SublotId) -> KitId {
        let lot = &self.layout.lots[self.layout.sublots[sublot].lot];
        self.layout.needs[lot.feeds].kit
    }

    /// Counts a finished sublot toward its kit. Returns whether that completed the kit.
    #[inline]
    pub fn deliver(&mut self, sublot: SublotId) -> bool {
        let layout = &mut self.layout;
        let sublot = &layout.sublots[sublot];
        let need = &mut layout.needs[layout.lots[sublot.lot].feeds];
        need.pieces_there += sublot.quantity;
        need.deliveries += 1;
        let kit = &mut layout.kits[need.kit];
        kit.missing -= u32::from(need.pieces_there == need.quantity);
        kit.missing == 0
    }

    /// Keeps the latest delivery to a subassembly's kit, which is what its sublots wait for.
    pub fn note_delivery(&mut self, kit: KitId, sublot: SublotId) {
        self.layout.kits[kit].latest = self.later(self.layout.kits[kit].latest, self.layout.sublots[sublot].delivery());
    }

    /// Of two at the same instant, the later is the one whose operation began last.
    #[inline]
    pub fn later(&self, one: Delivery, other: Delivery) -> Delivery {
        let began = |delivery: Delivery| delivery.by.map(|by| (self.placements[by].setup_start, by));
        let other_is_later = other.time > one.time || other.time == one.time && began(other) > began(one);
        if other_is_later { other } else { one }
    }

    /// Lets a sublot of a subassembly begin once this delivery is there, unless its own release is later.
    #[inline]
    pub fn hand_over(&mut self, delivery: Delivery, sublot: SublotId) {
        let sublot = &mut self.layout.sublots[sublot];
        if delivery.time >= sublot.ready {
            sublot.ready = delivery.time;
            sublot.last = delivery.by;
        }
    }

    /// For a simulation: the next waiting sublot that the deliveries so far release.
    pub fn release_next(&mut self, id: KitId) -> Option<SublotId> {
        let layout = &mut self.layout;
        let kit = layout.kits[id];
        if kit.missing > 0 && kit.kitting == Kitting::Whole {
            return None;
        }
        let next = layout.sublots_of(kit.lots).get(kit.released as usize)?;
        // Starting where the last look ended keeps a kit of many components linear.
        let unknown = &layout.needs[kit.needs][kit.known_met as usize..];
        let is_short = |need: &Need| need.pieces_there < kit.share(need, &layout.sublots[next]);
        if kit.missing > 0
            && let Some(met) = unknown.iter().position(is_short)
        {
            layout.kits[id].known_met += met as u32;
            return None;
        }
        layout.kits[id].released += 1;
        layout.kits[id].known_met = 0;
        self.hand_over(kit.latest, next);
        Some(next)
    }

    fn stock_rows(&self, need: &Need, deliveries: u32) -> Ids<SublotId> {
        let first = self.layout.lots[need.lots.start].sublots.start;
        Ids::new(first, first.plus(deliveries as usize))
    }

    /// For a replay, where sublots finish out of time order: keeps a need's deliveries sorted.
    /// Call it before [`State::deliver`].
    pub fn log_delivery(&mut self, sublot: SublotId) {
        let sublot = self.layout.sublots[sublot];
        let need = &self.layout.needs[self.layout.lots[sublot.lot].feeds];
        let rows = self.stock_rows(need, need.deliveries + 1);
        let log = &mut self.stocks[rows];
        let mut slot = log.len() - 1;
        while slot > 0 && log[slot - 1].delivery.time > sublot.ready {
            log[slot] = Stock { pieces: log[slot - 1].pieces + sublot.quantity, ..log[slot - 1] };
            slot -= 1;
        }
        let pieces_before = log[..slot].last().map_or(0, |earlier| earlier.pieces);
        log[slot] = Stock { delivery: sublot.delivery(), pieces: pieces_before + sublot.quantity };
    }

    /// For a replay: the delivery that releases a waiting sublot, if those placed so far do.
    #[inline]
    pub fn releasing_delivery(&self, kit: KitId, sublot: SublotId) -> Option<Delivery> {
        let kit = &self.layout.kits[kit];
        if kit.kitting == Kitting::Whole {
            return (kit.missing == 0).then_some(kit.latest);
        }
        self.layout.needs[kit.needs].iter().try_fold(Delivery::default(), |latest, need| {
            let share = kit.share(need, &self.layout.sublots[sublot]);
            let log = &self.stocks[self.stock_rows(need, need.deliveries)];
            let enough = log.get(log.partition_point(|stock| stock.pieces < share))?;
            Some(self.later(latest, enough.delivery))
        })
    }
}
