//! Numbered machines, and routes drawn through them.

use std::ops::RangeInclusive;

use lotstream_engine::Shop;
use lotstream_engine::spec::{MachineSpec, ProductSpec, ShopSpec};
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::settings::{GenerateError, checked};

pub(super) fn build(
    name: String,
    machines: u32,
    products: Vec<ProductSpec>,
    finish: impl FnOnce(&mut ShopSpec),
) -> Result<Shop, GenerateError> {
    let mut spec =
        ShopSpec::new(name, (0..machines).map(|machine| MachineSpec::new(machine_name(machine))).collect(), products);
    finish(&mut spec);
    checked(spec)
}

pub(super) fn machine_name(index: u32) -> String {
    format!("M{}", index + 1)
}

/// A route that visits no machine twice.
pub(super) fn visits(rng: &mut Xoshiro256PlusPlus, machines: u32, steps: RangeInclusive<u32>) -> Vec<u32> {
    let mut order: Vec<u32> = (0..machines).collect();
    order.shuffle(rng);
    order.truncate(rng.random_range(steps) as usize);
    order
}
