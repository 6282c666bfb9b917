//! Reads a study. Everything that could stop a run is found here, before any starts.

mod file;
mod lists;
mod scenarios;
mod sweeps;
mod variants;

use std::path::Path;
use std::str::FromStr;

use clap::ValueEnum;
use lotstream_scenarios::internal::{
    Document, Flaws, Place, Record, Syntax, begins_as_struct, decode, named_formulas, read_bytes, root_fields,
    root_name,
};

use self::file::{Seeds, StudyFile};
use self::lists::{distinct, field, parsed};
use self::scenarios::Terms;
use self::sweeps::PlacedSweeps;
use super::{Contestant, Study};
use crate::cli::Context;
use crate::cli::input::check_formula;
use crate::cli::methods::{Method, Settings, seconds};
use crate::{Budget, Flaw, Formula, Lots, NamedFormula, Objective, ReadError, Registry, Scenario, UnknownName};

const NEWEST_FORMAT: u32 = 2;
const MAX_RUNS: usize = 1_000_000;

/// The built-in rules, a scenario's own, and those of the study that are sound.
fn registry(context: &Context, scenario: &Scenario, formulas: &[NamedFormula]) -> Registry {
    let sound = formulas.iter().filter(|named| Formula::with_tie_breaks(&named.formula, &named.tie_breaks).is_ok());
    context.rules_with(scenario.formulas.iter().chain(sound)).unwrap_or_default()
}

/// A study has one objective: its own, or else the one that all its scenarios have.
fn objective(flaws: &mut Flaws, file: &StudyFile, scenarios: &[Scenario]) -> Objective {
    file.objective.unwrap_or_else(|| {
        let first = scenarios.first().map(Scenario::objective).unwrap_or_default();
        if let Some(other) = scenarios.iter().map(Scenario::objective).find(|&other| other != first) {
            let cause = format!("the scenarios have different objectives, {first} and {other}");
            flaws.reject(field("scenarios"), cause, format!("give the study one: `objective: \"{first}\"`"));
        }
        first
    })
}

fn settings(flaws: &mut Flaws, file: &StudyFile) -> Settings {
    let settings = Settings {
        population: file.population.map(|size| size as usize),
        crossover: file.crossover,
        mutation: file.mutation,
        generation_gap: file.generation_gap,
        inner_population: file.inner_population.map(|size| size as usize),
        inner_generations: file.inner_generations.map(u64::from),
    };
    if let Err(error) = settings.resolved().check() {
        let setting = StudyFile::FIELDS.iter().find(|&&(name, _)| name == error.setting());
        let at = setting.map(|&(name, _)| field(name)).unwrap_or_default();
        flaws.reject(at, error.to_string(), "change it, or leave it out for the default");
    }
    settings
}

fn budget(flaws: &mut Flaws, file: &StudyFile) -> Budget {
    let mut budget = Budget::default();
    budget.iterations = file.iterations.map(u64::from);
    budget.evaluations = file.evaluations.map(u64::from);
    budget.time_limit = file.time_limit.as_ref().and_then(|limit| parsed(flaws, field("time_limit"), limit, seconds));
    budget
}

/// A count, from `first` on, or a list.
fn seeds(flaws: &mut Flaws, file: &StudyFile, first: u64) -> Vec<u64> {
    match &file.seeds {
        Some(Seeds::Listed(seeds)) => distinct(flaws, "seeds", seeds, u64::to_string, |_, _, &seed| Some(seed)),
        Some(Seeds::Count(count)) => {
            (0..u64::from(*count)).take(MAX_RUNS + 1).map(|offset| first.wrapping_add(offset)).collect()
        }
        None => vec![first],
    }
}

fn lots(flaws: &mut Flaws, file: &StudyFile) -> Vec<Lots> {
    let Some(listed) = &file.lots else { return vec![Lots::default()] };
    distinct(flaws, "lots", listed, Lots::to_string, |flaws, at, word| parsed(flaws, at, word, Lots::from_str))
}

impl Study {
    /// Whether a file is a study rather than a scenario. A pipe is not looked into, as it can be read only once.
    pub fn is_at(path: &Path) -> bool {
        const LARGEST_STUDY: u64 = 1 << 20;
        let could_be = path.metadata().is_ok_and(|file| file.is_file() && file.len() < LARGEST_STUDY);
        let text = could_be.then(|| decode(read_bytes(path).ok()?, None).ok()).flatten();
        text.is_some_and(|(text, _)| is_study(&text))
    }

