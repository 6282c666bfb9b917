//! The times of a list: the earliest by a pass forward, and the latest by a pass backward.
//!
//! Both are compiled three times. `PLAIN` leaves out setups, sublots and transfers, and only `MIXED`
//! converts between clocks.

use std::hint::select_unpredictable;

use lotstream_engine::Time;
use lotstream_engine::internal::SetupClass;

use super::floor::{Extras, Floor, Load};
use super::ids::{Id, NodeId, Table, UnitId};
use super::model::{Arrival, Entry, Model, Seat, UnitState};
use crate::search::clock::OpenClock;

/// Later than any deadline, with room to add to it.
pub(super) const FAR: Time = Time::from_ticks(i64::MAX / 4);

/// Converts between the model's time and a machine's open time.
#[derive(Clone, Copy)]
pub(super) struct MachineClock<'a>(Option<&'a OpenClock>);

impl<'a> MachineClock<'a> {
    #[inline(always)]
    pub fn of<const MIXED: bool>(model: &'a Model, seat: &Seat) -> MachineClock<'a> {
        MachineClock(if MIXED { model.clock_of(seat.machine) } else { None })
    }

    #[inline(always)]
    pub fn open(self, time: Time) -> Time {
        self.0.map_or(time, |clock| clock.open(time))
    }

    #[inline(always)]
    pub fn earliest(self, open: Time) -> Time {
        self.0.map_or(open, |clock| clock.earliest_wall(open))
    }

    #[inline(always)]
    pub fn latest(self, open: Time) -> Time {
        self.0.map_or(open, |clock| clock.latest_wall(open))
    }

    #[inline(always)]
    pub fn open_arrival(self, arrival: Arrival) -> Arrival {
        Arrival { first: self.open(arrival.first), last: self.open(arrival.last) }
    }
}

/// A unit, and all else on which an operation with extras depends.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub id: UnitId,
    pub unit: UnitState,
    pub floor: &'a Floor,
    pub clock: MachineClock<'a>,
}

/// When an operation would run on a unit, in its machine's open time.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub start: Time,
    pub setup: Time,
    pub end: Time,
    /// Whether it shares the load before it.
    pub joins: bool,
}

impl Slot {
    #[inline(always)]
    pub fn on<const PLAIN: bool>(model: &Model, seat: &Seat, unit: UnitState, arrival: Arrival) -> Slot {
        if PLAIN {
            let start = unit.free.max(arrival.last);
            return Slot { start, setup: Time::ZERO, end: start + seat.run, joins: false };
        }
        let start = unit.free.max(arrival.first);
        let setup = model.setup(unit.class, seat);
        // Behind a slower step, it is the last sublot's arrival that counts.
        Slot { start, setup, end: (start + setup + seat.run).max(arrival.last + seat.sublot_run), joins: false }
    }

    /// The same for an operation with extras.
    #[inline(always)]
    pub fn with_extras(model: &Model, seat: &Seat, extras: &Extras, place: Place<'_>, arrival: Arrival) -> Slot {
        /// Shares that add up to a full load may do so only after rounding.
        const ROUNDING: f64 = 1e-12;
        let Place { id, unit, floor, clock } = place;
        if let Some(share) = extras.share_of_load {
            let load = floor.loads[id];
            let fits = unit.class == seat.class && share <= load.room + ROUNDING && seat.run <= load.run;
            if fits && arrival.last <= load.start {
                return Slot { start: load.start, setup: Time::ZERO, end: unit.free, joins: true };
            }
        }
        let free = clock.open(floor.free_from(extras, model.setup(unit.class, seat) > Time::ZERO));
        Slot::on::<false>(model, seat, UnitState { free: unit.free.max(free), ..unit }, arrival)
    }

    /// Takes the resources for it, and its room in a load.
    #[inline(always)]
    fn book(self, seat: &Seat, extras: &Extras, unit: UnitId, floor: &mut Floor, clock: MachineClock<'_>) {
        if let Some(share) = extras.share_of_load {
            let load = &mut floor.loads[unit];
            if !self.joins {
                *load = Load { start: self.start, run: seat.run, room: 1.0 };
            }
            load.room -= share;
        }
        if !self.joins {
            let set_up = (self.setup > Time::ZERO).then(|| clock.earliest(self.start + self.setup));
            floor.take(extras, set_up, clock.earliest(self.end));
        }
    }
}

/// The state of a pass forward.
#[derive(Default)]
pub(super) struct Forward {
    pub arrivals: Table<NodeId, Arrival>,
    pub units: Table<UnitId, UnitState>,
    pub floor: Floor,
}

