//! The routes as chains of stays.
//!
//! A sublot is always somewhere: on a unit, in a buffer with no limit, or past its last step. It leaves
//! one stay at the instant at which its next begins. So one rule covers all machines: a stay on a unit
//! begins no sooner than the stay after the one before it on that unit.

use lotstream_engine::internal::{Id, Ids, Step, Table, Tables, UnitId};
use lotstream_engine::{Time, Turn};

use crate::search::routes::{LEAST_LENGTH, Route};

lotstream_engine::ids! {
    /// A stay, or a row that only marks the start of a unit's sequence or of a route.
    StayId,
    /// One operation on one of the units that can do it.
    SeatId,
    /// A route.
    ChainId,
}

impl StayId {
    /// A real row, whose times are 0, so that it can be read without a branch.
    pub const NONE: StayId = StayId(0);

    /// The row that stands before the first stay on a unit. Like `NONE`, it is followed by a row that begins at 0.
    #[inline(always)]
    pub fn head_of(unit: UnitId) -> StayId {
        StayId::new(unit.index() + 1)
    }

    /// The same sublot's next stay, whose start ends this one.
    #[inline(always)]
    pub fn next(self) -> StayId {
        StayId(self.0 + 1)
    }

    #[inline(always)]
    pub fn previous(self) -> StayId {
        StayId(self.0 - 1)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Seat {
    pub unit: UnitId,
    /// The least time for which the sublot holds the unit.
    pub length: Time,
    pub turn: Turn,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Stay {
    /// Empty if it holds no unit.
    pub seats: Ids<SeatId>,
    /// On the fastest seat.
    pub length: Time,
    /// The sum of the lengths from here to the end of its chain.
    pub rest: Time,
}

/// The stays of one route. The row before the first begins at 0 and lasts until the release, and the last
/// stay is the way to the kit and the assembly.
pub(super) type Chain = Ids<StayId>;

pub(super) struct Model {
    pub stays: Table<StayId, Stay>,
    pub seats: Table<SeatId, Seat>,
    pub chains: Table<ChainId, Chain>,
    /// The stays on units, route by route.
    pub operations: Vec<StayId>,
    pub units: usize,
}

impl Model {
    pub fn new(shop: &Tables, routes: &[Route]) -> Model {
        let units = shop.units.len();
        let mut model = Model {
            // `NONE`, a head for each unit, and the row that follows the last head.
            stays: Table::filled(Stay::default(), units + 2),
            seats: Table::default(),
            chains: Table::default(),
            operations: Vec::new(),
            units,
        };
        routes.iter().for_each(|route| model.add_chain(shop, route));
        // Every stay has a row after it.
        model.add_stay_off_unit(Time::ZERO);
        model
    }

    fn add_chain(&mut self, shop: &Tables, route: &Route) {
        self.add_stay_off_unit(route.release);
        let first = self.stays.next_id();
        for id in route.steps.iter() {
            let step = &shop.steps[id];
            let transfer = step.transfer.duration();
            if id.plus(1) == route.steps.end {
                self.add_operation(shop, route, step, Time::ZERO);
                self.add_stay_off_unit(transfer + route.assembly);
            } else if shop.machines[step.machine].buffer() == Some(0) {
                // A sublot keeps its unit until its next operation begins, and so for its transfer too.
                self.add_operation(shop, route, step, transfer);
            } else {
                self.add_operation(shop, route, step, Time::ZERO);
                self.add_stay_off_unit(transfer);
            }
        }
        let chain = self.stays.ids_from(first);
        let mut rest = Time::ZERO;
        for stay in self.stays[chain].iter_mut().rev() {
            rest += stay.length;
            stay.rest = rest;
        }
        self.chains.push(chain);
    }

    fn add_stay_off_unit(&mut self, length: Time) {
        self.stays.push(Stay { length, ..Stay::default() });
    }

    fn add_operation(&mut self, shop: &Tables, route: &Route, step: &Step, transfer: Time) {
        let first = self.seats.next_id();
        for (position, choice) in shop.choices_of(step).iter().enumerate() {
            let length = (choice.setup + step.run(choice, route.quantity) + transfer).max(LEAST_LENGTH);
            for (number, unit) in shop.machines[choice.machine].unit_ids().iter().enumerate() {
                self.seats.push(Seat { unit, length, turn: Turn::on(route.sublot.index(), position, number) });
            }
        }
        let seats = self.seats.ids_from(first);
        let length = self.seats[seats].iter().map(|seat| seat.length).min().unwrap_or(LEAST_LENGTH);
        self.operations.push(self.stays.add(Stay { seats, length, rest: Time::ZERO }));
    }

    /// The seat that a turn names, or else the stay's first.
    pub fn seat_named(&self, stay: StayId, turn: Turn) -> SeatId {
        let seats = self.stays[stay].seats;
        seats.iter().find(|&seat| self.seats[seat].turn.place() == turn.place()).unwrap_or(seats.start)
    }

    /// The mean length of an operation, in ticks. It is the scale of what one move gains or loses.
    pub fn mean_length(&self) -> f64 {
        let total: f64 = self.operations.iter().map(|&stay| self.stays[stay].length.ticks() as f64).sum();
        total / self.operations.len() as f64
    }
}
