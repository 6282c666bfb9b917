//! Cuts the frozen sublots out of their portions.
//!
//! The shop has changed since they were planned, so each is kept only if it can still run before all
//! that is not frozen. One that cannot is released with the rest of its sublot, and what needed its
//! pieces then fails the same test.

use rustc_hash::FxHashMap;

use super::portion::{Commitment, Portion, Standing};
use crate::constraints::batches::pieces_in;
use crate::model::outline::{Outline, StepRef};
use crate::model::spec::{FrozenSpec, Kitting};
use crate::model::split::LotLimits;

/// A frozen sublot, as a position among its part's portions. `None` once one of its steps is released.
type Cut = Option<usize>;

struct Freezer<'s, 'a> {
    outline: &'s Outline<'a>,
    standing: &'s mut Standing,
    /// By part and sublot number.
    cuts: FxHashMap<(usize, u32), Cut>,
}

pub fn freeze(outline: &Outline<'_>, may_freeze: &dyn Fn(StepRef, usize) -> bool, standing: &mut Standing) {
    let mut freezer = Freezer { outline, standing, cuts: FxHashMap::default() };
    for (row, spec) in outline.spec.frozen.iter().enumerate() {
        let part = outline.products.get(spec.product.as_str()).and_then(|&product| outline.find(product, &spec.part));
        let kept = part.ok_or("its order or part is gone").and_then(|part| freezer.keep(row, part, spec, may_freeze));
        if let Err(reason) = kept {
            freezer.cuts.extend(part.map(|part| ((part, spec.sublot), None)));
            freezer.standing.released.push((row, reason.to_owned()));
        }
    }
}

