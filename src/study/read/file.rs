//! Every field of a study file, as it stands there.

use std::ops::RangeInclusive;

use lotstream_scenarios::internal::{Form, Formulas, Outline, Read, Reading};
use lotstream_scenarios::readable_record;
use serde::Deserializer;

use crate::Objective;
use crate::cli::recipes::{BatchSettings, DynamicSettings, PlantSettings, Recipe, range};
use crate::study::sweep::Value;

#[derive(Default)]
pub(super) struct StudyFile {
    pub name: Option<String>,
    pub format: Option<u32>,
    pub scenarios: Vec<Source>,
    pub sweep: Option<Sweeps>,
    pub methods: Vec<Word>,
    pub rules: Vec<Word>,
    pub formulas: Formulas,
    pub lots: Option<Vec<Word>>,
    pub seeds: Option<Seeds>,
    pub objective: Option<Objective>,
    pub iterations: Option<u32>,
    pub evaluations: Option<u32>,
    pub time_limit: Option<Word>,
    pub population: Option<u32>,
    pub crossover: Option<f64>,
    pub mutation: Option<f64>,
    pub generation_gap: Option<f64>,
    pub inner_population: Option<u32>,
    pub inner_generations: Option<u32>,
    pub hybrid_rule: Option<Word>,
}

readable_record!(StudyFile, "study", StudyFile::default(), {
    optional name,
    optional format,
    required scenarios,
    optional sweep,
    optional methods,
    optional rules,
    optional formulas,
    optional lots,
    optional seeds,
    optional objective,
    optional iterations,
    optional evaluations,
    optional time_limit,
    optional population,
    optional crossover,
    optional mutation,
    optional generation_gap,
    optional inner_population,
    optional inner_generations,
    optional hybrid_rule,
});

/// A value as on the command line, with or without quotes.
#[derive(Default)]
pub(super) struct Word(pub String);

impl Read for Word {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Word>, D::Error> {
        let raw = reading.raw(from)?;
        let word = raw.number().and(raw.decimal()).or(raw.word_or_text());
        Ok(word.map(|word| Word(word.into())).or_else(|| reading.expected(raw, "a text", "put it in double quotes")))
    }

    fn stand_in() -> Option<Word> {
        Some(Word::default())
    }
}

pub(super) enum Seeds {
    Count(u32),
    Listed(Vec<u64>),
}

impl Read for Seeds {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Seeds>, D::Error> {
        let raw = reading.raw(from)?;
        Ok(if raw.is_list() { reading.reread(raw).map(Seeds::Listed) } else { reading.reread(raw).map(Seeds::Count) })
    }
}

/// One sweep, or a list of them.
pub(super) struct Sweeps {
    pub entries: Vec<SweepEntry>,
    pub is_list: bool,
}

