//! Which sublot of a saved plan each sublot of today's shop goes on from.
//!
//! Reports count pieces and do not name sublots. So the old sublots are lined up by how far the plan has
//! them by now, and laid piece by piece along the part's portions, which stand in the same order.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::saved::{SavedPlan, SavedSublot};
use crate::model::ids::{Id, PartId, StepId, UnitId};
use crate::model::operation::{Joining, Manner, Turn};
use crate::shop::part::Part;
use crate::shop::splits::Splits;
use crate::shop::tables::Shop;

/// Neighbouring pieces of a portion that come from one old sublot, or from none.
#[derive(Clone, Copy)]
struct Share<'a> {
    pieces: u32,
    source: Option<&'a SavedSublot>,
}

/// An operation of today's shop, and the one of the plan that it goes on from.
#[derive(Clone, Copy, Debug)]
pub struct Heritage {
    /// On the old one's unit and in its manner, as far as that still can be.
    pub turn: Turn,
    /// Its part.
    pub part: PartId,
    /// Its step.
    pub step: StepId,
    /// The old one, as a position in the plan.
    pub source: Option<usize>,
    /// Whether that has as many pieces.
    pub keeps_size: bool,
}

/// A saved plan, laid over a shop.
pub struct Lineage<'a> {
    plan: &'a SavedPlan,
    shop: &'a Shop,
    sublots: FxHashMap<(&'a str, u32, &'a str), Vec<SavedSublot>>,
    /// The units of the running and frozen steps.
    given_units: FxHashMap<StepId, UnitId>,
}

