//! What a shop uses beyond the core model.
//!
//! A fast path or a bound names the features that it handles, and serves only shops that stay
//! [`within`](Features::within) them. So a new feature turns every such shortcut off until someone
//! has thought about it. To keep a feature from being forgotten here, each struct of the
//! description is taken apart without `..`, and a new field stops the build.

use crate::model::distribution::Distribution;
use crate::model::spec::{
    ArrivalSpec, ChoiceSpec, During, Kitting, MachineSpec, NeedSpec, PartSpec, PinSpec, ProductSpec, ProgressSpec,
    ResourceSpec, ShopSpec, StepSpec,
};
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
    /// Some arrivals draw their own routes, times or due times. By planned times, they keep the listed ones.
    DrawnRoutes,
    /// Some part is released later than its product.
    PartReleases,
    /// Some part has no steps to do, and only arrives.
    Supplies,
    /// The size of some part's sublots has an upper limit.
    SizeLimits,
    /// Some part stands in several portions, or enters its route part-way.
    Portions,
    /// Some unit is set up for something at first.
    InitialSetups,
    /// Some operations are running or frozen, and come first on their units.
    Commitments,
    /// Some step is pinned to a time.
    TimedPins,
    /// Some operation needs a resource.
    Resources,
    /// Some need is for the run alone, so that an operation may wait after its setup.
    RunNeeds,
    /// Some machine has a limited buffer.
    Buffers,
    /// Some machine runs several sublots as one load.
    Batches,
    /// Some machine may be set up before its sublot arrives.
    SetupAhead,
    /// Some step limits the wait after it.
    MaxWaits,
    /// Some step may not pause.
    Unbroken,
}

/// A set of features.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features(u32);

impl Features {
    /// The features under which an operation's times follow from those of the operations before it
    /// on its route and its unit, so that it can be placed once and for good. Any other feature sends
    /// simulate and replay through the event loop that asks every constraint before every start.
    pub const INDEPENDENT: Features = Features::of(&[
        Feature::Setups,
        Feature::SharedSetups,
        Feature::Changeovers,
        Feature::Subassemblies,
        Feature::PerSublotKitting,
        Feature::Alternatives,
        Feature::Groups,
        Feature::Transfers,
        Feature::Calendars,
        Feature::DueDates,
        Feature::Arrivals,
        Feature::Chance,
        Feature::DrawnRoutes,
        Feature::PartReleases,
        Feature::Supplies,
        Feature::SizeLimits,
        Feature::Portions,
        Feature::InitialSetups,
        Feature::Commitments,
    ]);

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

    pub(crate) fn used_by(spec: &ShopSpec) -> Features {
        let ShopSpec {
            name: _,
            machines,
            products,
            start: _,
            time_unit: _,
            calendars: _,
            vary,
            warmup: _,
            resources,
            now: _,
            progress,
            pinned,
            frozen,
        } = spec;
        let mut used = Features::default();
        used.note(Feature::Chance, vary.is_some());
        used.note(Feature::PartReleases, spec.now_time() > Time::ZERO);
        for ResourceSpec { name: _, count: _, calendar, down } in resources {
            used.note(Feature::Calendars, calendar.is_some() || !down.is_empty());
        }
        for ProgressSpec {
            product: _,
            part: _,
            step: _,
            done: _,
            at: _,
            running,
            machine: _,
            unit: _,
            left: _,
            set_up,
        } in progress
        {
            used.note(Feature::Commitments, *running > 0);
            used.note(Feature::InitialSetups, *running > 0 || *set_up);
        }
        for PinSpec { product: _, part: _, step: _, machine: _, at } in pinned {
            used.note(Feature::TimedPins, at.is_some());
        }
        used.note(Feature::Commitments, !frozen.is_empty());
        if !progress.is_empty() || !frozen.is_empty() {
            used = used.and(&[Feature::Portions, Feature::PartReleases, Feature::Supplies, Feature::SharedSetups]);
        }
        machines.iter().for_each(|machine| used.note_machine(spec, machine));
        products.iter().for_each(|product| used.note_product(product));
        spec.every_part().for_each(|part| used.note_part(part));
        used
    }

    fn note_machine(&mut self, spec: &ShopSpec, machine: &MachineSpec) {
        let MachineSpec {
            name: _,
            count,
            calendar,
            down,
            changeovers,
            breakdowns,
            set_up_for,
            needs,
            capacity,
            buffer,
            setup_ahead,
        } = machine;
        let is_ever_down = down.iter().any(|&(from, to)| spec.time(to) > spec.time(from).max(Time::ZERO));
        self.note(Feature::Groups, *count > 1);
        self.note(Feature::Calendars, calendar.is_some() || is_ever_down);
        self.note(Feature::Changeovers, !changeovers.is_empty());
        self.note(Feature::Setups, !changeovers.is_empty());
        self.note(Feature::Chance, breakdowns.is_some());
        self.note(Feature::InitialSetups, !set_up_for.is_empty());
        self.note(Feature::Batches, capacity.is_some());
        self.note(Feature::SizeLimits, capacity.is_some());
        self.note(Feature::Buffers, buffer.is_some());
        self.note(Feature::SetupAhead, *setup_ahead);
        self.note_needs(needs);
    }

    fn note_needs(&mut self, needs: &[NeedSpec]) {
        for NeedSpec { resource: _, count: _, during, alternatives: _ } in needs {
            self.note(Feature::Resources, true);
            self.note(Feature::RunNeeds, *during == During::Run);
        }
    }

    fn note_product(&mut self, product: &ProductSpec) {
        let ProductSpec { name: _, parts: _, assembly: _, release: _, due, weight: _, calendar, arrivals } = product;
        self.note(Feature::DueDates, due.is_some());
        self.note(Feature::Calendars, calendar.is_some());
        if let Some(ArrivalSpec { every, count: _, steps, per_unit, due_factor, seed: _ }) = arrivals {
            let draws_routes = steps.is_some() || per_unit.is_some() || due_factor.is_some();
            self.note(Feature::Arrivals, true);
            self.note(Feature::DrawnRoutes, draws_routes);
            self.note(Feature::Chance, draws_routes || !matches!(every, Distribution::Fixed(_)));
        }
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
            space: _,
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
        let StepSpec { choices, family, per_sublot: _, transfer, vary, name: _, needs, max_wait, unbroken } = step;
        self.note(Feature::Alternatives, choices.len() > 1);
        self.note(Feature::SharedSetups, family.is_some());
        self.note(Feature::Transfers, *transfer > Time::ZERO);
        self.note(Feature::Chance, vary.is_some());
        self.note(Feature::MaxWaits, max_wait.is_some());
        self.note(Feature::Unbroken, *unbroken);
        self.note(Feature::SizeLimits, *unbroken);
        self.note_needs(needs);
        for ChoiceSpec { machine: _, setup, per_unit: _ } in choices {
            self.note(Feature::Setups, *setup > Time::ZERO);
        }
    }
}
