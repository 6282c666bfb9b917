//! Finds what each claimed operation is, and that all are there exactly once.

use std::ops::Range;

use super::audit::{Audit, Entry};
use super::claim::ClaimedOperation;
use super::sublots;
use super::violation::Breach;
use crate::model::ids::PartId;
use crate::model::operation::OperationId;
use crate::model::problem::suggest;
use crate::shop::splits::Splits;

/// One part of one job.
pub(super) struct Lot {
    pub job: usize,
    pub part: usize,
    /// Among the roster's. A part with nothing left to do has none.
    pub entries: Range<usize>,
}

pub(super) struct Roster {
    /// In file order.
    pub entries: Vec<Entry>,
    /// In file order.
    pub lots: Vec<Lot>,
    pub splits: Splits,
}

impl Roster {
    pub fn take(audit: &mut Audit<'_>) -> Option<Roster> {
        let mut entries = Vec::with_capacity(audit.claim.operations.len());
        for (listed, operation) in audit.claim.operations.iter().enumerate() {
            match identify(audit, listed, operation) {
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
        let mut sizes = vec![None; audit.shop.parts().len()];
        for lot in &lots {
            sublots::assign(audit, lot.part, &mut entries[lot.entries.clone()], &mut sizes);
        }
        let splits = sizes.into_iter().collect::<Option<Splits>>().filter(|_| audit.violations.is_empty())?;
        Some(Roster { entries, lots, splits })
    }

    /// The operations of each sublot, along its route.
    pub fn sublots(&self) -> impl Iterator<Item = &[Entry]> {
        self.entries.chunk_by(|a, b| (a.id.job, a.id.part, a.id.sublot) == (b.id.job, b.id.part, b.id.sublot))
    }
}

type Fault = (Breach, String);

fn identify(audit: &Audit<'_>, listed: usize, operation: &ClaimedOperation<'_>) -> Result<Entry, Fault> {
    let &product = audit.outline.products.get(&*operation.product).ok_or_else(|| {
        let remedy = suggest(&operation.product, audit.spec.products.iter().map(|product| product.name.as_str()));
        (Breach::Unknown, format!("names a product that the scenario does not have: {remedy}"))
    })?;
    let unknown_part = || (Breach::Unknown, "names a part that this product does not have".to_owned());
    let part = audit.outline.find(product, &operation.part).ok_or_else(unknown_part)?;
    let spec = audit.outline.parts[part].spec;
    let jobs = audit.shop.products()[product].jobs();
    let job = jobs.start + index(operation.arrival, jobs.len(), "arrival")?;
    let sublot = index(operation.sublot, spec.quantity as usize, "sublot")?;
    let step = index(operation.step, audit.route_length(job, part), "step")?;
    let id = OperationId { job, part, sublot, step };
    let choice =
        spec.route[audit.drawn_step(id).listed].choices.iter().position(|choice| choice.machine == operation.machine);
    let choice =
        choice.ok_or_else(|| (Breach::Machine, format!("is on `{}`, which cannot do that step", operation.machine)))?;
    let machine = audit.outline.machines[&*operation.machine];
    index(operation.unit, audit.spec.machines[machine].count as usize, "unit")?;
    Ok(Entry { id, listed, machine, choice, portion: PartId::default(), sublot_in_portion: 0 })
}

/// From a number that counts from 1.
fn index(number: u32, count: usize, kind: &str) -> Result<usize, Fault> {
    let index = (number as usize).checked_sub(1).filter(|&index| index < count);
    index.ok_or_else(|| (Breach::Unknown, format!("names {kind} {number}, but they count from 1 to {count}")))
}

/// Every lot that the shop has, with its share of the sorted entries.
fn lots(audit: &Audit<'_>, entries: &[Entry]) -> Vec<Lot> {
    let mut lots = Vec::new();
    let mut first_entry = 0;
    let mut first_part = 0;
    for parts in audit.outline.parts.chunk_by(|a, b| a.product == b.product) {
        for job in audit.shop.products()[parts[0].product].jobs() {
            for part in first_part..first_part + parts.len() {
                let count = entries[first_entry..]
                    .iter()
                    .take_while(|entry| entry.id.job == job && entry.id.part == part)
                    .count();
                lots.push(Lot { job, part, entries: first_entry..first_entry + count });
                first_entry += count;
            }
        }
        first_part += parts.len();
    }
    lots
}
