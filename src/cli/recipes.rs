//! The generators by name, and their settings, for `generate` and for studies.

use std::ops::RangeInclusive;

use clap::{Args, Subcommand};

use crate::Shop;
use crate::generate::{Batches, Dynamic, GenerateError, Plant};
use crate::spec::Kitting;

/// A generator and its settings, from flags or from a study.
#[derive(Subcommand)]
pub(crate) enum Recipe {
    /// As in the paper's study: 5 machines, quantities 4-10, 1-5 steps, and times of 5-10
    #[command(after_help = "Examples:\n  lotstream generate paper --parts 15 --setup-ratio 3")]
    Paper(BatchSettings),
    /// Larger batches on longer routes: 10 machines, quantities 20-100, at most 4 sublots
    #[command(
        after_help = "Examples:\n  lotstream generate shop --parts 30 --machines 20 --quantity 50-200 --setup-ratio 20"
    )]
    Shop(BatchSettings),
    /// The literature's standard shop with random arrivals and due dates
    #[command(after_help = "Examples:\n  lotstream generate dynamic --utilisation 0.85 --tightness 3 --assemblies")]
    Dynamic(DynamicSettings),
    /// An order book on two shifts, with more work than its due dates allow
    #[command(after_help = "Examples:\n  lotstream generate plant --orders 300 --operators --ovens --under-way")]
    Plant(PlantSettings),
}

#[derive(Args, Default)]
#[command(allow_negative_numbers = true)]
pub(crate) struct PlantSettings {
    /// The number of orders [default: 100]
    #[arg(long, value_name = "N")]
    pub orders: Option<u32>,
    /// The number of machine groups [default: 20 for 100 orders, 46 for 1000]
    #[arg(long, value_name = "N")]
    pub machines: Option<u32>,
    /// Due dates are spread over this share of the time that the work takes [default: 0.85]
    #[arg(long, value_name = "SHARE")]
    pub tightness: Option<f64>,
    /// Put some machines on three shifts, and some on days only
    #[arg(long)]
    pub mixed_calendars: bool,
    /// Make setups need a setter, and every third machine half an operator
    #[arg(long)]
    pub operators: bool,
    /// Send a fifth of the components through batch ovens
    #[arg(long)]
    pub ovens: bool,
    /// Report the first tenth of the orders as partly done
    #[arg(long)]
    pub under_way: bool,
}

impl PlantSettings {
    fn plant(&self) -> Plant {
        let mut plant = Plant::default();
        plant.orders = self.orders.unwrap_or(plant.orders);
        plant.machines = self.machines;
        plant.tightness = self.tightness.unwrap_or(plant.tightness);
        plant.mixed_calendars = self.mixed_calendars;
        plant.operators = self.operators;
        plant.ovens = self.ovens;
        plant.under_way = self.under_way;
        plant
    }
}

#[derive(Args, Default)]
#[command(allow_negative_numbers = true)]
pub(crate) struct BatchSettings {
    /// The number of parts [default: 10]
    #[arg(long, value_name = "N")]
    pub parts: Option<u32>,
    /// The number of machines
    #[arg(long, value_name = "N")]
    pub machines: Option<u32>,
    /// The parts in each product [default: 5]
    #[arg(long, value_name = "N")]
    pub parts_per_product: Option<u32>,
    /// The range of quantities, or one quantity for all
    #[arg(long, value_name = "LOW-HIGH", value_parser = range)]
    pub quantity: Option<RangeInclusive<u32>>,
    /// The mean setup over the mean run time of one piece [default: 1 for paper, 4 for shop]
    #[arg(long, value_name = "RATIO")]
    pub setup_ratio: Option<f64>,
    /// The limit on each part's sublots
    #[arg(long, value_name = "N")]
    pub max_sublots: Option<u32>,
    /// The levels of assembly: each after the first makes one more part a subassembly of the rest [default: 1]
    #[arg(long, value_name = "N")]
    pub levels: Option<u32>,
    /// Whether a subassembly waits for its `whole` kit, or starts `per-sublot` [default: whole]
    #[arg(long, value_name = "WAY", value_parser = kitting)]
    pub kitting: Option<Kitting>,
    /// The places for finished sublots behind each machine [default: no limit]
    #[arg(long, value_name = "N")]
    pub buffer: Option<u32>,
    /// The share of time for which each machine is down [default: 0]
    #[arg(long, value_name = "SHARE")]
    pub maintenance: Option<f64>,
    /// The time from one such stop to the next [default: 100 for paper, 480 for shop]
    #[arg(long, value_name = "TIME")]
    pub maintenance_every: Option<u32>,
}

