//! The operations whose unit and order are given: all of them in a replay, and in a simulation those
//! that are running or frozen.
//!
//! Each unit takes its lines in order. So does each pool: a line gets a resource only once all earlier
//! lines that may need it have had their turn. Without that, a plan could not make a machine wait
//! for the sake of a more urgent one.

use crate::model::ids::{Id, PlacementId, ResourceId, StepId, SublotId, Table, UnitId};
use crate::model::operation::{Joining, Manner, Turn};
use crate::model::spec::During;
use crate::model::time::Time;
use crate::shop::features::Feature;
use crate::shop::step::Binding;
use crate::simulator::state::State;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    Ahead,
    Begun,
    Running,
}

#[derive(Clone, Copy)]
pub(super) struct Line {
    pub sublot: SublotId,
    pub step: StepId,
    pub unit: UnitId,
    /// The position of the unit's machine among the step's choices.
    pub choice: u16,
    pub manner: Manner,
    /// Whether it waits for its turn at the pools.
    pub takes_turns: bool,
    pub stage: Stage,
    pub next_on_unit: Option<PlacementId>,
    /// It does not begin before this.
    pub hold: Time,
}

/// The lines that may need one pool, each with the stage by which it has had its turn.
#[derive(Default)]
struct PoolOrder {
    turns: Vec<(PlacementId, Stage)>,
    served: usize,
}

#[derive(Default)]
pub(super) struct Script {
    /// In a replay, each line has the id of its placement.
    pub lines: Table<PlacementId, Line>,
    pub is_replay: bool,
    /// The running and frozen lines that have not begun.
    pub commitments_left: usize,
    first_on_unit: Table<UnitId, Option<PlacementId>>,
    next_on_unit: Table<UnitId, Option<PlacementId>>,
    pools: Table<ResourceId, PoolOrder>,
    /// Where each sublot's operations begin in the lists below.
    offsets: Table<SublotId, usize>,
    by_operation: Vec<Option<PlacementId>>,
    manners: Vec<Manner>,
    /// Empty unless work starts late.
    late_begins: Vec<Time>,
}

impl Script {
    pub fn of_commitments(&mut self, state: &State) {
        self.clear(state, false);
        for commitment in &state.shop.tables().commitments {
            let manner = Manner { reactive: true, joining: Joining::Never };
            self.add(state, state.sublot_of(commitment), commitment.step, (commitment.unit, 0), manner);
        }
        self.link_units(state);
    }

    /// The record is that of a pass along `order`, and so has the turns that waited for a kit in their true place.
    pub fn of_record(&mut self, state: &State, order: &[Turn]) {
        self.clear(state, true);
        self.read_manners(state, order);
        let shop = state.shop.tables();
        for placement in state.placements.iter() {
            let unit = match shop.terms(placement.step).binding {
                Binding::Pinned(pin) => shop.pins[pin].unit,
                _ => placement.unit,
            };
            let operation = self.operation(state, placement.sublot, placement.step);
            let line =
                self.add(state, placement.sublot, placement.step, (unit, placement.choice), self.manners[operation]);
            self.lines[line].hold = self.late_begins.get(operation).copied().unwrap_or_default();
            // A pin may come between two lines of a unit, and then the record's setups do not hold.
            let may_set_up = placement.setup > Time::ZERO || state.shop.uses(Feature::TimedPins);
            self.queue_for_pools(state, line, may_set_up);
        }
        self.link_units(state);
    }

    fn clear(&mut self, state: &State, is_replay: bool) {
        self.is_replay = is_replay;
        self.lines.clear();
        self.pools.resize_with(state.shop.resources().len(), PoolOrder::default);
        self.pools.iter_mut().for_each(|pool| pool.turns.clear());
        self.offsets.clear();
        let mut operations = 0;
        for sublot in state.layout.sublots.iter() {
            self.offsets.push(operations);
            operations += sublot.steps.len();
        }
        self.by_operation.clear();
        self.by_operation.resize(operations, None);
    }

