//! Shops of batches, as in the paper's study.

use std::ops::RangeInclusive;

use lotstream_engine::internal::MAX_DEPTH;
use lotstream_engine::spec::{Kitting, PartSpec, ProductSpec, StepSpec};
use lotstream_engine::{Moment, Shop, Time};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::routes::{build, machine_name, visits};
use super::settings::{GenerateError, require, require_size};

/// A shop of batches, all there at time 0.
///
/// The same seed gives the same routes, quantities and run times whatever the `setup_ratio`, `max_sublots`,
/// `levels`, `kitting`, `buffer` and `maintenance`, so shops that differ in those can be compared in pairs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Batches {
    /// The number of parts.
    pub parts: u32,
    /// The number of machines.
    pub machines: u32,
    /// The parts in each product; the last may have fewer.
    pub parts_per_product: u32,
    /// The range of quantities.
    pub quantity: RangeInclusive<u32>,
    /// The mean setup time over the mean run time of one piece.
    pub setup_ratio: f64,
    /// The limit on each part's sublots.
    pub max_sublots: Option<u32>,
    /// The levels of assembly. At 1, all parts go straight into their product. Each further level makes
    /// one more of them a subassembly of all that come after it, which leaves the work as it is.
    pub levels: u32,
    /// When those subassemblies may start.
    pub kitting: Kitting,
    /// The places for finished sublots behind each machine.
    pub buffer: Option<u32>,
    /// The share of time for which each machine is down.
    pub maintenance: f64,
    /// The time from one of those stops to the next.
    pub maintenance_every: u32,
    is_paper: bool,
}

type Stop = (Moment, Moment);

impl Batches {
    /// As in the paper's study: 5 machines, quantities 4–10, 1–5 steps, and 5–10 for a piece and a setup.
    pub fn paper(parts: u32) -> Batches {
        Batches {
            parts,
            machines: 5,
            parts_per_product: 5,
            quantity: 4..=10,
            setup_ratio: 1.0,
            max_sublots: None,
            levels: 1,
            kitting: Kitting::Whole,
            buffer: None,
            maintenance: 0.0,
            maintenance_every: 100,
            is_paper: true,
        }
    }

    /// Larger batches on longer routes: quantities 20–100, 1–9 for a piece, and at most 4 sublots.
    pub fn shop(parts: u32, machines: u32) -> Batches {
        Batches {
            machines,
            quantity: 20..=100,
            setup_ratio: 4.0,
            max_sublots: Some(4),
            maintenance_every: 480,
            is_paper: false,
            ..Batches::paper(parts)
        }
    }

    /// Draws a shop.
    ///
    /// # Errors
    /// Naming a setting that is out of range.
    pub fn generate(&self, seed: u64) -> Result<Shop, GenerateError> {
        self.check()?;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut products = self.products(&mut rng);
        // Drawn last, so that the products do not depend on them.
        let stops = self.stops(&mut rng, &products)?;
        for product in &mut products {
            self.nest(&mut product.parts, self.levels);
        }
        let kind = if self.is_paper { "paper" } else { "shop" };
        build(format!("{kind}-{}x{}-seed{seed}", self.parts, self.machines), self.machines, products, |spec| {
            for (machine, stops) in spec.machines.iter_mut().zip(stops) {
                machine.buffer = self.buffer;
                machine.down = stops;
            }
        })
    }

    fn check(&self) -> Result<(), GenerateError> {
        require(self.parts > 0 && self.parts_per_product > 0, "`parts` and `parts_per_product` must be at least 1")?;
        require_size(self.machines, u64::from(self.parts) * u64::from(self.machines))?;
        require(
            *self.quantity.start() > 0 && !self.quantity.is_empty(),
            "`quantity` must run from at least 1 up to a number no smaller",
        )?;
        require((0.0..=1e6).contains(&self.setup_ratio), "`setup_ratio` must be from 0 to 1000000")?;
        let most_levels = self.parts.min(self.parts_per_product).min(MAX_DEPTH as u32);
        require(
            (1..=most_levels).contains(&self.levels),
            &format!("`levels` must be from 1 to {most_levels}, as each level takes one of a product's parts"),
        )?;
        require((0.0..=0.9).contains(&self.maintenance), "`maintenance` must be a share from 0 to 0.9, such as 0.1")?;
        require(self.maintenance_every > 0, "`maintenance_every` must be at least 1")
    }

