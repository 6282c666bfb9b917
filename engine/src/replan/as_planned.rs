//! The progress that a plan implies at a later moment, for the parts that nobody has reported on.
//!
//! An operation that has ended is done, and one that has begun is running, with the rest of its setup
//! counted into what is left. Each unit stays set up for what it did last.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::saved::{SavedOperation, SavedPlan, SavedSublot};
use crate::constraints::calendar::Calendar;
use crate::model::outline::{Outline, StepRef};
use crate::model::problem::note_on;
use crate::model::spec::{During, ProgressSpec, StepSpec};
use crate::model::time::Time;
use crate::shop::tables::Shop;

/// How many pieces had finished a step, and when the last of them did.
#[derive(Clone, Copy)]
struct Count {
    done: u32,
    at: Time,
}

/// A machine and one of its units, from 1.
type Seat = (usize, u32);

struct Teller<'a> {
    plan: &'a SavedPlan,
    shop: &'a Shop,
    outline: Outline<'a>,
    sublots: FxHashMap<(&'a str, u32, &'a str), Vec<SavedSublot>>,
    /// The counts that the plan was made under.
    old_rows: FxHashMap<StepRef, Vec<&'a ProgressSpec>>,
    /// The units that reports name or that are given out here, and whether it was here.
    taken: FxHashMap<Seat, bool>,
    /// For each machine, the units that no report has or may have taken.
    units_left: Vec<u32>,
    rows: Vec<ProgressSpec>,
    /// Running operations whose machine is gone or has other work.
    displaced: Vec<String>,
}

/// `shop` has the progress that was reported.
pub(super) fn rows(plan: &SavedPlan, shop: &Shop, notes: &mut Vec<String>) -> Vec<ProgressSpec> {
    let mut teller = Teller::new(plan, shop);
    let parts = teller.outline.parts.len();
    let mut is_reported = vec![false; parts];
    for step in shop.spec().progress.iter().filter_map(|row| teller.outline.step(&row.product, &row.part, row.step)) {
        is_reported[step.part] = true;
    }
    // What the reports say is in a subassembly has no portions left.
    let mut finished = vec![None; parts];
    for portion in shop.parts() {
        *finished[portion.origin.index].get_or_insert(0) +=
            if portion.steps.is_empty() { portion.quantity() } else { 0 };
    }
    let mut is_behind = is_reported.clone();
    let mut assumed = 0;
    let mut held = Vec::new();
    // Components come after their subassembly, and it cannot have got further than they allow.
    for part in (0..parts).rev() {
        if is_reported[part] || finished[part].is_none() || teller.outline.product_of(part).arrivals.is_some() {
            continue;
        }
        let listed = &teller.outline.parts[part];
        let begun = u64::from(teller.pieces_begun(part));
        let lacks = |&component: &usize| {
            let needed = (begun * u64::from(teller.outline.parts[component].spec.quantity))
                .div_ceil(listed.spec.quantity.into());
            is_behind[component] && finished[component].is_some_and(|finished| u64::from(finished) < needed)
        };
        is_behind[part] = listed.components.iter().any(lacks);
        held.extend(is_behind[part].then(|| teller.outline.name(part)));
        assumed += usize::from(
            !is_behind[part] && teller.operations_of(part).any(|operation| operation.setup_start < shop.now()),
        );
        finished[part] = Some(teller.tell_part(part, if is_behind[part] { plan.now } else { shop.now() }));
    }
    teller.tell_setups();

    if assumed > 0 {
        let parts = if assumed == 1 { "1 part".to_owned() } else { format!("{assumed} parts") };
        notes.push(format!(
            "work on {parts} with no reported progress is taken to have gone as planned until {}",
            shop.spec().show(shop.now())
        ));
    }
    let displaced = std::mem::take(&mut teller.displaced);
    let lists = [
        ("the reported components do not allow what was planned, so nothing more is taken as done of", held),
        ("their machine is gone or is reported to have other work, so these are taken as not begun", displaced),
        ("in the previous plan, but no longer in the scenario", teller.gone_products()),
        (
            "begun in the previous plan, but no longer a part of its order, so that work is passed over",
            teller.gone_parts(),
        ),
        (
            "their route has changed since the previous plan, so their steps are matched by number",
            teller.changed_routes(),
        ),
    ];
    notes.extend(lists.into_iter().filter_map(|(rule, names)| note_on(rule, names)));
    teller.rows
}