impl Forward {
    pub fn reset(&mut self, model: &Model) {
        self.arrivals.clone_from(&model.releases);
        self.units.clone_from(&model.units);
        self.floor.clone_from(&model.floor);
    }

    /// Runs operations next on their units and gives them their times, up to the first that `stops`.
    /// Returns how many have run.
    #[inline(always)]
    pub fn place<const PLAIN: bool, const MIXED: bool>(
        &mut self,
        model: &Model,
        entries: &mut [Entry],
        mut stops: impl FnMut(usize, &Entry, &Seat) -> bool,
    ) -> usize {
        let seats = model.seats.as_slice();
        let units = self.units.as_mut_slice();
        let arrivals = self.arrivals.as_mut_slice();
        for (index, entry) in entries.iter_mut().enumerate() {
            let seat = &seats[entry.seat.index()];
            if stops(index, entry, seat) {
                return index;
            }
            let clock = MachineClock::of::<MIXED>(model, seat);
            let unit = &mut units[entry.unit.index()];
            let arrival = clock.open_arrival(arrivals[seat.operation.index()]);
            let mut streams = seat.streams;
            let slot = match model.extras_of(seat).filter(|_| !PLAIN) {
                None => Slot::on::<PLAIN>(model, seat, *unit, arrival),
                Some(extras) => {
                    let place = Place { id: entry.unit, unit: *unit, floor: &self.floor, clock };
                    let slot = Slot::with_extras(model, seat, extras, place, arrival);
                    slot.book(seat, extras, entry.unit, &mut self.floor, clock);
                    streams &= !slot.joins;
                    slot
                }
            };
            unit.free = slot.end;
            entry.start = clock.latest(slot.start);
            entry.end = clock.earliest(slot.end);
            let next = &mut arrivals[seat.next.index()];
            if PLAIN {
                next.last = next.last.max(entry.end);
                continue;
            }
            unit.class = seat.class;
            entry.setup = slot.setup;
            let first_end = clock.earliest(slot.start + slot.setup + seat.sublot_run);
            next.first = next.first.max(select_unpredictable(streams, first_end, entry.end) + seat.transfer);
            next.last = next.last.max(entry.end + seat.transfer);
        }
        entries.len()
    }

    /// Times a whole list.
    pub fn run<const PLAIN: bool, const MIXED: bool>(&mut self, model: &Model, list: &mut [Entry]) {
        self.reset(model);
        self.run_rest::<PLAIN, MIXED>(model, list);
    }

    pub fn run_rest<const PLAIN: bool, const MIXED: bool>(&mut self, model: &Model, rest: &mut [Entry]) {
        self.place::<PLAIN, MIXED>(model, rest, |_, _, _| false);
        self.finish::<MIXED>(model);
    }

    /// Ends a pass by setting up what follows the window.
    fn finish<const MIXED: bool>(&mut self, model: &Model) {
        for successor in &model.successors {
            let unit = self.units[successor.unit];
            let set_up = unit.free + model.setup(unit.class, &successor.seat);
            self.arrivals[successor.exit].last = MachineClock::of::<MIXED>(model, &successor.seat).earliest(set_up);
        }
    }

    /// When the last pass reached each exit.
    #[inline]
    pub fn exit_times<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = Time> + 'a {
        let arrivals = self.arrivals[model.exit_nodes()].iter();
        arrivals.zip(&model.exits).map(|(arrival, exit)| arrival.last.max(arrival.first + exit.lead))
    }

    /// What the last pass costs.
    pub fn energy(&self, model: &Model) -> f64 {
        let completions = model.exits.iter().zip(self.exit_times(model));
        let completions = completions.map(|(exit, time)| (&exit.cost, model.completion(exit, time)));
        if !model.only_worst {
            return completions.map(|(cost, time)| cost.at(time)).sum();
        }
        let mut worst = Time::ZERO - FAR;
        let mut tilt = 0.0;
        for (cost, time) in completions {
            worst = worst.max(time - cost.due);
            tilt += cost.price * time.ticks() as f64 + cost.excess_at(time);
        }
        worst.ticks() as f64 + tilt
    }
}

/// What comes next on a unit.
#[derive(Clone, Copy)]
pub(super) struct Front {
    position: u32,
    class: SetupClass,
    own_setup: Time,
    /// The latest time at which it must be set up, in its machine's open time.
    pub set_up_by: Time,
}

impl Front {
    const NOTHING: Front = Front { position: u32::MAX, class: SetupClass::NONE, own_setup: Time::ZERO, set_up_by: FAR };

