//! Turns a checked description into flat tables.

use rustc_hash::FxHashMap;

use super::features::Features;
use super::machine::Machine;
use super::part::{Component, Part};
use super::product::Product;
use super::step::{Choice, Step};
use super::tables::{Tables, Unit};
use crate::constraints::calendar::Calendar;
use crate::constraints::setups::{Changeovers, ClassIndex, SetupClass};
use crate::constraints::transfer::Transfer;
use crate::model::distribution::Distribution;
use crate::model::ids::{ChoiceId, Id, Ids, JobId, MachineId, PartId, ProductId, StepId, Table, UnitId, VariationId};
use crate::model::objective::Weight;
use crate::model::spec::{Kitting, MachineSpec, PartSpec, ProductSpec, ShopSpec, StepSpec};
use crate::model::split::LotLimits;
use crate::model::time::Time;

/// Where optimizers stop for a part without `max_sublots`, unless it plainly has a use for more.
const USUAL_MOST_SUBLOTS: u32 = 10;

struct Compiler<'a> {
    spec: &'a ShopSpec,
    machine_ids: FxHashMap<&'a str, MachineId>,
    classes: ClassIndex<'a>,
    machines: Table<MachineId, Machine>,
    units: Table<UnitId, Unit>,
    products: Table<ProductId, Product>,
    parts: Table<PartId, Part>,
    steps: Table<StepId, Step>,
    choices: Table<ChoiceId, Choice>,
    variations: Table<VariationId, Distribution>,
    /// The scenario's own, for the steps that have none.
    usual_variation: Option<VariationId>,
}

pub(super) fn tables(spec: ShopSpec) -> Tables {
    let mut compiler = Compiler::new(&spec);
    spec.machines.iter().for_each(|machine| compiler.machine(machine));
    spec.products.iter().for_each(|product| compiler.product(product));
    let Compiler { classes, machines, units, products, parts, steps, choices, variations, .. } = compiler;
    let classes = classes.into_classes();
    let features = Features::used_by(&spec);
    Tables { spec, machines, units, products, parts, steps, choices, variations, classes, features }
}

impl<'a> Compiler<'a> {
    fn new(spec: &'a ShopSpec) -> Compiler<'a> {
        let step_count = spec.every_part().map(|part| part.route.len()).sum();
        let mut variations = Table::default();
        Compiler {
            spec,
            machine_ids: FxHashMap::default(),
            classes: ClassIndex::new(spec),
            machines: Table::default(),
            units: Table::default(),
            products: Table::default(),
            parts: Table::default(),
            steps: Vec::with_capacity(step_count).into(),
            choices: Vec::with_capacity(step_count).into(),
            usual_variation: spec.vary.map(|vary| variations.add(vary)),
            variations,
        }
    }

    fn machine(&mut self, spec: &'a MachineSpec) {
        let machine = self.machines.next_id();
        let first_unit = self.units.next_id();
        self.machine_ids.insert(&spec.name, machine);
        self.units.extend((0..spec.count as u16).map(|number| Unit { machine, number, set_up_for: SetupClass::NONE }));
        self.machines.push(Machine {
            name: spec.name.clone(),
            units: self.units.ids_from(first_unit),
            calendar: Calendar::of(self.spec, spec.calendar.as_deref(), &spec.down),
            changeovers: Changeovers::of(spec, &self.classes),
            breakdowns: spec.breakdowns,
        });
    }

    fn product(&mut self, spec: &ProductSpec) {
        let first_part = self.parts.next_id();
        let first_job = self.products.last().map_or(JobId::new(0), |previous| previous.jobs.end);
        let components = spec.parts.iter().map(|part| self.part(part, None)).collect();
        self.products.push(Product {
            name: spec.name.clone(),
            parts: self.parts.ids_from(first_part),
            components,
            jobs: Ids::new(first_job, first_job.plus(spec.job_count() as usize)),
            assembly: spec.assembly,
            // A date before the start means that the order is already there.
            release: self.spec.time(spec.release).max(Time::ZERO),
            due: spec.due.map(|due| self.spec.time(due)),
            weight: Weight::new(spec.weight),
            calendar: Calendar::of(self.spec, spec.calendar.as_deref(), &[]),
            every: spec.arrivals.map(|arrivals| arrivals.every),
        });
    }

    /// Adds a part and all below it, and returns the edge from it to the kit that it goes into.
    fn part(&mut self, spec: &PartSpec, parent: Option<PartId>) -> Component {
        let first_step = self.steps.next_id();
        for (position, step) in spec.route.iter().enumerate() {
            let class = self.classes.of_step(spec, position, self.steps.len());
            self.step(step, class);
        }
        let steps = self.steps.ids_from(first_step);
        let named = spec.route.iter().rposition(|step| step.name.is_some()).map_or(0, |last| last + 1);
        let id = self.parts.add(Part {
            name: spec.name.clone(),
            product: self.products.next_id(),
            parent,
            components: Vec::new(),
            kitting: if spec.parts.is_empty() { Kitting::Whole } else { spec.kitting },
            steps,
            step_names: spec.route[..named].iter().map(|step| step.name.clone()).collect(),
            release: spec.release.map_or(Time::ZERO, |release| self.spec.time(release).max(Time::ZERO)),
            split: spec.split.clone(),
            limits: spec.limits(),
            most_sublots: self.most_sublots(spec, steps),
        });
        let edge = Component { parts: self.parts.ids_from(id), quantity: spec.quantity };
        self.parts[id].components = spec.parts.iter().map(|part| self.part(part, Some(id))).collect();
        edge
    }

    /// A cap below the part's own split would make an optimizer worse than a plain run, and one below
    /// the units of a step would leave some of them idle.
    fn most_sublots(&self, spec: &PartSpec, steps: Ids<StepId>) -> u32 {
        let limits = spec.limits();
        let units_for =
            |step: &Step| self.choices[step.choices].iter().map(|choice| self.machines[choice.machine].count()).sum();
        let widest_step: usize = self.steps[steps].iter().map(units_for).max().unwrap_or(0);
        let default = USUAL_MOST_SUBLOTS.max(widest_step.max(spec.split.count(limits)) as u32);
        LotLimits { max_sublots: limits.max_sublots.or(Some(default)), ..limits }.most_sublots()
    }

    fn step(&mut self, spec: &StepSpec, class: SetupClass) {
        let first_choice = self.choices.next_id();
        self.choices.extend(spec.choices.iter().map(|choice| Choice {
            machine: self.machine_ids[choice.machine.as_str()],
            setup: choice.setup,
            per_unit: choice.per_unit,
        }));
        let choices = self.choices.ids_from(first_choice);
        let Choice { machine, setup, per_unit } = self.choices[first_choice];
        self.steps.push(Step {
            machine,
            class,
            setup,
            per_unit,
            per_sublot: spec.per_sublot,
            transfer: Transfer::after(spec),
            least_per_unit: self.choices[choices].iter().map(|choice| choice.per_unit).fold(per_unit, Time::min),
            choices,
            variation: spec.vary.as_deref().map(|&own| self.variations.add(own)).or(self.usual_variation),
        });
    }
}
