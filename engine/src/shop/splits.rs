//! The sublot sizes of a whole shop.

use super::checks::MAX_OPERATIONS;
use super::part::Part;
use super::product::Product;
use super::tables::Shop;
use crate::model::spec::{PartSpec, ShopSpec};
use crate::model::split::{Split, SplitError};

/// The sublot sizes of every part of a shop, in the order of [`Shop::parts`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Splits {
    sizes: Vec<u32>,
    /// Where each part's sizes end.
    ends: Vec<u32>,
}

impl Splits {
    /// The splits that the scenario gives.
    pub fn given(shop: &Shop) -> Splits {
        shop.parts().iter().map(|part| part.split.sizes(part)).collect()
    }

    /// No part is split, except into the fewest sublots that fit its `max_size`.
    pub fn whole(shop: &Shop) -> Splits {
        shop.parts().iter().map(|part| Split::Whole.sizes(part)).collect()
    }

    /// The same split for every part.
    ///
    /// # Errors
    /// If it makes too many operations, or is a `Sizes` that does not fit every part.
    pub fn uniform(shop: &Shop, split: &Split) -> Result<Splits, SplitError> {
        within_operation_limit(shop, shop.parts().iter().map(|part| split.count(part.limits)))?;
        let splits: Splits = shop.parts().iter().map(|part| split.sizes(part)).collect();
        splits.check(shop).map(|()| splits)
    }

    /// The sizes of one part.
    ///
    /// # Panics
    /// If there is no such part.
    pub fn of(&self, part: usize) -> &[u32] {
        let start = part.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.sizes[start as usize..self.ends[part] as usize]
    }

    /// The sizes of each part.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.ends.len()).map(|part| self.of(part))
    }

    /// Replaces the sizes of one part.
    ///
    /// # Panics
    /// If there is no such part.
    pub fn set(&mut self, part: usize, sizes: &[u32]) {
        let (end, count) = (self.ends[part] as usize, self.of(part).len());
        self.sizes.splice(end - count..end, sizes.iter().copied());
        for end in &mut self.ends[part..] {
            *end = *end + sizes.len() as u32 - count as u32;
        }
    }

    pub(crate) fn sublots_in_a_job(&self, product: &Product) -> usize {
        product.parts().map(|part| self.of(part).len()).sum()
    }

    pub(crate) fn copy_from(&mut self, other: &Splits) {
        self.sizes.clone_from(&other.sizes);
        self.ends.clone_from(&other.ends);
    }

    pub(crate) fn check(&self, shop: &Shop) -> Result<(), SplitError> {
        let (given, parts) = (self.ends.len(), shop.parts().len());
        if given != parts {
            return Err(SplitError(format!("there are splits for {given} parts, but the shop has {parts}")));
        }
        for (part, sizes) in shop.parts().iter().zip(self.iter()) {
            if let Some(flaw) = part.limits.flaw(sizes) {
                return Err(SplitError(format!("part `{}`: {flaw}", part.name())));
            }
        }
        within_operation_limit(shop, self.iter().map(<[u32]>::len))
    }
}

/// Each item is one part's sizes.
impl<Sizes: AsRef<[u32]>> FromIterator<Sizes> for Splits {
    fn from_iter<I: IntoIterator<Item = Sizes>>(parts: I) -> Splits {
        let mut splits = Splits { sizes: Vec::new(), ends: Vec::new() };
        for sizes in parts {
            splits.sizes.extend_from_slice(sizes.as_ref());
            splits.ends.push(splits.sizes.len() as u32);
        }
        splits
    }
}

fn within_operation_limit(shop: &Shop, sublot_counts: impl Iterator<Item = usize>) -> Result<(), SplitError> {
    match shop.operation_count(sublot_counts) {
        0..=MAX_OPERATIONS => Ok(()),
        operations => Err(SplitError(format!(
            "this split makes {operations} operations, over the limit of 5 million: split into fewer sublots"
        ))),
    }
}

impl Split {
    /// The sublot sizes that this gives for a part.
    pub fn sizes(&self, part: &Part) -> Vec<u32> {
        if part.steps.is_empty() { vec![part.quantity()] } else { self.sizes_within(part.limits) }
    }
}

impl Shop {
    /// The description, with these splits in place of its own.
    ///
    /// # Panics
    /// If the splits are for a shop with fewer parts.
    pub fn spec_with(&self, splits: &Splits) -> ShopSpec {
        fn assign(specs: &mut [PartSpec], index: &mut usize, sizes: &[Vec<u32>]) {
            for spec in specs {
                // The portions of work under way may have more sublots together than the part allows.
                if spec.limits().flaw(&sizes[*index]).is_none() {
                    spec.split = shortest_form(&sizes[*index], spec);
                }
                *index += 1;
                assign(&mut spec.parts, index, sizes);
            }
        }
        let mut spec = self.spec().clone();
        spec.frozen.clear();
        let mut sizes = vec![Vec::new(); spec.every_part().count()];
        for (index, part) in self.parts().iter().enumerate() {
            sizes[part.origin.index].extend(splits.of(index));
        }
        let mut index = 0;
        for product in &mut spec.products {
            assign(&mut product.parts, &mut index, &sizes);
        }
        spec
    }
}

fn shortest_form(sizes: &[u32], part: &PartSpec) -> Split {
    let mut short_forms = [Split::Whole, Split::Equal(sizes.len() as u32)].into_iter();
    short_forms.find(|split| split.sizes_within(part.limits()) == sizes).unwrap_or_else(|| Split::Sizes(sizes.to_vec()))
}