impl<'a> Lineage<'a> {
    /// The plan must be on the shop's clock.
    pub fn new(plan: &'a SavedPlan, shop: &'a Shop) -> Lineage<'a> {
        let given_units =
            shop.tables().commitments.iter().map(|commitment| (commitment.step, commitment.unit)).collect();
        Lineage { plan, shop, sublots: plan.sublots(), given_units }
    }

    /// The plan's sizes wherever they still fit, and elsewhere the scenario's own.
    pub fn splits(&self) -> Splits {
        let shares = self.whole_parts(self.shop.parts()).flat_map(|portions| self.shares(portions, 1));
        let sizes = |(part, shares): (&Part, Vec<Share<'_>>)| {
            let sizes: Vec<u32> = shares.iter().map(|share| share.pieces).collect();
            let is_known = shares.iter().any(|share| share.source.is_some());
            if is_known && part.limits.flaw(&sizes).is_none() { sizes } else { part.split.sizes(part) }
        };
        self.shop.parts().iter().zip(shares).map(sizes).collect()
    }

    /// Every operation under these splits, sublot by sublot.
    pub fn operations(&self, splits: &Splits) -> Vec<Heritage> {
        let shop = self.shop.tables();
        let mut operations = Vec::new();
        let mut sublot = 0;
        for product in shop.products.iter() {
            for arrival in 1..=product.jobs.len() as u32 {
                let shares =
                    self.whole_parts(&shop.parts[product.parts]).flat_map(|portions| self.shares(portions, arrival));
                for (part, shares) in product.parts.iter().zip(shares) {
                    let mut shares = shares.iter().peekable();
                    let mut pieces_before = 0;
                    let mut shares_before = 0;
                    for &size in splits.of(part.index()) {
                        // It takes after the old sublot that its middle piece comes from.
                        while let Some(share) =
                            shares.next_if(|share| shares_before + share.pieces <= pieces_before + (size - 1) / 2)
                        {
                            shares_before += share.pieces;
                        }
                        let source = shares.peek().and_then(|share| share.source);
                        operations.extend(
                            shop.parts[part].steps.iter().map(|step| self.heritage(sublot, part, step, size, source)),
                        );
                        pieces_before += size;
                        sublot += 1;
                    }
                }
            }
        }
        operations
    }

    fn whole_parts(&self, parts: &'a [Part]) -> impl Iterator<Item = &'a [Part]> + use<'a> {
        parts.chunk_by(|a, b| a.origin.index == b.origin.index)
    }

    /// An old sublot's operation at a step of the route, from 0.
    fn at_step(&self, sublot: &SavedSublot, position: usize) -> Option<usize> {
        sublot.iter().copied().find(|&index| self.plan.operations[index].step as usize == position + 1)
    }

    fn heritage(&self, sublot: usize, part: PartId, step: StepId, size: u32, source: Option<&SavedSublot>) -> Heritage {
        let shop = self.shop.tables();
        let position = shop.parts[part].steps_done() + step.since(shop.parts[part].steps.start);
        let source = source.and_then(|source| self.at_step(source, position));
        let Some(old) = source.map(|index| &self.plan.operations[index]) else {
            return Heritage { turn: Turn::new(sublot), part, step, source, keeps_size: false };
        };
        let machines = shop.choices_of(&shop.steps[step]).iter().map(|choice| &shop.machines[choice.machine]);
        let unit = (old.unit as usize).wrapping_sub(1);
        let choice = machines.enumerate().find(|(_, machine)| machine.name == old.machine && unit < machine.count());
        let turn = choice.map_or(Turn::new(sublot), |(choice, machine)| {
            let joining = match machine.capacity {
                Some(_) if old.joins_load => Joining::Always,
                Some(_) => Joining::Never,
                None => Joining::default(),
            };
            Turn::on(sublot, choice, unit).with_manner(Manner { reactive: old.reactive, joining })
        });
        Heritage { turn, part, step, source, keeps_size: old.quantity == size }
    }

    /// The shares of each portion of one part.
    fn shares(&self, portions: &'a [Part], arrival: u32) -> Vec<Vec<Share<'_>>> {
        let product = self.shop.tables().products[portions[0].product].name();
        let mut old: Vec<&SavedSublot> =
            self.sublots.get(&(product, arrival, portions[0].name())).into_iter().flatten().collect();
        let size = |sublot: &SavedSublot| self.plan.operations[sublot[0]].quantity;
        let planned = old.iter().fold(0, |pieces, sublot| size(sublot).saturating_add(pieces));
        let old_quantity =
            self.plan.quantities.get(&(product.to_owned(), portions[0].name.clone())).copied().unwrap_or(0);
        let by_unit: Vec<Option<&SavedSublot>> =
            portions.iter().map(|portion| Some(old.remove(self.on_its_unit(portion, &old)?))).collect();

        old.sort_by_key(|sublot| self.standing(sublot));
        let finished_before = Share { pieces: old_quantity.saturating_sub(planned), source: None };
        let in_line = old.into_iter().map(|sublot| Share { pieces: size(sublot), source: Some(sublot) });
        let mut line = std::iter::once(finished_before).chain(in_line).filter(|share| share.pieces > 0).peekable();
        let mut take = |mut wanted: u32| {
            let mut shares: Vec<Share<'_>> = Vec::new();
            while let Some(next) = line.peek_mut().filter(|_| wanted > 0) {
                let pieces = next.pieces.min(wanted);
                shares.push(Share { pieces, ..*next });
                next.pieces -= pieces;
                wanted -= pieces;
                line.next_if(|share| share.pieces == 0);
            }
            // Pieces that were added to the order go with the last.
            match shares.last_mut() {
                Some(last) => last.pieces += wanted,
                None => shares.push(Share { pieces: wanted, source: None }),
            }
            shares
        };
        let shares_of = |(portion, source): (&Part, Option<_>)| match source {
            Some(_) => vec![Share { pieces: portion.quantity(), source }],
            None => take(portion.quantity()),
        };
        portions.iter().zip(by_unit).map(shares_of).collect()
    }

    /// For a running or frozen portion: the first old sublot of its size that has its step on its unit.
    fn on_its_unit(&self, portion: &Part, old: &[&SavedSublot]) -> Option<usize> {
        let shop = self.shop.tables();
        let unit = shop.units[*self.given_units.get(&portion.steps.get(0)?)?];
        let when = |(position, sublot): (usize, &&SavedSublot)| {
            let operation = &self.plan.operations[self.at_step(sublot, portion.steps_done())?];
            let is_there =
                operation.machine == shop.machines[unit.machine].name && operation.unit == u32::from(unit.number) + 1;
            (is_there && operation.quantity == portion.quantity())
                .then(|| (operation.has_ended(self.shop.now()), operation.setup_start, position))
        };
        old.iter().enumerate().filter_map(when).min().map(|(.., position)| position)
    }

    /// How far the plan has a sublot by now. The most advanced is the least.
    fn standing(&self, sublot: &SavedSublot) -> impl Ord + use<> {
        let operations = || sublot.iter().map(|&index| &self.plan.operations[index]);
        let ended = operations().take_while(|operation| operation.has_ended(self.shop.now())).last();
        let next = operations().find(|operation| !operation.has_ended(self.shop.now()));
        let steps_done = next.map_or(u32::MAX, |next| next.step);
        let is_running = next.is_some_and(|next| next.running || next.start < self.shop.now());
        (Reverse((steps_done, is_running)), ended.map(|operation| operation.end))
    }
}