    /// A sublot's k-th turn is its k-th step. Each offset serves as a cursor, and is then put back.
    fn read_manners(&mut self, state: &State, order: &[Turn]) {
        self.manners.resize(order.len(), Manner::default());
        self.late_begins.resize(state.late_begins.len(), Time::ZERO);
        for (position, turn) in order.iter().enumerate() {
            let cursor = &mut self.offsets[SublotId::new(turn.sublot())];
            self.manners[*cursor] = turn.manner();
            if let Some(&begin) = state.late_begins.get(position) {
                self.late_begins[*cursor] = begin;
            }
            *cursor += 1;
        }
        for (offset, sublot) in self.offsets.iter_mut().zip(state.layout.sublots.iter()) {
            *offset -= sublot.steps.len();
        }
    }

    #[inline]
    fn operation(&self, state: &State, sublot: SublotId, step: StepId) -> usize {
        self.offsets[sublot] + step.since(state.layout.sublots[sublot].steps.start)
    }

    fn add(
        &mut self,
        state: &State,
        sublot: SublotId,
        step: StepId,
        (unit, choice): (UnitId, u16),
        mut manner: Manner,
    ) -> PlacementId {
        let terms = state.shop.tables().terms(step);
        let takes_turns = match terms.binding {
            Binding::Free => true,
            // They stand first in the script whenever they begin, which a rule does not heed.
            Binding::Running | Binding::Frozen => !manner.reactive,
            Binding::Pinned(_) => false,
        };
        if matches!(terms.binding, Binding::Running | Binding::Frozen) {
            manner.joining = if terms.joins_load { Joining::Always } else { Joining::Never };
        }
        let line = Line {
            sublot,
            step,
            unit,
            choice,
            manner,
            takes_turns,
            stage: Stage::Ahead,
            next_on_unit: None,
            hold: Time::ZERO,
        };
        let operation = self.operation(state, sublot, step);
        *self.by_operation[operation].insert(self.lines.add(line))
    }

    fn queue_for_pools(&mut self, state: &State, id: PlacementId, may_set_up: bool) {
        let shop = state.shop.tables();
        let line = &self.lines[id];
        if shop.resources.is_empty() || !line.takes_turns {
            return;
        }
        let choice = &shop.choices_of(&shop.steps[line.step])[usize::from(line.choice)];
        for need in shop.needs_of(choice).iter().filter(|need| may_set_up || need.during != During::Setup) {
            let stage = if need.during == During::Run && !line.manner.reactive { Stage::Running } else { Stage::Begun };
            need.options.iter().for_each(|&pool| self.pools[pool].turns.push((id, stage)));
        }
    }

    /// Pinned lines go by the clock, and so have no place in their unit's sequence.
    fn link_units(&mut self, state: &State) {
        let shop = state.shop.tables();
        self.first_on_unit.refill(shop.units.len(), None);
        for id in self.lines.ids().rev() {
            let line = &mut self.lines[id];
            if !matches!(shop.terms(line.step).binding, Binding::Pinned(_)) {
                line.next_on_unit = self.first_on_unit[line.unit].replace(id);
            }
        }
    }

    /// Goes back to before the first line, and keeps the holds.
    pub fn rewind(&mut self, state: &State) {
        self.lines.iter_mut().for_each(|line| line.stage = Stage::Ahead);
        self.pools.iter_mut().for_each(|pool| pool.served = 0);
        self.next_on_unit.clone_from(&self.first_on_unit);
        self.commitments_left = state.shop.tables().commitments.len();
    }

    #[inline]
    pub fn line_of(&self, state: &State, sublot: SublotId, step: StepId) -> Option<PlacementId> {
        self.by_operation[self.operation(state, sublot, step)]
    }

    #[inline]
    pub fn next_on(&self, unit: UnitId) -> Option<PlacementId> {
        self.next_on_unit[unit]
    }

    pub fn begin(&mut self, id: PlacementId) {
        let line = &mut self.lines[id];
        line.stage = Stage::Begun;
        if self.next_on_unit[line.unit] == Some(id) {
            self.next_on_unit[line.unit] = line.next_on_unit;
        }
    }

    /// Whether all lines before this one have had their turn at a pool.
    #[inline]
    pub fn is_turn_of(&mut self, line: PlacementId, pool: ResourceId) -> bool {
        let order = &mut self.pools[pool];
        while order.turns.get(order.served).is_some_and(|&(other, stage)| self.lines[other].stage >= stage) {
            order.served += 1;
        }
        order.turns.get(order.served).is_none_or(|&(first, _)| first >= line)
    }
}
