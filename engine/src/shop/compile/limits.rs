//! What limits a part's sublots: its own fields, the ovens on its route, and the shifts that its
//! unbroken steps must fit into.

use super::compiler::Compiler;
use crate::constraints::progress::Portion;
use crate::constraints::{batches, unbroken};
use crate::model::ids::{Id, Ids, MachineId, NeedsId, StepId};
use crate::model::review::At;
use crate::model::spec::{PartSpec, StepSpec};
use crate::model::split::{LotLimits, Split};
use crate::shop::checks::MAX_OPERATIONS;
use crate::shop::part::Origin;
use crate::shop::step::Step;

/// Where optimizers stop for a part without `max_sublots`, unless it plainly has a use for more.
const USUAL_MOST_SUBLOTS: u32 = 10;

impl Compiler<'_, '_> {
    pub fn needs_on(&mut self, at: &dyn At, step: &StepSpec, machine: MachineId) -> Option<NeedsId> {
        let spec = &self.spec.machines[machine.index()];
        if step.needs.is_empty() && spec.needs.is_empty() {
            return None;
        }
        self.needs.of(self.review, at, &self.resources, step, (machine, spec, &self.machines[machine].calendar))
    }

    /// A sublot keeps its size, and may go to any of a step's machines, so the tightest of them binds.
    pub fn limits(&mut self, at: &dyn At, spec: &PartSpec, origin: Origin) -> LotLimits {
        let stated = spec.limits();
        let mut limits = stated;
        if self.machines.iter().any(|machine| machine.capacity.is_some()) {
            for choice in spec.route.iter().flat_map(|step| &step.choices) {
                let machine = &self.spec.machines[self.machine_ids[choice.machine.as_str()].index()];
                limits = limits.at_most(batches::pieces_in_a_load(self.review, at, spec, machine));
            }
        }
        if limits.largest_sublot() < stated.largest_sublot() {
            let flaw = if let Split::Sizes(sizes) = &spec.split { limits.flaw(sizes) } else { None };
            if let Some(flaw) = limits.conflict().or(flaw) {
                let cause = format!("part `{}` does not fit the `capacity` of its batch machine: {flaw}", spec.name);
                self.review.report(at(), cause, "allow more or smaller sublots");
                return stated;
            }
        }
        for position in (0..spec.route.len()).filter(|&position| spec.route[position].unbroken) {
            limits = limits.at_most(self.pieces_in_a_shift(at, spec, origin, position, limits));
        }
        limits
    }

    /// For an unbroken step. It reports a split of the description's own that would not fit.
    fn pieces_in_a_shift(
        &mut self,
        at: &dyn At,
        part: &PartSpec,
        origin: Origin,
        position: usize,
        limits: LotLimits,
    ) -> Option<u32> {
        let at = || at().item("route", position);
        let step = &part.route[position];
        let class = self.classes.of_step(part, position, origin.steps_before + position);
        let largest = part.split.largest(limits);
        let mut most = u32::MAX;
        for choice in &step.choices {
            let id = self.machine_ids[choice.machine.as_str()];
            let needs = self.needs_on(&at, step, id);
            let machine = &self.machines[id];
            let stretch =
                needs.map_or(machine.calendar.longest_stretch(), |needs| self.needs.rows[needs].longest_stretch);
            let fixed = machine.changeovers.longest_setup(class, choice.setup) + step.per_sublot;
            let pieces = unbroken::pieces_in(stretch, fixed, choice.per_unit);
            if pieces < largest {
                let with = if needs.is_some() { " with its resources" } else { "" };
                let cause = format!(
                    "this step is `unbroken`, but its setup and a sublot of {largest} take longer than any shift of `{}`{with}, at most {stretch}",
                    machine.name
                );
                let remedy = match pieces {
                    0 => "lengthen a shift, or let the work pause".to_owned(),
                    _ => format!("give the part a `max_size` of {pieces}, lengthen a shift, or let the work pause"),
                };
                self.review.report(at().field("unbroken"), cause, remedy);
                return None;
            }
            most = most.min(pieces);
        }
        Some(most)
    }

    /// A cap below the part's own split would make an optimizer worse than a plain run, and one below
    /// the units of a step would leave some of them idle.
    pub fn most_sublots(&self, limits: LotLimits, own_count: usize, steps: Ids<StepId>) -> u32 {
        let units_for =
            |step: &Step| self.choices[step.choices].iter().map(|choice| self.machines[choice.machine].count()).sum();
        let widest_step: usize = self.steps[steps].iter().map(units_for).max().unwrap_or(0);
        let default = USUAL_MOST_SUBLOTS.max(widest_step.max(own_count) as u32);
        LotLimits { max_sublots: limits.max_sublots.or(Some(default)), ..limits }.most_sublots()
    }
}

/// A portion's limits, and the split that keeps the part's own sublots as far as they lie in it.
pub fn of_portion(spec: &PartSpec, portion: &Portion, origin: Origin, whole: LotLimits) -> (LotLimits, Split) {
    if !portion.commitments.is_empty() || portion.steps_done == spec.route.len() {
        return (LotLimits::single(portion.quantity), Split::Whole);
    } else if portion.quantity == spec.quantity {
        return (whole, spec.split.clone());
    }
    // The reports are facts, so where they leave a number of pieces that the limits cannot divide, the limits give way.
    let mut limits = LotLimits { quantity: portion.quantity, ..whole };
    limits.min_sublot = whole.min_sublot.min(portion.quantity / limits.fewest_sublots());
    limits.max_sublots =
        whole.max_sublots.map(|most| most.saturating_sub(portion.sublots_taken).max(limits.fewest_sublots()));

    let similar = Split::Size(spec.split.largest(whole));
    if spec.split.count(whole) as u64 > MAX_OPERATIONS {
        return (limits, similar);
    }
    let pieces = origin.pieces_before..origin.pieces_before + portion.quantity;
    let mut sizes = Vec::new();
    let mut first = 0;
    for size in spec.split.sizes_within(whole) {
        let overlap = (first + size).min(pieces.end).saturating_sub(first.max(pieces.start));
        sizes.extend((overlap > 0).then_some(overlap));
        first += size;
    }
    (limits, if limits.flaw(&sizes).is_none() { Split::Sizes(sizes) } else { similar })
}
