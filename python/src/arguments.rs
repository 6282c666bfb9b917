//! The arguments as the Python classes hand them over, read as the command line reads its flags.

use std::path::PathBuf;
use std::time::Duration;

use lotstream::internal::compare::{Contest, metric};
use lotstream::internal::evolve::Evolution;
use lotstream::internal::failure::Failure;
use lotstream::internal::methods::{Method, Settings};
use lotstream::internal::optimize::{Optimization, Start};
use lotstream::internal::promise::Inquiry;
use lotstream::internal::reading::{Content, Reading};
use lotstream::internal::replanning::{self, State};
use lotstream::internal::rules::RuleChoice;
use lotstream::internal::span::{self, Span};
use lotstream::{Moment, ReadError};
use lotstream_scenarios::internal::Mapping;
use pyo3::prelude::*;

fn read<T>(name: &str, text: Option<&str>, parse: fn(&str) -> Result<T, &'static str>) -> Result<Option<T>, Failure> {
    let refusal = |text: &str, remedy| Failure::new(format!("`{name}` cannot be `{text}`"), remedy);
    text.map(|text| parse(text).map_err(|remedy| refusal(text, remedy))).transpose()
}

pub fn now(text: Option<&str>) -> Result<Option<Moment>, Failure> {
    read("now", text, replanning::now)
}

fn span(name: &str, text: Option<&str>) -> Result<Option<Span>, Failure> {
    read(name, text, span::span)
}

/// A file, or a name and what such a file would hold.
#[derive(FromPyObject)]
pub enum File {
    Content(String, Vec<u8>),
    Path(PathBuf),
}

impl File {
    pub fn content(self) -> Result<Content, ReadError> {
        match self {
            File::Content(name, bytes) => Ok(Content { name, bytes }),
            File::Path(path) => Content::read(&path),
        }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ReadingArguments {
    format: Option<String>,
    encoding: Option<String>,
    /// Each as `HEADER=COLUMN`.
    columns: Vec<String>,
}

impl ReadingArguments {
    pub fn read(self) -> Result<Reading, Failure> {
        let mut mapping = Mapping::default();
        self.columns.iter().try_for_each(|pair| mapping.add(pair)).map_err(Failure::plain)?;
        Ok(Reading { format: self.format.as_deref().map(str::parse).transpose()?, encoding: self.encoding, mapping })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct StateArguments {
    now: Option<String>,
    previous: Option<File>,
    freeze: Option<String>,
    progress: Option<File>,
}

impl StateArguments {
    pub fn read(self) -> Result<State, Failure> {
        Ok(State {
            now: now(self.now.as_deref())?,
            previous: self.previous.map(File::content).transpose()?,
            freeze: span("freeze", self.freeze.as_deref())?,
            progress: self.progress.map(File::content).transpose()?,
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct OptimizeArguments {
    method: String,
    lots: String,
    objective: Vec<String>,
    margin: Option<String>,
    start: String,
    time_limit: Option<f64>,
    iterations: Option<u64>,
    evaluations: Option<u64>,
    routing: String,
    population: Option<usize>,
    crossover: Option<f64>,
    mutation: Option<f64>,
    generation_gap: Option<f64>,
    inner_population: Option<usize>,
    inner_generations: Option<u64>,
}

impl OptimizeArguments {
    pub fn read(self, rule: Option<RuleChoice>) -> Result<Optimization, Failure> {
        Ok(Optimization {
            method: Method::named(&self.method)?,
            lots: self.lots.parse()?,
            objectives: self.objective.iter().map(|name| name.parse()).collect::<Result<_, _>>()?,
            margin: span("margin", self.margin.as_deref())?,
            start: Start::named(&self.start)?,
            time_limit: self.time_limit.map(Duration::from_secs_f64),
            iterations: self.iterations,
            evaluations: self.evaluations,
            rule,
            routing: self.routing,
            settings: Settings {
                population: self.population,
                crossover: self.crossover,
                mutation: self.mutation,
                generation_gap: self.generation_gap,
                inner_population: self.inner_population,
                inner_generations: self.inner_generations,
            },
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct CompareArguments {
    splits: Vec<String>,
    routing: String,
    replications: Option<u32>,
    by: Option<String>,
}

impl CompareArguments {
    pub fn read(self, rules: Vec<RuleChoice>) -> Result<Contest, Failure> {
        let by = self.by.as_deref().map(metric).transpose()?;
        Ok(Contest { rules, splits: self.splits, routing: self.routing, replications: self.replications, by })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct PromiseArguments {
    name: String,
    item: String,
    quantity: u32,
    time_limit: Option<f64>,
    iterations: Option<u64>,
}

impl PromiseArguments {
    pub fn read(self) -> Inquiry {
        let PromiseArguments { name, item, quantity, time_limit, iterations } = self;
        Inquiry { name, item, quantity, time_limit: time_limit.map(Duration::from_secs_f64), iterations }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct EvolveArguments {
    by: Option<String>,
    time_limit: Option<f64>,
    iterations: Option<u64>,
    max_size: Option<usize>,
    routing: String,
}

impl EvolveArguments {
    pub fn read(self) -> Result<Evolution, Failure> {
        Ok(Evolution {
            by: self.by.as_deref().map(metric).transpose()?,
            time_limit: self.time_limit.map(Duration::from_secs_f64),
            iterations: self.iterations,
            max_size: self.max_size,
            routing: self.routing,
        })
    }
}
