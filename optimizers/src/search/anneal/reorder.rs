//! Moves that change the order or the machines. Each returns whether it put a plan on trial.

use lotstream_engine::{Candidate, Priority, Ranking, Rule, Shop, Turn};
use rand::RngExt;

use super::walker::{Visit, Walker};

/// Dispatches by the times at which the operations are wanted.
struct ByWish<'a> {
    wishes: &'a [i64],
    /// Where each sublot's wishes end.
    ends: &'a [u32],
}

impl Rule for ByWish<'_> {
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        Priority::least(self.wishes[(self.ends[candidate.sublot()] - candidate.steps_left()) as usize] as f64)
    }

    fn ranking(&self, _: &Shop) -> Ranking {
        Ranking::Fixed
    }
}

impl Walker<'_> {
    /// The last of the operations that follow `position` on its machine, in this direction, with no
    /// change of lot or step.
    fn run_end(&self, mut position: usize, forward: bool) -> usize {
        let same = |a: &Visit, b: &Visit| a.lot == b.lot && a.placement.step == b.placement.step;
        while let Some(next) =
            self.neighbour(position, forward).filter(|&next| same(&self.visits[next], &self.visits[position]))
        {
            position = next;
        }
        position
    }

    fn neighbour(&self, position: usize, forward: bool) -> Option<usize> {
        let visit = &self.visits[position];
        Some(if forward { visit.machine_after } else { visit.machine_before } as usize)
            .filter(|&next| next < self.visits.len())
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
        let class = |position: usize| self.space.shop.steps()[self.visits[position].placement.step as usize].class;
        let lead = self.run_end(position, forward);
        let along = || std::iter::successors(Some(lead), |&position| self.neighbour(position, forward));
        let target = along().zip(along().skip(1)).take(40).find(|&(_, next)| class(next) == class(position));
        target.is_some_and(|(target, _)| self.carry(self.run_end(position, !forward), lead, target))
    }

    /// Carries the operations from `trail` to `lead` of one machine past `target`, and with them
    /// whatever must stay on that side of them, so that no other machine's order changes.
    fn carry(&mut self, trail: usize, lead: usize, target: usize) -> bool {
        if target == lead {
            return false;
        }
        let (forward, unit, sublots) =
            (target > lead, self.visits[lead].placement.unit, self.simulator.sublots().len());
        self.copy_order();
        self.marks.clear();
        self.marks.resize(sublots + self.space.shop.unit_count(), false);
        self.spare.clear();
        let at = |offset: usize| if forward { trail + offset } else { trail - offset };
        let mut kept = 0;
        for offset in 0..=trail.abs_diff(target) {
            let Visit { placement, turn, .. } = self.visits[at(offset)];
            let (by_route, by_machine) = (placement.sublot as usize, sublots + placement.unit as usize);
            let tied = if placement.unit == unit { offset <= trail.abs_diff(lead) } else { self.marks[by_machine] };
            if tied || self.marks[by_route] {
                (self.marks[by_route], self.marks[by_machine]) = (true, true);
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
        let shop = &self.space.shop;
        let choices = |position: usize| shop.choices(&shop.steps()[self.visits[position].placement.step as usize]);
        let choice = self.random.random_range(0..choices(position).len());
        let machine = choices(position)[choice].machine;
        let unit = self.random.random_range(0..shop.machines()[machine as usize].count());
        let Some((old_choice, old_unit)) = self.visits[position].turn.place().filter(|&place| place != (choice, unit))
        else {
            return false;
        };
        let mut changes = vec![(position, choice, unit)];
        if self.random.random() {
            let (new_unit, old_machine) =
                (shop.machines()[machine as usize].units().start + unit, choices(position)[old_choice].machine);
            let there = |&other: &usize| self.visits[other].placement.unit as usize == new_unit;
            let met = if self.random.random() {
                (position..self.visits.len()).find(there)
            } else {
                (0..position).rfind(there)
            };
            changes.extend(met.and_then(|met| {
                Some((met, choices(met).iter().position(|choice| choice.machine == old_machine)?, old_unit))
            }));
        }
        self.copy_order();
        let whole_runs: bool = self.random.random();
        for (position, choice, unit) in changes {
            let (mut next, last) = if whole_runs {
                (self.run_end(position, false), self.run_end(position, true))
            } else {
                (position, position)
            };
            while next <= last {
                self.trial[next] = Turn::on(self.visits[next].turn.sublot(), choice, unit);
                next = self.visits[next].machine_after as usize;
            }
        }
        true
    }

    /// Wants a whole sublot, lot or job earlier or later. With `dispatch`, the shop is then simulated
    /// by those wishes, which closes the gaps that a fixed order would leave.
    pub fn shift(&mut self, position: usize, dispatch: bool) -> bool {
        let chosen = self.visits[position];
        let scope = self.random.random_range(0..4);
        let is_shifted = |visit: &Visit| match scope {
            0 => visit.placement.sublot == chosen.placement.sublot,
            1 => visit.lot == chosen.lot,
            _ => visit.job == chosen.job,
        };
        let reach = (self.visits.len() >> self.random.random_range(0..=self.visits.len().ilog2().saturating_sub(2)))
            .max(1) as i64;
        let distance = self.random.random_range(1..=reach) * if self.random.random_ratio(3, 5) { -1 } else { 1 };
        let wish = |(position, visit): (usize, &Visit)| {
            2 * position as i64 + if is_shifted(visit) { 2 * distance + distance.signum() } else { 0 }
        };
        if !dispatch {
            let mut shifted = self.visits.iter().enumerate().filter(|(_, visit)| is_shifted(visit)).peekable();
            self.trial.clear();
            for other in self.visits.iter().enumerate().filter(|(_, visit)| !is_shifted(visit)) {
                while let Some((_, visit)) = shifted.next_if(|&entry| wish(entry) < wish(other)) {
                    self.trial.push(visit.turn);
                }
                self.trial.push(other.1.turn);
            }
            self.trial.extend(shifted.map(|(_, visit)| visit.turn));
            return true;
        }
        let sublots = self.simulator.sublots();
        self.positions.clear();
        self.positions
            .extend(sublots.iter().scan(0, |end, sublot| Some((*end += sublot.end_step - sublot.first_step, *end).1)));
        let mut wishes = vec![0; self.visits.len()];
        for entry in self.visits.iter().enumerate() {
            let placement = entry.1.placement;
            wishes[(self.positions[placement.sublot as usize]
                - (sublots[placement.sublot as usize].end_step - placement.step)) as usize] = wish(entry);
        }
        self.trial.clear();
        self.trial.extend(self.simulator.simulate(&ByWish { wishes: &wishes, ends: &self.positions }).order());
        true
    }
}
