//! Turns an order of operations into a schedule: each in turn takes the first gap that has all it needs.
//!
//! A pass in the other direction, with the operations that ended last going first, pushes all of them
//! against the other end of the plan. That closes gaps, and often shortens the plan.

use lotstream_engine::internal::{Id, Table, Tables};
use lotstream_engine::{Time, Turn};

use super::model::{Direction, ModeId, Model, OperationId};
use super::profile::{Demand, Packing, Point, Profile, SegmentId};

/// Where and when an operation runs, in time that runs forward.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    pub mode: ModeId,
    pub start: Time,
    pub end: Time,
}

#[derive(Clone, Default)]
pub(super) struct Timetable {
    pub slots: Table<OperationId, Slot>,
    pub makespan: Time,
    /// The direction and the order for the next pass.
    pub next_direction: Direction,
    pub next_order: Vec<OperationId>,
}

impl Timetable {
    /// The operations in the order in which they begin, as seen in a direction.
    pub fn order(&self, direction: Direction) -> Vec<OperationId> {
        let mut order = self.next_order.clone();
        if direction != self.next_direction {
            order.reverse();
            match direction {
                Direction::Forward => order.sort_by_key(|&operation| self.slots[operation].start),
                Direction::Backward => order.sort_by_key(|&operation| self.makespan - self.slots[operation].end),
            }
        }
        order
    }

    /// The engine serves each unit and each pool in the order of the turns. With the turns sorted by
    /// start, each operation finds no more in use than it did here, and so starts no later.
    pub fn turns(&self, model: &Model, shop: &Tables) -> Vec<Turn> {
        let mut free_from = Table::filled(Time::ZERO, shop.units.len());
        let turn = |operation: OperationId| {
            let slot = self.slots[operation];
            let mode = &model.modes[slot.mode];
            let units = &mut free_from[shop.machines[mode.machine].unit_ids()];
            let unit = units.iter().position(|&free| free <= slot.start).unwrap_or(0);
            units[unit] = slot.end;
            Turn::on(model.operations[operation].sublot.index(), mode.choice, unit)
        };
        self.order(Direction::Forward).into_iter().map(turn).collect()
    }
}

/// Hides how many words the pools take.
pub(super) trait Decoder: Send {
    /// In the order, each operation must come after its predecessors in that direction.
    fn decode(&mut self, order: &[OperationId], direction: Direction, timetable: &mut Timetable);
}

/// `None` if there are too many pools, which takes some 250 machines.
pub(super) fn for_model(model: &Model) -> Option<Box<dyn Decoder + '_>> {
    let packing = Packing::new(model);
    match packing.words() {
        1 => Some(Box::new(Packed::<1>::new(model, &packing))),
        2 => Some(Box::new(Packed::<2>::new(model, &packing))),
        3..=8 => Some(Box::new(Packed::<8>::new(model, &packing))),
        _ => None,
    }
}

struct Demands<const WORDS: usize> {
    setup: Option<Demand<WORDS>>,
    run: Demand<WORDS>,
}

impl<const WORDS: usize> Demands<WORDS> {
    #[inline(always)]
    fn in_order(&self, direction: Direction) -> (&Demand<WORDS>, Option<&Demand<WORDS>>) {
        match (&self.setup, direction) {
            (None, _) => (&self.run, None),
            (Some(setup), Direction::Forward) => (setup, Some(&self.run)),
            (Some(setup), Direction::Backward) => (&self.run, Some(setup)),
        }
    }

    fn length(&self) -> Time {
        self.run.length + self.setup.map_or(Time::ZERO, |setup| setup.length)
    }
}

struct Packed<'a, const WORDS: usize> {
    model: &'a Model,
    demands: Table<ModeId, Demands<WORDS>>,
    profile: Profile<WORDS>,
    ends: Table<OperationId, Point>,
    /// For sorting the operations by the segments at which they end.
    counts: Table<SegmentId, usize>,
}

