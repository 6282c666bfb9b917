//! The optimizers by name, and their settings, for `optimize` and for studies.

use std::time::Duration;

use clap::{Args, ValueEnum};

use crate::{Bilevel, Hybrid, Integrated, OptimizeError, Optimizer, Search, UnknownName};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Method {
    /// Tabu search and annealing over splits, order and machines
    Search,
    /// The paper's GA over splits, scored under a dispatch rule
    Hybrid,
    /// The paper's GA over splits, scored by an inner GA over orders
    Bilevel,
    /// The paper's GA over splits and order together
    Integrated,
}

impl Method {
    pub fn named(name: &str) -> Result<Method, UnknownName> {
        UnknownName::find("method", name, Method::value_variants(), Method::name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Method::Search => "search",
            Method::Hybrid => "hybrid",
            Method::Bilevel => "bilevel",
            Method::Integrated => "integrated",
        }
    }
}

/// Reads a time limit.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit
        .filter(|limit| !limit.is_zero() && limit.as_secs() < 1 << 40)
        .ok_or("give a number of seconds above 0, such as 10 or 0.5")
}

#[derive(Args, Clone, Copy, Debug, Default, PartialEq)]
#[command(next_help_heading = "Genetic algorithms")]
pub struct Settings {
    /// The number of chromosomes [default: 100]
    #[arg(long, value_name = "N")]
    pub population: Option<usize>,
    /// The chance that two parents are crossed [default: 0.7]
    #[arg(long, value_name = "RATE")]
    pub crossover: Option<f64>,
    /// The chance of a mutation for each gene [default: 0.01]
    #[arg(long, value_name = "RATE")]
    pub mutation: Option<f64>,
    /// The share of the population that offspring replace [default: 0.8]
    #[arg(long, value_name = "SHARE")]
    pub generation_gap: Option<f64>,
    /// The population of bilevel's inner GA [default: 20]
    #[arg(long, value_name = "N")]
    pub inner_population: Option<usize>,
    /// The generations of bilevel's inner GA [default: 30]
    #[arg(long, value_name = "N")]
    pub inner_generations: Option<u64>,
}

impl Settings {
    /// All settings, with defaults for those not given. `Bilevel` has a field for each.
    pub fn resolved(&self) -> Bilevel {
        let mut all = Bilevel::default();
        all.genetics.population = self.population.unwrap_or(all.genetics.population);
        all.genetics.crossover = self.crossover.unwrap_or(all.genetics.crossover);
        all.genetics.mutation = self.mutation.unwrap_or(all.genetics.mutation);
        all.genetics.generation_gap = self.generation_gap.unwrap_or(all.genetics.generation_gap);
        all.inner_population = self.inner_population.unwrap_or(all.inner_population);
        all.inner_generations = self.inner_generations.unwrap_or(all.inner_generations);
        all
    }

    pub fn optimizer(&self, method: Method) -> Result<Box<dyn Optimizer>, OptimizeError> {
        let bilevel = self.resolved();
        let mut hybrid = Hybrid::default();
        let mut integrated = Integrated::default();
        bilevel.check()?;
        hybrid.genetics = bilevel.genetics;
        integrated.genetics = bilevel.genetics;
        Ok(match method {
            Method::Search => Box::new(Search::default()),
            Method::Hybrid => Box::new(hybrid),
            Method::Bilevel => Box::new(bilevel),
            Method::Integrated => Box::new(integrated),
        })
    }
}
