//! Turns a checked description into flat tables. Some faults show only here, where the parts of the
//! description meet: a piece and its oven, a machine's shifts and its operator's, two pins.

mod compiler;
mod limits;
mod parts;
mod pins;

use super::checks::MAX_OPERATIONS;
use super::features::Features;
use super::machine::Machine;
use super::part::Part;
use super::product::Product;
use super::tables::{Tables, Unit};
use crate::constraints::calendar::Calendar;
use crate::constraints::drawn_routes::RouteDraw;
use crate::constraints::setups::{Changeovers, SetupClass};
use crate::model::amount::Amount;
use crate::model::ids::{Id, Ids, JobId, MachineId};
use crate::model::objective::Weight;
use crate::model::problem::{Place, ShopError};
use crate::model::review::Review;
use crate::model::spec::{MachineSpec, ProductSpec, ShopSpec};
use crate::model::time::Time;
use compiler::Compiler;

/// The tables, with an empty description in place of their own.
pub fn tables(mut review: Review<'_>) -> Result<Tables, ShopError> {
    let spec = review.spec;
    let mut compiler = Compiler::new(&mut review);
    compiler.review.verdict()?;
    spec.machines.iter().for_each(|machine| compiler.machine(machine));
    compiler.set_up_units();
    spec.products.iter().for_each(|product| compiler.product(product));
    compiler.review.verdict()?;
    compiler.find_shared_needs();
    compiler.commitments.sort_by_key(|&(rank, _)| rank);
    let pins = compiler.seat_pins();
    compiler.review.verdict()?;

    let Compiler {
        classes,
        machines,
        units,
        products,
        parts,
        steps,
        choices,
        variations,
        terms,
        resources,
        needs,
        commitments,
        standing,
        ..
    } = compiler;
    Ok(Tables {
        spec: ShopSpec::new("", Vec::new(), Vec::new()),
        machines,
        units,
        products,
        parts,
        steps,
        choices,
        variations,
        classes: classes.into_classes(),
        terms,
        resources,
        needs: needs.rows,
        commitments: commitments.into_iter().map(|(_, commitment)| commitment).collect(),
        pins,
        released: standing.released,
        features: Features::used_by(spec),
        notes: review.into_notes(),
    })
}

impl<'a> Compiler<'_, 'a> {
    fn machine(&mut self, spec: &'a MachineSpec) {
        let machine = self.machines.next_id();
        let first_unit = self.units.next_id();
        self.machine_ids.insert(&spec.name, machine);
        for number in 0..spec.count as u16 {
            let family = spec.set_up_for.get(usize::from(number)).or(spec.set_up_for.first());
            let set_up_for = family.map_or(SetupClass::NONE, |family| self.classes.of_family(family));
            self.units.push(Unit { machine, number, set_up_for });
        }
        self.machines.push(Machine {
            name: spec.name.clone(),
            units: self.units.ids_from(first_unit),
            calendar: Calendar::of(self.spec, spec.calendar.as_deref(), &spec.down),
            changeovers: Changeovers::of(spec, &self.classes),
            breakdowns: spec.breakdowns,
            capacity: spec.capacity.map(Amount::new),
            buffer: spec.buffer,
            setup_ahead: spec.setup_ahead,
            shared_needs: None,
        });
    }

    fn find_shared_needs(&mut self) {
        for choice in self.choices.iter() {
            self.machines[choice.machine].shared_needs = choice.needs;
        }
        for choice in self.choices.iter() {
            self.machines[choice.machine].shared_needs.take_if(|&mut shared| Some(shared) != choice.needs);
        }
    }

    /// What the reports say of a unit is later than what its machine's row says.
    fn set_up_units(&mut self) {
        let Some(outline) = &self.outline else { return };
        for set_up in &self.standing.set_up {
            let part = &outline.parts[set_up.step.part];
            let class = self.classes.of_step(part.spec, set_up.step.position, part.steps_before + set_up.step.position);
            let unit = self.machines[MachineId::new(set_up.machine)].units.start.plus(set_up.unit);
            self.units[unit].set_up_for = class;
        }
    }

    fn product(&mut self, spec: &ProductSpec) {
        let index = self.products.len();
        let at = || Place::default().item("products", index);
        let first_part = self.parts.next_id();
        let first_job = self.products.last().map_or(JobId::new(0), |previous| previous.jobs.end);
        let components = self.parts(&at, &spec.parts, None);
        let parts = self.parts.ids_from(first_part);

        // A date before the start means that the order is already there, and so does any progress.
        let now = self.spec.now_time();
        let mut release = self.spec.time(spec.release).max(Time::ZERO);
        if self.parts[parts].iter().any(|part| part.steps_done() > 0 || part.is_running()) {
            release = release.min(now);
        }
        // Its assembly cannot begin before `now`, unless the reports say that its kit was complete before.
        let is_made = |part: &Part| part.step_count() > 0;
        if spec.assembly > Time::ZERO && !self.parts[parts].iter().any(is_made) {
            self.parts[parts].iter_mut().for_each(|part| part.release = part.release.max(now));
        }

        let count = |part: &Part| part.split.count(part.limits) as u64 * part.steps.len() as u64;
        let was_within_limit = self.operations <= MAX_OPERATIONS;
        let operations =
            self.parts[parts].iter().map(count).fold(0, u64::saturating_add).saturating_mul(spec.job_count().into());
        self.operations = self.operations.saturating_add(operations);
        if was_within_limit && self.operations > MAX_OPERATIONS {
            let cause =
                format!("with `{}` the loads and portions make more operations than the limit of 5 million", spec.name);
            self.review.report(at(), cause, "use smaller quantities, or a larger `capacity`");
        }
        self.products.push(Product {
            name: spec.name.clone(),
            parts,
            components,
            jobs: Ids::new(first_job, first_job.plus(spec.job_count() as usize)),
            assembly: spec.assembly,
            release,
            due: spec.due.map(|due| self.spec.time(due)),
            weight: Weight::new(spec.weight),
            calendar: Calendar::of(self.spec, spec.calendar.as_deref(), &[]),
            every: spec.arrivals.map(|arrivals| arrivals.every),
            seed: spec.arrivals.map_or(0, |arrivals| arrivals.seed),
            routes: spec.arrivals.and_then(RouteDraw::of),
        });
    }
}
