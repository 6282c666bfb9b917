//! The engine's record of a run, in the order in which the operations begin. In a coupled shop that order
//! might give another run, so there they stay in the order that was replayed.

use lotstream_engine::internal::{Holdup, JobId, LotId, PlacementId, StepId, SublotId, Table, UnitId};
use lotstream_engine::{Run, Time, Turn};

/// A place in the order, or none.
#[derive(Clone, Copy)]
pub(super) struct Position(u32);

impl Position {
    const NONE: Position = Position(u32::MAX);

    #[inline]
    pub fn get(self) -> Option<usize> {
        (self.0 != Position::NONE.0).then_some(self.0 as usize)
    }
}

/// An operation of the present plan, with its neighbours as the engine recorded them.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub sublot: SublotId,
    pub step: StepId,
    pub unit: UnitId,
    pub turn: Turn,
    /// When it begins with its sublot.
    pub begins: Time,
    pub lot: LotId,
    pub job: JobId,
    pub has_setup: bool,
    pub holdup: Holdup,
    pub held_by: Position,
    pub machine_before: Position,
    pub machine_after: Position,
}

/// Keeps its buffers from run to run.
#[derive(Default)]
pub(super) struct Sorter {
    sorted: Vec<(Time, PlacementId, Turn)>,
    positions: Table<PlacementId, Position>,
}

impl Sorter {
    /// Where an operation of the last run that was read stands.
    #[inline]
    pub fn position(&self, operation: Option<PlacementId>) -> Position {
        operation.map_or(Position::NONE, |operation| self.positions[operation])
    }

    pub fn read(&mut self, run: Run<'_>, is_coupled: bool, visits: &mut Vec<Visit>) {
        let placements = run.placements();
        self.sorted.clear();
        self.sorted.extend(
            placements.entries().zip(run.order()).map(|((id, placement), turn)| (placement.setup_start, id, turn)),
        );
        if !is_coupled {
            self.sorted.sort_by_key(|&(begins, ..)| begins);
        }
        self.positions.refill(placements.len(), Position::NONE);
        for (&(_, id, _), position) in self.sorted.iter().zip(0..) {
            self.positions[id] = Position(position);
        }
        visits.clear();
        for &(_, id, turn) in &self.sorted {
            let placement = &placements[id];
            let sublot = &run.layout().sublots[placement.sublot];
            // A pinned step goes by the clock, wherever it stands in the order.
            let machine_before = self.position(placement.unit_before.filter(|&before| !is_coupled || before < id));
            if let Some(previous) = machine_before.get() {
                visits[previous].machine_after = self.positions[id];
            }
            visits.push(Visit {
                sublot: placement.sublot,
                step: placement.step,
                unit: placement.unit,
                turn,
                begins: placement.setup_start.max(placement.arrived),
                lot: sublot.lot,
                job: sublot.job,
                has_setup: placement.setup > Time::ZERO,
                holdup: placement.holdup,
                held_by: self.position(placement.held_by()),
                machine_before,
                machine_after: Position::NONE,
            });
        }
    }
}