impl<'a, const WORDS: usize> Packed<'a, WORDS> {
    fn new(model: &'a Model, packing: &Packing) -> Self {
        let demands = model.modes.iter().map(|mode| Demands {
            setup: mode.setup.as_ref().map(|setup| packing.demand(setup)),
            run: packing.demand(&mode.run),
        });
        let ends = Table::filled(Point::default(), model.operations.len());
        Packed { model, demands: demands.collect(), profile: Profile::new(packing), ends, counts: Table::default() }
    }

    /// When its predecessors let an operation start.
    #[inline(always)]
    fn ready(&self, operation: OperationId, direction: Direction) -> Point {
        let row = &self.model.operations[operation];
        let mut time = row.earliest[direction];
        let mut last_end = Point { time: Time::ZERO, segment: SegmentId::FIRST };
        for predecessor in &row.predecessors[direction] {
            let end = self.ends[predecessor.operation];
            time = time.max(end.time + predecessor.lag);
            if end.time > last_end.time {
                last_end = end;
            }
        }
        if time == last_end.time { last_end } else { self.profile.locate(last_end.segment, time) }
    }

    #[inline(always)]
    fn first_gap(&self, mode: ModeId, ready: Point, direction: Direction) -> Point {
        match self.demands[mode].in_order(direction) {
            (only, None) => self.profile.first_gap(ready, only),
            (first, Some(second)) => self.profile.first_double_gap(ready, first, second),
        }
    }

    /// Puts an operation on the machine that ends it first. The slot is in the time of this direction.
    #[inline(always)]
    fn place(&mut self, operation: OperationId, direction: Direction) -> Slot {
        let ready = self.ready(operation, direction);
        let modes = self.model.operations[operation].modes;
        let mut mode = modes.start;
        let mut start = self.first_gap(mode, ready, direction);
        for other in modes.iter().skip(1) {
            let gap = self.first_gap(other, ready, direction);
            if gap.time + self.demands[other].length() < start.time + self.demands[mode].length() {
                mode = other;
                start = gap;
            }
        }
        let (first, second) = self.demands[mode].in_order(direction);
        let mut end = self.profile.take(start, first);
        if let Some(second) = second {
            end = self.profile.take(end, second);
        }
        self.ends[operation] = end;
        Slot { mode, start: start.time, end: end.time }
    }

    /// A counting sort by falling end. Ties come out reversed, so that they vary from pass to pass.
    fn sort_by_end(&mut self, order: &[OperationId], sorted: &mut Vec<OperationId>) {
        self.counts.refill(self.profile.len(), 0);
        self.ends.iter().for_each(|end| self.counts[end.segment] += 1);
        let mut ending_later = order.len();
        for segment in self.profile.segments() {
            ending_later -= self.counts[segment];
            self.counts[segment] = ending_later;
        }
        sorted.resize(order.len(), OperationId::default());
        for &operation in order.iter().rev() {
            let position = &mut self.counts[self.ends[operation].segment];
            sorted[*position] = operation;
            *position += 1;
        }
    }
}

impl<const WORDS: usize> Decoder for Packed<'_, WORDS> {
    fn decode(&mut self, order: &[OperationId], direction: Direction, timetable: &mut Timetable) {
        self.profile.clear();
        timetable.slots.resize(order.len(), Slot::default());
        let mut makespan = Time::ZERO;
        for &operation in order {
            let slot = self.place(operation, direction);
            makespan = makespan.max(slot.end + self.model.operations[operation].earliest[direction.opposite()]);
            timetable.slots[operation] = slot;
        }
        if direction == Direction::Backward {
            for slot in timetable.slots.iter_mut() {
                *slot = Slot { mode: slot.mode, start: makespan - slot.end, end: makespan - slot.start };
            }
        }
        timetable.makespan = makespan;
        timetable.next_direction = direction.opposite();
        self.sort_by_end(order, &mut timetable.next_order);
    }
}
