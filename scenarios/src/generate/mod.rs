//! Seeded scenarios. The same settings and seed give the same shop on any machine.

mod plant;
mod settings;

use std::ops::RangeInclusive;

use lotstream_engine::spec::{ArrivalSpec, MachineSpec, PartSpec, ProductSpec, ShopSpec, StepSpec};
use lotstream_engine::{Distribution, Shop, Time};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub use plant::Plant;
pub use settings::GenerateError;
use settings::{checked, require, require_size};

fn build(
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

fn machine_name(index: u32) -> String {
    format!("M{}", index + 1)
}

/// A route that visits no machine twice.
fn visits(rng: &mut Xoshiro256PlusPlus, machines: u32, steps: RangeInclusive<u32>) -> Vec<u32> {
    let mut order: Vec<u32> = (0..machines).collect();
    order.shuffle(rng);
    order.truncate(rng.random_range(steps) as usize);
    order
}

/// A shop of batches, all there at time 0.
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
    is_paper: bool,
}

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
            is_paper: true,
        }
    }

    /// Larger batches on longer routes: quantities 20–100, 1–9 for a piece, and at most 4 sublots.
    pub fn shop(parts: u32, machines: u32) -> Batches {
        Batches {
            parts,
            machines,
            parts_per_product: 5,
            quantity: 20..=100,
            setup_ratio: 4.0,
            max_sublots: Some(4),
            is_paper: false,
        }
    }

    /// Draws a shop.
    ///
    /// # Errors
    /// Naming a setting that is out of range.
    pub fn generate(&self, seed: u64) -> Result<Shop, GenerateError> {
        require(self.parts > 0 && self.parts_per_product > 0, "`parts` and `parts_per_product` must be at least 1")?;
        require_size(self.machines, u64::from(self.parts) * u64::from(self.machines))?;
        require(
            *self.quantity.start() > 0 && !self.quantity.is_empty(),
            "`quantity` must run from at least 1 up to a number no smaller",
        )?;
        require((0.0..=1e6).contains(&self.setup_ratio), "`setup_ratio` must be from 0 to 1000000")?;
        let (kind, fewest_steps, per_unit, assembly) = if self.is_paper {
            ("paper", 1, 5..=10, 10..=20)
        } else {
            ("shop", (self.machines * 2).div_ceil(3), 1..=9, 50..=300)
        };
        let setup = |per_unit: i32| (f64::from(per_unit) * self.setup_ratio).round() as i32;
        let setups = setup(*per_unit.start())..=setup(*per_unit.end());

        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut products: Vec<ProductSpec> = Vec::new();
        for index in 0..self.parts {
            if index % self.parts_per_product == 0 {
                let mut product = ProductSpec::new(format!("P{}", products.len() + 1), Vec::new());
                product.assembly = rng.random_range(assembly.clone()).into();
                products.push(product);
            }
            let route = visits(&mut rng, self.machines, fewest_steps..=self.machines).into_iter().map(machine_name);
            let route = route
                .map(|machine| {
                    StepSpec::new(machine, rng.random_range(setups.clone()), rng.random_range(per_unit.clone()))
                })
                .collect();
            let mut part = PartSpec::new(format!("J{}", index + 1), rng.random_range(self.quantity.clone()), route);
            part.max_sublots = self.max_sublots;
            products[(index / self.parts_per_product) as usize].parts.push(part);
        }
        build(format!("{kind}-{}x{}-seed{seed}", self.parts, self.machines), self.machines, products, |_| {})
    }
}

/// The literature's standard dynamic shop: Poisson arrivals, routes that visit no machine twice,
/// times from 1 to 49, and due dates that are a multiple of the work.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dynamic {
    /// The number of machines.
    pub machines: u32,
    /// The share of time that each machine is busy.
    pub utilisation: f64,
    /// A product is due this many times its longest path of work after it arrives.
    pub tightness: f64,
    /// The number of arrivals in all, rounded up to a multiple of the number of products.
    pub arrivals: u32,
    /// How many of them are left out of the statistics. By default a fifth.
    pub warmup: Option<u32>,
    /// Whether each product is 2–4 parts that are kitted and assembled, rather than one.
    pub assemblies: bool,
}

impl Default for Dynamic {
    fn default() -> Dynamic {
        Dynamic { machines: 10, utilisation: 0.85, tightness: 4.0, arrivals: 5000, warmup: None, assemblies: false }
    }
}

impl Dynamic {
    /// Routes are drawn this often, and each is then shifted along the machines, so that every
    /// machine gets exactly the same load.
    const ROUTE_DRAWS: u32 = 4;

    /// Draws a shop.
    ///
    /// # Errors
    /// Naming a setting that is out of range.
    pub fn generate(&self, seed: u64) -> Result<Shop, GenerateError> {
        require_size(self.machines, self.arrivals.into())?;
        require((0.01..=10.0).contains(&self.utilisation), "`utilisation` must be from 0.01 to 10, such as 0.85")?;
        require((0.0..=1000.0).contains(&self.tightness), "`tightness` must be from 0 to 1000, such as 4")?;
        require(self.arrivals > 0, "`arrivals` must be at least 1")?;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let (mut products, mut work_per_machine) = (Vec::new(), 0);
        for draw in 0..Dynamic::ROUTE_DRAWS {
            // Each draw takes its route lengths from its own quarter of the range, so a few draws span it.
            let length = |draw: u32| {
                (2.min(self.machines) * (Dynamic::ROUTE_DRAWS - draw) + self.machines * draw) / Dynamic::ROUTE_DRAWS
            };
            let parts = if self.assemblies { rng.random_range(2..=4) } else { 1 };
            let mut timed_route = |_| {
                let route = visits(&mut rng, self.machines, length(draw)..=length(draw + 1));
                route.into_iter().map(|machine| (machine, rng.random_range(1..=49))).collect::<Vec<(u32, i32)>>()
            };
            let routes: Vec<_> = (0..parts).map(&mut timed_route).collect();
            let work = || routes.iter().map(|route| route.iter().map(|&(_, time)| time).sum::<i32>());
            work_per_machine += work().sum::<i32>();
            let assembly = if self.assemblies { rng.random_range(1..=49) } else { 0 };
            for shift in 0..self.machines {
                let step = |&(machine, time): &(u32, i32)| {
                    StepSpec::new(machine_name((machine + shift) % self.machines), 0, time)
                };
                let parts = routes
                    .iter()
                    .zip(1..)
                    .map(|(route, number)| PartSpec::new(format!("part{number}"), 1, route.iter().map(step).collect()));
                let mut product = ProductSpec::new(format!("P{}", products.len() + 1), parts.collect());
                product.assembly = assembly.into();
                product.due =
                    Some(Time::from_f64(self.tightness * f64::from(work().max().unwrap_or(0) + assembly)).into());
                products.push(product);
            }
        }
        let every = Time::from_f64(f64::from(work_per_machine) / self.utilisation).as_f64();
        let count = self.arrivals.div_ceil(products.len() as u32);
        for product in &mut products {
            product.release = Time::from_f64((rng.random::<f64>() * every).round()).into();
            product.arrivals = Some(ArrivalSpec::new(Distribution::Exponential(every), count));
        }
        let name = format!(
            "dynamic-{:.0}{}-seed{seed}",
            self.utilisation * 100.0,
            if self.assemblies { "-assemblies" } else { "" }
        );
        build(name, self.machines, products, |spec| spec.warmup = self.warmup.unwrap_or(self.arrivals / 5))
    }
}
