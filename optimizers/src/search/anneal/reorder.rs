//! Moves that change the order or the machines. Each returns whether it put a plan on trial.

use lotstream_engine::internal::{Id, UnitId};
use lotstream_engine::{Candidate, Priority, Ranking, Rule, Shop, Turn};
use rand::RngExt;

use super::visit::Visit;
use super::walker::Walker;
use crate::trial;

/// How far along a machine a run looks for another of its setup class.
const JOIN_REACH: usize = 40;

/// Sends the operation at a position to one unit of one of its step's machines.
#[derive(Clone, Copy)]
struct Reassignment {
    position: usize,
    choice: usize,
    unit: usize,
}

/// Wants some operations so many positions later, or if that is negative, earlier.
struct Shift {
    chosen: Visit,
    scope: Scope,
    distance: i64,
}

/// Which operations shift with the chosen one.
enum Scope {
    Sublot,
    Lot,
    Job,
}

impl Shift {
    #[inline]
    fn covers(&self, visit: &Visit) -> bool {
        match self.scope {
            Scope::Sublot => visit.sublot == self.chosen.sublot,
            Scope::Lot => visit.lot == self.chosen.lot,
            Scope::Job => visit.job == self.chosen.job,
        }
    }

    /// Where an operation is wanted. Those that stay get even numbers and those that shift odd ones, so none tie.
    #[inline]
    fn target(&self, position: usize, visit: &Visit) -> i64 {
        let offset = if self.covers(visit) { 2 * self.distance + self.distance.signum() } else { 0 };
        2 * position as i64 + offset
    }
}

/// Dispatches by the times at which the operations are wanted.
struct ByTarget<'a> {
    targets: &'a [i64],
    /// Where each sublot's targets end.
    ends: &'a [u32],
}

impl Rule for ByTarget<'_> {
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        Priority::least(self.targets[(self.ends[candidate.turn().sublot()] - candidate.steps_left()) as usize] as f64)
    }

    fn ranking(&self, _: &Shop) -> Ranking {
        Ranking::Fixed
    }
}

