//! Work under way and pins for a drawn shop.

use std::collections::BTreeSet;

use lotstream::spec::*;
use rand::RngExt;

use super::property::seeded;

/// The parts at all depths of the products that do not repeat, each with its product's name.
fn parts(spec: &ShopSpec) -> Vec<(String, PartSpec)> {
    let single = spec.products.iter().filter(|product| product.arrivals.is_none());
    let mut pending: Vec<_> =
        single.flat_map(|product| product.parts.iter().map(|part| (&product.name, part))).collect();
    let mut parts = Vec::new();
    while let Some((product, part)) = pending.pop() {
        parts.push((product.clone(), part.clone()));
        pending.extend(part.parts.iter().map(|component| (product, component)));
    }
    parts
}

/// Counts that fall along each route, and some pieces on units that nothing else has taken.
pub fn add_progress(spec: &mut ShopSpec, seed: u64) {
    let random = &mut seeded(seed);
    let mut taken = BTreeSet::new();
    for (product, part) in parts(spec) {
        let mut there = if random.random() { part.quantity } else { 0 };
        for (number, step) in (1..).zip(&part.route) {
            if there == 0 {
                break;
            }
            let mut row = ProgressSpec::new(&product, &part.name, number);
            let done = if random.random() { there } else { random.random_range(0..=there) };
            row.done = Some(done);
            row.at = random.random::<bool>().then_some(0.into());
            let machine = &step.choices[random.random_range(0..step.choices.len())].machine;
            if random.random() && taken.insert(machine.clone()) {
                row.machine = Some(machine.clone());
                row.running = random.random_range(0..=there - done);
                row.set_up = row.running == 0;
                row.left = (row.running > 0 && random.random()).then(|| random.random_range(0..9).into());
            }
            spec.progress.push(row);
            there = done;
        }
    }
}

pub fn add_pins(spec: &mut ShopSpec, seed: u64) {
    let random = &mut seeded(seed);
    let parts = parts(spec);
    for (product, part) in &parts {
        if random.random_range(0..parts.len()) >= 2 {
            continue;
        }
        let position = random.random_range(0..part.route.len());
        let choices = &part.route[position].choices;
        let mut pin = PinSpec::new(
            product,
            &part.name,
            position as u32 + 1,
            &choices[random.random_range(0..choices.len())].machine,
        );
        pin.at = random.random_ratio(3, 4).then(|| random.random_range(20..120).into());
        spec.pinned.push(pin);
    }
}
