//! One part of the shop for each portion of each part of the description, with its steps.

use super::compiler::Compiler;
use crate::constraints::progress::{Commitment as Committed, Portion};
use crate::constraints::transfer::Transfer;
use crate::model::amount::Amount;
use crate::model::ids::{Id, MachineId, PartId};
use crate::model::outline::StepRef;
use crate::model::review::At;
use crate::model::spec::{Kitting, PartSpec};
use crate::model::split::{LotLimits, Split};
use crate::model::time::Time;
use crate::shop::checks::MAX_OPERATIONS;
use crate::shop::part::{Component, Origin, Part};
use crate::shop::step::{Binding, Choice, Commitment, Step};

impl Compiler<'_, '_> {
    /// Adds the components of one kit and all below them, and returns its edges.
    pub fn parts(&mut self, owner: &dyn At, specs: &[PartSpec], parent: Option<PartId>) -> Vec<Component> {
        let edges =
            specs.iter().enumerate().map(|(index, spec)| self.part(&|| owner().item("parts", index), spec, parent));
        edges.filter(|edge| !edge.parts.is_empty()).collect()
    }

    fn part(&mut self, at: &dyn At, spec: &PartSpec, parent: Option<PartId>) -> Component {
        let mut origin = Origin {
            index: self.parts_seen,
            steps_before: self.steps_seen,
            quantity: spec.quantity,
            pieces_before: 0,
            steps_done: 0,
            is_running: false,
        };
        self.parts_seen += 1;
        self.steps_seen += spec.route.len();
        let limits = self.limits(at, spec, origin);
        let first = self.parts.next_id();
        let untouched = [Portion::waiting(spec.quantity, 0, None)];
        let reported = self.standing.portions.remove(&origin.index).map(|portions| {
            portions.into_iter().flat_map(|portion| self.in_sublots(spec, portion, limits)).collect::<Vec<_>>()
        });
        let portions = reported.as_deref().unwrap_or(&untouched);
        for portion in portions {
            origin = Origin { steps_done: portion.steps_done, is_running: portion.is_running(), ..origin };
            self.portion(at, spec, portion, origin, limits, parent);
            origin.pieces_before += portion.quantity;
        }
        let parts = self.parts.ids_from(first);
        // Components wait for nothing but the last portion, so they count that one as their subassembly.
        let components = self.parts(at, &spec.parts, parts.iter().next_back());
        for (part, portion) in self.parts[parts].iter_mut().zip(portions) {
            if !portion.has_started() {
                part.components.clone_from(&components);
            }
        }
        Component { parts, quantity: spec.quantity }
    }

    /// More pieces may be running than fit into one sublot. They are then several, which end one after
    /// another, or together on a batch machine, so that the last ends when the report says.
    fn in_sublots(&self, spec: &PartSpec, portion: Portion, limits: LotLimits) -> Vec<Portion> {
        let sizes = LotLimits { quantity: portion.quantity, max_sublots: None, min_sublot: 1, ..limits };
        let &[running @ Committed { left: Some(left), .. }] = &portion.commitments[..] else { return vec![portion] };
        if u64::from(sizes.fewest_sublots()) > MAX_OPERATIONS {
            // The limit on operations refuses the part as it is.
            return vec![Portion::waiting(portion.quantity, portion.steps_done, None)];
        }
        let choice = &spec.route[portion.steps_done].choices[running.choice];
        let is_batch = self.machines[self.machine_ids[choice.machine.as_str()]].capacity.is_some();
        let ends_after = |pieces_behind: u32| {
            left - Time::from_ticks(choice.per_unit.ticks().saturating_mul(pieces_behind.into())).min(left)
        };
        let mut pieces_behind = portion.quantity;
        let mut elapsed = Time::ZERO;
        let sublot = |quantity: u32| {
            pieces_behind -= quantity;
            let own = ends_after(pieces_behind) - elapsed;
            elapsed += own;
            let commitment = Committed { left: Some(if is_batch { left } else { own }), ..running };
            Portion { quantity, commitments: vec![commitment], ..portion.clone() }
        };
        Split::Whole.sizes_within(sizes).into_iter().map(sublot).collect()
    }