    #[inline(always)]
    fn new(position: usize, seat: &Seat, set_up_by: Time) -> Front {
        Front { position: position as u32, class: seat.class, own_setup: seat.setup, set_up_by }
    }

    /// Its index in the list. That is past the end for a window's successor, and for nothing at all.
    #[inline(always)]
    pub fn position(&self) -> usize {
        self.position as usize
    }

    /// The setup that it needs behind an operation.
    #[inline(always)]
    pub fn setup_behind(&self, model: &Model, seat: &Seat) -> Time {
        model.setup_between(seat.machine, seat.class, self.class, self.own_setup)
    }
}

/// The result of a pass backward: how late everything may be if no exit is to miss its deadline. It knows
/// nothing of the pools, so there it is only a guide.
#[derive(Default)]
pub(super) struct Backward {
    /// The exits' rows are the deadlines, which the caller sets.
    pub latest: Table<NodeId, Arrival>,
    /// What is first on each unit.
    pub fronts: Table<UnitId, Front>,
    /// For each position in the list, what follows it on its unit.
    pub following: Vec<Front>,
}

impl Backward {
    pub fn new(model: &Model) -> Backward {
        Backward { latest: Table::filled(Arrival::at(FAR), model.releases.len()), ..Backward::default() }
    }

    #[inline]
    pub fn set_deadline(&mut self, model: &Model, exit: NodeId, time: Time) {
        self.latest[exit] = Arrival { first: time - model.exit(exit).lead, last: time };
    }

    pub fn run<const PLAIN: bool, const MIXED: bool>(&mut self, model: &Model, list: &[Entry]) {
        self.fronts.refill(model.units.len(), Front::NOTHING);
        for successor in &model.successors {
            let set_up_by = MachineClock::of::<MIXED>(model, &successor.seat).open(self.latest[successor.exit].last);
            self.fronts[successor.unit] = Front::new(list.len(), &successor.seat, set_up_by);
        }
        self.following.resize(list.len(), Front::NOTHING);
        // Most of the stage's time is spent here and in `place`. Slices stay in registers.
        let seats = model.seats.as_slice();
        let fronts = self.fronts.as_mut_slice();
        let latest = self.latest.as_mut_slice();
        for (position, (entry, following)) in list.iter().zip(&mut self.following).enumerate().rev() {
            let seat = &seats[entry.seat.index()];
            let front = &mut fronts[entry.unit.index()];
            *following = *front;
            let next = latest[seat.next.index()];
            if PLAIN {
                let set_up_by = front.set_up_by.min(next.last) - seat.run;
                latest[seat.operation.index()].last = set_up_by;
                *front = Front { position: position as u32, set_up_by, ..Front::NOTHING };
                continue;
            }
            let clock = MachineClock::of::<MIXED>(model, seat);
            let first_end = clock.open(next.first - seat.transfer);
            let by_route = select_unpredictable(seat.streams, clock.open(next.last - seat.transfer), first_end);
            let shares_load =
                seat.extras.is_some() && list.get(front.position()).is_some_and(|next| model.share_a_load(entry, next));
            let by_unit =
                front.set_up_by + if shares_load { seat.run } else { Time::ZERO - front.setup_behind(model, seat) };
            let end = by_route.min(by_unit);
            let set_up_by = (end - seat.run).min(first_end - seat.sublot_run);
            latest[seat.operation.index()] =
                Arrival { first: clock.latest(set_up_by - entry.setup), last: clock.latest(end - seat.sublot_run) };
            *front = Front::new(position, seat, set_up_by);
        }
    }
}

/// Puts a timed list in the order of its starts, which keeps every operation after what it waits for.
/// It is an insertion sort, as a move leaves most of the list in order.
pub(super) fn sort(list: &mut [Entry]) {
    for next in 1..list.len() {
        let entry = list[next];
        let mut position = next;
        while position > 0 && list[position - 1].start > entry.start {
            list[position] = list[position - 1];
            position -= 1;
        }
        list[position] = entry;
    }
}

/// Calls a function with the constants `PLAIN` and `MIXED` that suit a model.
macro_rules! specialized {
    ($model:expr, $($function:ident).+ ($($argument:expr),*)) => {
        match ($model.is_plain, &*$model.clocks) {
            (true, _) => $($function).+::<true, false>($($argument),*),
            (false, super::model::Clocks::Mixed { .. }) => $($function).+::<false, true>($($argument),*),
            (false, _) => $($function).+::<false, false>($($argument),*),
        }
    };
}

pub(super) use specialized;
