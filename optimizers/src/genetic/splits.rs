//! Chromosomes of splits: each part's sublot count and sizes (the paper's §3.1).

use lotstream_engine::Splits;
use rand::RngExt;

use super::evolution::{Encoding, Mutates};
use crate::random::Random;
use crate::space::Space;

/// Exchanges the parts from `point` on.
pub(super) fn cross_at(a: &mut Splits, b: &mut Splits, point: usize) {
    let join = |front: &Splits, back: &Splits| front.iter().take(point).chain(back.iter().skip(point)).collect();
    let new_a = join(a, b);
    *b = join(b, a);
    *a = new_a;
}

/// One for each count and one for each size.
pub(super) fn gene_count(splits: &Splits) -> usize {
    splits.iter().map(|sizes| 1 + sizes.len()).sum()
}

pub(super) fn any_part(space: &Space, random: &mut Random) -> usize {
    random.random_range(0..space.shop.parts().len())
}

impl Encoding for Space {
    type Chromosome = Splits;

    fn random(&self, random: &mut Random) -> Splits {
        self.draw_all(random)
    }

    fn previous(&self) -> Option<Splits> {
        self.anchor.as_ref().map(|anchor| anchor.splits.clone())
    }

    fn cross(&self, a: &mut Splits, b: &mut Splits, random: &mut Random) {
        if let parts @ 2.. = self.shop.parts().len() {
            cross_at(a, b, random.random_range(1..parts));
        }
    }

    fn mutate(&self, splits: &mut Splits, mutates: Mutates<'_>, random: &mut Random) {
        if mutates(gene_count(splits), random) {
            let part = any_part(self, random);
            splits.set(part, &self.draw(part, random));
        }
    }
}
