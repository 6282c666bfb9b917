//! The study file. Everything that could stop a run is found here, before any starts.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::ValueEnum;
use lotstream_scenarios::internal::{Document, Fields, Value, decode, read_bytes};

use super::{Contestant, Study};
use crate::cli::Context;
use crate::cli::input::check_formula;
use crate::cli::methods::{Method, Settings};
use crate::commands::generate::{BatchSettings, DynamicSettings, Recipe, range};
use crate::commands::optimize::seconds;
use crate::{Budget, Flaw, Formula, Lots, ReadError, Registry, Scenario, UnknownName};

const FORMAT: u32 = 1;
const MAX_RUNS: usize = 1_000_000;
const FIELDS: &[&str] = &[
    "name",
    "format",
    "scenarios",
    "methods",
    "rules",
    "formulas",
    "lots",
    "seeds",
    "objective",
    "iterations",
    "evaluations",
    "time_limit",
    "population",
    "crossover",
    "mutation",
    "generation_gap",
    "inner_population",
    "inner_generations",
    "hybrid_rule",
];

/// Reads a text and makes a value of it, or notes why that fails.
fn parsed<'a, T, E: ToString>(
    file: &mut Document<'a>,
    value: Value<'a>,
    parse: impl FnOnce(&str) -> Result<T, E>,
) -> Option<T> {
    let text = value.word().map(str::to_owned).or_else(|| file.text(value))?;
    let reject = |error: E| {
        let message = error.to_string();
        let (cause, remedy) = message.split_once(": ").unwrap_or(("this value cannot be used", &message));
        file.reject(value, cause, remedy);
    };
    parse(&text).map_err(reject).ok()
}

/// A list in which nothing may come twice, since its runs could not be told apart.
fn distinct<'a, T>(
    file: &mut Document<'a>,
    list: Option<Value<'a>>,
    name: impl Fn(&T) -> String,
    mut read: impl FnMut(&mut Document<'a>, Value<'a>) -> Option<T>,
) -> Vec<T> {
    let mut seen = std::collections::HashSet::new();
    file.list(list, |file, value| {
        let item = read(file, value)?;
        if !seen.insert(name(&item)) {
            file.reject(
                value,
                format!("`{}` is listed twice", name(&item)),
                "keep one, or give a scenario another `name`",
            );
        }
        Some(item)
    })
}

fn recipe<'a>(file: &mut Document<'a>, value: Value<'a>) -> Option<(Recipe, Fields<'a>)> {
    const BATCHES: &[&str] =
        &["parts", "machines", "parts_per_product", "quantity", "setup_ratio", "max_sublots", "seed", "name"];
    const DYNAMIC: &[&str] =
        &["utilisation", "machines", "tightness", "arrivals", "warmup", "assemblies", "seed", "name"];
    let kind = match value.word() {
        Some(kind @ ("Paper" | "Shop" | "Dynamic")) => kind,
        _ => {
            return file.expected(
                value,
                "a scenario",
                "give a file's path in quotes, or Paper(parts: 10), Shop(…) or Dynamic(…)",
            );
        }
    };
    let fields = file.fields(value, "generator", if kind == "Dynamic" { DYNAMIC } else { BATCHES });
    let [parts, machines, parts_per_product, max_sublots, arrivals, warmup] =
        ["parts", "machines", "parts_per_product", "max_sublots", "arrivals", "warmup"]
            .map(|name| file.optional(&fields, name, Document::whole));
    let [setup_ratio, utilisation, tightness] =
        ["setup_ratio", "utilisation", "tightness"].map(|name| file.optional(&fields, name, Document::number));
    let quantity = file.optional(&fields, "quantity", |file, value| parsed(file, value, range));
    let assemblies = file.optional(&fields, "assemblies", |file, value| {
        file.choice(value, "true or false", &[("true", true), ("false", false)])
    });
    let batches = BatchSettings { parts, machines, parts_per_product, quantity, setup_ratio, max_sublots };
    let recipe = match kind {
        "Paper" => Recipe::Paper(batches),
        "Shop" => Recipe::Shop(batches),
        _ => Recipe::Dynamic(DynamicSettings {
            machines,
            utilisation,
            tightness,
            arrivals,
            warmup,
            assemblies: assemblies.unwrap_or(false),
        }),
    };
    Some((recipe, fields))
}

fn generated<'a>(file: &mut Document<'a>, value: Value<'a>) -> Option<Scenario> {
    let (recipe, fields) = recipe(file, value)?;
    let seed = file.optional(&fields, "seed", Document::whole).unwrap_or(0);
    let shop = recipe
        .generate(seed.into())
        .map_err(|error| file.reject(value, error.to_string(), "change that setting"))
        .ok()?;
    let mut spec = shop.spec().clone();
    spec.name = file.optional(&fields, "name", Document::text).unwrap_or(spec.name);
    Some(crate::Shop::new(spec).unwrap_or(shop).into())
}

fn settings<'a>(file: &mut Document<'a>, fields: &Fields<'a>) -> Settings {
    let [population, inner_population, inner_generations] = ["population", "inner_population", "inner_generations"]
        .map(|name| file.optional(fields, name, Document::whole));
    let [crossover, mutation, generation_gap] =
        ["crossover", "mutation", "generation_gap"].map(|name| file.optional(fields, name, Document::number));
    let (population, inner_population) =
        (population.map(|size| size as usize), inner_population.map(|size| size as usize));
    let settings = Settings {
        population,
        crossover,
        mutation,
        generation_gap,
        inner_population,
        inner_generations: inner_generations.map(u64::from),
    };
    if let Err(error) = settings.resolved().check()
        && let Some(value) = fields.get(error.setting())
    {
        file.reject(value, error.to_string(), "change it, or leave it out for the default");
    }
    settings
}