impl<'a> Teller<'a> {
    fn new(plan: &'a SavedPlan, shop: &'a Shop) -> Teller<'a> {
        let mut teller = Teller {
            plan,
            shop,
            outline: Outline::new(shop.spec()),
            sublots: plan.sublots(),
            old_rows: FxHashMap::default(),
            taken: FxHashMap::default(),
            units_left: shop.spec().machines.iter().map(|machine| machine.count).collect(),
            rows: Vec::new(),
            displaced: Vec::new(),
        };
        for row in plan.progress.iter().filter(|row| row.done.is_some()) {
            if let Some(step) = teller.outline.step(&row.product, &row.part, row.step) {
                teller.old_rows.entry(step).or_default().push(row);
            }
        }
        for row in shop.spec().progress.iter().filter(|row| row.running > 0 || row.set_up) {
            let Some(machine) = teller.machine_of(row) else { continue };
            if row.unit.is_none_or(|unit| teller.taken.insert((machine, unit), false).is_none()) {
                teller.units_left[machine] = teller.units_left[machine].saturating_sub(1);
            }
        }
        teller
    }

    fn step(&self, step: StepRef) -> &'a StepSpec {
        &self.outline.parts[step.part].spec.route[step.position]
    }

    /// The machine of a row, if it can do the row's step.
    fn machine_of(&self, row: &ProgressSpec) -> Option<usize> {
        let choices = &self.step(self.outline.step(&row.product, &row.part, row.step)?).choices;
        let choice =
            choices.iter().find(|choice| row.machine.as_ref().is_none_or(|machine| *machine == choice.machine))?;
        self.outline.machines.get(choice.machine.as_str()).copied()
    }

    fn names(&self, part: usize) -> (&'a str, &'a str) {
        (&self.outline.product_of(part).name, &self.outline.parts[part].spec.name)
    }

    fn sublots_of(&self, part: usize) -> &[SavedSublot] {
        let (product, part) = self.names(part);
        self.sublots.get(&(product, 1, part)).map_or(&[], Vec::as_slice)
    }

    fn operations_of(&self, part: usize) -> impl Iterator<Item = &'a SavedOperation> + use<'a, '_> {
        self.sublots_of(part).iter().flatten().map(|&index| &self.plan.operations[index])
    }

    /// The pieces that the plan has begun since it was made.
    fn pieces_begun(&self, part: usize) -> u32 {
        let begun = self
            .operations_of(part)
            .filter(|operation| operation.step == 1 && !operation.running && operation.setup_start < self.shop.now());
        begun
            .fold(0, |pieces, operation| operation.quantity.saturating_add(pieces))
            .min(self.outline.parts[part].spec.quantity)
    }

    /// Adds a part's rows as of some time. Returns how many of its pieces are finished.
    fn tell_part(&mut self, part: usize, time: Time) -> u32 {
        let (product, name) = self.names(part);
        let spec = self.outline.parts[part].spec;
        let running = self.running(part, time);
        let mut finished = spec.route.is_empty().then_some(spec.quantity);
        let mut gone_on = 0;
        for (position, step) in spec.route.iter().enumerate().rev() {
            let number = position as u32 + 1;
            let mut counts = self.counts(StepRef { part, position }, time);
            // A plan that does not add up, as one that was edited, must not contradict itself.
            if counts.last().map_or(0, |count| count.done) < gone_on {
                counts.push(Count { done: gone_on, at: time.max(Time::ZERO) });
            }
            for (index, count) in counts.iter().enumerate() {
                // Only the pieces that are on their way, or whose wait is limited, need a time of their own.
                let later_have_arrived =
                    counts.get(index + 1).is_some_and(|later| later.at + step.transfer <= self.shop.now());
                if !later_have_arrived || step.max_wait.is_some() && count.done > gone_on {
                    self.rows.push(ProgressSpec {
                        done: Some(count.done),
                        at: Some(count.at.into()),
                        ..ProgressSpec::new(product, name, number)
                    });
                }
            }
            gone_on = counts.last().map_or(0, |count| count.done);
            finished.get_or_insert(gone_on);
            for row in running.iter().filter(|row| row.step == number) {
                gone_on = gone_on.saturating_add(row.running);
                self.rows.push(row.clone());
            }
        }
        finished.unwrap_or(0)
    }

    /// A step's history up to some time, with rising counts.
    fn counts(&self, step: StepRef, time: Time) -> Vec<Count> {
        let (product, part) = self.names(step.part);
        let mut planned: Vec<&SavedOperation> =
            self.operations_of(step.part).filter(|operation| operation.step as usize == step.position + 1).collect();
        planned.sort_by_key(|operation| operation.end);
        // What the plan has no operation for was done before it, whether or not a row said so.
        let old_quantity = self.plan.quantities.get(&(product.to_owned(), part.to_owned()));
        let is_new_step = self
            .operations_of(step.part)
            .map(|operation| operation.step as usize)
            .max()
            .is_some_and(|last| step.position >= last);
        let to_do = planned.iter().fold(0, |pieces, operation| operation.quantity.saturating_add(pieces));
        let done_before = old_quantity.map(|quantity| if is_new_step { 0 } else { quantity.saturating_sub(to_do) });

        // Pieces with no time had arrived when the plan was made.
        let spec = self.step(step);
        let unknown = if spec.max_wait.is_some() { self.plan.now } else { self.plan.now - spec.transfer };
        let old_count = |row: &&ProgressSpec| Count {
            done: row.done.unwrap_or(0).min(done_before.unwrap_or(u32::MAX)),
            at: row.at.and_then(|at| at.resolve(self.shop.clock())).unwrap_or(unknown),
        };
        let mut counts: Vec<Count> = self.old_rows.get(&step).into_iter().flatten().map(old_count).collect();
        counts.sort_by_key(|count| count.done);
        counts.extend(done_before.map(|done| Count { done, at: unknown }));
        let mut done = done_before.unwrap_or(0);
        for operation in planned.iter().filter(|operation| operation.has_ended(time)) {
            done = done.saturating_add(operation.quantity);
            counts.push(Count { done, at: operation.end });
        }
        let mut latest = Count { done: 0, at: Time::ZERO };
        counts.retain_mut(|count| {
            let rises = count.done > latest.done;
            if rises {
                count.at = count.at.clamp(latest.at, self.shop.now());
                latest = *count;
            }
            rises
        });
        // A report of nothing done still says more than none, from which a subassembly would imply a count.
        if counts.is_empty() && (self.old_rows.contains_key(&step) || self.might_seem_used(step)) {
            counts.push(latest);
        }
        counts
    }

    /// Whether this is the last step of a component that was reported to be behind a subassembly above it.
    /// Once its earlier steps are done, nothing else would say that its pieces are not yet in there.
    fn might_seem_used(&self, step: StepRef) -> bool {
        let parts = &self.outline.parts;
        let was_reported = |part: usize| {
            (0..parts[part].spec.route.len()).any(|position| self.old_rows.contains_key(&StepRef { part, position }))
        };
        let mut above = std::iter::successors(parts[step.part].parent, |&part| parts[part].parent);
        step.position + 1 == parts[step.part].spec.route.len() && was_reported(step.part) && above.any(was_reported)
    }

    fn running(&mut self, part: usize, time: Time) -> Vec<ProgressSpec> {
        let plan = self.plan;
        let in_hand = |sublot: &SavedSublot| {
            let position = sublot.iter().position(|&index| !plan.operations[index].has_ended(time))?;
            let operation = &plan.operations[sublot[position]];
            // Until its run starts, a unit that is set up ahead has no pieces on it.
            let sets_up_ahead = self
                .outline
                .machines
                .get(operation.machine.as_str())
                .is_some_and(|&machine| self.shop.machines()[machine].setup_ahead);
            let begins = if sets_up_ahead { operation.start } else { operation.setup_start };
            (operation.running || begins < time).then_some(operation)
        };
        let operations: Vec<&SavedOperation> = self.sublots_of(part).iter().filter_map(in_hand).collect();
        let mut rows: Vec<ProgressSpec> = Vec::new();
        for operation in operations {
            let mut row = row_of(operation);
            let Some(machine) = self.machine_of(&row).filter(|&machine| self.take((machine, operation.unit))) else {
                self.displaced.push(operation.name());
                continue;
            };
            let left = self.work_left(operation, machine, time);
            let is_batch = self.shop.machines()[machine].capacity.is_some();
            match rows.iter_mut().find(|other| {
                !is_batch && (other.step, &other.machine, other.unit) == (row.step, &row.machine, row.unit)
            }) {
                Some(other) => {
                    other.running = other.running.saturating_add(operation.quantity);
                    other.left = other.left.map(|other| (other + left).min(Time::MAX));
                }
                None => {
                    row.running = operation.quantity;
                    row.left = Some(left);
                    rows.push(row);
                }
            }
        }
        rows
    }

    /// Whether a unit is there, and free of reported work.
    fn take(&mut self, seat @ (machine, unit): Seat) -> bool {
        if !self.taken.contains_key(&seat)
            && self.units_left[machine] > 0
            && (1..=self.shop.spec().machines[machine].count).contains(&unit)
        {
            self.units_left[machine] -= 1;
            self.taken.insert(seat, true);
        }
        self.taken.get(&seat) == Some(&true)
    }

    /// The working time that an operation has left. It counts what has been worked, as the hours to come may have changed.
    fn work_left(&self, operation: &SavedOperation, machine: usize, time: Time) -> Time {
        let worked_since = |from: Time, unused: During| {
            let calendar = self.calendar_of(operation, machine, unused);
            calendar.open_before(time.max(from).max(Time::ZERO)) - calendar.open_before(from.max(Time::ZERO))
        };
        let run_left = operation.run_time - worked_since(operation.start, During::Setup);
        // A load's setup stands with its first member, but all must wait for it.
        let in_its_load = |other: &&SavedOperation| {
            (&other.machine, other.unit, other.setup_start, other.end)
                == (&operation.machine, operation.unit, operation.setup_start, operation.end)
        };
        let setup = match operation.joins_load {
            _ if operation.start <= time => Time::ZERO,
            true => self
                .plan
                .operations
                .iter()
                .filter(in_its_load)
                .map(|member| member.setup_time)
                .max()
                .unwrap_or_default(),
            false => operation.setup_time,
        };
        let left =
            run_left.max(Time::ZERO) + (setup - worked_since(operation.setup_start, During::Run)).max(Time::ZERO);
        // The scenario's `start` may have moved past its beginning, and then only the hours to come are known.
        let at_most =
            if operation.setup_start < Time::ZERO { self.open_until_end(operation, machine, time) } else { Time::MAX };
        left.min(at_most)
    }

    fn open_until_end(&self, operation: &SavedOperation, machine: usize, time: Time) -> Time {
        let calendar = self.calendar_of(operation, machine, During::Setup);
        calendar.open_before(operation.end.max(Time::ZERO))
            - calendar.open_before(time.clamp(Time::ZERO, operation.end.max(Time::ZERO)))
    }

    /// When its machine and the resources that it held, but for those needed only in one part of it, are open.
    fn calendar_of(&self, operation: &SavedOperation, machine: usize, unused: During) -> Calendar {
        let step = self.outline.step(&operation.product, &operation.part, operation.step).map(|step| self.step(step));
        let needs = step.into_iter().flat_map(|step| &step.needs).chain(&self.shop.spec().machines[machine].needs);
        let is_held = |name: &str| {
            operation.resources.iter().any(|held| held == name)
                && needs.clone().any(|need| need.during != unused && need.options().any(|option| option == name))
        };
        let pools = self.shop.resources().iter().filter(|pool| is_held(pool.name()));
        pools.fold(self.shop.machines()[machine].calendar.clone(), |joint, pool| {
            joint.intersect(&pool.calendar).unwrap_or(joint)
        })
    }

    /// For each unit that runs nothing: its last operation, or else what it was set up for before the plan.
    fn tell_setups(&mut self) {
        let now = self.shop.now();
        let is_set_up = |operation: &&SavedOperation| {
            let calendar = self
                .outline
                .machines
                .get(operation.machine.as_str())
                .map(|&machine| &self.shop.machines()[machine].calendar);
            let set_up = calendar.map_or(operation.start, |calendar| {
                calendar.finish(operation.setup_start.max(Time::ZERO), operation.setup_time)
            });
            operation.setup_start < now && operation.start.min(set_up) <= now || operation.has_ended(now)
        };
        let since = self.plan.operations.iter().rev().filter(is_set_up).map(row_of);
        let before = self.plan.progress.iter().filter(|row| row.set_up).map(|row| ProgressSpec {
            done: None,
            at: None,
            running: 0,
            left: None,
            ..row.clone()
        });
        let latest_first: Vec<ProgressSpec> = since.chain(before).collect();
        let mut seen = FxHashSet::default();
        for mut row in latest_first {
            let machine = self.machine_of(&row);
            let named = row.machine.as_deref().and_then(|name| self.outline.machines.get(name).copied());
            let unit = *row.unit.get_or_insert(1);
            let is_latest = seen.insert((named.or(machine), unit));
            let repeats = self
                .outline
                .products
                .get(row.product.as_str())
                .is_some_and(|&product| self.shop.products()[product].repeats());
            if is_latest
                && !repeats
                && machine
                    .is_some_and(|machine| !self.taken.contains_key(&(machine, unit)) && self.take((machine, unit)))
            {
                self.rows.push(ProgressSpec { set_up: true, ..row });
            }
        }
    }

    fn gone_products(&self) -> Vec<String> {
        let is_gone = |name: &str| !self.outline.products.contains_key(name);
        let unfinished =
            self.plan.products.iter().filter(|product| product.arrival == 1 && product.completed > self.shop.now());
        unfinished.filter(|product| is_gone(&product.name)).map(|product| format!("`{}`", product.name)).collect()
    }

    /// As after an item has been renamed.
    fn gone_parts(&self) -> Vec<String> {
        let is_gone = |operation: &&SavedOperation| {
            let product = self.outline.products.get(operation.product.as_str());
            product.is_some_and(|&product| self.outline.find(product, &operation.part).is_none())
        };
        let begun = self.plan.operations.iter().filter(|operation| operation.setup_start < self.shop.now());
        let names = begun.filter(is_gone).map(|operation| format!("`{}/{}`", operation.product, operation.part));
        names.collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn changed_routes(&self) -> Vec<String> {
        let has_changed = |&part: &usize| {
            let steps = self.outline.parts[part].spec.route.len();
            let has_begun = self.operations_of(part).any(|operation| operation.setup_start < self.shop.now());
            has_begun && self.operations_of(part).map(|operation| operation.step as usize).max() != Some(steps)
        };
        (0..self.outline.parts.len()).filter(has_changed).map(|part| self.outline.name(part)).collect()
    }
}

fn row_of(operation: &SavedOperation) -> ProgressSpec {
    ProgressSpec {
        machine: Some(operation.machine.clone()),
        unit: Some(operation.unit),
        ..ProgressSpec::new(&operation.product, &operation.part, operation.step)
    }
}
