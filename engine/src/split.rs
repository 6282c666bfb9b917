//! How parts are cut into sublots.

use std::fmt;
use std::iter::repeat_n;
use std::str::FromStr;

use crate::checks::MAX_OPERATIONS;
use crate::{Part, Shop};

/// A way to split a part. `Equal` and `Size` are clipped to the part's quantity and limits.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Split {
    /// One sublot.
    #[default]
    Whole,
    /// This many sublots of equal size, rounded down. The last takes the rest.
    Equal(u32),
    /// Sublots of this size, and a smaller last one.
    Size(u32),
    /// Exactly these sublots.
    Sizes(Vec<u32>),
}

/// What any split of a part must respect.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LotLimits {
    pub quantity: u32,
    pub max_sublots: Option<u32>,
    pub min_sublot: u32,
}

impl LotLimits {
    pub(crate) fn most_sublots(self) -> u32 {
        (self.quantity / self.min_sublot.max(1)).min(self.max_sublots.unwrap_or(u32::MAX)).max(1)
    }

    /// Why these sizes are no split of the part, if they are not.
    pub(crate) fn flaw(self, sizes: &[u32]) -> Option<String> {
        let total: u64 = sizes.iter().map(|&size| u64::from(size)).sum();
        let least = sizes.iter().copied().min().unwrap_or(0);
        if total != u64::from(self.quantity) {
            Some(format!("the sublot sizes add up to {total}, but the quantity is {}", self.quantity))
        } else if least == 0 {
            Some("a sublot has 0 pieces".to_owned())
        } else if least < self.min_sublot {
            Some(format!("a sublot of {least} is below `min_sublot`, {}", self.min_sublot))
        } else {
            let most = self.max_sublots.filter(|&most| sizes.len() > most as usize)?;
            Some(format!("{} sublots are more than `max_sublots`, {most}", sizes.len()))
        }
    }
}

impl Split {
    /// The number of sublots and the size of all but the last.
    fn pattern(&self, limits: LotLimits) -> (u32, u32) {
        let quantity = limits.quantity.max(1);
        match *self {
            Split::Equal(count) => {
                let count = count.clamp(1, limits.most_sublots());
                (count, quantity / count)
            }
            Split::Size(size) => {
                let least = quantity.div_ceil(limits.max_sublots.unwrap_or(u32::MAX).max(1));
                let size = size.max(limits.min_sublot).max(least).min(quantity);
                // A rest too small to stand alone joins the sublot before it.
                let rest_stands_alone = quantity % size >= limits.min_sublot.max(1);
                (quantity / size + u32::from(rest_stands_alone), size)
            }
            Split::Whole | Split::Sizes(_) => (1, quantity),
        }
    }

    pub(crate) fn count(&self, limits: LotLimits) -> usize {
        match self {
            Split::Sizes(sizes) => sizes.len(),
            _ => self.pattern(limits).0 as usize,
        }
    }

    /// The sublot sizes that this gives for a part.
    pub fn sizes(&self, part: &Part) -> Vec<u32> {
        if let Split::Sizes(sizes) = self {
            return sizes.clone();
        }
        let (count, size) = self.pattern(part.limits);
        repeat_n(size, count as usize - 1).chain([part.quantity() - size * (count - 1)]).collect()
    }
}

/// As on the command line: `whole`, `equal:3`, `size:10`.
impl fmt::Display for Split {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Split::Whole => f.write_str("whole"),
            Split::Equal(count) => write!(f, "equal:{count}"),
            Split::Size(size) => write!(f, "size:{size}"),
            Split::Sizes(sizes) => {
                write!(f, "sizes:{}", sizes.iter().map(u32::to_string).collect::<Vec<_>>().join("+"))
            }
        }
    }
}

impl FromStr for Split {
    type Err = SplitError;

    /// The reverse of `Display`.
    fn from_str(text: &str) -> Result<Split, SplitError> {
        let positive = |number: &str| number.trim().parse::<u32>().ok().filter(|&number| number > 0);
        let lowercase = text.trim().to_lowercase();
        let split = match lowercase.split_once(':') {
            None if lowercase == "whole" => Some(Split::Whole),
            Some(("equal", count)) => positive(count).map(Split::Equal),
            Some(("size", size)) => positive(size).map(Split::Size),
            Some(("sizes", sizes)) => sizes.split('+').map(positive).collect::<Option<_>>().map(Split::Sizes),
            _ => None,
        };
        split.ok_or_else(|| {
            SplitError(format!("`{text}` is not a split: write whole, equal:N or size:N, with N a whole number from 1"))
        })
    }
}

/// A split that cannot be read, or that does not fit the shop.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SplitError(String);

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

    /// No part is split.
    pub fn whole(shop: &Shop) -> Splits {
        shop.parts().iter().map(|part| [part.quantity()]).collect()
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spec::*;

    fn sizes(split: Split, quantity: u32, max_sublots: Option<u32>, min_sublot: u32) -> Vec<u32> {
        let part = PartSpec { max_sublots, min_sublot, ..PartSpec::new("p", quantity, vec![StepSpec::new("m", 0, 1)]) };
        let shop = Shop::new(ShopSpec::new("s", vec![MachineSpec::new("m")], vec![ProductSpec::new("P", vec![part])]));
        split.sizes(&shop.unwrap().parts()[0])
    }

    #[test]
    fn equal_gives_the_rest_to_the_last() {
        assert_eq!(sizes(Split::Equal(3), 7, None, 1), [2, 2, 3]);
        assert_eq!(sizes(Split::Equal(9), 3, None, 1), [1, 1, 1]);
        assert_eq!(sizes(Split::Equal(9), 7, Some(2), 1), [3, 4]);
        assert_eq!(sizes(Split::Equal(9), 7, None, 3), [3, 4]);
    }

    #[test]
    fn size_leaves_a_smaller_last_one() {
        assert_eq!(sizes(Split::Size(3), 7, None, 1), [3, 3, 1]);
        assert_eq!(sizes(Split::Size(9), 7, None, 1), [7]);
        assert_eq!(sizes(Split::Size(1), 7, Some(3), 1), [3, 3, 1]);
        assert_eq!(sizes(Split::Size(3), 7, None, 2), [3, 4]);
    }

    #[test]
    fn text_round_trips() {
        for text in ["whole", "equal:3", "size:10", "sizes:2+3"] {
            assert_eq!(text.parse::<Split>().unwrap().to_string(), text);
        }
        for text in ["equal", "equal:0", "size:-1", "half"] {
            assert!(text.parse::<Split>().is_err());
        }
    }
}
