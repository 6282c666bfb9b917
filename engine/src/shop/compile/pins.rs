//! Gives each pin with a time its unit, and refuses those that cannot be kept.

use super::compiler::Compiler;
use crate::constraints::pins::{Pin, PinRow};
use crate::model::ids::{Id, Ids, PartId, PinId, StepId, Table, UnitId};
use crate::model::outline::StepRef;
use crate::model::problem::Place;
use crate::model::time::Time;
use crate::shop::step::Binding;

/// What takes a unit, and until when at least.
#[derive(Clone, Copy, Default)]
struct Taken {
    until: Time,
    /// The row of the pin, or `None` for what is running.
    by: Option<usize>,
}

impl Compiler<'_, '_> {
    /// In order of time, each takes the first unit of its machine that is sure to be free, or else may be.
    pub fn seat_pins(&mut self) -> Table<PinId, Pin> {
        let timed = |(&step, &row): (&StepRef, &PinRow)| Some((row.at?, row.row, step));
        let mut rows: Vec<(Time, usize, StepRef)> = self.pin_rows.iter().filter_map(timed).collect();
        rows.sort_unstable();
        let mut taken = self.taken_by_running_work();
        let mut pins: Table<PinId, Pin> = Table::default();
        for (at, row, step) in rows {
            let Some(steps) = self.steps_to_pin(row, step) else { continue };
            let Some(unit) = self.seat(row, at, &steps, &mut taken) else { continue };
            for &(part, step) in &steps {
                self.terms_mut(step).binding = Binding::Pinned(pins.next_id());
                self.mark_feeders(part, Ids::new(self.parts[part].steps.start, step), at);
            }
            pins.push(Pin {
                row,
                at,
                unit,
                step: steps[0].1,
                parts: steps.into_iter().map(|(part, _)| part).collect(),
            });
        }
        pins
    }

    fn taken_by_running_work(&self) -> Table<UnitId, Taken> {
        let mut taken: Table<UnitId, Taken> = Table::filled(Taken::default(), self.units.len());
        for (_, commitment) in
            self.commitments.iter().filter(|(_, commitment)| self.terms[commitment.step].binding == Binding::Running)
        {
            let step = &self.steps[commitment.step];
            // A time beyond the clock is refused later.
            let end = self.machines[step.machine].calendar.finish(self.spec.now_time(), step.per_sublot.min(Time::MAX));
            taken[commitment.unit].until = end.max(taken[commitment.unit].until);
        }
        taken
    }

    /// The step in each portion. `None` if it has begun, since its time is then history.
    fn steps_to_pin(&mut self, row: usize, step: StepRef) -> Option<Vec<(PartId, StepId)>> {
        let first = self.parts.partition_point(|part| part.origin.index < step.part);
        let portions = self.parts.entries().skip(first).take_while(|(_, part)| part.origin.index == step.part);
        let to_do = portions.map(|(id, part)| {
            let ahead =
                step.position.checked_sub(part.steps_done()).filter(|&ahead| ahead > 0 || !part.is_running())?;
            Some((id, part.steps.start.plus(ahead)))
        });
        let steps = to_do.collect::<Option<Vec<_>>>().filter(|steps| !steps.is_empty());
        if steps.is_none() {
            self.review.note_kind("begun pin", Place::default().item("pinned", row).field("at"), || {
                (
                    "a pinned step has begun, so only its machine still holds".to_owned(),
                    "remove the pin once it is done".to_owned(),
                )
            });
        }
        steps
    }

    fn seat(
        &mut self,
        row: usize,
        at: Time,
        steps: &[(PartId, StepId)],
        taken: &mut Table<UnitId, Taken>,
    ) -> Option<UnitId> {
        let place = |row: usize| Place::default().item("pinned", row).field("at");
        let machine = &self.machines[self.steps[steps[0].1].machine];
        let when = self.spec.show(at);
        if at < self.spec.now_time() {
            let cause = format!("a step is pinned at {when}, before `now`, and is not reported as begun");
            self.review.report(place(row), cause, "report its progress, move the pin, or leave out `at`");
            return None;
        } else if machine.calendar.next_open(at) != at {
            let cause = format!("a step is pinned at {when}, when `{}` is off shift or down", machine.name);
            self.review.report(
                place(row),
                cause,
                format!("it opens again at {}", self.spec.show(machine.calendar.next_open(at))),
            );
            return None;
        }
        let unit = machine.units.iter().min_by_key(|&unit| taken[unit].until)?;
        let Taken { until, by } = taken[unit];
        if until > at {
            let holder = if by.is_some() { "another pinned step" } else { "the work that is running" };
            let cause = format!(
                "a step is pinned at {when}, but {holder} takes `{}` until {} at least",
                machine.name,
                self.spec.show(until)
            );
            self.review.report(place(row), &cause, "pin it later, or to another machine");
            if let Some(other) = by {
                self.review.report(place(other), cause, "or pin this one earlier");
            }
            return None;
        }
        let work_of = |&(part, step): &(PartId, StepId)| {
            let (part, step) = (&self.parts[part], &self.steps[step]);
            let pieces = if machine.capacity.is_some() { 1 } else { part.quantity() };
            Time::from_f64(step.per_unit.as_f64() * f64::from(pieces)) + step.per_sublot
        };
        let runs = steps.iter().map(work_of).fold(Time::ZERO, |sum, run| {
            if machine.capacity.is_some() { sum.max(run) } else { (sum + run).min(Time::MAX) }
        });
        taken[unit] =
            Taken { until: machine.calendar.finish(at, self.unavoidable_setup(steps[0].1) + runs), by: Some(row) };
        Some(unit)
    }

    fn unavoidable_setup(&self, step: StepId) -> Time {
        let step = &self.steps[step];
        if self.classes.may_be_shared(step.class) { Time::ZERO } else { step.setup }
    }

    /// Marks some steps of a part, and all that goes into it, as wanted by a pin.
    fn mark_feeders(&mut self, part: PartId, steps: Ids<StepId>, at: Time) {
        for step in steps.iter() {
            // The pins come in order of time, so the first mark is the earliest.
            self.terms_mut(step).feeds_pin_at.get_or_insert(at);
        }
        for component in self.parts[part].components.clone() {
            component.parts.iter().for_each(|source| self.mark_feeders(source, self.parts[source].steps, at));
        }
    }
}