impl Walker<'_> {
    /// The last of the operations that follow `position` on its machine, in this direction, with no
    /// change of lot or step.
    fn run_end(&self, mut position: usize, forward: bool) -> usize {
        let same = |a: &Visit, b: &Visit| a.lot == b.lot && a.step == b.step;
        while let Some(next) =
            self.neighbour(position, forward).filter(|&next| same(&self.visits[next], &self.visits[position]))
        {
            position = next;
        }
        position
    }

    fn neighbour(&self, position: usize, forward: bool) -> Option<usize> {
        let visit = &self.visits[position];
        if forward { visit.machine_after.get() } else { visit.machine_before.get() }
    }

    /// Moves an operation, or its run, along its machine past one or more others.
    pub fn slide(&mut self, position: usize, forward: bool) -> bool {
        let whole_runs = self.random.random_ratio(2, 3);
        let lead = if whole_runs { self.run_end(position, forward) } else { position };
        let trail = if self.random.random_ratio(2, 3) { self.run_end(position, !forward) } else { position };
        let mut target = lead;
        while let Some(next) = self.neighbour(target, forward) {
            target = if whole_runs { self.run_end(next, forward) } else { next };
            if self.random.random_ratio(2, 3) {
                break;
            }
        }
        self.carry(trail, lead, target)
    }

    /// Moves a run next to the nearest operation of its setup class.
    pub fn rejoin(&mut self, position: usize) -> bool {
        let forward = self.random.random();
        let class = |position: usize| self.step(position).class;
        let lead = self.run_end(position, forward);
        let along = || std::iter::successors(Some(lead), |&position| self.neighbour(position, forward));
        let target = along().zip(along().skip(1)).take(JOIN_REACH).find(|&(_, next)| class(next) == class(position));
        target.is_some_and(|(target, _)| self.carry(self.run_end(position, !forward), lead, target))
    }

    /// Carries the operations from `trail` to `lead` of one machine past `target`, and with them
    /// whatever must stay on that side of them, so that no other machine's order changes.
    fn carry(&mut self, trail: usize, lead: usize, target: usize) -> bool {
        if target == lead {
            return false;
        }
        let forward = target > lead;
        let unit = self.visits[lead].unit;
        let sublots = self.simulator.layout().sublots.len();
        self.copy_order();
        // Once an operation is carried, so is each later one of its sublot, and of its unit if that is another.
        // `marks` has a flag for each sublot and then one for each unit.
        self.marks.clear();
        self.marks.resize(sublots + self.space.shop.tables().units.len(), false);
        self.spare.clear();
        let at = |offset: usize| if forward { trail + offset } else { trail - offset };
        let mut kept = 0;
        for offset in 0..=trail.abs_diff(target) {
            let visit @ Visit { turn, .. } = self.visits[at(offset)];
            let by_route = visit.sublot.index();
            let by_machine = sublots + visit.unit.index();
            let tied = if visit.unit == unit { offset <= trail.abs_diff(lead) } else { self.marks[by_machine] };
            if tied || self.marks[by_route] {
                self.marks[by_route] = true;
                self.marks[by_machine] = true;
                self.spare.push(turn);
            } else {
                self.trial[at(kept)] = turn;
                kept += 1;
            }
        }
        for (offset, &turn) in (kept..).zip(&self.spare) {
            self.trial[at(offset)] = turn;
        }
        kept > 0
    }

    /// Puts an operation, or its run, on another machine or unit. Half of the time the operation
    /// that it meets there takes its place.
    pub fn reassign(&mut self, position: usize) -> bool {
        let choices = self.choices(position);
        let choice = self.random.random_range(0..choices.len());
        let machine = &self.space.shop.tables().machines[choices[choice].machine];
        let unit = self.random.random_range(0..machine.count());
        let Some((old_choice, old_unit)) = self.visits[position].turn.place().filter(|&place| place != (choice, unit))
        else {
            return false;
        };
        let mut in_return = None;
        if self.random.random()
            && let Some(met) = self.nearest_on_unit(position, machine.unit_ids().start.plus(unit))
        {
            let back = self.choices(met).iter().position(|choice| choice.machine == choices[old_choice].machine);
            in_return = back.map(|choice| Reassignment { position: met, choice, unit: old_unit });
        }
        self.copy_order();
        let whole_runs = self.random.random();
        self.send(Reassignment { position, choice, unit }, whole_runs);
        if let Some(change) = in_return {
            self.send(change, whole_runs);
        }
        true
    }

    /// The next operation on a unit, or by the toss of a coin the previous one.
    fn nearest_on_unit(&mut self, position: usize, unit: UnitId) -> Option<usize> {
        let is_there = |&other: &usize| self.visits[other].unit == unit;
        if self.random.random() { (position..self.visits.len()).find(is_there) } else { (0..position).rfind(is_there) }
    }

    fn send(&mut self, Reassignment { position, choice, unit }: Reassignment, whole_run: bool) {
        let mut next = if whole_run { self.run_end(position, false) } else { position };
        let last = if whole_run { self.run_end(position, true) } else { position };
        while next <= last {
            let turn = self.visits[next].turn;
            self.trial[next] = Turn::on(turn.sublot(), choice, unit).with_manner(turn.manner());
            next = self.visits[next].machine_after.get().unwrap_or(usize::MAX);
        }
    }

    /// Wants a whole sublot, lot or job earlier or later. With `dispatch`, the shop is then simulated
    /// by those targets, which closes the gaps that a fixed order would leave.
    pub fn shift(&mut self, position: usize, dispatch: bool) -> bool {
        let scope = match self.random.random_range(0..4) {
            0 => Scope::Sublot,
            1 => Scope::Lot,
            _ => Scope::Job,
        };
        // Every order of magnitude is as likely as any other.
        let halvings = self.random.random_range(0..=self.visits.len().ilog2().saturating_sub(2));
        let reach = (self.visits.len() >> halvings).max(1) as i64;
        let length = self.random.random_range(1..=reach);
        let distance = if self.random.random_ratio(3, 5) { -length } else { length };
        let shift = Shift { chosen: self.visits[position], scope, distance };
        if dispatch {
            return self.dispatch_by_target(&shift);
        }
        self.sort_by_target(&shift);
        true
    }

    /// Those that shift and those that stay are each in order already, so this is a merge.
    fn sort_by_target(&mut self, shift: &Shift) {
        let visits = || self.visits.iter().enumerate();
        let mut shifted = visits().filter(|(_, visit)| shift.covers(visit)).peekable();
        self.trial.clear();
        for (position, staying) in visits().filter(|(_, visit)| !shift.covers(visit)) {
            let target = shift.target(position, staying);
            while let Some((_, visit)) = shifted.next_if(|&(position, visit)| shift.target(position, visit) < target) {
                self.trial.push(visit.turn);
            }
            self.trial.push(staying.turn);
        }
        self.trial.extend(shifted.map(|(_, visit)| visit.turn));
    }

    fn dispatch_by_target(&mut self, shift: &Shift) -> bool {
        let sublots = &self.simulator.layout().sublots;
        let ends = &mut self.positions;
        ends.clear();
        let mut end = 0;
        for sublot in sublots.iter() {
            end += sublot.steps.len() as u32;
            ends.push(end);
        }
        let mut targets = vec![0; self.visits.len()];
        for (position, visit) in self.visits.iter().enumerate() {
            let steps_left = sublots[visit.sublot].steps.end.since(visit.step);
            targets[ends[visit.sublot.index()] as usize - steps_left] = shift.target(position, visit);
        }
        let Some(run) = trial::simulate(self.simulator, &self.splits, &ByTarget { targets: &targets, ends }) else {
            return false;
        };
        self.trial.clear();
        self.trial.extend(run.order());
        true
    }
}
