//! Seeded scenarios. The same settings and seed give the same shop on any machine.

mod batches;
mod plant;
mod routes;
mod settings;

use lotstream_engine::spec::{ArrivalSpec, PartSpec, ProductSpec, StepSpec};
use lotstream_engine::{Distribution, Shop, Time};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub use batches::Batches;
pub use plant::Plant;
use routes::{build, machine_name, visits};
pub use settings::GenerateError;
use settings::{require, require_size};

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
