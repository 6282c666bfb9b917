//! Moves for shops in which an order says more than each machine's sequence: who gets a resource first,
//! which sublots share a load, and whether a step looks ahead. Each returns whether it put a plan on trial.

use lotstream_engine::Turn;
use lotstream_engine::internal::{Feature, Joining, Manner};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::visit::Visit;
use super::walker::Walker;
use crate::mend::planned;

/// How far along the order an operation looks for a load to join.
const LOAD_REACH: usize = 400;

impl Walker<'_> {
    pub fn propose_coupled(&mut self) -> bool {
        let shop = &self.space.shop;
        let position = if self.random.random() { self.any_operation() } else { self.critical_operation(|_, _| true) };
        match self.random.random_range(0..20) {
            0 => self.plan_throughout(),
            1 => self.sort_by_beginning(),
            2..5 => self.change_manner(position),
            5..10 if shop.uses(Feature::Batches) => {
                let position = (position..self.visits.len())
                    .chain(0..position)
                    .find(|&position| self.is_on_batch_machine(position));
                position.is_some_and(|position| {
                    if self.random.random_ratio(1, 3) { self.change_manner(position) } else { self.join_load(position) }
                })
            }
            draw => {
                // Every order of magnitude is as likely as any other.
                let reach = (self.visits.len() >> self.random.random_range(0..=self.visits.len().ilog2())).max(2);
                let gap = self
                    .random
                    .random_range(position.saturating_sub(reach)..=(position + reach).min(self.visits.len()));
                let stays_together = shop.uses(Feature::MaxWaits) || shop.uses(Feature::Buffers);
                self.jump(position, gap, self.visits[position].turn, stays_together && draw < 16)
            }
        }
    }

    fn is_on_batch_machine(&self, position: usize) -> bool {
        let shop = self.space.shop.tables();
        shop.machines[shop.units[self.visits[position].unit].machine].capacity().is_some()
    }

    /// Lets every operation look ahead, as those that a rule began do not.
    fn plan_throughout(&mut self) -> bool {
        self.trial.clear();
        self.trial.extend(self.visits.iter().map(|visit| planned(visit.turn)));
        self.visits.iter().any(|visit| visit.turn.manner().reactive)
    }

    /// Brings together in the order what is near in time, where the other moves look for it.
    fn sort_by_beginning(&mut self) -> bool {
        let mut visits: Vec<&Visit> = self.visits.iter().collect();
        visits.sort_by_key(|visit| visit.begins);
        self.trial.clear();
        self.trial.extend(visits.into_iter().map(|visit| visit.turn));
        !self.visits.is_sorted_by_key(|visit| visit.begins)
    }

    fn change_manner(&mut self, position: usize) -> bool {
        let shop = &self.space.shop;
        let old = self.visits[position].turn.manner();
        let mut new = old;
        if self.is_on_batch_machine(position) && self.random.random_ratio(3, 4) {
            new.joining = [Joining::IfThere, Joining::Always, Joining::Never]
                .choose(&mut self.random)
                .copied()
                .unwrap_or_default();
        } else if [Feature::RunNeeds, Feature::SetupAhead, Feature::MaxWaits]
            .into_iter()
            .any(|feature| shop.uses(feature))
        {
            new.reactive = !old.reactive;
        }
        self.copy_order();
        self.trial[position] = self.trial[position].with_manner(new);
        new != old
    }

    /// Puts an operation into the load of a nearby one of its class, which then waits for it.
    fn join_load(&mut self, position: usize) -> bool {
        let shop = self.space.shop.tables();
        let own = self.visits[position];
        let near = position.saturating_sub(LOAD_REACH)..(position + LOAD_REACH).min(self.visits.len());
        let mut others: Vec<usize> = near
            .filter(|&other| {
                self.step(other).class == self.step(position).class && self.visits[other].begins != own.begins
            })
            .collect();
        others.sort_by_key(|other| other.abs_diff(position));
        let Some(&target) = others[..others.len().min(6)].choose(&mut self.random) else { return false };
        let unit = shop.units[self.visits[target].unit];
        let Some(choice) = self.choices(position).iter().position(|choice| choice.machine == unit.machine) else {
            return false;
        };
        let manner = Manner { joining: Joining::Always, ..own.turn.manner() };
        self.jump(
            position,
            target + 1,
            Turn::on(own.turn.sublot(), choice, unit.number.into()).with_manner(manner),
            false,
        )
    }

    /// Moves an operation, as `turn`, to the gap before a position. Its sublot's steps that it would pass
    /// come along, and with `whole_route` all of them.
    fn jump(&mut self, position: usize, gap: usize, turn: Turn, whole_route: bool) -> bool {
        let sublot = self.visits[position].sublot;
        let passed = if gap > position { position..gap } else { gap..position + 1 };
        let moves =
            |&(other, visit): &(usize, &Visit)| visit.sublot == sublot && (whole_route || passed.contains(&other));
        let turn_of = |(other, visit): (usize, &Visit)| if other == position { turn } else { visit.turn };
        let visits = || self.visits.iter().enumerate();
        self.trial.clear();
        self.trial.extend(visits().take(gap).filter(|visit| !moves(visit)).map(turn_of));
        self.trial.extend(visits().filter(moves).map(turn_of));
        self.trial.extend(visits().skip(gap).filter(|visit| !moves(visit)).map(turn_of));
        !self.trial.iter().eq(self.visits.iter().map(|visit| &visit.turn))
    }
}
