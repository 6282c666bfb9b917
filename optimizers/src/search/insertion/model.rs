//! A shop, or one window of its time, as this stage sees it.
//!
//! An *operation* here is one step of a whole lot: its sublots run one after another on one unit. So it
//! has two times where a plain operation has one: when its first sublot is done, and when its last is.
//! That prices lot streaming at any number of sublots for the cost of none.
//!
//! Every operation leads to one node: the lot's next step, the first step of its subassembly, or an *exit*.
//! Exits carry all the cost.

use std::num::NonZeroU32;
use std::sync::Arc;

use lotstream_engine::internal::{MachineId, ProductId, SetupClass};
use lotstream_engine::{Shop, Time};

use super::floor::{Extras, Floor};
use super::ids::{BundleId, Id, Ids, NodeId, SeatId, Table, UnitId};
use crate::search::clock::OpenClock;
use crate::search::cost::Cost;

/// When the first and the last sublot of a lot reach a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Arrival {
    pub first: Time,
    pub last: Time,
}

impl Arrival {
    pub fn at(time: Time) -> Arrival {
        Arrival { first: time, last: time }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Seat {
    pub operation: NodeId,
    pub next: NodeId,
    pub bundle: BundleId,
    pub machine: MachineId,
    pub class: SetupClass,
    /// Its position among the step's machines.
    pub choice: u16,
    /// Whether `next` may begin on the first sublot. A whole kit may not.
    pub streams: bool,
    pub setup: Time,
    /// Of all sublots.
    pub run: Time,
    /// Of the largest sublot. With uneven sizes the model's times are therefore a little late, and never early.
    pub sublot_run: Time,
    pub transfer: Time,
    /// An index into the model's, from 1.
    pub extras: Option<NonZeroU32>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Operation {
    pub seats: Ids<SeatId>,
    /// How many operations lead to it.
    pub inputs: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Exit {
    pub cost: Cost,
    /// For a job's end, whose cost is of its completion in wall time. Other costs are of the model's time.
    pub product: Option<ProductId>,
    /// The last arrival that is on time.
    pub due: Time,
    /// The last arrival that keeps to the cost's limit.
    pub limit: Time,
    /// How long before the last sublot the first is needed.
    pub lead: Time,
}

impl Exit {
    /// Until when an exit that is reached at `time` can wait for nothing, if so much lateness is free.
    #[inline]
    pub fn free_until(&self, time: Time, free_lateness: Time) -> Time {
        time.max(self.limit.min(self.due + free_lateness))
    }
}

/// The first operation on a unit after a window. Its exit is reached when it is set up.
#[derive(Clone, Copy)]
pub(super) struct Successor {
    pub unit: UnitId,
    pub seat: Seat,
    pub exit: NodeId,
}

#[derive(Clone)]
pub(super) struct Bundle {
    pub operations: Ids<NodeId>,
    /// Where its last operation leads.
    pub exit: NodeId,
}

#[derive(Clone, Copy)]
pub(super) struct UnitState {
    /// In its machine's open time.
    pub free: Time,
    pub class: SetupClass,
}

/// An operation in a list, in which it comes after all that it waits for.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub seat: SeatId,
    pub unit: UnitId,
    // As of the last time that the list was timed.
    pub start: Time,
    pub end: Time,
    pub setup: Time,
}

impl Entry {
    pub fn new(seat: SeatId, unit: UnitId) -> Entry {
        Entry { seat, unit, start: Time::ZERO, end: Time::ZERO, setup: Time::ZERO }
    }
}

/// Where the previous plan had an operation.
#[derive(Clone, Copy)]
pub(super) struct Former {
    pub unit: UnitId,
    /// Its position in that plan's list.
    pub rank: u32,
}

/// What the model's time is.
pub(super) enum Clocks {
    /// Wall time, as nothing ever closes.
    None,
    /// The open time of the calendar that all machines share.
    Shared(OpenClock),
    /// Wall time, which each operation converts to its machine's open time and back.
    Mixed { clocks: Vec<OpenClock>, of_machine: Table<MachineId, usize> },
}

pub(super) struct Model {
    pub shop: Shop,
    pub clocks: Arc<Clocks>,
    pub operations: Table<NodeId, Operation>,
    pub seats: Table<SeatId, Seat>,
    pub bundles: Table<BundleId, Bundle>,
    pub exits: Vec<Exit>,
    pub successors: Vec<Successor>,
    /// For every node, what it waits for outside the model.
    pub releases: Table<NodeId, Arrival>,
    pub units: Table<UnitId, UnitState>,
    pub floor: Floor,
    pub extras: Arc<Vec<Extras>>,
    /// Empty unless a previous plan is to be kept near, and `None` for new work.
    pub former: Table<NodeId, Option<Former>>,
    /// What it costs that an operation leaves its former place.
    pub move_price: f64,
    /// No setups, no sublots, no transfers, no extras, and one clock.
    pub is_plain: bool,
    pub has_changeovers: bool,
    pub has_limits: bool,
    /// Whether only the exit that is furthest past its due time counts.
    pub only_worst: bool,
    /// The mean length of an operation in the model's time, in ticks.
    pub mean_operation: f64,
    /// The unit of temperature.
    pub cost_unit: f64,
    pub mean_urgency: f64,
}

impl Model {
    /// The same shop with nothing to do.
    pub fn emptied(&self) -> Model {
        Model {
            shop: self.shop.clone(),
            clocks: Arc::clone(&self.clocks),
            operations: Table::default(),
            seats: Table::default(),
            bundles: Table::default(),
            exits: Vec::new(),
            successors: Vec::new(),
            releases: Table::default(),
            units: self.units.clone(),
            floor: self.floor.clone(),
            extras: Arc::clone(&self.extras),
            former: Table::default(),
            ..*self
        }
    }

    pub fn exit_nodes(&self) -> Ids<NodeId> {
        self.releases.ids_from(NodeId::new(self.operations.len()))
    }

    pub fn exit(&self, node: NodeId) -> &Exit {
        &self.exits[node.index() - self.operations.len()]
    }

    #[inline]
    pub fn units_of(&self, seat: &Seat) -> Ids<UnitId> {
        self.shop.tables().machines[seat.machine].unit_ids()
    }

    #[inline(always)]
    pub fn extras_of(&self, seat: &Seat) -> Option<&Extras> {
        seat.extras.map(|number| &self.extras[number.get() as usize - 1])
    }

    /// Whether two timed entries that follow each other on a unit are in one load.
    #[inline(always)]
    pub fn share_a_load(&self, earlier: &Entry, later: &Entry) -> bool {
        let is_batch = self.extras_of(&self.seats[earlier.seat]).is_some_and(|extras| extras.share_of_load.is_some());
        is_batch && earlier.start == later.start && earlier.end == later.end && earlier.start < earlier.end
    }

    /// The setup of an operation on a unit that is set up for a class.
    #[inline(always)]
    pub fn setup(&self, before: SetupClass, seat: &Seat) -> Time {
        self.setup_between(seat.machine, before, seat.class, seat.setup)
    }

    /// `own` is the setup of the step itself.
    #[inline(always)]
    pub fn setup_between(&self, machine: MachineId, from: SetupClass, to: SetupClass, own: Time) -> Time {
        let change = if self.has_changeovers { self.changeover(machine, from, to).unwrap_or(own) } else { own };
        std::hint::select_unpredictable(from == to, Time::ZERO, change)
    }

    #[inline(never)]
    fn changeover(&self, machine: MachineId, from: SetupClass, to: SetupClass) -> Option<Time> {
        self.shop.tables().machines[machine].changeover(from, to)
    }

    /// A machine's own clock, if the model's time is not its open time already.
    #[inline(always)]
    pub fn clock_of(&self, machine: MachineId) -> Option<&OpenClock> {
        match &*self.clocks {
            Clocks::Mixed { clocks, of_machine } => Some(&clocks[of_machine[machine]]),
            _ => None,
        }
    }

    /// The time on which an exit's cost depends, if it is reached at this time of the model.
    #[inline(always)]
    pub fn completion(&self, exit: &Exit, time: Time) -> Time {
        let Some(product) = exit.product else { return time };
        let kitted = if let Clocks::Shared(clock) = &*self.clocks { clock.earliest_wall(time) } else { time };
        self.shop.tables().products[product].completed(kitted)
    }
}
