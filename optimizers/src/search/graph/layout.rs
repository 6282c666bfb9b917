//! The tables of the graph that no move changes.

use lotstream_engine::internal::{MachineId, PartId, SetupClass, StepId};
use lotstream_engine::{Machine, Shop, Time};

use super::ids::{AssignmentId, Id, Ids, NodeId, SublotId, Table, UnitId};

/// A time in the graph's own unit. It is half as wide as the engine's, so twice as many nodes fit the cache.
pub(super) type GraphTime = i32;

/// One step on one of the units that can do it.
#[derive(Clone, Copy)]
pub(super) struct Assignment {
    pub unit: UnitId,
    pub setup: GraphTime,
    /// In the engine's time, so that a run time is rounded only once.
    pub per_unit: Time,
    pub per_sublot: Time,
    /// The same place as a `Turn` names it.
    pub choice: u16,
    pub unit_of_machine: u16,
}

impl Assignment {
    pub fn place(&self) -> (usize, usize) {
        (self.choice.into(), self.unit_of_machine.into())
    }
}

/// A lot whose sizes the search may change. Its nodes lie sublot by sublot, step by step.
#[derive(Clone)]
pub(super) struct ResizableLot {
    pub sublots: Ids<SublotId>,
    pub nodes: Ids<NodeId>,
    pub steps: usize,
    pub min_sublot: u32,
    pub max_size: u32,
}

/// A node that ends a product's part.
#[derive(Clone, Copy)]
pub(super) struct Sink {
    pub node: NodeId,
    /// The transfer and the assembly that follow it.
    pub lag: GraphTime,
}

pub(super) struct Layout {
    pub shop: Shop,
    /// Ticks in the graph's unit of time. Times are rounded only if they would not fit otherwise.
    pub scale: i64,
    pub assignments: Table<AssignmentId, Assignment>,
    /// For each step of the shop, sorted by their places.
    pub assignments_of_step: Table<StepId, Ids<AssignmentId>>,
    pub machine_of_unit: Table<UnitId, MachineId>,
    pub sinks: Vec<Sink>,
    pub first_node: Table<SublotId, NodeId>,
    /// For each part, the sublots of one of its lots.
    pub sublots_of_part: Table<PartId, Ids<SublotId>>,
    pub resizable: Vec<ResizableLot>,
    /// An index into `resizable`.
    pub resizable_of: Table<SublotId, Option<usize>>,
    pub has_setups: bool,
    pub has_changeovers: bool,
    pub has_families: bool,
    pub has_releases_or_assembly: bool,
    /// Whether any step has a choice of units.
    pub is_flexible: bool,
    pub is_split: bool,
    pub lot_steps: usize,
}

impl Layout {
    pub fn scaled(&self, time: Time) -> GraphTime {
        ((time.ticks() + self.scale / 2) / self.scale) as GraphTime
    }

    #[inline]
    pub fn run_time(&self, assignment: AssignmentId, size: u32) -> GraphTime {
        let assignment = &self.assignments[assignment];
        self.scaled(assignment.per_unit.times(size) + assignment.per_sublot)
    }

    /// The time that the unit's changeover table gives between two setup classes, if it gives one.
    pub fn changeover(&self, unit: UnitId, from: SetupClass, to: SetupClass) -> Option<GraphTime> {
        let machine = &self.shop.tables().machines[*self.machine_of_unit.get(unit.index())?];
        machine.changeover(from, to).map(|time| self.scaled(slowed(machine, time)))
    }
}

/// The graph knows no calendars. It takes a machine that is open half the time to be half as fast,
/// which is exact where all share one calendar, and a good start for the annealing elsewhere.
pub(super) fn slowed(machine: &Machine, time: Time) -> Time {
    if machine.slowdown() > 1.0 { Time::from_ticks((time.ticks() as f64 * machine.slowdown()) as i64) } else { time }
}
