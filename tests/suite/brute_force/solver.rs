//! The brute force. It follows the manual's "How a shop runs", and calls nothing of the engine.
//!
//! No objective gains from a later end, and a later start never gives an earlier end. So some best
//! schedule starts each operation as early as its unit's order lets it. Each such schedule can be
//! listed by rising start, and the solver tries every such list for every split.

use lotstream::spec::{Kitting, PartSpec, ShopSpec};
use lotstream::{Lots, Objective, Split, Turn};

use super::hours::{Hour, OpenHours, hour_of, hours};

pub const OBJECTIVES: [Objective; 6] = [
    Objective::Makespan,
    Objective::Tardiness,
    Objective::Late,
    Objective::FlowTime,
    Objective::MaxLateness,
    Objective::WeightedFlowTime,
];

/// The least value, and a plan that has it.
#[derive(Debug)]
pub struct Optimum {
    pub objective: Objective,
    pub value: f64,
    pub splits: Vec<Vec<u32>>,
    pub order: Vec<Turn>,
}

pub fn solve(spec: &ShopSpec, lots: Lots, objective: Objective) -> Optimum {
    let model = Model::new(spec);
    let mut all_splits = vec![Vec::new()];
    for part in &model.parts {
        let own = allowed_splits(part.spec, lots);
        let extend = |earlier: &Vec<Vec<u32>>| -> Vec<_> {
            own.iter().map(|sizes| earlier.iter().chain([sizes]).cloned().collect()).collect()
        };
        all_splits = all_splits.iter().flat_map(extend).collect();
    }
    let mut best = Optimum { objective, value: f64::INFINITY, splits: Vec::new(), order: Vec::new() };
    for splits in &all_splits {
        Listing::new(&model, splits).extend(None, &mut best);
    }
    best
}

/// Every list of sizes within the part's limits.
pub fn every_split(part: &PartSpec) -> Vec<Vec<u32>> {
    fn cut(pieces: u32, sublots: u32, least: u32) -> Vec<Vec<u32>> {
        let mut splits = vec![vec![pieces]];
        if sublots > 1 {
            for first in least..=pieces.saturating_sub(least) {
                let rests = cut(pieces - first, sublots - 1, least);
                splits.extend(rests.into_iter().map(|rest| [vec![first], rest].concat()));
            }
        }
        splits
    }
    cut(part.quantity, part.max_sublots.expect("a tiny part has a limit"), part.min_sublot)
}

fn allowed_splits(part: &PartSpec, lots: Lots) -> Vec<Vec<u32>> {
    let is_allowed = |sizes: &Vec<u32>| match lots {
        Lots::None => sizes.len() == 1,
        Lots::Given => part.split == Split::Sizes(sizes.clone()),
        Lots::Equal => sizes[..sizes.len() - 1].iter().all(|&size| size == part.quantity / sizes.len() as u32),
        // Sublots may overtake each other, so their numbering matters only to a kit that releases them in order.
        Lots::Variable => part.kitting == Kitting::PerSublot || sizes.is_sorted(),
        _ => panic!("the brute force does not know {lots} lots"),
    };
    every_split(part).into_iter().filter(is_allowed).collect()
}

/// The description with its parts in one list, and its times in hours.
struct Model<'a> {
    spec: &'a ShopSpec,
    parts: Vec<Part<'a>>,
    products: Vec<Product>,
    machine_hours: Vec<OpenHours>,
}

struct Product {
    release: Hour,
    assembly: Hour,
    due: Option<Hour>,
    weight: f64,
    open: OpenHours,
}

struct Part<'a> {
    spec: &'a PartSpec,
    product: usize,
    components: Vec<usize>,
    route: Vec<Step>,
}

struct Step {
    choices: Vec<Choice>,
    per_sublot: Hour,
    transfer: Hour,
}

struct Choice {
    machine: usize,
    setup: Hour,
    per_unit: Hour,
}

impl Step {
    fn run(&self, choice: &Choice, size: u32) -> Hour {
        self.per_sublot + choice.per_unit * size as Hour
    }
}

/// A part, and a step of its route.
type StepId = (usize, usize);

