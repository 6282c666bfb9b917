//! The splits that a task allows.

use std::collections::BTreeSet;
use std::sync::Arc;

use lotstream_engine::internal::{MAX_OPERATIONS, even_sizes};
use lotstream_engine::{Part, Shop, Split, Splits, Time};
use rand::RngExt;

use crate::previous::Anchor;
use crate::random::Random;
use crate::task::{Lots, Task};

#[derive(Clone)]
pub(crate) struct Space {
    pub shop: Shop,
    pub lots: Lots,
    /// For each part, the most sublots to choose. 1 where there is no choice.
    most: Vec<u32>,
    /// Whole, or as given.
    pub base: Splits,
    pub anchor: Option<Arc<Anchor>>,
    /// What it adds to the search's energy that a job ends one unit of time later than in the previous plan.
    pub slip_cost: f64,
}

impl Space {
    pub fn new(task: &Task) -> Space {
        Space::within(task, MAX_OPERATIONS)
    }

    /// With the sublots of all parts capped so that no split has more than so many operations.
    pub fn within(task: &Task, operations: u64) -> Space {
        let shop = &task.shop;
        let chooses = matches!(task.lots, Lots::Variable | Lots::Equal);
        let capped =
            |cap: u32| shop.parts().iter().map(move |part| part.most_sublots().min(cap).max(part.fewest_sublots()));
        let mut cap = if chooses { capped(u32::MAX).max().unwrap_or(1) } else { 1 };
        while cap > 1 && shop.operation_count(capped(cap).map(|count| count as usize)) > operations {
            cap = cap * 3 / 4;
        }
        let base = if task.lots == Lots::Given { Splits::given(shop) } else { Splits::whole(shop) };
        let mut space = Space {
            shop: shop.clone(),
            lots: task.lots,
            most: capped(cap).map(|most| if chooses { most } else { 1 }).collect(),
            base,
            anchor: None,
            slip_cost: 0.0,
        };
        let allowed = |part: usize, sizes: &[u32]| match task.lots {
            Lots::Variable => sizes.to_vec(),
            _ => space.even(part, sizes.len() as u32),
        };
        if let Some(anchor) = task.previous.as_ref().and_then(|plan| Anchor::new(plan, shop, allowed)) {
            space.make_room_for(&anchor.splits);
            space.anchor = Some(Arc::new(anchor));
        }
        space
    }

    pub fn most(&self, part: usize) -> u32 {
        self.most[part]
    }

    pub fn has_choice(&self) -> bool {
        self.most.iter().any(|&most| most > 1)
    }

    /// Whether the finest split can mimic every other, so that only sizes and order are left to choose.
    pub fn finest_is_best(&self) -> bool {
        self.lots == Lots::Variable && (0..self.most.len()).all(|part| self.most[part] == 1 || self.cuts_are_free(part))
    }

    /// Whether more sublots of a part take no more time.
    pub fn cuts_are_free(&self, part: usize) -> bool {
        self.shop.tables().route(self.part(part)).iter().all(|step| step.per_sublot == Time::ZERO)
    }

    pub fn operations(&self, splits: &Splits) -> usize {
        self.shop.operation_count(splits.iter().map(<[u32]>::len)) as usize
    }

    /// Whether the lot strategy allows these splits, whatever the caps on their numbers of sublots.
    pub fn allows(&self, splits: &Splits) -> bool {
        let is_equal = |(part, sizes): (&Part, &[u32])| sizes == Split::Equal(sizes.len() as u32).sizes(part);
        match self.lots {
            Lots::Variable => true,
            Lots::Equal => self.shop.parts().iter().zip(splits.iter()).all(is_equal),
            Lots::None | Lots::Given => *splits == self.base,
        }
    }

    /// Raises the caps to these splits, which the lot strategy must allow.
    pub fn make_room_for(&mut self, splits: &Splits) {
        if matches!(self.lots, Lots::Variable | Lots::Equal) {
            for (most, sizes) in self.most.iter_mut().zip(splits.iter()) {
                *most = (*most).max(sizes.len() as u32);
            }
        }
    }

    /// The most units that can do any one step of a part.
    pub fn most_units(&self, part: usize) -> usize {
        let shop = self.shop.tables();
        shop.route(self.part(part)).iter().map(|step| shop.units_for(step)).max().unwrap_or(1)
    }

    pub fn contains(&self, splits: &Splits) -> bool {
        splits.iter().enumerate().all(|(part, sizes)| match self.lots {
            Lots::Variable => sizes.len() as u32 <= self.most[part],
            _ => sizes == self.even(part, sizes.len() as u32),
        })
    }

    pub fn part(&self, part: usize) -> &Part {
        &self.shop.parts()[part]
    }

    /// Up to `count` sublots, as alike as the strategy lets them be.
    pub fn even(&self, part: usize, count: u32) -> Vec<u32> {
        let count = count.min(self.most[part]).max(self.part(part).fewest_sublots());
        match self.lots {
            Lots::Variable => even_sizes(self.part(part).quantity(), count).collect(),
            Lots::Equal => Split::Equal(count).sizes(self.part(part)),
            Lots::None | Lots::Given => self.base.of(part).to_vec(),
        }
    }

    /// Up to `count` even sublots of every part.
    pub fn even_throughout(&self, count: u32) -> Splits {
        (0..self.most.len()).map(|part| self.even(part, count)).collect()
    }

    /// The paper's draw: a count, then sizes.
    pub fn draw(&self, part: usize, random: &mut Random) -> Vec<u32> {
        let count = random.random_range(self.part(part).fewest_sublots().min(self.most[part])..=self.most[part]);
        if self.lots != Lots::Variable {
            return self.even(part, count);
        }
        // Distinct cuts through the spare pieces and one marker for each sublot make every
        // composition equally likely. They are drawn by Floyd's method, one draw for each cut.
        let least = self.part(part).min_sublot();
        let length = self.part(part).quantity() - count * (least - 1);
        let mut cuts = BTreeSet::from([0, length]);
        for top in length - count + 1..length {
            if !cuts.insert(random.random_range(1..=top)) {
                cuts.insert(top);
            }
        }
        let mut sizes: Vec<u32> =
            cuts.iter().zip(cuts.iter().skip(1)).map(|(from, to)| to - from + least - 1).collect();
        level(&mut sizes, self.part(part).max_size());
        sizes
    }

    pub fn draw_all(&self, random: &mut Random) -> Splits {
        (0..self.most.len()).map(|part| self.draw(part, random)).collect()
    }
}

/// Moves the pieces that exceed `max_size` to the first sublots with room.
fn level(sizes: &mut [u32], max_size: u32) {
    let mut excess: u32 = sizes.iter().map(|size| size.saturating_sub(max_size)).sum();
    for size in sizes {
        let added = excess.min(max_size.saturating_sub(*size));
        *size = (*size + added).min(max_size);
        excess -= added;
    }
}

/// How many of so many spare pieces to shift. Small shifts are the likeliest to help, but any is possible.
pub(crate) fn some_pieces(spare: u32, random: &mut Random) -> Option<u32> {
    let reach = spare >> random.random_range(0..=spare.checked_ilog2()?);
    Some(random.random_range(1..=reach))
}
