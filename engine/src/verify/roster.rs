//! Finds what each claimed operation is, and that all are there exactly once.

use rustc_hash::FxHashMap;

use super::{Audit, Breach, Claim, Plan};
use crate::{OperationId, Splits, Time, Turn, suggest};

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub id: OperationId,
    /// Its position in the claim.
    pub listed: usize,
    pub machine: usize,
    pub choice: usize,
}

pub(super) struct Roster<'a> {
    /// In file order.
    pub entries: Vec<Entry>,
    pub products: FxHashMap<&'a str, usize>,
    splits: Splits,
}

impl<'a> Roster<'a> {
    pub fn take(audit: &mut Audit<'a>) -> Option<Roster<'a>> {
        let shop = audit.shop;
        let products: FxHashMap<&str, usize> = shop.products().iter().map(|product| product.name()).zip(0..).collect();
        let mut entries = identify(audit, &products);
        if !audit.violations.is_empty() {
            return None;
        }
        entries.sort_by_key(|entry| entry.id);

        let mut splits: Vec<Option<Vec<u32>>> = vec![None; shop.parts().len()];
        let mut lots = entries.chunk_by(|a, b| (a.id.job, a.id.part) == (b.id.job, b.id.part)).peekable();
        for product in shop.products() {
            for (job, part) in product.jobs().flat_map(|job| product.parts().map(move |part| (job, part))) {
                let name = || format!("{}/{}", product.name(), shop.parts()[part].name());
                let Some(lot) = lots.next_if(|lot| (lot[0].id.job, lot[0].id.part) == (job, part)) else {
                    audit.report(Breach::Coverage, format_args!("{} has no operations", name()));
                    continue;
                };
                let sizes = sublot_sizes(audit, lot, &name);
                if let Some(flaw) = shop.parts()[part].limits.flaw(&sizes) {
                    audit.report(Breach::Sublots, format_args!("{}: {flaw}", name()));
                } else if *splits[part].get_or_insert_with(|| sizes.clone()) != sizes {
                    audit.report(
                        Breach::Sublots,
                        format_args!("{} is split differently from one arrival to another", name()),
                    );
                }
            }
        }
        let splits = splits.into_iter().collect::<Option<Splits>>().filter(|_| audit.violations.is_empty())?;
        Some(Roster { entries, products, splits })
    }

    pub fn into_plan(self, claim: &Claim<'_>, makespan: Time) -> Plan {
        let mut turns = Vec::with_capacity(self.entries.len());
        for (sublot, route) in self.entries.chunk_by(|_, next| next.id.step > 0).enumerate() {
            for entry in route {
                let operation = &claim.operations[entry.listed];
                let turn = Turn::on(sublot, entry.choice, operation.unit as usize - 1);
                turns.push(((operation.setup_start, operation.end, entry.listed), turn));
            }
        }
        turns.sort_unstable_by_key(|&(when, _)| when);
        Plan { splits: self.splits, order: turns.into_iter().map(|(_, turn)| turn).collect(), makespan }
    }
}

fn identify(audit: &mut Audit<'_>, products: &FxHashMap<&str, usize>) -> Vec<Entry> {
    let (shop, claim) = (audit.shop, audit.claim);
    let parts: FxHashMap<(usize, &str), usize> =
        shop.parts().iter().map(|part| (part.product, part.name())).zip(0..).collect();
    let machines: FxHashMap<&str, usize> = shop.machines().iter().map(|machine| machine.name()).zip(0..).collect();
    let mut entries = Vec::with_capacity(claim.operations.len());
    for (listed, operation) in claim.operations.iter().enumerate() {
        let index = |number: u32, count: usize, kind: &str| match (number as usize)
            .checked_sub(1)
            .filter(|&index| index < count)
        {
            Some(index) => Ok(index),
            None => Err((Breach::Unknown, format!("names {kind} {number}, but they count from 1 to {count}"))),
        };
        let entry = || {
            let &product = products.get(&*operation.product).ok_or_else(|| {
                let remedy = suggest(&operation.product, shop.products().iter().map(|product| product.name()));
                (Breach::Unknown, format!("names a product that the scenario does not have: {remedy}"))
            })?;
            let unknown_part = || (Breach::Unknown, "names a part that this product does not have".to_owned());
            let &part = parts.get(&(product, &*operation.part)).ok_or_else(unknown_part)?;
            let (jobs, spec) = (shop.products()[product].jobs(), audit.parts[part]);
            let job = jobs.start + index(operation.arrival, jobs.len(), "arrival")?;
            let sublot = index(operation.sublot, spec.quantity as usize, "sublot")?;
            let step = index(operation.step, spec.route.len(), "step")?;
            let choice = spec.route[step].choices.iter().position(|choice| choice.machine == operation.machine);
            let choice = choice.ok_or_else(|| {
                (Breach::Machine, format!("is on `{}`, which cannot do that step", operation.machine))
            })?;
            let machine = machines[&*operation.machine];
            index(operation.unit, shop.machines()[machine].count(), "unit")?;
            Ok(Entry { id: OperationId { job, part, sublot, step }, listed, machine, choice })
        };
        match entry() {
            Ok(entry) => entries.push(entry),
            Err((breach, message)) => audit.blame(listed, breach, format_args!("{message}")),
        }
        if audit.violations.len() == Audit::MOST_VIOLATIONS {
            break;
        }
    }
    entries
}

fn sublot_sizes(audit: &mut Audit<'_>, lot: &[Entry], name: &dyn Fn() -> String) -> Vec<u32> {
    let (operations, steps) = (&audit.claim.operations, audit.parts[lot[0].id.part].route.len());
    let mut sizes = Vec::new();
    for (expected, route) in lot.chunk_by(|a, b| a.id.sublot == b.id.sublot).enumerate() {
        let (sublot, size) = (route[0].id.sublot, operations[route[0].listed].quantity);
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
