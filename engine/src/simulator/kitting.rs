//! When a subassembly or a product has what it needs.

use super::state::{NONE, State};
use crate::spec::Kitting;

impl State {
    pub(super) fn reset_kits(&mut self) {
        for lot in &mut self.lots {
            (lot.pieces_done, lot.sublots_done, lot.kitted, lot.lacking) = (0, 0, 0, 0);
            lot.components_missing = self.shop.parts()[lot.part as usize].components.len() as u32;
            lot.unreleased = lot.sublots.start;
        }
        for job in &mut self.jobs {
            job.parts_missing = job.kit_size;
            job.work_left = job.work;
            job.longest_path.set((0, NONE));
        }
    }

    pub(super) fn kitting(&self, lot: u32) -> Kitting {
        self.shop.parts()[self.lots[lot as usize].part as usize].kitting
    }

    /// Puts a finished sublot into its kit. Returns whether that completed the kit.
    pub(super) fn deliver(&mut self, sublot: u32) -> bool {
        let sublot = &self.sublots[sublot as usize];
        let lot = &mut self.lots[sublot.lot as usize];
        lot.pieces_done += sublot.quantity;
        lot.sublots_done += 1;
        let (complete, parent) = (lot.sublots_done as usize == lot.sublots.len(), lot.parent);
        let missing = match self.lots.get_mut(parent as usize) {
            Some(parent) => {
                parent.kitted = parent.kitted.max(sublot.ready);
                &mut parent.components_missing
            }
            None => &mut self.jobs[sublot.job as usize].parts_missing,
        };
        *missing -= u32::from(complete);
        *missing == 0
    }

    /// For each component of a sublot's part from the `skip`-th on: its lot, and the pieces of it
    /// that this sublot and those before it take.
    fn needs(&self, sublot: u32, skip: u32) -> impl Iterator<Item = (usize, u32)> + '_ {
        let sublot = &self.sublots[sublot as usize];
        let (parts, part) = (self.shop.parts(), self.lots[sublot.lot as usize].part as usize);
        parts[part].components[skip as usize..].iter().map(move |&component| {
            let share = u64::from(sublot.pieces_so_far) * u64::from(parts[component].quantity());
            (sublot.lot as usize + component - part, share.div_ceil(u64::from(parts[part].quantity())) as u32)
        })
    }

    /// For simulation: the next sublot of a subassembly that what has been delivered so far releases.
    pub(super) fn release_next(&mut self, lot_index: u32) -> Option<u32> {
        let lot = &self.lots[lot_index as usize];
        let next = lot.unreleased;
        if next == lot.sublots.end {
            return None;
        }
        if lot.components_missing > 0 {
            if self.kitting(lot_index) == Kitting::Whole {
                return None;
            }
            let lacking = self.needs(next, lot.lacking).position(|(lot, pieces)| self.lots[lot].pieces_done < pieces);
            if let Some(further) = lacking {
                self.lots[lot_index as usize].lacking += further as u32;
                return None;
            }
        }
        let lot = &mut self.lots[lot_index as usize];
        (lot.unreleased, lot.lacking) = (next + 1, 0);
        Some(next)
    }

    /// For replay, where sublots finish out of time order: keeps a lot's deliveries sorted.
    /// Call it before [`State::deliver`].
    pub(super) fn log_delivery(&mut self, sublot: u32) {
        let sublot = &self.sublots[sublot as usize];
        let lot = &self.lots[sublot.lot as usize];
        let log = &mut self.deliveries[lot.sublots.start as usize..][..=lot.sublots_done as usize];
        let mut slot = log.len() - 1;
        while slot > 0 && log[slot - 1].0 > sublot.ready {
            log[slot] = (log[slot - 1].0, log[slot - 1].1 + sublot.quantity);
            slot -= 1;
        }
        log[slot] = (sublot.ready, log[..slot].last().map_or(0, |earlier| earlier.1) + sublot.quantity);
    }

    /// For replay: when the sublots placed so far release a sublot of a subassembly, if they do.
    pub(super) fn kit_time(&self, sublot: u32) -> Option<i64> {
        let lot_index = self.sublots[sublot as usize].lot;
        let lot = &self.lots[lot_index as usize];
        if self.kitting(lot_index) == Kitting::Whole {
            return (lot.components_missing == 0).then_some(lot.kitted);
        }
        self.needs(sublot, 0).try_fold(0, |kitted: i64, (component, pieces)| {
            let component = &self.lots[component];
            let log = &self.deliveries[component.sublots.start as usize..][..component.sublots_done as usize];
            log.get(log.partition_point(|delivery| delivery.1 < pieces)).map(|delivery| kitted.max(delivery.0))
        })
    }
}