impl Read for Sweeps {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Sweeps>, D::Error> {
        let raw = reading.raw(from)?;
        let is_list = raw.is_list();
        let entries = if is_list {
            reading.reread(raw)
        } else if raw.has_fields() {
            reading.reread(raw).map(|entry| vec![entry])
        } else {
            reading.expected(raw, "a sweep", r#"write (field: "machines.lathe.count", values: [1, 2, 3])"#)
        };
        Ok(entries.map(|entries| Sweeps { entries, is_list }))
    }
}

#[derive(Default)]
pub(super) struct SweepEntry {
    pub field: String,
    pub values: Option<Vec<Value>>,
    pub factors: Option<Vec<Value>>,
    pub label: Option<String>,
}

readable_record!(SweepEntry, "sweep", SweepEntry::default(), {
    required field,
    optional values,
    optional factors,
    optional label,
});

impl Read for Value {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Value>, D::Error> {
        let raw = reading.raw(from)?;
        let ron = Outline::of(raw).to_string();
        let number = raw.number();
        let text = number.map(|number| (number + 0.0).to_string()).or(raw.text().map(String::from));
        Ok(Some(Value { text: text.unwrap_or(ron.clone()), ron, number }))
    }
}

/// Where a scenario comes from.
pub(super) enum Source {
    File(String),
    Generated(Box<Generator<Recipe>>),
    Unreadable,
}

impl Read for Source {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Source>, D::Error> {
        let raw = reading.raw(from)?;
        if let Some(path) = raw.text() {
            return Ok(Some(Source::File(path.into())));
        }
        let generator = match raw.variant().as_ref().map(|(name, settings)| (&**name, *settings)) {
            Some(("Paper", Some(settings))) => reading.reread(settings).map(|read| Generator::of(Recipe::Paper, read)),
            Some(("Shop", Some(settings))) => reading.reread(settings).map(|read| Generator::of(Recipe::Shop, read)),
            Some(("Dynamic", Some(settings))) => {
                reading.reread(settings).map(|read| Generator::of(Recipe::Dynamic, read))
            }
            Some(("Plant", Some(settings))) => reading.reread(settings).map(|read| Generator::of(Recipe::Plant, read)),
            _ => {
                let remedy = "give a file's path in quotes, or Paper(parts: 10), Shop(…), Dynamic(…) or Plant(…)";
                reading.expected(raw, "a scenario", remedy)
            }
        };
        Ok(generator
            .map(|generator| Source::Generated(Box::new(Generator { ron: Outline::of(raw).to_string(), ..generator }))))
    }

    fn stand_in() -> Option<Source> {
        Some(Source::Unreadable)
    }
}

#[derive(Default)]
pub(super) struct Generator<Settings> {
    pub settings: Settings,
    /// That of its first shop. Each further one has the next.
    pub seed: u64,
    pub shops: Option<u32>,
    pub name: Option<String>,
    /// All of it as the file has it, for sweeps to change.
    pub ron: String,
}

impl Generator<Recipe> {
    fn of<Settings>(recipe: fn(Settings) -> Recipe, read: Generator<Settings>) -> Self {
        Generator {
            settings: recipe(read.settings),
            seed: read.seed,
            shops: read.shops,
            name: read.name,
            ron: read.ron,
        }
    }
}

readable_record!(Generator<BatchSettings>, "generator", Generator::default(), {
    optional parts = (settings.parts),
    optional machines = (settings.machines),
    optional parts_per_product = (settings.parts_per_product),
    optional quantity = (settings.quantity) as Quantities,
    optional setup_ratio = (settings.setup_ratio),
    optional max_sublots = (settings.max_sublots),
    optional levels = (settings.levels),
    optional kitting = (settings.kitting),
    optional buffer = (settings.buffer),
    optional maintenance = (settings.maintenance),
    optional maintenance_every = (settings.maintenance_every),
    optional seed,
    optional shops,
    optional name,
});

readable_record!(Generator<DynamicSettings>, "generator", Generator::default(), {
    optional utilisation = (settings.utilisation),
    optional machines = (settings.machines),
    optional tightness = (settings.tightness),
    optional arrivals = (settings.arrivals),
    optional warmup = (settings.warmup),
    optional assemblies = (settings.assemblies),
    optional fixed_routes = (settings.fixed_routes),
    optional seed,
    optional shops,
    optional name,
});

readable_record!(Generator<PlantSettings>, "generator", Generator::default(), {
    optional orders = (settings.orders),
    optional machines = (settings.machines),
    optional tightness = (settings.tightness),
    optional mixed_calendars = (settings.mixed_calendars),
    optional operators = (settings.operators),
    optional ovens = (settings.ovens),
    optional under_way = (settings.under_way),
    optional seed,
    optional shops,
    optional name,
});

struct Quantities(RangeInclusive<u32>);

impl Read for Quantities {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        let Some(Word(word)) = Word::read(reading, from)? else { return Ok(None) };
        Ok(range(&word).map_or_else(
            |remedy| reading.reject("this is no range of quantities", remedy),
            |range| Some(Quantities(range)),
        ))
    }
}

impl Form<Option<RangeInclusive<u32>>> for Quantities {
    fn store(self, field: &mut Option<RangeInclusive<u32>>) {
        *field = Some(self.0);
    }
}