impl<'a> Model<'a> {
    fn new(spec: &'a ShopSpec) -> Model<'a> {
        let machine_hours = spec
            .machines
            .iter()
            .map(|machine| OpenHours::new(spec, machine.calendar.as_ref(), &machine.down))
            .collect();
        let mut model = Model { spec, parts: Vec::new(), products: Vec::new(), machine_hours };
        for (index, product) in spec.products.iter().enumerate() {
            model.products.push(Product {
                release: hour_of(product.release),
                assembly: hours(product.assembly),
                due: product.due.map(hour_of),
                weight: product.weight,
                open: OpenHours::new(spec, product.calendar.as_ref(), &[]),
            });
            for part in &product.parts {
                model.add_part(part, index);
            }
        }
        model
    }

    /// Each subassembly comes before its components, as the sublots of a `Turn` are numbered.
    fn add_part(&mut self, spec: &'a PartSpec, product: usize) -> usize {
        let machine = |name: &String| self.spec.machines.iter().position(|machine| machine.name == *name).unwrap();
        let route = spec.route.iter().map(|step| Step {
            choices: step
                .choices
                .iter()
                .map(|choice| Choice {
                    machine: machine(&choice.machine),
                    setup: hours(choice.setup),
                    per_unit: hours(choice.per_unit),
                })
                .collect(),
            per_sublot: hours(step.per_sublot),
            transfer: hours(step.transfer),
        });
        let index = self.parts.len();
        self.parts.push(Part { spec, product, components: Vec::new(), route: route.collect() });
        self.parts[index].components = spec.parts.iter().map(|component| self.add_part(component, product)).collect();
        index
    }

    fn setup(&self, choice: &Choice, previous: Option<StepId>, next: StepId) -> Hour {
        let family = |(part, step): StepId| self.parts[part].spec.route[step].family.as_ref();
        if previous == Some(next) {
            return 0;
        }
        let (Some(from), Some(to)) = (previous.and_then(family), family(next)) else { return choice.setup };
        if from == to {
            return 0;
        }
        let table = &self.spec.machines[choice.machine].changeovers;
        let changeover = table.iter().find(|change| change.from == *from && change.to == *to);
        changeover.map_or(choice.setup, |change| hours(change.time))
    }
}

#[derive(Clone, Copy)]
struct Sublot {
    part: usize,
    size: u32,
    /// Its own pieces and those of its part's earlier sublots.
    pieces_so_far: u32,
    next_step: usize,
    /// When it is at its next step, or after the last at its kit.
    arrives: Hour,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Unit {
    free: Hour,
    previous: Option<StepId>,
}

/// Where an operation stands in the list. Every run takes time, so no two have the same.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Position {
    start: Hour,
    machine: usize,
    unit: usize,
}

/// The beginning of a list of operations by rising start, and the shop after it.
struct Listing<'a> {
    model: &'a Model<'a>,
    splits: &'a [Vec<u32>],
    sublots: Vec<Sublot>,
    units: Vec<Vec<Unit>>,
    order: Vec<Turn>,
}

impl<'a> Listing<'a> {
    fn new(model: &'a Model<'a>, splits: &'a [Vec<u32>]) -> Listing<'a> {
        let mut sublots = Vec::new();
        for (part, sizes) in splits.iter().enumerate() {
            let arrives = model.products[model.parts[part].product].release;
            let mut pieces_so_far = 0;
            for &size in sizes {
                pieces_so_far += size;
                sublots.push(Sublot { part, size, pieces_so_far, next_step: 0, arrives });
            }
        }
        let units = model.spec.machines.iter().map(|machine| vec![Unit::default(); machine.count as usize]).collect();
        Listing { model, splits, sublots, units, order: Vec::new() }
    }

    fn steps_left(&self, sublot: &Sublot) -> &'a [Step] {
        &self.model.parts[sublot.part].route[sublot.next_step..]
    }

    /// When a sublot can take its next step, unless its kit still lacks pieces.
    fn ready(&self, sublot: &Sublot) -> Option<Hour> {
        let part = &self.model.parts[sublot.part];
        let mut ready = sublot.arrives;
        if sublot.next_step == 0 {
            let quantity = part.spec.quantity;
            let served = if part.spec.kitting == Kitting::PerSublot { sublot.pieces_so_far } else { quantity };
            for &component in &part.components {
                let needed = (served * self.model.parts[component].spec.quantity).div_ceil(quantity);
                ready = ready.max(self.delivered(component, needed)?);
            }
        }
        Some(ready)
    }