impl Freezer<'_, '_> {
    fn keep(
        &mut self,
        row: usize,
        part: usize,
        spec: &FrozenSpec,
        may_freeze: &dyn Fn(StepRef, usize) -> bool,
    ) -> Result<(), &'static str> {
        let position = (spec.step as usize).wrapping_sub(1);
        let step = self.outline.parts[part].spec.route.get(position).ok_or("its step is gone")?;
        let choice = step
            .choices
            .iter()
            .position(|choice| choice.machine == spec.machine)
            .ok_or("its machine can no longer do it")?;
        let unit = (spec.unit as usize).wrapping_sub(1);
        if unit >= self.outline.spec.machines[self.outline.machines[spec.machine.as_str()]].count as usize {
            return Err("its unit is gone");
        } else if self.outline.product_of(part).arrivals.is_some() {
            return Err("its product repeats");
        } else if spec.quantity > self.limits(part).largest_sublot() {
            return Err("its size no longer fits the part's limits");
        }
        let known = self.cuts.get(&(part, spec.sublot)).copied();
        if known.is_none()
            && let Some(running) = self.running(part, position, choice, unit, spec.quantity)
        {
            self.cuts.insert((part, spec.sublot), Some(running));
            return Ok(());
        }
        if !may_freeze(StepRef { part, position }, choice) {
            return Err("a pin overrides it");
        }
        let index = match known {
            Some(cut) => cut.ok_or("an earlier step of its sublot was released")?,
            None => self.cut(part, position, spec)?,
        };
        let portion = &mut self.portions(part)[index];
        if portion.steps_done + portion.commitments.len() != position {
            return Err("an earlier step of its sublot is not frozen");
        }
        let rank = self.outline.spec.progress.len() + row;
        self.portions(part)[index].commitments.push(Commitment {
            choice,
            unit,
            rank,
            left: None,
            joins_load: spec.joins_load,
        });
        self.cuts.insert((part, spec.sublot), Some(index));
        Ok(())
    }

    /// The part's own, and those of the batch machines on its route.
    fn limits(&self, part: usize) -> LotLimits {
        let spec = self.outline.parts[part].spec;
        let choices = spec.route.iter().flat_map(|step| &step.choices);
        let machines =
            choices.map(|choice| &self.outline.spec.machines[self.outline.machines[choice.machine.as_str()]]);
        spec.limits().at_most(machines.filter_map(|machine| Some(pieces_in(machine.capacity?, spec))).min())
    }

    fn portions(&mut self, part: usize) -> &mut Vec<Portion> {
        let quantity = self.outline.parts[part].spec.quantity;
        self.standing.portions.entry(part).or_insert_with(|| vec![Portion::waiting(quantity, 0, None)])
    }

    /// The portion that runs this very operation, unless another frozen sublot has claimed it.
    fn running(&self, part: usize, position: usize, choice: usize, unit: usize, quantity: u32) -> Option<usize> {
        let is_claimed = |index: usize| self.cuts.iter().any(|(&(of, _), &cut)| of == part && cut == Some(index));
        let is_it = |portion: &Portion| {
            let seat = portion.commitments.first().map(|first| (first.choice, first.unit));
            portion.is_running()
                && portion.steps_done == position
                && portion.quantity == quantity
                && seat == Some((choice, unit))
        };
        let portions = self.standing.portions.get(&part)?;
        (0..portions.len()).find(|&index| is_it(&portions[index]) && !is_claimed(index))
    }

    /// Takes a sublot from the front of the pieces that wait before a step, and returns its position.
    fn cut(&mut self, part: usize, position: usize, spec: &FrozenSpec) -> Result<usize, &'static str> {
        let quantity = spec.quantity;
        let limits = self.limits(part);
        let has_them = |portion: &Portion| {
            let stands_there = portion.steps_done == position && portion.since == spec.since;
            portion.commitments.is_empty() && stands_there && portion.quantity >= quantity
        };
        let portions = self.portions(part);
        let index = portions
            .iter()
            .position(has_them)
            .filter(|_| quantity > 0)
            .ok_or("its pieces are not where the plan had them")?;
        let pieces_so_far = quantity + portions[..index].iter().map(|portion| portion.quantity).sum::<u32>();
        let source = portions[index].clone();
        let rest = source.quantity - quantity;
        let sublots = source.sublots_taken + 1 + rest.div_ceil(limits.largest_sublot());
        let is_too_small = |pieces: u32| pieces < limits.min_sublot && (rest > 0 || source.sublots_taken > 0);
        if quantity > limits.largest_sublot()
            || is_too_small(quantity)
            || rest > 0 && is_too_small(rest)
            || limits.max_sublots.is_some_and(|most| sublots > most)
        {
            return Err("its size no longer fits the part's limits");
        } else if position == 0 && !self.has_kit(part, pieces_so_far) {
            return Err("its components are not made in the frozen span");
        }
        let portions = self.portions(part);
        portions[index].quantity = quantity;
        if rest > 0 {
            portions.insert(index + 1, Portion { quantity: rest, sublots_taken: source.sublots_taken + 1, ..source });
            let later = self.cuts.iter_mut().filter(|&(&(of, _), _)| of == part).filter_map(|(_, cut)| cut.as_mut());
            later.filter(|cut| **cut > index).for_each(|cut| *cut += 1);
        }
        Ok(index)
    }

    /// Whether what is finished or frozen so far gives the components for so many pieces.
    fn has_kit(&self, part: usize, pieces: u32) -> bool {
        let listed = &self.outline.parts[part];
        let served = if listed.spec.kitting == Kitting::PerSublot { pieces } else { listed.spec.quantity };
        listed.components.iter().all(|component| {
            let spec = self.outline.parts[*component].spec;
            let will_finish = |portion: &&Portion| portion.steps_done + portion.commitments.len() == spec.route.len();
            let portions = self.standing.portions.get(component).into_iter().flatten();
            let coming: u64 = portions.filter(will_finish).map(|portion| u64::from(portion.quantity)).sum();
            spec.route.is_empty()
                || coming >= (u64::from(served) * u64::from(spec.quantity)).div_ceil(listed.spec.quantity.into())
        })
    }
}
