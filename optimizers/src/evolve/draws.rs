//! The three sets of draws, which never meet.
//!
//! A shop with chance has as many draws as one likes. A fixed order book has only one, which a rule could
//! learn by heart. So it is varied: each draw of it has other run times and due times. From [`BOOKS_TO_HOLD_BACK`]
//! books on, a third of them are held back for the test, and are tested as they stand.

use lotstream_engine::spec::{PartSpec, ShopSpec};
use lotstream_engine::{Chance, Moment, Shop, Time};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::outcome::Unseen;
use crate::random::{Random, seeded};

/// With fewer, either the training or the test would have under three.
const BOOKS_TO_HOLD_BACK: usize = 6;
/// How far a variation changes each run time, and the time until each product is due.
const RUN_SPREAD: f64 = 0.3;
const DUE_SPREAD: f64 = 0.15;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Set {
    Training = 1,
    Choosing,
    Testing,
}

#[derive(Clone)]
pub(super) struct Draw {
    /// Which of the given shops it comes from.
    pub origin: usize,
    pub shop: Shop,
    pub chance: Chance,
}

pub(super) struct Draws<'a> {
    shops: &'a [Shop],
    seed: u64,
    /// Indices into the shops.
    pub seen: Vec<usize>,
    held_back: Vec<usize>,
    /// How many each set has given out.
    given: [u32; 4],
}

impl<'a> Draws<'a> {
    pub fn new(shops: &'a [Shop], seed: u64) -> Draws<'a> {
        // The same book under another name would otherwise count as unseen.
        let is_repeat = |index: usize| shops[..index].iter().any(|other| are_alike(other.spec(), shops[index].spec()));
        let mut seen: Vec<usize> = (0..shops.len()).filter(|&index| !is_repeat(index)).collect();
        let mut held_back = Vec::new();
        if seen.len() >= BOOKS_TO_HOLD_BACK && !shops.iter().any(Shop::has_chance) {
            seen.shuffle(&mut seeded(seed));
            held_back = seen.split_off(seen.len() - (seen.len() / 3).max(3));
            held_back.sort_unstable();
        }
        Draws { shops, seed, seen, held_back, given: [0; 4] }
    }

    pub fn unseen(&self) -> Unseen {
        match self.shops.iter().all(Shop::has_chance) {
            true => Unseen::Draws,
            false if self.held_back.is_empty() => Unseen::Variations,
            false => Unseen::Books,
        }
    }

    /// The books that are held back, as they stand.
    pub fn books(&self) -> Vec<Draw> {
        let book =
            |&origin: &usize| Draw { origin, shop: self.shops[origin].clone(), chance: Chance::new(self.seed, 0) };
        self.held_back.iter().map(book).collect()
    }

    /// The next so many of a set. The shops take turns.
    pub fn take(&mut self, set: Set, count: usize) -> Vec<Draw> {
        (0..count).map(|_| self.next(set)).collect()
    }

    fn next(&mut self, set: Set) -> Draw {
        let number = self.given[set as usize];
        self.given[set as usize] += 1;
        let origin = self.seen[number as usize % self.seen.len()];
        // Far above the replications of `compare`, so that a comparison afterwards is fresh too.
        let replication = (set as u32) << 30 | number;
        let shop = &self.shops[origin];
        let shop = match shop.has_chance() {
            true => shop.clone(),
            false => varied(shop, &mut seeded(self.seed ^ u64::from(replication) << 32)),
        };
        Draw { origin, shop, chance: Chance::new(self.seed, replication) }
    }
}

fn are_alike(one: &ShopSpec, other: &ShopSpec) -> bool {
    let renamed = || {
        let mut renamed = other.clone();
        renamed.name.clone_from(&one.name);
        renamed
    };
    one.products == other.products && *one == renamed()
}

fn varied(shop: &Shop, random: &mut Random) -> Shop {
    let mut attempt = |may_lengthen: bool| {
        let mut spec = shop.spec().clone();
        for product in &mut spec.products {
            let time = |moment: Moment| moment.resolve(shop.clock()).unwrap_or_default();
            let from = if product.arrivals.is_some() { Time::ZERO } else { time(product.release).max(shop.now()) };
            let factor = 1.0 + random.random_range(-DUE_SPREAD..DUE_SPREAD);
            product.due = product.due.map(|due| match time(due) - from {
                allowed if allowed > Time::ZERO => (from + Time::from_f64(factor * allowed.as_f64())).into(),
                _ => due,
            });
            vary_runs(&mut product.parts, may_lengthen, random);
        }
        Shop::new(spec).ok()
    };
    // Longer work may no longer fit into its shift, or before its pin.
    attempt(true).or_else(|| attempt(false)).unwrap_or_else(|| shop.clone())
}

fn vary_runs(parts: &mut [PartSpec], may_lengthen: bool, random: &mut Random) {
    for part in parts {
        for step in &mut part.route {
            let factor = 1.0 + random.random_range(-RUN_SPREAD..if may_lengthen { RUN_SPREAD } else { 0.0 });
            step.choices
                .iter_mut()
                .for_each(|choice| choice.per_unit = Time::from_f64(factor * choice.per_unit.as_f64()));
        }
        vary_runs(&mut part.parts, may_lengthen, random);
    }
}
