//! What a shop uses beyond the core model.
//!
//! A fast path or a bound names the features that it handles, and serves only shops that stay
//! [`within`](Features::within) them. So a new feature turns every such shortcut off until someone
//! has thought about it. To keep a feature from being forgotten here, each struct of the
//! description is taken apart without `..`, and a new field stops the build.

use crate::model::distribution::Distribution;
use crate::model::spec::{ChoiceSpec, Kitting, MachineSpec, PartSpec, ProductSpec, ShopSpec, StepSpec};
use crate::model::time::Time;

/// Something that changes when operations can run, or how they are judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// Some setup or changeover takes time.
    Setups,
    /// Different steps may share a setup, by family or by item.
    SharedSetups,
    /// A setup may depend on what ran before.
    Changeovers,
    /// Some part has components.
    Subassemblies,
    /// Some subassembly starts before its kit is complete.
    PerSublotKitting,
    /// Some step has several machines.
    Alternatives,
    /// Some machine has several units.
    Groups,
    /// Some step is followed by a delay.
    Transfers,
    /// Some machine or assembly closes, for shifts or maintenance.
    Calendars,
    /// Some product has a due date.
    DueDates,
    /// Some product repeats.
    Arrivals,
    /// Something can be drawn at random.
    Chance,
    /// Some part is released later than its product.
    PartReleases,
    /// Some part has no steps to do, and only arrives.
    Supplies,
    /// The size of some part's sublots has an upper limit.
    SizeLimits,
}

/// A set of features.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features(u32);

impl Features {
    /// Exactly these.
    pub const fn of(features: &[Feature]) -> Features {
        Features(0).and(features)
    }

    /// With these added.
    pub const fn and(self, features: &[Feature]) -> Features {
        match features {
            [] => self,
            [first, rest @ ..] => Features(self.0 | 1 << *first as u32).and(rest),
        }
    }

    /// Whether this one is among them.
    #[inline(always)]
    pub fn has(self, feature: Feature) -> bool {
        self.0 & 1 << feature as u32 != 0
    }

    /// Whether any of these is among them.
    #[inline(always)]
    pub fn has_any(self, features: &[Feature]) -> bool {
        self.0 & Features::of(features).0 != 0
    }

    /// Whether there is none but those that are `handled`.
    #[inline(always)]
    pub fn within(self, handled: Features) -> bool {
        self.0 & !handled.0 == 0
    }

    fn note(&mut self, feature: Feature, is_used: bool) {
        self.0 |= u32::from(is_used) << feature as u32;
    }

    pub(super) fn used_by(spec: &ShopSpec) -> Features {
        let ShopSpec { name: _, machines, products, start: _, time_unit: _, calendars: _, vary, warmup: _ } = spec;
        let mut used = Features::default();
        used.note(Feature::Chance, vary.is_some());
        machines.iter().for_each(|machine| used.note_machine(spec, machine));
        products.iter().for_each(|product| used.note_product(product));
        spec.every_part().for_each(|part| used.note_part(part));
        used
    }

    fn note_machine(&mut self, spec: &ShopSpec, machine: &MachineSpec) {
        let MachineSpec { name: _, count, calendar, down, changeovers, breakdowns } = machine;
        let is_ever_down = down.iter().any(|&(from, to)| spec.time(to) > spec.time(from).max(Time::ZERO));
        self.note(Feature::Groups, *count > 1);
        self.note(Feature::Calendars, calendar.is_some() || is_ever_down);
        self.note(Feature::Changeovers, !changeovers.is_empty());
        self.note(Feature::Setups, !changeovers.is_empty());
        self.note(Feature::Chance, breakdowns.is_some());
    }

    fn note_product(&mut self, product: &ProductSpec) {
        let ProductSpec { name: _, parts: _, assembly: _, release: _, due, weight: _, calendar, arrivals } = product;
        self.note(Feature::DueDates, due.is_some());
        self.note(Feature::Calendars, calendar.is_some());
        self.note(Feature::Arrivals, arrivals.is_some());
        self.note(Feature::Chance, arrivals.is_some_and(|arrivals| !matches!(arrivals.every, Distribution::Fixed(_))));
    }

    fn note_part(&mut self, part: &PartSpec) {
        let PartSpec {
            name: _,
            quantity,
            route,
            split: _,
            max_sublots: _,
            min_sublot: _,
            parts,
            kitting,
            release,
            max_size,
            item,
        } = part;
        self.note(Feature::Subassemblies, !parts.is_empty());
        self.note(Feature::PerSublotKitting, !parts.is_empty() && *kitting == Kitting::PerSublot);
        self.note(Feature::PartReleases, release.is_some());
        self.note(Feature::Supplies, route.is_empty());
        self.note(Feature::SizeLimits, max_size.is_some_and(|size| size < *quantity));
        self.note(Feature::SharedSetups, item.is_some());
        route.iter().for_each(|step| self.note_step(step));
    }

    fn note_step(&mut self, step: &StepSpec) {
        let StepSpec { choices, family, per_sublot: _, transfer, vary, name: _ } = step;
        self.note(Feature::Alternatives, choices.len() > 1);
        self.note(Feature::SharedSetups, family.is_some());
        self.note(Feature::Transfers, *transfer > Time::ZERO);
        self.note(Feature::Chance, vary.is_some());
        for ChoiceSpec { machine: _, setup, per_unit: _ } in choices {
            self.note(Feature::Setups, *setup > Time::ZERO);
        }
    }
}
