//! Keeps each `max_wait` in a replay, by holding the earlier step back.
//!
//! A hold delays whatever follows on that unit, which may break another limit. So the order is replayed
//! until none is broken, as in the Bellman–Ford algorithm, with holds that only grow. If the later step
//! waits for something that itself waits for the earlier one, no hold can help, and that limit is given up.

use super::runner::CoupledWorkspace;
use super::script::Script;
use crate::constraints::waits::hold_until;
use crate::model::ids::{Id, PlacementId, Table};
use crate::model::time::Time;
use crate::schedule::extras::BrokenLimit;
use crate::schedule::placement::{Holdup, Placement};
use crate::shop::step::Binding;
use crate::simulator::state::State;

const MOST_PASSES: usize = 80;
/// The passes in a row that may bring no fewer broken limits.
const PATIENCE: usize = 12;
const MOST_SWEEPS: usize = 16;
/// How far a chain of causes is followed in search of a cycle. Longer cycles use up the patience.
const LONGEST_CYCLE: usize = 64;

/// Leaves the state as after the pass with the fewest faults.
pub(super) fn keep_waits(
    state: &mut State,
    work: &mut CoupledWorkspace,
    pass: &mut impl FnMut(&mut State, &mut CoupledWorkspace),
) {
    pass(state, work);
    if state.extras.faults() == 0 {
        return;
    }
    let mut given_up = Table::filled(false, work.script.lines.len());
    let mut best_holds = vec![Time::ZERO; given_up.len()];
    let mut fewest = state.extras.faults();
    let mut since_best = 0;
    for _ in 1..MOST_PASSES {
        if state.extras.deadlock.is_some() || since_best >= PATIENCE || !adjust(state, &mut work.script, &mut given_up)
        {
            break;
        }
        pass(state, work);
        since_best += 1;
        if state.extras.faults() < fewest {
            fewest = state.extras.faults();
            since_best = 0;
            best_holds.iter_mut().zip(work.script.lines.iter()).for_each(|(hold, line)| *hold = line.hold);
        }
    }
    if since_best > 0 {
        work.script.lines.iter_mut().zip(best_holds).for_each(|(line, hold)| line.hold = hold);
        pass(state, work);
    }
}

/// Changes the holds in the light of the last pass. Returns whether another pass could do better.
fn adjust(state: &State, script: &mut Script, given_up: &mut Table<PlacementId, bool>) -> bool {
    let mut has_given_up = false;
    for limit in &state.extras.broken {
        let later = PlacementId::new(limit.operation());
        if matches!(limit, BrokenLimit::MaxWait { .. }) && !given_up[later] && waits_for_itself(state, script, later) {
            given_up[later] = true;
            has_given_up = true;
        }
    }
    // A cycle has pushed up the holds around it to no purpose.
    if has_given_up && script.lines.iter().any(|line| line.hold > Time::ZERO) {
        script.lines.iter_mut().for_each(|line| line.hold = Time::ZERO);
        return true;
    }
    let times = state.placements.iter().map(|placement| Times {
        begin: placement.setup_start,
        start: placement.start,
        end: placement.end,
    });
    let mut forecast = Forecast { state, script, given_up, times: times.collect() };
    (0..MOST_SWEEPS).take_while(|_| forecast.sweep()).count() > 0
}

/// The step before this one, if its sublot did that in this run.
fn step_before(state: &State, placement: &Placement) -> Option<PlacementId> {
    placement.route_before.filter(|&before| state.placements[before].sublot == placement.sublot)
}

/// Whether an unbroken chain of causes leads from a step back to the one before it, so that any delay
/// of the earlier one would reach the later one in full.
fn waits_for_itself(state: &State, script: &Script, later: PlacementId) -> bool {
    let Some(earlier) = step_before(state, &state.placements[later]) else { return false };
    let cause = |&id: &PlacementId| {
        let placement = &state.placements[id];
        let ready = match (placement.holdup, placement.held_by()) {
            (Holdup::Unit, Some(holder)) => state.placements[holder].end,
            _ => placement.arrived,
        };
        if placement.end - placement.setup_start != placement.setup + placement.run {
            None
        } else if placement.setup_start == ready {
            placement.held_by()
        } else if placement.setup_start == script.lines[id].hold {
            script.line_of(state, placement.sublot, placement.step.plus(1))
        } else {
            None
        }
    };
    std::iter::successors(Some(later), cause).take(LONGEST_CYCLE).any(|id| id == earlier)
}

#[derive(Clone, Copy)]
struct Times {
    begin: Time,
    start: Time,
    end: Time,
}

/// How early each operation can be at best, once the holds take effect. It follows only units and routes,
/// and saves most of the passes that it would take to carry a delay through the shop.
struct Forecast<'a> {
    state: &'a State,
    script: &'a mut Script,
    given_up: &'a Table<PlacementId, bool>,
    times: Table<PlacementId, Times>,
}

impl Forecast<'_> {
    /// Goes once along the order. Returns whether it raised any hold.
    fn sweep(&mut self) -> bool {
        let mut has_raised = false;
        for (id, placement) in self.state.placements.entries() {
            let after_unit = placement
                .unit_before
                .map(|before| if placement.joined { self.times[before].begin } else { self.times[before].end });
            let is_set_up_ahead = placement.setup_start < placement.arrived;
            let after_route = placement.route_before.filter(|_| !is_set_up_ahead).map(|before| {
                let earlier = &self.state.placements[before];
                self.state.shop.tables().steps[earlier.step].transfer.arrival(self.times[before].end)
            });
            self.delay(id, after_unit.max(after_route).unwrap_or_default());
            let mut later = id;
            while let Some(earlier) = self.hold_step_before(later) {
                has_raised = true;
                later = earlier;
            }
        }
        has_raised
    }

    fn delay(&mut self, id: PlacementId, begin: Time) {
        let times = &mut self.times[id];
        if begin <= times.begin || begin > Time::MAX {
            return;
        }
        let shop = self.state.shop.tables();
        let placement = &self.state.placements[id];
        let calendar = &shop.machines[shop.units[placement.unit].machine].calendar;
        times.begin = calendar.next_open(begin);
        times.start = times.start.max(calendar.next_open(calendar.finish(begin, placement.setup)));
        times.end = times.end.max(calendar.finish(times.start, placement.run));
    }

    /// Returns that step, if it had to be held and could be.
    fn hold_step_before(&mut self, later: PlacementId) -> Option<PlacementId> {
        let shop = self.state.shop.tables();
        let allowed =
            shop.terms(self.state.placements[later].step).max_wait_before.filter(|_| !self.given_up[later])?;
        let earlier = step_before(self.state, &self.state.placements[later])?;
        let placement = &self.state.placements[earlier];
        let end = self.times[later].start - allowed;
        let may_be_held =
            !placement.manner.reactive && matches!(shop.terms(placement.step).binding, Binding::Free | Binding::Frozen);
        if end <= self.times[earlier].end || end > Time::MAX || !may_be_held {
            return None;
        }
        // The setup of a load stands with its first member.
        let first = std::iter::successors(Some(placement), |member| {
            member.unit_before.filter(|_| member.joined).map(|id| &self.state.placements[id])
        })
        .last()?;
        let calendar = &shop.machines[shop.units[placement.unit].machine].calendar;
        let hold = hold_until(calendar, first.setup + placement.run, end);
        self.script.lines[earlier].hold = hold.max(self.script.lines[earlier].hold);
        self.delay(earlier, hold);
        self.times[earlier].end = end.max(self.times[earlier].end);
        Some(earlier)
    }
}
