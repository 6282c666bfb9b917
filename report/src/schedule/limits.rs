//! What a lower bound takes as given. "Optimal" and a gap above the bound hold only within the same limits.

use lotstream_engine::internal::Binding;
use lotstream_engine::{Chance, Shop};
use lotstream_optimizers::Lots;
use serde::{Serialize, Serializer};

use crate::analysis::portion_specs;
use crate::words::count;

/// The caps on those parts that have no `max_sublots`, and could be split further.
#[derive(Clone, Copy, Debug)]
struct DefaultCap {
    parts: usize,
    lowest: u32,
    highest: u32,
}

impl DefaultCap {
    fn of(shop: &Shop) -> Option<DefaultCap> {
        let mut caps = Vec::new();
        for (part, spec) in shop.parts().iter().zip(portion_specs(shop)) {
            let finest = part.quantity() / part.min_sublot().max(1);
            // What is running or frozen stays one sublot, whatever the cap.
            let is_settled = |step| matches!(shop.tables().terms(step).binding, Binding::Running | Binding::Frozen);
            let is_past_splitting = part.steps().iter().next().map_or(part.steps_done() > 0, is_settled);
            if !is_past_splitting && spec.max_sublots.is_none() && part.most_sublots() < finest {
                caps.push(part.most_sublots());
            }
        }
        Some(DefaultCap { parts: caps.len(), lowest: *caps.iter().min()?, highest: *caps.iter().max()? })
    }

    fn sublots(self) -> String {
        if self.lowest == self.highest {
            format!("{} sublots", self.lowest)
        } else {
            format!("{} to {} sublots", self.lowest, self.highest)
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Limit {
    NoSplitting,
    GivenSplits,
    EqualSublots,
    DefaultCap(DefaultCap),
    Frozen,
    PlannedTimes,
    DrawnTimes,
}

impl Limit {
    /// The name in results.
    fn name(self) -> &'static str {
        match self {
            Limit::NoSplitting => "no-splitting",
            Limit::GivenSplits => "given-splits",
            Limit::EqualSublots => "equal-sublots",
            Limit::DefaultCap(_) => "default-sublot-cap",
            Limit::Frozen => "frozen",
            Limit::PlannedTimes => "planned-times",
            Limit::DrawnTimes => "drawn-times",
        }
    }

    /// The words that follow "optimal".
    fn phrase(self) -> String {
        match self {
            Limit::NoSplitting => "without splitting".to_owned(),
            Limit::GivenSplits => "for these splits".to_owned(),
            Limit::EqualSublots => "for equal sublots".to_owned(),
            Limit::DefaultCap(cap) => format!("within the default cap of {}", cap.sublots()),
            Limit::Frozen => "with what is frozen".to_owned(),
            Limit::PlannedTimes => "in planned times".to_owned(),
            Limit::DrawnTimes => "in this draw".to_owned(),
        }
    }

    fn is_on_times(self) -> bool {
        matches!(self, Limit::PlannedTimes | Limit::DrawnTimes)
    }
}

/// The limits of a bound beyond those that the scenario itself states. In JSON it is a list of their names.
#[derive(Clone, Debug)]
pub struct Limits(Vec<Limit>);

impl Limits {
    /// For a bound over such lots, in the times of one draw or else in planned times.
    pub fn new(shop: &Shop, lots: Lots, chance: Option<Chance>) -> Limits {
        let mut limits = Vec::new();
        if shop.parts().iter().any(|part| part.quantity() > 1) {
            match lots {
                Lots::None => limits.push(Limit::NoSplitting),
                Lots::Given => limits.push(Limit::GivenSplits),
                chosen => {
                    limits.extend((chosen == Lots::Equal).then_some(Limit::EqualSublots));
                    limits.extend(DefaultCap::of(shop).map(Limit::DefaultCap));
                }
            }
        }
        if !shop.spec().frozen.is_empty() {
            limits.push(Limit::Frozen);
        }
        if shop.has_chance() {
            limits.push(if chance.is_some() { Limit::DrawnTimes } else { Limit::PlannedTimes });
        }
        Limits(limits)
    }

    /// Without the limits on splitting.
    #[must_use]
    pub fn on_times(&self) -> Limits {
        Limits(self.0.iter().copied().filter(|limit| limit.is_on_times()).collect())
    }

    /// The words that follow a claim, each limit after a space.
    pub fn phrase(&self) -> String {
        self.0.iter().map(|limit| format!(" {}", limit.phrase())).collect()
    }

    /// Where the default cap comes from, and how to lift it.
    pub(crate) fn remedy(&self) -> Option<String> {
        self.0.iter().find_map(|limit| match limit {
            Limit::DefaultCap(cap) => Some(format!(
                "The default cap applies to {} with no `max_sublots`; set that to allow more.",
                count(cap.parts, "part")
            )),
            _ => None,
        })
    }
}

impl Serialize for Limits {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|limit| limit.name()))
    }
}
