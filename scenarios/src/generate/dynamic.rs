//! The shop in which the literature compares dispatch rules.

use lotstream_engine::spec::{ArrivalSpec, PartSpec, ProductSpec, StepSpec};
use lotstream_engine::{Distribution, Shop, Time};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::routes::{build, machine_name, visits};
use super::settings::{GenerateError, require, require_size};

const TIMES: Distribution = Distribution::Discrete(1.0, 49.0);
const PARTS_IN_AN_ASSEMBLY: u32 = 3;

/// The literature's standard dynamic shop: Poisson arrivals that each draw a route of their own, which
/// visits no machine twice, times from 1 to 49, and due dates that are a multiple of the work.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dynamic {
    /// The number of machines.
    pub machines: u32,
    /// The share of time that each machine is busy.
    pub utilisation: f64,
    /// A product is due this many times its longest path of work after it arrives.
    pub tightness: f64,
    /// The number of arrivals in all. With `fixed_routes`, it is rounded up to a multiple of the number of products.
    pub arrivals: u32,
    /// How many of them are left out of the statistics. By default a fifth.
    pub warmup: Option<u32>,
    /// Whether each product is three parts that are kitted and assembled, rather than one. With `fixed_routes`, 2 to 4.
    pub assemblies: bool,
    /// Whether to share the arrivals among a few products with fixed routes, as studies in format 1 do.
    /// That is not the literature's shop, and rules rank differently in it.
    pub fixed_routes: bool,
}

impl Default for Dynamic {
    fn default() -> Dynamic {
        Dynamic {
            machines: 10,
            utilisation: 0.85,
            tightness: 4.0,
            arrivals: 5000,
            warmup: None,
            assemblies: false,
            fixed_routes: false,
        }
    }
}

impl Dynamic {
    /// Fixed routes are drawn this often, and each is then shifted along the machines, so that every
    /// machine gets exactly the same load.
    const ROUTE_DRAWS: u32 = 4;

    /// Draws a shop.
    ///
    /// # Errors
    /// Naming a setting that is out of range.
    pub fn generate(&self, seed: u64) -> Result<Shop, GenerateError> {
        let listed_steps = if self.fixed_routes { 1 } else { u64::from(self.machines) * u64::from(self.parts()) };
        require_size(self.machines, listed_steps.saturating_mul(self.arrivals.into()))?;
        require((0.01..=10.0).contains(&self.utilisation), "`utilisation` must be from 0.01 to 10, such as 0.85")?;
        require((0.0..=1000.0).contains(&self.tightness), "`tightness` must be from 0 to 1000, such as 4")?;
        require(self.arrivals > 0, "`arrivals` must be at least 1")?;
        let products = if self.fixed_routes { self.fixed_products(seed) } else { vec![self.product(seed)] };
        let name = format!(
            "dynamic-{:.0}{}-seed{seed}",
            self.utilisation * 100.0,
            if self.assemblies { "-assemblies" } else { "" }
        );
        build(name, self.machines, products, |spec| spec.warmup = self.warmup.unwrap_or(self.arrivals / 5))
    }

    fn parts(&self) -> u32 {
        if self.assemblies { PARTS_IN_AN_ASSEMBLY } else { 1 }
    }

    /// One stream has all arrivals, so the load is the same to the last of them. Each part lists every machine,
    /// with the mean work that it brings there. A plan, which draws nothing, then meets the same load.
    fn product(&self, seed: u64) -> ProductSpec {
        let steps = Distribution::Discrete(2.min(self.machines).into(), self.machines.into());
        let work = steps.mean() * TIMES.mean();
        let on_each_machine = work / f64::from(self.machines);
        let step = |machine: u32| StepSpec::new(machine_name(machine), 0, Time::from_f64(on_each_machine));
        let part = |number: u32| PartSpec::new(format!("part{number}"), 1, (0..self.machines).map(step).collect());
        let mut product = ProductSpec::new("job", (1..=self.parts()).map(part).collect());
        product.assembly = Time::from_f64(if self.assemblies { TIMES.mean() } else { 0.0 });
        product.due = Some(Time::from_f64(self.tightness * (work + product.assembly.as_f64())).into());

        let every = Time::from_f64(f64::from(self.parts()) * on_each_machine / self.utilisation);
        let mut arrivals = ArrivalSpec::new(Distribution::Exponential(every.as_f64()), self.arrivals);
        arrivals.steps = Some(steps);
        arrivals.per_unit = Some(TIMES);
        arrivals.due_factor = Some(self.tightness);
        arrivals.seed = (seed ^ seed >> 32) as u32;
        product.arrivals = Some(arrivals);
        product
    }

    /// Stored studies depend on every draw here.
    fn fixed_products(&self, seed: u64) -> Vec<ProductSpec> {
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
        products
    }
}
