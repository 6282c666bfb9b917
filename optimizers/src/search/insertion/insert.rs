//! Puts a bundle into a list, as early as it can go without making any exit miss its deadline.
//!
//! A pass backward tells how late each listed operation may be. A pass forward then times the list, and
//! slips in each of the bundle's operations at the first place where the next on the unit is still in
//! time. Those that it pushes aside use up their slack, so one insertion can rearrange the whole shop.

use lotstream_engine::Time;
use lotstream_engine::internal::MachineId;
use rand::RngExt;

use super::ids::{BundleId, Id, NodeId, SeatId, Table, UnitId};
use super::model::{Entry, Model, Seat};
use super::timing::{Backward, FAR, Forward, Front, MachineClock, Place, Slot};
use crate::random::Random;

/// How far along a unit an operation looks for another of its setup class.
const JOIN_REACH: usize = 8;

/// What an operation passes up a place for.
#[derive(Clone, Copy, Default)]
pub(super) struct Taste {
    /// It waits so many ticks to save one of setup.
    pub patience: i64,
    /// It lets an operation go first that would be done this long after its own start.
    pub courtesy: Time,
    /// The chance, in 65536ths, that it overlooks a place.
    pub oversight: u16,
}

/// A place that an operation could take now.
#[derive(Clone, Copy)]
struct Offer {
    seat: SeatId,
    unit: UnitId,
    start: Time,
    /// Its end, and more for what it wastes. The least wins.
    rank: Time,
}

/// An operation of the bundle that has all its inputs.
#[derive(Clone, Copy)]
struct Head {
    operation: NodeId,
    offer: Option<Offer>,
}

fn never(_: usize, _: &Entry, _: &Seat) -> bool {
    false
}

pub(super) struct Inserter<'a, const PLAIN: bool, const MIXED: bool> {
    model: &'a Model,
    pub forward: Forward,
    pub backward: Backward,
    pub taste: Taste,
    heads: Vec<Head>,
    missing_inputs: Table<NodeId, u32>,
    /// How many heads each machine could serve.
    wanted: Table<MachineId, u32>,
    /// The bundle's operations so far, each with the position in the list that it goes before.
    inserted: Vec<(usize, Entry)>,
}

impl<'a, const PLAIN: bool, const MIXED: bool> Inserter<'a, PLAIN, MIXED> {
    pub fn new(model: &'a Model) -> Self {
        Inserter {
            model,
            forward: Forward::default(),
            backward: Backward::new(model),
            taste: Taste::default(),
            heads: Vec::new(),
            missing_inputs: Table::filled(0, model.operations.len()),
            wanted: Table::filled(0, model.shop.machines().len()),
            inserted: Vec::new(),
        }
    }

    /// The list must be about in the order of its starts. Afterwards it is timed, and `forward` holds its pass.
    pub fn insert(&mut self, bundle: BundleId, list: &mut Vec<Entry>, random: &mut Random) {
        let model = self.model;
        self.backward.run::<PLAIN, MIXED>(model, list);
        self.forward.reset(model);
        for operation in model.bundles[bundle].operations.iter() {
            self.missing_inputs[operation] = model.operations[operation].inputs;
            if model.operations[operation].inputs == 0 {
                self.add_head(operation, list, random);
            }
        }
        let mut position = 0;
        while let Some(first) = (0..self.heads.len()).min_by_key(|&head| self.start_of(head)) {
            // Nothing can change the offers before an operation on a wanted machine comes up.
            let start = self.start_of(first);
            let wanted = self.wanted.as_slice();
            let fronts = self.backward.fronts.as_mut_slice();
            let following = &self.backward.following[position..];
            position += self.forward.place::<PLAIN, MIXED>(model, &mut list[position..], |offset, entry, seat| {
                let stops = entry.start > start || wanted[seat.machine.index()] > 0;
                if !stops {
                    fronts[entry.unit.index()] = following[offset];
                }
                stops
            });
            let Some(&entry) = list.get(position).filter(|entry| entry.start <= start) else {
                self.take_offer(first, position, list, random);
                continue;
            };
            let goes_before = |head: &Head| head.offer.is_some_and(|offer| offer.unit == entry.unit);
            if let Some(head) = self.heads.iter().position(goes_before) {
                self.take_offer(head, position, list, random);
            } else {
                self.backward.fronts[entry.unit] = self.backward.following[position];
                position += self.forward.place::<PLAIN, MIXED>(model, &mut list[position..=position], never);
                self.renew_offers(model.seats[entry.seat].machine, list, random);
            }
        }
        self.forward.run_rest::<PLAIN, MIXED>(model, &mut list[position..]);
        self.splice(list);
    }

    /// Makes room for the inserted operations, from the back, so that each entry moves once.
    fn splice(&mut self, list: &mut Vec<Entry>) {
        let mut end = list.len();
        list.extend(self.inserted.iter().map(|&(_, entry)| entry));
        for (before_it, (position, entry)) in self.inserted.drain(..).enumerate().rev() {
            list.copy_within(position..end, position + before_it + 1);
            list[position + before_it] = entry;
            end = position;
        }
    }

