//! Parts as the scenario has them. Where work is under way, the shop has a part for each portion of their pieces.

use std::ops::Range;

use lotstream_engine::spec::PartSpec;
use lotstream_engine::{Part, Shop, Splits};

/// All portions of one part, the most advanced first.
#[derive(Clone, Copy)]
pub(crate) struct WholePart<'a> {
    /// The index of its first portion among the shop's parts.
    pub first: usize,
    pub portions: &'a [Part],
}

fn is_finished(portion: &Part) -> bool {
    portion.steps_done() > 0 && portion.steps().is_empty()
}

impl<'a> WholePart<'a> {
    /// For what all portions have in common.
    pub fn part(&self) -> &'a Part {
        &self.portions[0]
    }

    pub fn indices(&self) -> Range<usize> {
        self.first..self.first + self.portions.len()
    }

    pub fn quantity(&self) -> u32 {
        self.pieces(|_| true)
    }

    pub fn pieces(&self, counts: impl Fn(&Part) -> bool) -> u32 {
        self.portions.iter().filter(|portion| counts(portion)).map(Part::quantity).sum()
    }

    /// The pieces that have been through their whole route, if any have.
    pub fn finished(&self) -> Option<u32> {
        Some(self.pieces(is_finished)).filter(|&pieces| pieces > 0)
    }

    /// In the order of the sublots' numbers. Pieces that are finished are in none.
    pub fn sizes(&self, splits: &Splits) -> Vec<u32> {
        let unfinished = self.indices().zip(self.portions).filter(|(_, portion)| !is_finished(portion));
        unfinished.flat_map(|(index, _)| splits.of(index)).copied().collect()
    }

    pub fn has_begun(&self) -> bool {
        self.part().steps_done() > 0 || self.part().is_running()
    }

    /// `10 finished, 20 running step 2, 5 not begun`, if any piece has begun.
    pub fn progress(&self) -> Option<String> {
        let stage = |portion: &Part| (portion.steps_done(), portion.is_running());
        let describe = |portions: &[Part]| {
            let pieces: u32 = portions.iter().map(Part::quantity).sum();
            match stage(&portions[0]) {
                (done, true) => format!("{pieces} running step {}", done + 1),
                (0, false) => format!("{pieces} not begun"),
                (done, false) if done == self.part().step_count() => format!("{pieces} finished"),
                (done, false) => format!("{pieces} through step {done}"),
            }
        };
        let stages = self.portions.chunk_by(|a, b| stage(a) == stage(b));
        self.has_begun().then(|| stages.map(describe).collect::<Vec<_>>().join(", "))
    }
}

/// In file order.
pub(crate) fn whole_parts(shop: &Shop) -> Vec<WholePart<'_>> {
    let mut next = 0;
    let whole = |portions| {
        let whole = WholePart { first: next, portions };
        next = whole.indices().end;
        whole
    };
    shop.parts().chunk_by(|a, b| a.product() == b.product() && a.name() == b.name()).map(whole).collect()
}

/// Each part before its components.
fn flattened(parts: &[PartSpec]) -> Vec<&PartSpec> {
    let mut flat = Vec::new();
    let mut pending: Vec<&PartSpec> = parts.iter().rev().collect();
    while let Some(part) = pending.pop() {
        flat.push(part);
        pending.extend(part.parts.iter().rev());
    }
    flat
}

/// Every part of the description, in file order.
pub fn part_specs(shop: &Shop) -> Vec<&PartSpec> {
    shop.spec().products.iter().flat_map(|product| flattened(&product.parts)).collect()
}

/// The description of each of [`Shop::parts`]. It may have several portions there, or none.
pub(crate) fn portion_specs(shop: &Shop) -> Vec<&PartSpec> {
    let mut found = Vec::new();
    for (product, spec) in shop.products().iter().zip(&shop.spec().products) {
        let mut portions = shop.parts()[product.parts()].iter().peekable();
        for part in flattened(&spec.parts) {
            while portions.next_if(|portion| portion.name() == part.name).is_some() {
                found.push(part);
            }
        }
    }
    found
}
