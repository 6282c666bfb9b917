//! Freezes what a plan begins before some time, and releases what has become impossible.
//!
//! An operation that could only wait for a machine or for material would hold up all that is frozen behind
//! it, so it is released too.

use super::lineage::{Heritage, Lineage};
use super::saved::{SavedOperation, SavedPlan};
use crate::model::ids::Id;
use crate::model::outline::Outline;
use crate::model::problem::ShopError;
use crate::model::spec::FrozenSpec;
use crate::model::time::Time;
use crate::shop::part::Part;
use crate::shop::tables::Shop;

struct Freezer<'a> {
    plan: &'a SavedPlan,
    shop: &'a Shop,
    until: Time,
    /// With the position in the plan of each.
    frozen: Vec<(usize, FrozenSpec)>,
    released: Vec<(usize, String)>,
}

/// Returns the shop with its frozen operations, and names those that are released.
pub(super) fn apply(plan: &SavedPlan, shop: &Shop, until: Time) -> Result<(Shop, Vec<String>), ShopError> {
    let mut freezer = Freezer { plan, shop, until, frozen: Vec::new(), released: Vec::new() };
    let lineage = Lineage::new(plan, shop);
    for sublot in lineage.operations(&lineage.splits()).chunk_by(|a, b| a.turn.sublot() == b.turn.sublot()) {
        freezer.freeze(sublot);
    }
    freezer.release_what_is_gone();
    let Freezer { mut frozen, mut released, .. } = freezer;
    frozen.sort_by_key(|&(index, _)| (begins(shop, &plan.operations[index]), index));

    let mut spec = shop.spec().clone();
    spec.frozen = frozen.iter().map(|(_, row)| row.clone()).collect();
    let shop = Shop::new(spec)?;
    released.extend(shop.released().iter().map(|(row, reason)| (frozen[*row].0, reason.clone())));
    released.sort();
    released.dedup_by_key(|(index, _)| *index);
    Ok((
        shop,
        released.into_iter().map(|(index, reason)| format!("{}: {reason}", plan.operations[index].name())).collect(),
    ))
}

/// A setup that is done ahead may begin before the sublot's earlier steps, so there the run counts.
fn begins(shop: &Shop, operation: &SavedOperation) -> Time {
    let is_ahead = operation.start > operation.setup_start
        && shop.machines().iter().any(|machine| machine.setup_ahead && machine.name == operation.machine);
    if is_ahead { operation.start } else { operation.setup_start }
}

impl Freezer<'_> {
    fn freeze(&mut self, sublot: &[Heritage]) {
        let shop = self.shop.tables();
        let part = &shop.parts[sublot[0].part];
        let mut is_released = false;
        for (position, heritage) in sublot.iter().enumerate() {
            let Some(index) =
                heritage.source.filter(|&index| begins(self.shop, &self.plan.operations[index]) < self.until)
            else {
                return;
            };
            let old = &self.plan.operations[index];
            let mut row = FrozenSpec {
                product: old.product.clone(),
                part: old.part.clone(),
                sublot: heritage.turn.sublot() as u32,
                quantity: old.quantity,
                step: old.step,
                machine: old.machine.clone(),
                unit: old.unit,
                since: part.since,
                joins_load: old.joins_load,
            };
            let running = shop
                .commitments
                .iter()
                .take_while(|_| position == 0 && part.is_running())
                .find(|running| running.step == heritage.step);
            if let Some(unit) = running.map(|running| shop.units[running.unit]) {
                // It is where the reports say, and only names the sublot whose later steps are frozen.
                row.machine.clone_from(&shop.machines[unit.machine].name);
                row.unit = u32::from(unit.number) + 1;
                row.quantity = part.quantity();
                self.frozen.push((index, row));
                continue;
            }
            let obstacle = if is_released {
                Some("an earlier step of its sublot was released")
            } else {
                self.obstacle(part, heritage, old)
            };
            match obstacle {
                Some(reason) => self.released.push((index, reason.to_owned())),
                None => self.frozen.push((index, row)),
            }
            is_released = obstacle.is_some();
        }
    }

    fn obstacle(&self, part: &Part, heritage: &Heritage, old: &SavedOperation) -> Option<&'static str> {
        let shop = self.shop.tables();
        let bought = part
            .components
            .iter()
            .flat_map(|component| &shop.parts[component.parts])
            .filter(|source| source.step_count() == 0);
        let material =
            bought.map(|source| source.release).fold(part.release.max(shop.products[part.product].release), Time::max);
        if !heritage.keeps_size {
            return Some("its quantity has changed");
        } else if material >= self.until {
            return Some("its material comes only after the frozen span");
        }
        let (choice, _) = heritage.turn.place()?;
        let calendar =
            &shop.machines[shop.choices[shop.steps[heritage.step].choices.start.plus(choice)].machine].calendar;
        // Work that is overdue is judged by the time that is left of the span.
        let (from, to) = if old.setup_start < self.shop.now() {
            (self.shop.now(), self.until)
        } else {
            (old.setup_start, old.end.max(old.setup_start))
        };
        let needed = if old.setup_start < self.shop.now() { Time::TICK } else { old.setup_time + old.run_time };
        (calendar.open_before(to) - calendar.open_before(from) < needed).then_some("its machine is down or closed then")
    }

    fn release_what_is_gone(&mut self) {
        let outline = Outline::new(self.shop.spec());
        for (index, old) in self.plan.operations.iter().enumerate() {
            let is_in_span = !old.has_ended(self.shop.now()) && old.setup_start < self.until;
            if is_in_span && outline.step(&old.product, &old.part, old.step).is_none() {
                let gone = if outline.products.contains_key(old.product.as_str()) {
                    "its part or step is gone"
                } else {
                    "its order is gone"
                };
                self.released.push((index, gone.to_owned()));
            }
        }
    }
}