    fn portion(
        &mut self,
        at: &dyn At,
        spec: &PartSpec,
        portion: &Portion,
        origin: Origin,
        whole: LotLimits,
        parent: Option<PartId>,
    ) {
        let first_step = self.steps.next_id();
        for position in portion.steps_done..spec.route.len() {
            let commitment = portion.commitments.get(position - portion.steps_done);
            self.step(&|| at().item("route", position), spec, origin, position, commitment);
        }
        let steps = self.steps.ids_from(first_step);
        let (limits, split) = super::limits::of_portion(spec, portion, origin, whole);
        let named = spec.route.iter().rposition(|step| step.name.is_some()).map_or(0, |last| last + 1);
        let part = Part {
            name: spec.name.clone(),
            product: self.products.next_id(),
            parent,
            components: Vec::new(),
            kitting: if spec.parts.is_empty() { Kitting::Whole } else { spec.kitting },
            steps,
            release: self.release(spec, portion),
            most_sublots: self.most_sublots(limits, spec.split.count(whole), steps),
            split,
            limits,
            space: Amount::new(spec.space),
            origin,
            since: portion.since,
            stands_behind: self.buffer_of(spec, portion),
            step_names: spec.route[..named].iter().map(|step| step.name.clone()).collect(),
        };
        self.parts.push(part);
    }

    /// The machine whose buffer a portion waits in, where its reports leave no doubt of that.
    fn buffer_of(&self, spec: &PartSpec, portion: &Portion) -> Option<MachineId> {
        let is_between_steps = portion.steps_done < spec.route.len() && !portion.is_running();
        match &spec.route[portion.steps_done.checked_sub(1).filter(|_| is_between_steps)?].choices[..] {
            [only] => Some(self.machine_ids[only.machine.as_str()]),
            _ => None,
        }
    }

    /// When a portion is at its next step, or in its kit. Only what is past working on may be there before `now`.
    fn release(&self, spec: &PartSpec, portion: &Portion) -> Time {
        let now = self.spec.now_time();
        let there = match portion.steps_done.checked_sub(1) {
            _ if portion.is_running() => now,
            Some(previous) => portion.since.map_or(now, |since| Transfer::after(&spec.route[previous]).arrival(since)),
            None => spec.release.map_or(Time::ZERO, |release| self.spec.time(release)),
        };
        there.max(if portion.steps_done < spec.route.len() { now } else { Time::ZERO })
    }

    fn step(&mut self, at: &dyn At, part: &PartSpec, origin: Origin, position: usize, commitment: Option<&Committed>) {
        let spec = &part.route[position];
        let pin = self.pin_rows.get(&StepRef { part: origin.index, position });
        let only = commitment.map(|commitment| commitment.choice).or(pin.map(|pin| pin.choice));
        let left = commitment.and_then(|commitment| commitment.left);
        let first_choice = self.choices.next_id();
        for choice in only.map_or(&spec.choices[..], |only| &spec.choices[only..=only]) {
            let machine = self.machine_ids[choice.machine.as_str()];
            let needs = self.needs_on(at, spec, machine);
            // Of a running operation, only one stretch of work is left.
            let (setup, per_unit) =
                if left.is_some() { (Time::ZERO, Time::ZERO) } else { (choice.setup, choice.per_unit) };
            self.choices.push(Choice { machine, setup, per_unit, needs });
        }
        let choices = self.choices.ids_from(first_choice);
        let Choice { machine, setup, per_unit, .. } = self.choices[first_choice];
        let variation = spec.vary.as_deref().map(|&own| self.variations.add(own)).or(self.usual_variation);
        let step = self.steps.add(Step {
            machine,
            class: self.classes.of_step(part, position, origin.steps_before + position),
            setup,
            per_unit,
            per_sublot: left.unwrap_or(spec.per_sublot),
            transfer: Transfer::after(spec),
            least_per_unit: self.choices[choices].iter().map(|choice| choice.per_unit).fold(per_unit, Time::min),
            choices,
            variation: variation.filter(|_| left.is_none()),
        });

        if let Some(commitment) = commitment {
            let unit = self.machines[machine].units.start.plus(commitment.unit);
            let part = self.parts.next_id();
            self.commitments.push((commitment.rank, Commitment { part, step, unit }));
            self.terms_mut(step).joins_load = commitment.joins_load;
            self.terms_mut(step).binding = if left.is_some() { Binding::Running } else { Binding::Frozen };
        }
        let max_wait_before = position.checked_sub(1).and_then(|previous| part.route[previous].max_wait);
        if left.is_none() && (spec.unbroken || max_wait_before.is_some()) {
            self.terms_mut(step).unbroken = spec.unbroken;
            self.terms_mut(step).max_wait_before = max_wait_before;
        }
    }
}
