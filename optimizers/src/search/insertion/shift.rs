//! Small moves: one operation goes elsewhere, and with it only what must.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::ids::{NodeId, Table, UnitId};
use super::model::{Entry, Model};
use crate::random::Random;

/// How many operations are drawn in search of one that suits a move.
const DRAWS: usize = 8;
/// How far along a unit an operation looks for another of its setup class.
const JOIN_REACH: usize = 12;

/// Keeps its buffers from move to move. Each move returns whether it changed the list, which must be timed and sorted.
pub(super) struct Shifter<'a> {
    model: &'a Model,
    /// Flags for what `carry` takes along. All are clear between moves.
    tied_nodes: Table<NodeId, bool>,
    tied_units: Table<UnitId, bool>,
    carried: Vec<Entry>,
}

/// The positions of the operations on the same unit as the one at `from`, going away from it.
fn along(list: &[Entry], from: usize, forward: bool) -> impl Iterator<Item = usize> {
    let count = if forward { list.len() - 1 - from } else { from };
    let positions = (1..=count).map(move |distance| if forward { from + distance } else { from - distance });
    positions.filter(move |&position| list[position].unit == list[from].unit)
}

impl<'a> Shifter<'a> {
    pub fn new(model: &'a Model) -> Shifter<'a> {
        Shifter {
            model,
            tied_nodes: Table::filled(false, model.releases.len()),
            tied_units: Table::filled(false, model.units.len()),
            carried: Vec::new(),
        }
    }

    /// Lets an operation that waited for its unit pass the one that held it, and perhaps more.
    pub fn overtake(&mut self, list: &mut [Entry], random: &mut Random) -> bool {
        let held_up = |_| {
            let late = random.random_range(0..list.len());
            let early = along(list, late, false).next()?;
            let start = list[late].start;
            let clock = self.model.clock_of(self.model.seats[list[late].seat].machine);
            let is_tight =
                clock.map_or(list[early].end == start, |clock| clock.open(list[early].end) == clock.open(start));
            is_tight.then_some((early, late))
        };
        let Some((early, late)) = (0..DRAWS).find_map(held_up) else { return false };
        let forward = random.random();
        let (from, mut target) = if forward { (early, late) } else { (late, early) };
        while random.random_ratio(1, 3) {
            target = along(list, target, forward).next().unwrap_or(target);
        }
        self.carry(list, from, target)
    }

    /// Moves an operation up to the nearest of its setup class.
    pub fn join(&mut self, list: &mut [Entry], random: &mut Random) -> bool {
        let class = |position: usize| self.model.seats[list[position].seat].class;
        let apart = |_| {
            let from = random.random_range(0..list.len());
            let forward = random.random();
            let mut target = None;
            for position in along(list, from, forward).take(JOIN_REACH) {
                if class(position) == class(from) {
                    return Some((from, target?));
                }
                target = Some(position);
            }
            None
        };
        (0..DRAWS).find_map(apart).is_some_and(|(from, target)| self.carry(list, from, target))
    }

    /// Sends an operation to another unit. In a group, all that follows on the two units may change places instead.
    pub fn reassign(&mut self, list: &mut [Entry], random: &mut Random) -> bool {
        let model = self.model;
        let elsewhere = |_| {
            let position = random.random_range(0..list.len());
            let seat = model.operations[model.seats[list[position].seat].operation].seats.iter().choose(random)?;
            let unit = model.units_of(&model.seats[seat]).iter().choose(random)?;
            (unit != list[position].unit).then_some((position, seat, unit))
        };
        let Some((position, seat, unit)) = (0..DRAWS).find_map(elsewhere) else { return false };
        let old = list[position];
        if seat != old.seat || random.random_ratio(1, 3) {
            list[position] = Entry { seat, unit, ..old };
            return true;
        }
        let count = if random.random() { usize::MAX } else { random.random_range(2..6) };
        let on_either = list[position..].iter_mut().filter(|entry| entry.unit == unit || entry.unit == old.unit);
        on_either.take(count).for_each(|entry| entry.unit = if entry.unit == unit { old.unit } else { unit });
        true
    }

    /// Carries an operation past another on its unit, and with it whatever must stay on that side
    /// of it, so that no other unit's order changes.
    fn carry(&mut self, list: &mut [Entry], from: usize, target: usize) -> bool {
        let forward = target > from;
        let at = |offset: usize| if forward { from + offset } else { from - offset };
        let unit = list[from].unit;
        let mut kept = 0;
        for offset in 0..=from.abs_diff(target) {
            let entry = list[at(offset)];
            let seat = &self.model.seats[entry.seat];
            let (tied_by, ties) = if forward { (seat.operation, seat.next) } else { (seat.next, seat.operation) };
            if offset == 0 || self.tied_nodes[tied_by] || self.tied_units[entry.unit] {
                self.tied_nodes[ties] = true;
                self.tied_units[entry.unit] = entry.unit != unit;
                self.carried.push(entry);
            } else {
                list[at(kept)] = entry;
                kept += 1;
            }
        }
        for (entry, offset) in self.carried.drain(..).zip(kept..) {
            let seat = &self.model.seats[entry.seat];
            self.tied_nodes[seat.operation] = false;
            self.tied_nodes[seat.next] = false;
            self.tied_units[entry.unit] = false;
            list[at(offset)] = entry;
        }
        kept > 0
    }
}
