//! How parts are cut into sublots.

use std::fmt;
use std::iter::repeat_n;
use std::str::FromStr;

/// A way to split a part. `Equal` and `Size` are clipped to the part's quantity and limits.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Split {
    /// One sublot, or the fewest that fit the part's `max_size`.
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
pub struct LotLimits {
    pub quantity: u32,
    pub max_sublots: Option<u32>,
    pub min_sublot: u32,
    pub max_size: Option<u32>,
}

impl LotLimits {
    /// For pieces that stay together.
    pub fn single(quantity: u32) -> LotLimits {
        LotLimits { quantity, max_sublots: Some(1), min_sublot: 1, max_size: None }
    }

    /// With a further limit on the size.
    pub fn at_most(self, size: Option<u32>) -> LotLimits {
        LotLimits { max_size: self.max_size.into_iter().chain(size).min(), ..self }
    }

    pub fn largest_sublot(self) -> u32 {
        self.max_size.unwrap_or(u32::MAX).min(self.quantity).max(1)
    }

    fn allows(self, size: u32) -> bool {
        (self.min_sublot..=self.largest_sublot()).contains(&size)
    }

    pub fn fewest_sublots(self) -> u32 {
        self.quantity.div_ceil(self.largest_sublot()).max(1)
    }

    pub fn most_sublots(self) -> u32 {
        (self.quantity / self.min_sublot.max(1)).min(self.max_sublots.unwrap_or(u32::MAX)).max(1)
    }

    /// Why no split can keep these limits, if none can.
    pub fn conflict(self) -> Option<String> {
        let (quantity, largest, fewest) = (self.quantity, self.largest_sublot(), self.fewest_sublots());
        let limit = match self.max_sublots {
            _ if fewest <= self.most_sublots() => return None,
            Some(most) if fewest > most => format!("`max_sublots` is {most}"),
            _ => format!("then some would be below `min_sublot`, {}", self.min_sublot),
        };
        Some(format!("{quantity} pieces need {fewest} sublots of at most {largest}, but {limit}"))
    }

    /// Why these sizes are no split of the part, if they are not.
    pub fn flaw(self, sizes: &[u32]) -> Option<String> {
        let total: u64 = sizes.iter().map(|&size| u64::from(size)).sum();
        let least = sizes.iter().copied().min().unwrap_or(0);
        let largest = sizes.iter().copied().max().unwrap_or(0);
        if total != u64::from(self.quantity) {
            Some(format!("the sublot sizes add up to {total}, but the quantity is {}", self.quantity))
        } else if least == 0 {
            Some("a sublot has 0 pieces".to_owned())
        } else if least < self.min_sublot {
            Some(format!("a sublot of {least} is below `min_sublot`, {}", self.min_sublot))
        } else if largest > self.largest_sublot() {
            Some(format!("a sublot of {largest} is above the {} pieces that fit into one", self.largest_sublot()))
        } else {
            let most = self.max_sublots.filter(|&most| sizes.len() > most as usize)?;
            Some(format!("{} sublots are more than `max_sublots`, {most}", sizes.len()))
        }
    }
}

/// So many sublots, all but the last of one size.
struct Pattern {
    count: u32,
    size: u32,
}

impl Split {
    fn pattern(&self, limits: LotLimits) -> Pattern {
        let quantity = limits.quantity.max(1);
        let wanted = match *self {
            Split::Equal(count) => {
                let count = count.min(limits.most_sublots()).max(limits.fewest_sublots());
                return Pattern { count, size: quantity / count };
            }
            Split::Size(size) => size,
            Split::Whole | Split::Sizes(_) => quantity,
        };
        let least = quantity.div_ceil(limits.max_sublots.unwrap_or(u32::MAX).max(1));
        let size = wanted.max(limits.min_sublot).max(least).min(limits.largest_sublot());
        // A rest too small to stand alone joins the sublot before it.
        let rest_stands_alone = quantity % size >= limits.min_sublot.max(1);
        let count = quantity / size + u32::from(rest_stands_alone);
        Pattern { count: count.max(limits.fewest_sublots()), size }
    }

    pub(crate) fn count(&self, limits: LotLimits) -> usize {
        match self {
            Split::Sizes(sizes) => sizes.len(),
            _ => self.pattern(limits).count as usize,
        }
    }

    pub(crate) fn largest(&self, limits: LotLimits) -> u32 {
        if let Split::Sizes(sizes) = self {
            return sizes.iter().copied().max().unwrap_or(0);
        }
        let Pattern { count, size } = self.pattern(limits);
        let last = limits.quantity - size * (count - 1);
        if limits.allows(last) { size.max(last) } else { limits.quantity.div_ceil(count) }
    }

    pub(crate) fn sizes_within(&self, limits: LotLimits) -> Vec<u32> {
        if let Split::Sizes(sizes) = self {
            return sizes.clone();
        }
        let Pattern { count, size } = self.pattern(limits);
        let last = limits.quantity - size * (count - 1);
        if limits.allows(last) {
            repeat_n(size, count as usize - 1).chain([last]).collect()
        } else {
            // Only `max_size` leads here. If any sizes fit with this count, the evenest do.
            even_sizes(limits.quantity, count).collect()
        }
    }
}

/// Sizes that differ by at most one, the smaller first.
pub fn even_sizes(quantity: u32, count: u32) -> impl Iterator<Item = u32> {
    (0..count).map(move |index| quantity / count + u32::from(count - index <= quantity % count))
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
pub struct SplitError(pub(crate) String);

#[cfg(test)]
mod tests {
    use super::*;

    fn sizes(split: Split, quantity: u32, max_sublots: Option<u32>, min_sublot: u32) -> Vec<u32> {
        split.sizes_within(LotLimits { quantity, max_sublots, min_sublot, max_size: None })
    }

    #[test]
    fn max_size_binds_every_split() {
        let trays = |min_sublot| LotLimits { quantity: 12, max_sublots: None, min_sublot, max_size: Some(5) };
        assert_eq!(Split::Whole.sizes_within(trays(1)), [5, 5, 2]);
        assert_eq!(Split::Whole.sizes_within(trays(3)), [4, 4, 4]);
        assert_eq!(Split::Equal(2).sizes_within(trays(1)), [4, 4, 4]);
        assert_eq!(Split::Size(9).sizes_within(trays(1)), [5, 5, 2]);
    }

    #[test]
    fn every_split_fits_limits_that_can_be_met() {
        for (quantity, min_sublot, max_size, max_sublots) in (1..20).flat_map(|quantity| {
            (1..=quantity).flat_map(move |least| {
                (1..9).flat_map(move |size| (1..7).map(move |most| (quantity, least, size, most)))
            })
        }) {
            let limits = LotLimits { quantity, min_sublot, max_size: Some(max_size), max_sublots: Some(max_sublots) };
            if limits.fewest_sublots() > limits.most_sublots() {
                continue;
            }
            for split in (1..9).flat_map(|number| [Split::Whole, Split::Equal(number), Split::Size(number)]) {
                let sizes = split.sizes_within(limits);
                assert_eq!((limits.flaw(&sizes), sizes.len()), (None, split.count(limits)), "{split} in {limits:?}");
            }
        }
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