    /// When so many pieces of a part have reached their kit.
    fn delivered(&self, part: usize, needed: u32) -> Option<Hour> {
        let done = || self.sublots.iter().filter(|sublot| sublot.part == part && self.steps_left(sublot).is_empty());
        let pieces_by = |hour| done().filter(|sublot| sublot.arrives <= hour).map(|sublot| sublot.size).sum::<u32>();
        done().map(|sublot| sublot.arrives).filter(|&hour| pieces_by(hour) >= needed).min()
    }

    /// The objective if from `now` on no sublot ever waited or needed a setup. Of a whole list, it is the value.
    fn value_at_best(&self, objective: Objective, now: Hour) -> f64 {
        let mut kitted = vec![0; self.model.products.len()];
        for sublot in &self.sublots {
            let mut done = sublot.arrives;
            for step in self.steps_left(sublot) {
                let run = step.choices.iter().map(|choice| step.run(choice, sublot.size)).min().unwrap();
                done = done.max(now) + run + step.transfer;
            }
            let product = self.model.parts[sublot.part].product;
            kitted[product] = done.max(kitted[product]);
        }
        let mut value = 0.0;
        let mut lateness = Vec::new();
        for (product, kitted) in self.model.products.iter().zip(kitted) {
            let completed = product.open.finish(kitted, product.assembly);
            let overdue = product.due.map_or(0, |due| completed.saturating_sub(due)) as f64;
            match objective {
                Objective::Makespan => value = f64::max(value, completed as f64),
                Objective::Tardiness => value += product.weight * overdue,
                Objective::Late => value += f64::from(overdue > 0.0),
                Objective::FlowTime => value += (completed - product.release) as f64,
                Objective::WeightedFlowTime => value += product.weight * (completed - product.release) as f64,
                Objective::MaxLateness => lateness.extend(product.due.map(|due| completed as f64 - due as f64)),
                _ => panic!("the brute force does not know {objective}"),
            }
        }
        let weights: f64 = self.model.products.iter().map(|product| product.weight).sum();
        match objective {
            Objective::FlowTime => value / self.model.products.len() as f64,
            Objective::WeightedFlowTime if weights > 0.0 => value / weights,
            Objective::MaxLateness => lateness.into_iter().reduce(f64::max).unwrap_or(0.0),
            _ => value,
        }
    }

    /// Whether an earlier sublot could take this one's place in any schedule, which need not be tried twice.
    fn has_twin_before(&self, index: usize) -> bool {
        let state = |sublot: &Sublot| (sublot.part, sublot.size, sublot.next_step, self.ready(sublot));
        let own = &self.sublots[index];
        let mut earlier = self.sublots[..index].iter().filter(|other| other.part == own.part);
        earlier.any(|other| state(other) == state(own))
    }

    /// Tries every way to go on after the last operation of the list.
    fn extend(&mut self, last: Option<Position>, best: &mut Optimum) {
        let value = self.value_at_best(best.objective, last.map_or(0, |last| last.start));
        if value >= best.value {
            return;
        }
        if self.sublots.iter().all(|sublot| self.steps_left(sublot).is_empty()) {
            *best =
                Optimum { objective: best.objective, value, splits: self.splits.to_vec(), order: self.order.clone() };
            return;
        }
        for index in 0..self.sublots.len() {
            let sublot = self.sublots[index];
            let Some(step) = self.steps_left(&sublot).first() else { continue };
            let Some(ready) = self.ready(&sublot).filter(|_| !self.has_twin_before(index)) else { continue };
            for (choice_index, choice) in step.choices.iter().enumerate() {
                let machine = choice.machine;
                let open = &self.model.machine_hours[machine];
                for unit in 0..self.units[machine].len() {
                    let before = self.units[machine][unit];
                    let position = Position { start: open.begin(ready.max(before.free)), machine, unit };
                    if Some(position) < last || self.units[machine][..unit].contains(&before) {
                        continue;
                    }
                    let id = (sublot.part, sublot.next_step);
                    let work = self.model.setup(choice, before.previous, id) + step.run(choice, sublot.size);
                    let end = open.finish(position.start, work);

                    self.sublots[index].next_step += 1;
                    self.sublots[index].arrives = end + step.transfer;
                    self.units[machine][unit] = Unit { free: end, previous: Some(id) };
                    self.order.push(Turn::on(index, choice_index, unit));
                    self.extend(Some(position), best);
                    self.order.pop();
                    self.units[machine][unit] = before;
                    self.sublots[index] = sublot;
                }
            }
        }
    }
}