#[derive(Args, Default)]
#[command(allow_negative_numbers = true)]
pub(crate) struct DynamicSettings {
    /// The number of machines [default: 10]
    #[arg(long, value_name = "N")]
    pub machines: Option<u32>,
    /// The share of time that each machine is busy [default: 0.85]
    #[arg(long, alias = "utilization", value_name = "SHARE")]
    pub utilisation: Option<f64>,
    /// A product is due this many times its longest path of work after it arrives [default: 4]
    #[arg(long, value_name = "FACTOR")]
    pub tightness: Option<f64>,
    /// The number of arrivals in all [default: 5000]
    #[arg(long, value_name = "N")]
    pub arrivals: Option<u32>,
    /// How many of them are left out of the statistics [default: a fifth]
    #[arg(long, value_name = "N")]
    pub warmup: Option<u32>,
    /// Make each product a kit of three parts with an assembly
    #[arg(long)]
    pub assemblies: bool,
    /// Share the arrivals among a few fixed routes, as studies in format 1 do
    #[arg(long)]
    pub fixed_routes: bool,
}

pub(crate) fn range(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let (low, high) = text.split_once("..").or(text.split_once('-')).unwrap_or((text, text));
    low.trim()
        .parse()
        .and_then(|low| Ok(low..=high.trim().parse()?))
        .map_err(|_| "write it as 4-10, or as one whole number")
}

fn kitting(text: &str) -> Result<Kitting, &'static str> {
    match &*text.to_lowercase().replace(['-', '_'], "") {
        "whole" => Ok(Kitting::Whole),
        "persublot" => Ok(Kitting::PerSublot),
        _ => Err("write whole or per-sublot"),
    }
}

impl Recipe {
    pub fn generate(&self, seed: u64) -> Result<Shop, GenerateError> {
        match self {
            Recipe::Paper(settings) => settings.apply(Batches::paper(10)).generate(seed),
            Recipe::Shop(settings) => settings.apply(Batches::shop(10, 10)).generate(seed),
            Recipe::Plant(settings) => settings.plant().generate(seed),
            Recipe::Dynamic(settings) => {
                let mut dynamic = Dynamic::default();
                dynamic.machines = settings.machines.unwrap_or(dynamic.machines);
                dynamic.utilisation = settings.utilisation.unwrap_or(dynamic.utilisation);
                dynamic.tightness = settings.tightness.unwrap_or(dynamic.tightness);
                dynamic.arrivals = settings.arrivals.unwrap_or(dynamic.arrivals);
                dynamic.warmup = settings.warmup;
                dynamic.assemblies = settings.assemblies;
                dynamic.fixed_routes = settings.fixed_routes;
                dynamic.generate(seed)
            }
        }
    }
}

impl BatchSettings {
    fn apply(&self, mut batches: Batches) -> Batches {
        batches.parts = self.parts.unwrap_or(batches.parts);
        batches.machines = self.machines.unwrap_or(batches.machines);
        batches.parts_per_product = self.parts_per_product.unwrap_or(batches.parts_per_product);
        batches.quantity = self.quantity.clone().unwrap_or(batches.quantity);
        batches.setup_ratio = self.setup_ratio.unwrap_or(batches.setup_ratio);
        batches.max_sublots = self.max_sublots.or(batches.max_sublots);
        batches.levels = self.levels.unwrap_or(batches.levels);
        batches.kitting = self.kitting.unwrap_or(batches.kitting);
        batches.buffer = self.buffer;
        batches.maintenance = self.maintenance.unwrap_or(batches.maintenance);
        batches.maintenance_every = self.maintenance_every.unwrap_or(batches.maintenance_every);
        batches
    }
}
