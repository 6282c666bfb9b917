//! Finds what each claimed operation is, and that all are there exactly once.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::audit::Audit;
use super::claim::{Claim, ClaimedOperation};
use super::violation::Breach;
use crate::model::operation::{OperationId, Turn};
use crate::model::problem::suggest;
use crate::shop::splits::Splits;

/// A claimed operation, identified.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub id: OperationId,
    /// Its position in the claim.
    pub listed: usize,
    pub machine: usize,
    pub choice: usize,
}

/// One part of one job.
pub(super) struct Lot {
    pub job: usize,
    pub part: usize,
    /// Among the roster's. A part without a route has none.
    pub entries: Range<usize>,
}

pub(super) struct Roster<'a> {
    /// In file order.
    pub entries: Vec<Entry>,
    /// In file order.
    pub lots: Vec<Lot>,
    pub products: FxHashMap<&'a str, usize>,
    pub splits: Splits,
}

impl<'a> Roster<'a> {
    pub fn take(audit: &mut Audit<'a>) -> Option<Roster<'a>> {
        let names = Names::new(audit);
        let mut entries = Vec::with_capacity(audit.claim.operations.len());
        for (listed, operation) in audit.claim.operations.iter().enumerate() {
            match names.identify(audit, listed, operation) {
                Ok(entry) => entries.push(entry),
                Err(_) if audit.is_full() => break,
                Err((breach, message)) => audit.blame(listed, breach, format_args!("{message}")),
            }
        }
        if !audit.violations.is_empty() {
            return None;
        }
        entries.sort_by_key(|entry| entry.id);
        let lots = lots(audit, &entries);
        let splits = splits(audit, &entries, &lots)?;
        Some(Roster { entries, lots, products: names.products, splits })
    }

    /// The turns in the order in which their operations begin.
    pub fn order(&self, claim: &Claim<'_>) -> Vec<Turn> {
        let mut turns = Vec::with_capacity(self.entries.len());
        let mut first_sublot = 0;
        for lot in &self.lots {
            for entry in &self.entries[lot.entries.clone()] {
                let operation = &claim.operations[entry.listed];
                let turn = Turn::on(first_sublot + entry.id.sublot, entry.choice, operation.unit as usize - 1);
                turns.push(((operation.setup_start, operation.end, entry.listed), turn));
            }
            first_sublot += self.splits.of(lot.part).len();
        }
        turns.sort_unstable_by_key(|&(when, _)| when);
        turns.into_iter().map(|(_, turn)| turn).collect()
    }
}

struct Names<'a> {
    products: FxHashMap<&'a str, usize>,
    /// By product and name.
    parts: FxHashMap<(usize, &'a str), usize>,
    machines: FxHashMap<&'a str, usize>,
}

type Fault = (Breach, String);

impl<'a> Names<'a> {
    fn new(audit: &Audit<'a>) -> Names<'a> {
        Names {
            products: audit.spec.products.iter().map(|product| product.name.as_str()).zip(0..).collect(),
            parts: audit.parts.iter().map(|part| (part.product, part.spec.name.as_str())).zip(0..).collect(),
            machines: audit.spec.machines.iter().map(|machine| machine.name.as_str()).zip(0..).collect(),
        }
    }

    fn identify(&self, audit: &Audit<'_>, listed: usize, operation: &ClaimedOperation<'_>) -> Result<Entry, Fault> {
        let &product = self.products.get(&*operation.product).ok_or_else(|| {
            let remedy = suggest(&operation.product, audit.spec.products.iter().map(|product| product.name.as_str()));
            (Breach::Unknown, format!("names a product that the scenario does not have: {remedy}"))
        })?;
        let unknown_part = || (Breach::Unknown, "names a part that this product does not have".to_owned());
        let &part = self.parts.get(&(product, &*operation.part)).ok_or_else(unknown_part)?;
        let spec = audit.parts[part].spec;
        let jobs = audit.shop.products()[product].jobs();
        let job = jobs.start + index(operation.arrival, jobs.len(), "arrival")?;
        let sublot = index(operation.sublot, spec.quantity as usize, "sublot")?;
        let step = index(operation.step, spec.route.len(), "step")?;
        let choice = spec.route[step].choices.iter().position(|choice| choice.machine == operation.machine);
        let choice = choice
            .ok_or_else(|| (Breach::Machine, format!("is on `{}`, which cannot do that step", operation.machine)))?;
        let machine = self.machines[&*operation.machine];
        index(operation.unit, audit.spec.machines[machine].count as usize, "unit")?;
        Ok(Entry { id: OperationId { job, part, sublot, step }, listed, machine, choice })
    }
}

/// From a number that counts from 1.
fn index(number: u32, count: usize, kind: &str) -> Result<usize, Fault> {
    let index = (number as usize).checked_sub(1).filter(|&index| index < count);
    index.ok_or_else(|| (Breach::Unknown, format!("names {kind} {number}, but they count from 1 to {count}")))
}

/// Every lot that the shop has, with its share of the sorted entries.
fn lots(audit: &Audit<'_>, entries: &[Entry]) -> Vec<Lot> {
    let mut lots = Vec::new();
    let mut first = 0;
    for (product, parts) in audit.shop.products().iter().zip(&audit.parts_of) {
        for job in product.jobs() {
            for part in parts.clone() {
                let count =
                    entries[first..].iter().take_while(|entry| entry.id.job == job && entry.id.part == part).count();
                lots.push(Lot { job, part, entries: first..first + count });
                first += count;
            }
        }
    }
    lots
}

/// The splits that the operations show, if they are complete and keep the parts' limits.
fn splits(audit: &mut Audit<'_>, entries: &[Entry], lots: &[Lot]) -> Option<Splits> {
    let mut splits: Vec<Option<Vec<u32>>> = vec![None; audit.parts.len()];
    for lot in lots {
        let spec = audit.parts[lot.part].spec;
        let product = &audit.spec.products[audit.parts[lot.part].product];
        let name = || format!("{}/{}", product.name, spec.name);
        if lot.entries.is_empty() && !spec.route.is_empty() {
            audit.report(Breach::Coverage, format_args!("{} has no operations", name()));
            continue;
        }
        let sizes = if spec.route.is_empty() {
            vec![spec.quantity]
        } else {
            sublot_sizes(audit, &entries[lot.entries.clone()], &name)
        };
        if let Some(flaw) = spec.limits().flaw(&sizes) {
            audit.report(Breach::Sublots, format_args!("{}: {flaw}", name()));
        } else if *splits[lot.part].get_or_insert_with(|| sizes.clone()) != sizes {
            audit.report(Breach::Sublots, format_args!("{} is split differently from one arrival to another", name()));
        }
    }
    splits.into_iter().collect::<Option<Splits>>().filter(|_| audit.violations.is_empty())
}

fn sublot_sizes(audit: &mut Audit<'_>, lot: &[Entry], name: &dyn Fn() -> String) -> Vec<u32> {
    let operations = &audit.claim.operations;
    let steps = audit.parts[lot[0].id.part].spec.route.len();
    let mut sizes = Vec::new();
    for (expected, route) in lot.chunk_by(|a, b| a.id.sublot == b.id.sublot).enumerate() {
        let sublot = route[0].id.sublot;
        let size = operations[route[0].listed].quantity;
        if sublot != expected {
            audit.report(
                Breach::Coverage,
                format_args!("{} has a sublot {} but no sublot {}", name(), sublot + 1, expected + 1),
            );
        }
        for pair in route.windows(2).filter(|pair| pair[0].id == pair[1].id) {
            audit.blame(pair[1].listed, Breach::Coverage, format_args!("is listed twice"));
        }
        for step in (0..steps).filter(|step| route.binary_search_by_key(step, |entry| entry.id.step).is_err()) {
            audit.report(Breach::Coverage, format_args!("{} sublot {} lacks step {}", name(), sublot + 1, step + 1));
        }
        for entry in route.iter().filter(|entry| operations[entry.listed].quantity != size) {
            let quantity = operations[entry.listed].quantity;
            audit.blame(
                entry.listed,
                Breach::Sublots,
                format_args!("has {quantity} pieces, but the sublot began with {size}"),
            );
        }
        sizes.push(size);
    }
    sizes
}