    /// With all their parts on one level.
    fn products(&self, rng: &mut Xoshiro256PlusPlus) -> Vec<ProductSpec> {
        let (fewest_steps, per_unit, assembly) =
            if self.is_paper { (1, 5..=10, 10..=20) } else { ((self.machines * 2).div_ceil(3), 1..=9, 50..=300) };
        let setup = |per_unit: i32| (f64::from(per_unit) * self.setup_ratio).round() as i32;
        let setups = setup(*per_unit.start())..=setup(*per_unit.end());

        let mut products: Vec<ProductSpec> = Vec::new();
        for index in 0..self.parts {
            if index % self.parts_per_product == 0 {
                let mut product = ProductSpec::new(format!("P{}", products.len() + 1), Vec::new());
                product.assembly = rng.random_range(assembly.clone()).into();
                products.push(product);
            }
            let route = visits(rng, self.machines, fewest_steps..=self.machines).into_iter().map(machine_name);
            let route = route
                .map(|machine| {
                    StepSpec::new(machine, rng.random_range(setups.clone()), rng.random_range(per_unit.clone()))
                })
                .collect();
            let mut part = PartSpec::new(format!("J{}", index + 1), rng.random_range(self.quantity.clone()), route);
            part.max_sublots = self.max_sublots;
            products[(index / self.parts_per_product) as usize].parts.push(part);
        }
        products
    }

    /// Makes the first part a subassembly of the others, and so on down.
    fn nest(&self, parts: &mut Vec<PartSpec>, levels: u32) {
        if levels > 1 && parts.len() > 1 {
            let mut components = parts.split_off(1);
            self.nest(&mut components, levels - 1);
            parts[0].parts = components;
            parts[0].kitting = self.kitting;
        }
    }

    /// Each machine's maintenance, from a start of its own until even a plan that does one thing at a time has ended.
    fn stops(&self, rng: &mut Xoshiro256PlusPlus, products: &[ProductSpec]) -> Result<Vec<Vec<Stop>>, GenerateError> {
        const MOST_STOPS: f64 = 1e6;
        let every = f64::from(self.maintenance_every);
        let length = Time::from_f64(every * self.maintenance);
        if length == Time::ZERO {
            return Ok(vec![Vec::new(); self.machines as usize]);
        }
        let count = (most_work(products) / (1.0 - self.maintenance) / every).ceil() + 1.0;
        require(
            count * f64::from(self.machines) <= MOST_STOPS,
            "these settings make more stops than the limit of 1 million: use a larger `maintenance_every`",
        )?;
        let mut of_machine = || {
            let first = (rng.random::<f64>() * every).floor();
            let starts = (0..count as u32).map(|stop| Time::from_f64(first + f64::from(stop) * every));
            starts.map(|start| (start.into(), (start + length).into())).collect()
        };
        Ok((0..self.machines).map(|_| of_machine()).collect())
    }
}

/// The time for all parts and assemblies, if every sublot of the finest split has to be set up.
fn most_work(products: &[ProductSpec]) -> f64 {
    let of_part = |part: &PartSpec| {
        let sublots = f64::from(part.max_sublots.unwrap_or(part.quantity).min(part.quantity));
        let choices = part.route.iter().map(|step| &step.choices[0]);
        choices.map(|on| sublots * on.setup.as_f64() + f64::from(part.quantity) * on.per_unit.as_f64()).sum::<f64>()
    };
    products.iter().map(|product| product.assembly.as_f64() + product.parts.iter().map(of_part).sum::<f64>()).sum()
}