    pub fn read(context: &Context, path: &Path) -> Result<Study, ReadError> {
        let in_study = |flaws: Vec<Flaw>| ReadError::new(path.display().to_string(), flaws);
        let fatal = |flaw: Flaw| in_study(flaw.into());
        let (text, _) = decode(read_bytes(path)?, context.shared.encoding.as_deref()).map_err(fatal)?;
        let (file, mut document) = Document::read::<StudyFile>(&text, Syntax::Ron, "Study").map_err(fatal)?;
        document.check_format(file.format, NEWEST_FORMAT).map_err(fatal)?;
        let (study, unreadable) = Study::checked(&mut document.flaws, context, path, file);
        document.finish().map_err(in_study)?;

        let refuse = |cause, remedy| Err(fatal(document.flaw(&Place::default(), cause, remedy)));
        match (unreadable, study.run_count()) {
            (Some(error), _) => Err(error),
            (_, 0) => refuse(
                "the study has no runs",
                "give it at least one of each: `scenarios`, `methods` or `rules`, `lots` and `seeds`",
            ),
            (_, 1..=MAX_RUNS) => Ok(study),
            _ => refuse(
                "the study has more runs than the limit of 1 million",
                "use fewer seeds, or split it into several studies",
            ),
        }
    }

    /// The study, less whatever has a flaw, and the first of its scenario files that cannot be read.
    fn checked(flaws: &mut Flaws, context: &Context, path: &Path, mut file: StudyFile) -> (Study, Option<ReadError>) {
        let format = file.format.unwrap_or(1);
        let sweeps = PlacedSweeps::checked(flaws, file.sweep.take());
        let scenarios = Terms { study: path, format, sweeps: &sweeps }.scenarios(flaws, context, &file.scenarios);
        let (originals, subjects): (Vec<Scenario>, Vec<_>) = scenarios.read.into_iter().unzip();
        let formulas = named_formulas(std::mem::take(&mut file.formulas), Some(check_formula), flaws);
        let registries: Vec<Registry> =
            originals.iter().map(|scenario| registry(context, scenario, &formulas)).collect();
        let rule = |text: &str| {
            // A flaw in one of the study's own formulas has been told already.
            let is_own = formulas.iter().any(|named| named.name == text);
            let known_to_all =
                registries.iter().filter(|_| !is_own).try_for_each(|registry| registry.rule(text).map(drop));
            known_to_all.map(|()| text.to_owned())
        };
        let method = |name: &str| UnknownName::find("method", name, Method::value_variants(), Method::name);
        let name = |contestant: &Contestant| contestant.name().to_owned();
        let mut contestants = distinct(flaws, "methods", &file.methods, name, |flaws, at, word| {
            parsed(flaws, at, word, method).map(Contestant::Method)
        });
        contestants.extend(distinct(flaws, "rules", &file.rules, name, |flaws, at, word| {
            parsed(flaws, at, word, rule).map(Contestant::Rule)
        }));
        let study = Study {
            name: file.name.clone().unwrap_or_else(|| path.file_stem().unwrap_or_default().display().to_string()),
            objective: objective(flaws, &file, &originals),
            hybrid_rule: file.hybrid_rule.as_ref().and_then(|word| parsed(flaws, field("hybrid_rule"), word, rule)),
            lots: lots(flaws, &file),
            seeds: seeds(flaws, &file, context.shared.seed),
            budget: budget(flaws, &file),
            settings: settings(flaws, &file),
            inputs: [path.to_owned()].into_iter().chain(scenarios.files).collect(),
            subjects: subjects.into_iter().zip(registries).collect(),
            sweeps: sweeps.sweeps,
            format,
            formulas,
            contestants,
        };
        (study, scenarios.unreadable)
    }
}

/// RON lets a file leave out the name `Study`, and then its `scenarios` tell what it is.
fn is_study(text: &str) -> bool {
    root_name(text).map_or_else(
        || begins_as_struct(text) && root_fields(text).any(|field| field == "scenarios"),
        |name| name == "Study",
    )
}