    #[inline(always)]
    fn start_of(&self, head: usize) -> Time {
        self.heads[head].offer.map_or(Time::NEVER, |offer| offer.start)
    }

    fn seats(&self, operation: NodeId) -> &'a [Seat] {
        &self.model.seats[self.model.operations[operation].seats]
    }

    fn add_head(&mut self, operation: NodeId, list: &[Entry], random: &mut Random) {
        self.seats(operation).iter().for_each(|seat| self.wanted[seat.machine] += 1);
        let offer = self.best_offer(operation, list, random);
        self.heads.push(Head { operation, offer });
    }

    fn take_offer(&mut self, head: usize, position: usize, list: &[Entry], random: &mut Random) {
        let Head { operation, offer } = self.heads.swap_remove(head);
        let offer = offer.expect("behind the whole list, every operation has a place");
        self.seats(operation).iter().for_each(|seat| self.wanted[seat.machine] -= 1);
        let mut entry = Entry::new(offer.seat, offer.unit);
        self.forward.place::<PLAIN, MIXED>(self.model, std::slice::from_mut(&mut entry), never);
        self.inserted.push((position, entry));
        let seat = &self.model.seats[offer.seat];
        if self.wanted[seat.machine] > 0 {
            self.renew_offers(seat.machine, list, random);
        }
        if let Some(missing) = self.missing_inputs.get_mut(seat.next.index()) {
            *missing -= 1;
            if *missing == 0 {
                self.add_head(seat.next, list, random);
            }
        }
    }

    #[inline]
    fn renew_offers(&mut self, machine: MachineId, list: &[Entry], random: &mut Random) {
        for head in 0..self.heads.len() {
            let operation = self.heads[head].operation;
            if self.seats(operation).iter().any(|seat| seat.machine == machine) {
                self.heads[head].offer = self.best_offer(operation, list, random);
            }
        }
    }

    #[inline]
    fn best_offer(&self, operation: NodeId, list: &[Entry], random: &mut Random) -> Option<Offer> {
        let mut best: Option<Offer> = None;
        for seat in self.model.operations[operation].seats.iter() {
            for unit in self.model.units_of(&self.model.seats[seat]).iter() {
                if let Some(offer) = self.offer(seat, unit, list)
                    && best.is_none_or(|best| offer.rank < best.rank)
                    && (self.backward.fronts[unit].position() >= list.len()
                        || random.random::<u16>() >= self.taste.oversight)
                {
                    best = Some(offer);
                }
            }
        }
        best
    }

    /// The place in front of what comes next on a unit, if the operation may take it.
    #[inline(always)]
    fn offer(&self, id: SeatId, unit: UnitId, list: &[Entry]) -> Option<Offer> {
        let model = self.model;
        let seat = &model.seats[id];
        let front = self.backward.fronts[unit];
        let next = list.get(front.position());
        let arrival = self.forward.arrivals[seat.operation];
        if next.is_some_and(|next| next.end <= if PLAIN { arrival.last } else { arrival.first }) {
            return None;
        }
        let clock = MachineClock::of::<MIXED>(model, seat);
        let state = self.forward.units[unit];
        let slot = match model.extras_of(seat).filter(|_| !PLAIN) {
            None => Slot::on::<PLAIN>(model, seat, state, clock.open_arrival(arrival)),
            Some(extras) => {
                let place = Place { id: unit, unit: state, floor: &self.forward.floor, clock };
                Slot::with_extras(model, seat, extras, place, clock.open_arrival(arrival))
            }
        };
        let next_setup = if PLAIN { Time::ZERO } else { front.setup_behind(model, seat) };
        let excess = (slot.end + next_setup - front.set_up_by).max(Time::ZERO);
        let start = clock.latest(slot.start);
        let mut waste = slot.setup;
        if let Some(next) = next.filter(|_| !slot.joins) {
            if excess > Time::ZERO || start > next.start && next.end <= start + self.taste.courtesy {
                return None;
            }
            waste += next_setup - next.setup;
            let is_worth_waiting = !PLAIN && self.taste.patience > 0 && waste > Time::ZERO;
            if is_worth_waiting
                && (next_setup > next.setup || self.can_join(seat, front, start + self.worth(waste), list))
            {
                return None;
            }
        }
        // Behind the list it must go somewhere, but rather not where it holds up what follows the window.
        let rank = clock.earliest(slot.end) + self.worth(waste) + excess.times(2);
        Some(Offer { seat: id, unit, start, rank })
    }

    #[inline(always)]
    fn worth(&self, setup: Time) -> Time {
        Time::from_ticks(setup.ticks().saturating_mul(self.taste.patience).clamp(-FAR.ticks(), FAR.ticks()))
    }

    /// Whether another operation of its class starts on the unit by this time.
    fn can_join(&self, seat: &Seat, mut front: Front, by: Time, list: &[Entry]) -> bool {
        for _ in 0..JOIN_REACH {
            let Some(entry) = list.get(front.position()).filter(|entry| entry.start <= by) else { break };
            if self.model.seats[entry.seat].class == seat.class {
                return true;
            }
            front = self.backward.following[front.position()];
        }
        false
    }
}
