//! Chromosomes of operations: the k-th `x-y` is the k-th step of sublot y of part x (the paper's §3.2).

use std::cmp::Ordering;
use std::iter::repeat_n;
use std::ops::Range;

use lotstream_engine::internal::{Id, JobId};
use lotstream_engine::{Objective, Schedule, Shop, Simulator, Splits, Turn};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::evolution::{Encoding, Mutates};
use super::fitness::Fitness;
use crate::random::Random;
use crate::trial;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Gene {
    pub part: u32,
    pub sublot: u32,
    /// Which arrival of the part's product.
    pub job: u32,
}

/// The genes of some sublots of a part, each once for every step.
pub(super) fn genes(shop: &Shop, part: usize, sublots: Range<usize>) -> impl Iterator<Item = Gene> {
    let row = &shop.parts()[part];
    let of_job = move |job| {
        sublots.clone().map(move |sublot| Gene { part: part as u32, sublot: sublot as u32, job: job as u32 })
    };
    shop.products()[row.product()].jobs().flat_map(of_job).flat_map(|gene| repeat_n(gene, row.steps().len()))
}

/// The genes of an order of the engine's.
pub(super) fn genes_of(shop: &Shop, splits: &Splits, order: &[Turn]) -> Vec<Gene> {
    let lots = shop
        .products()
        .iter()
        .flat_map(|product| product.jobs().flat_map(|job| product.parts().map(move |part| (job, part))));
    let of_lot = |(job, part): (usize, usize)| {
        (0..splits.of(part).len() as u32).map(move |sublot| Gene { part: part as u32, sublot, job: job as u32 })
    };
    let by_sublot: Vec<Gene> = lots.flat_map(of_lot).collect();
    order.iter().map(|turn| by_sublot[turn.sublot()]).collect()
}

pub(super) fn random_order(shop: &Shop, splits: &Splits, random: &mut Random) -> Vec<Gene> {
    let mut order: Vec<Gene> =
        splits.iter().enumerate().flat_map(|(part, sizes)| genes(shop, part, 0..sizes.len())).collect();
    order.shuffle(random);
    order
}

/// Exchanges one part's genes between two orders, in turn.
///
/// With y₁ ≥ y₂ such genes and k = ⌊y₁/y₂⌋, k of the one are exchanged for each of the other, and
/// those left over follow the last one exchanged. With equal splits that is one for one.
pub(super) fn exchange(a: &mut Vec<Gene>, b: &mut Vec<Gene>, part: u32) {
    let of_part = |order: &[Gene]| order.iter().copied().filter(|gene| gene.part == part).collect::<Vec<_>>();
    let of_a = of_part(a);
    let of_b = of_part(b);
    match of_a.len().cmp(&of_b.len()) {
        Ordering::Equal => {
            overwrite(a, part, &of_b);
            overwrite(b, part, &of_a);
        }
        Ordering::Greater => {
            thin(a, part, of_a.len(), &of_b);
            thicken(b, part, of_b.len(), &of_a);
        }
        Ordering::Less => {
            thin(b, part, of_b.len(), &of_a);
            thicken(a, part, of_a.len(), &of_b);
        }
    }
}

fn overwrite(order: &mut [Gene], part: u32, genes: &[Gene]) {
    for (slot, &gene) in order.iter_mut().filter(|gene| gene.part == part).zip(genes) {
        *slot = gene;
    }
}

/// Puts fewer genes into a part's slots: one into every k-th.
fn thin(order: &mut Vec<Gene>, part: u32, slots: usize, genes: &[Gene]) {
    let k = slots / genes.len();
    refill(order, part, |slot| genes.get(slot / k..=slot / k).filter(|_| slot % k == 0).unwrap_or(&[]));
}

/// Puts more genes into a part's slots: k into each, and the rest into the last.
fn thicken(order: &mut Vec<Gene>, part: u32, slots: usize, genes: &[Gene]) {
    let k = genes.len() / slots;
    refill(order, part, |slot| if slot + 1 == slots { &genes[slot * k..] } else { &genes[slot * k..][..k] });
}

/// Replaces the n-th gene of a part with `filling(n)`.
fn refill<'a>(order: &mut Vec<Gene>, part: u32, filling: impl Fn(usize) -> &'a [Gene]) {
    let mut slot = 0;
    for gene in std::mem::replace(order, Vec::with_capacity(order.len())) {
        if gene.part == part {
            order.extend_from_slice(filling(slot));
            slot += 1;
        } else {
            order.push(gene);
        }
    }
}

/// Moves the genes from `first` to `last` to the front.
pub(super) fn move_to_front(order: &mut [Gene], first: usize, last: usize) {
    order[..=last].rotate_left(first);
}

pub(super) fn mutate(order: &mut [Gene], mutates: Mutates<'_>, random: &mut Random) {
    if order.len() > 1 && mutates(order.len(), random) {
        let first = random.random_range(0..order.len());
        let second = (first + random.random_range(1..order.len())) % order.len();
        move_to_front(order, first.min(second), first.max(second));
    }
}

/// The orders of one split.
pub(super) struct Orders<'a> {
    pub shop: &'a Shop,
    pub splits: &'a Splits,
}

impl Encoding for Orders<'_> {
    type Chromosome = Vec<Gene>;

    fn random(&self, random: &mut Random) -> Vec<Gene> {
        random_order(self.shop, self.splits, random)
    }

    fn cross(&self, a: &mut Vec<Gene>, b: &mut Vec<Gene>, random: &mut Random) {
        exchange(a, b, random.random_range(0..self.shop.parts().len() as u32));
    }

    fn mutate(&self, order: &mut Vec<Gene>, mutates: Mutates<'_>, random: &mut Random) {
        mutate(order, mutates, random);
    }
}

/// Has the engine replay chromosomes. The paper has no choice of machines, so the engine makes it.
pub(super) struct Decoder {
    simulator: Simulator,
    turns: Vec<Turn>,
}

impl Decoder {
    pub fn new(simulator: Simulator) -> Decoder {
        Decoder { simulator, turns: Vec::new() }
    }

    /// Turns the genes into the engine's turns. `None` if the engine refuses the splits.
    fn decode(&mut self, splits: &Splits, order: &[Gene]) -> Option<()> {
        self.simulator.set_splits(splits).ok()?;
        let layout = self.simulator.layout();
        self.turns.clear();
        self.turns.extend(order.iter().map(|gene| {
            // A job's lots lie in the order of its product's parts.
            let first_lot = layout.jobs[JobId::new(gene.job as usize)].lots.start;
            let lot = first_lot.plus(gene.part as usize - layout.lots[first_lot].part.index());
            Turn::new(layout.lots[lot].sublots.start.index() + gene.sublot as usize)
        }));
        Some(())
    }

    pub fn fitness(&mut self, splits: &Splits, order: &[Gene], objective: Objective) -> Fitness {
        Fitness::of(self.decode(splits, order).and_then(|()| match self.simulator.shop().tables().is_coupled() {
            true => trial::replay_any(&mut self.simulator, splits, &self.turns).map(|run| run.score(objective)),
            false => trial::evaluate(&mut self.simulator, splits, &self.turns, objective),
        }))
    }

    pub fn schedule(&mut self, splits: &Splits, order: &[Gene]) -> Option<Schedule> {
        self.decode(splits, order)?;
        trial::replay_any(&mut self.simulator, splits, &self.turns).map(|run| run.schedule())
    }
}
