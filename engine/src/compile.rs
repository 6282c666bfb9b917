//! Turns a checked description into flat tables.

use rustc_hash::FxHashMap;

use crate::calendar::Calendar;
use crate::checks::every_step;
use crate::shop::{Choice, Features, Machine, Part, Product, Step, Tables};
use crate::spec::{Kitting, MachineSpec, PartSpec, ProductSpec, ShopSpec, StepSpec};
use crate::split::LotLimits;
use crate::{Distribution, Moment, Time};

struct Compiler<'a> {
    spec: &'a ShopSpec,
    machine_index: FxHashMap<&'a str, u32>,
    family_index: FxHashMap<&'a str, u32>,
    parts: Vec<Part>,
    steps: Vec<Step>,
    choices: Vec<Choice>,
    /// The scenario's own comes first, if it has one.
    variations: Vec<Distribution>,
}

pub(crate) fn tables(spec: ShopSpec) -> Tables {
    let mut family_index = FxHashMap::default();
    for family in every_step(&spec).filter_map(|step| step.family.as_deref()) {
        let next = family_index.len() as u32;
        family_index.entry(family).or_insert(next);
    }
    let step_count = every_step(&spec).count();
    let mut compiler = Compiler {
        spec: &spec,
        machine_index: spec.machines.iter().map(|machine| machine.name.as_str()).zip(0..).collect(),
        family_index,
        parts: Vec::new(),
        steps: Vec::with_capacity(step_count),
        choices: Vec::with_capacity(step_count),
        variations: spec.vary.into_iter().collect(),
    };
    let (mut units, mut jobs) = (0, 0);
    let machines: Vec<Machine> = spec.machines.iter().map(|machine| compiler.machine(machine, &mut units)).collect();
    let products: Vec<Product> =
        spec.products.iter().enumerate().map(|(index, product)| compiler.product(index, product, &mut jobs)).collect();

    let Compiler { parts, steps, choices, variations, family_index, .. } = compiler;
    let changeovers = machines.iter().any(|machine| machine.changeovers.targets().next().is_some());
    let features = Features {
        setups: changeovers || choices.iter().any(|choice| choice.setup > 0),
        subassemblies: parts.iter().any(|part| part.parent.is_some()),
        per_sublot_kitting: parts.iter().any(|part| part.kitting == Kitting::PerSublot),
        alternatives: choices.len() > steps.len(),
        groups: units > machines.len(),
        families: !family_index.is_empty(),
        changeovers,
        transfers: steps.iter().any(|step| step.transfer > 0),
        calendars: machines.iter().any(|machine| !machine.calendar.never_closes())
            || products.iter().any(|product| !product.calendar.never_closes()),
        arrivals: products.iter().any(Product::repeats),
        due_dates: products.iter().any(|product| product.due.is_some()),
        chance: !variations.is_empty()
            || machines.iter().any(|machine| machine.breakdowns.is_some())
            || products
                .iter()
                .any(|product| product.every.is_some_and(|every| !matches!(every, Distribution::Fixed(_)))),
    };
    let families = family_index.len() as u32;
    Tables { spec, machines, products, parts, steps, choices, variations, families, features }
}

impl Compiler<'_> {
    fn time(&self, moment: Moment) -> Time {
        moment.resolve(self.spec.clock()).expect("the checks refuse a date without a start")
    }

    fn calendar(&self, name: Option<&String>, down: &[(Moment, Moment)]) -> Calendar {
        let shifts = self.spec.calendars.iter().find(|calendar| Some(&calendar.name) == name);
        let down = down.iter().map(|&(from, to)| (self.time(from).0, self.time(to).0)).collect();
        Calendar::new(shifts.zip(self.spec.clock()), down)
    }

    fn machine(&self, spec: &MachineSpec, units: &mut usize) -> Machine {
        let first_unit = *units;
        *units += spec.count as usize;
        let class = |family: &str| self.family_index[family];
        Machine {
            name: spec.name.clone(),
            units: first_unit..*units,
            calendar: self.calendar(spec.calendar.as_ref(), &spec.down),
            changeovers: spec
                .changeovers
                .iter()
                .map(|entry| ((class(&entry.from), class(&entry.to)), entry.time.0))
                .collect(),
            breakdowns: spec.breakdowns,
        }
    }

    fn product(&mut self, index: usize, spec: &ProductSpec, jobs: &mut usize) -> Product {
        let (first_part, first_job) = (self.parts.len(), *jobs);
        *jobs += spec.arrivals.map_or(1, |arrivals| arrivals.count as usize);
        for part in &spec.parts {
            self.part(part, index, None);
        }
        Product {
            name: spec.name.clone(),
            parts: first_part..self.parts.len(),
            jobs: first_job..*jobs,
            assembly: spec.assembly,
            // A date before the start means that the order is already there.
            release: self.time(spec.release).max(Time::ZERO),
            due: spec.due.map(|due| self.time(due)),
            weight: Time::from_f64(spec.weight).0,
            calendar: self.calendar(spec.calendar.as_ref(), &[]),
            every: spec.arrivals.map(|arrivals| arrivals.every),
        }
    }

    fn part(&mut self, spec: &PartSpec, product: usize, parent: Option<usize>) -> usize {
        let (index, first_step) = (self.parts.len(), self.steps.len());
        spec.route.iter().for_each(|step| self.step(step));
        self.parts.push(Part {
            name: spec.name.clone(),
            product,
            parent,
            components: Vec::new(),
            kitting: if spec.parts.is_empty() { Kitting::Whole } else { spec.kitting },
            steps: first_step..self.steps.len(),
            split: spec.split.clone(),
            limits: LotLimits::from(spec),
        });
        self.parts[index].components = spec.parts.iter().map(|part| self.part(part, product, Some(index))).collect();
        index
    }

    fn step(&mut self, spec: &StepSpec) {
        let first = self.choices.len();
        self.choices.extend(spec.choices.iter().map(|choice| Choice {
            machine: self.machine_index[choice.machine.as_str()],
            setup: choice.setup.0,
            per_unit: choice.per_unit.0,
        }));
        let class = match &spec.family {
            Some(family) => self.family_index[family.as_str()],
            None => (self.family_index.len() + self.steps.len()) as u32,
        };
        let variation = match (&spec.vary, self.spec.vary) {
            (Some(own), _) => {
                self.variations.push(**own);
                self.variations.len() as u32 - 1
            }
            (None, Some(_)) => 0,
            (None, None) => u32::MAX,
        };
        self.steps.push(Step::new(spec, &self.choices[first..], first, class, variation));
    }
}

impl From<&PartSpec> for LotLimits {
    fn from(spec: &PartSpec) -> LotLimits {
        LotLimits { quantity: spec.quantity, max_sublots: spec.max_sublots, min_sublot: spec.min_sublot }
    }
}