fn budget<'a>(file: &mut Document<'a>, fields: &Fields<'a>) -> Budget {
    let mut budget = Budget::default();
    budget.iterations = file.optional(fields, "iterations", Document::whole).map(u64::from);
    budget.evaluations = file.optional(fields, "evaluations", Document::whole).map(u64::from);
    budget.time_limit = file.optional(fields, "time_limit", |file, value| parsed(file, value, seconds));
    budget
}

/// A count, from `first` on, or a list.
fn seeds<'a>(file: &mut Document<'a>, value: Option<Value<'a>>, first: u64) -> Vec<u64> {
    match value {
        Some(list) if list.bracket() == Some('[') => {
            distinct(file, value, u64::to_string, |file, seed| file.whole(seed).map(u64::from))
        }
        Some(count) => (0..file.whole(count).unwrap_or(1).min(MAX_RUNS as u32 + 1))
            .map(|offset| first.wrapping_add(offset.into()))
            .collect(),
        None => vec![first],
    }
}

impl Study {
    /// Whether a file is a study rather than a scenario. A pipe is not looked into, as it can be read only once.
    pub fn is_at(path: &Path) -> bool {
        let is_small_file = path.metadata().is_ok_and(|file| file.is_file() && file.len() < 1 << 20);
        let text = is_small_file.then(|| decode(read_bytes(path).ok()?, None).ok()).flatten();
        text.is_some_and(|(text, _)| {
            text.lines()
                .map(str::trim)
                .find(|line| !line.is_empty() && !line.starts_with("//"))
                .is_some_and(|line| line.starts_with("Study("))
        })
    }

    pub fn read(context: &Context, path: &Path) -> Result<Study, ReadError> {
        let in_study = |flaws: Vec<Flaw>| ReadError::new(path.display().to_string(), flaws);
        let (text, _) =
            decode(read_bytes(path)?, context.shared.encoding.as_deref()).map_err(|flaw| in_study(flaw.into()))?;
        let mut file = Document::new(&text).map_err(|flaw| in_study(flaw.into()))?;
        let root = file.root("Study", FORMAT).map_err(|flaw| in_study(flaw.into()))?;
        let fields = file.fields(root, "study", FIELDS);

        let (mut inputs, mut unreadable): (Vec<PathBuf>, Option<ReadError>) = (vec![path.to_owned()], None);
        let listed = file.required(&fields, "scenarios", |_, list| Some(list));
        let scenarios = distinct(
            &mut file,
            listed,
            |scenario: &Scenario| scenario.shop.name().to_owned(),
            |file, value| {
                if value.word().is_some() || value.bracket().is_some() {
                    return generated(file, value);
                }
                inputs.push(path.with_file_name(file.text(value)?));
                context.read(&inputs[inputs.len() - 1]).map_err(|error| unreadable.get_or_insert(error)).ok()
            },
        );
        let formulas = file.formulas(fields.get("formulas"), Some(check_formula));
        let with_rules = |scenario: Scenario| {
            let sound =
                formulas.iter().filter(|named| Formula::with_tie_breaks(&named.formula, &named.tie_breaks).is_ok());
            let registry = context.rules_with(scenario.formulas.iter().chain(sound)).unwrap_or_default();
            (scenario, registry)
        };
        let scenarios: Vec<(Scenario, Registry)> = scenarios.into_iter().map(with_rules).collect();
        let rule = |text: &str| {
            let is_own = formulas.iter().any(|named| named.name == text);
            scenarios
                .iter()
                .filter(|_| !is_own)
                .try_for_each(|(_, registry)| registry.rule(text).map(drop))
                .map(|()| text.to_owned())
        };
        let method = |name: &str| UnknownName::find("method", name, Method::value_variants(), Method::name);
        let name = |contestant: &Contestant| contestant.name().to_owned();
        let mut contestants = distinct(&mut file, fields.get("methods"), name, |file, value| {
            parsed(file, value, method).map(Contestant::Method)
        });
        contestants.extend(distinct(&mut file, fields.get("rules"), name, |file, value| {
            parsed(file, value, rule).map(Contestant::Rule)
        }));
        let lots =
            distinct(&mut file, fields.get("lots"), Lots::to_string, |file, value| parsed(file, value, Lots::from_str));
        let study = Study {
            name: file
                .optional(&fields, "name", Document::text)
                .unwrap_or_else(|| path.file_stem().unwrap_or_default().display().to_string()),
            objective: file
                .optional(&fields, "objective", |file, value| parsed(file, value, str::parse))
                .unwrap_or_default(),
            hybrid_rule: file.optional(&fields, "hybrid_rule", |file, value| parsed(file, value, rule)),
            lots: if fields.get("lots").is_some() { lots } else { vec![Lots::default()] },
            seeds: seeds(&mut file, fields.get("seeds"), context.shared.seed),
            budget: budget(&mut file, &fields),
            settings: settings(&mut file, &fields),
            inputs,
            scenarios,
            formulas,
            contestants,
        };
        file.finish().map_err(in_study)?;
        let flaw = |cause: &str, remedy: &str| Err(in_study(Flaw::at(&text, root.span(), cause, remedy).into()));
        match (unreadable, study.run_count()) {
            (Some(error), _) => Err(error),
            (_, 0) => flaw(
                "the study has no runs",
                "give it at least one of each: `scenarios`, `methods` or `rules`, `lots` and `seeds`",
            ),
            (_, 1..=MAX_RUNS) => Ok(study),
            _ => flaw(
                "the study has more runs than the limit of 1 million",
                "use fewer seeds, or split it into several studies",
            ),
        }
    }
}
